"""Reaching a library that the program may be using, without ever being the first to import it."""

import importlib
import sys
from typing import Any


def if_imported(name: str) -> Any:
    """The module, or None. If another thread is still importing it, this waits, since it would lack some names."""
    return None if sys.modules.get(name) is None else importlib.import_module(name)
