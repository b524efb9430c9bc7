"""Giving public functions and classes their public address."""

import sys


def publish(module: str) -> None:
    """Makes `help` and new pickles name the module that exports each, and not the one that defines it."""
    exported = vars(sys.modules[module])
    for name in exported["__all__"]:
        if callable(exported[name]):
            exported[name].__module__ = module
