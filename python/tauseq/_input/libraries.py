"""Reaching a library that the program may be using, without ever being the first to import it."""

import importlib
import sys
from typing import Any


def if_imported(name: str) -> Any:
    """Returns the module called `name`, or None if the program has not imported it."""
    if sys.modules.get(name) is None:
        return None
    # If another thread is still importing the module, it lacks some of its names. `import_module` waits for that.
    return importlib.import_module(name)
