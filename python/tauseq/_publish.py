"""Giving public functions their public address."""

import inspect
import sys


def publish(module: str) -> None:
    """Makes `help` and new pickles name the module that exports each function, and not the one that defines it."""
    exported = vars(sys.modules[module])
    for name in exported["__all__"]:
        if inspect.isfunction(exported[name]):
            exported[name].__module__ = module
