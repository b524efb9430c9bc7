"""Giving public functions and classes their public address."""

import sys


def publish(module: str) -> None:
    """Makes `help` and new pickles name `module` as the home of each function and class in its `__all__`."""
    exported = vars(sys.modules[module])
    for name in exported["__all__"]:
        if callable(exported[name]):
            exported[name].__module__ = module
