"""The options that functions share: their types and their checks."""

import operator
import sys
from collections.abc import Callable, Collection, Iterable
from typing import Any, Literal, Protocol, SupportsIndex, TypeAlias

from .. import _core
from .errors import shown


class _HasArray(Protocol):
    def __array__(self) -> Any: ...


Elements: TypeAlias = Iterable[Any] | _HasArray
Key: TypeAlias = Callable[[Any], Any] | None
# The next two aliases are spelled as unions, since stubtest rejects an alias of one Literal with several values.
Algorithm: TypeAlias = Literal["auto"] | Literal["hash", "sort"]
Unmatched: TypeAlias = Literal["raise"] | Literal["drop", "drop-approx", "drop-last"]
BatchUnmatched: TypeAlias = Unmatched | Literal["inf"]

ALGORITHMS = _core.ALGORITHMS
UNMATCHED = _core.UNMATCHED

# A distance is at most 2**63 - 1. At this cost one dropped element overflows it, so any higher cost acts the same.
_HIGHEST_DROP_COST = 2**63


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not (isinstance(value, str) and value in choices):
        listed = ", ".join(f'"{choice}"' for choice in choices)
        raise ValueError(f"{name} must be one of {listed}, not {shown(value)}")


def check_key(key: Any) -> None:
    if key is not None and not callable(key):
        raise TypeError(f"key must be a function of one element, or None, not {shown(key)}")


def integer(name: str, value: SupportsIndex) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {shown(value)}") from None


def direction(reverse: Any) -> bool:
    """Returns `reverse` as a bool. A list of flags is refused, since it would count as true whatever it holds."""
    if hasattr(reverse, "__iter__") and getattr(reverse, "ndim", 1) != 0:
        raise TypeError(
            f"reverse must be True or False, not {shown(reverse)}: to reverse only some fields, negate them in a key="
        )
    return bool(reverse)


def window_width(ngram: int) -> int:
    """Returns `ngram` as an int that the extension can take. No sequence is longer than `sys.maxsize`."""
    width = integer("ngram", ngram)
    if width < 1:
        raise ValueError(f"ngram must be at least 1, which compares single elements, not {shown(width)}")
    return min(width, sys.maxsize)


def two_names(names: Collection[object]) -> Collection[object]:
    is_collection = isinstance(names, Collection) and not isinstance(names, str | bytes)
    if not is_collection or len(names) != 2:
        raise ValueError(f'names must be two names, such as ("before", "after"), not {shown(names)}')
    return names


def count(name: str, value: int, ceiling: int = sys.maxsize) -> int:
    """Returns `value` as a whole number from 0 to `ceiling`. A higher value is lowered, and a negative one refused."""
    if type(value) is int and 0 <= value <= ceiling:  # This spares two calls, which would show on short vectors.
        return value
    number = integer(name, value)
    if number < 0:
        raise ValueError(f"{name} must be 0 or more, not {shown(number)}")
    return min(number, ceiling)


def cost_per_drop(drop_cost: int) -> int:
    return count("drop_cost", drop_cost, _HIGHEST_DROP_COST)


def threads(workers: int) -> int:
    """Returns the number of threads that `workers` stands for."""
    if type(workers) is int and workers == 1:  # This spares two calls, which would show on short vectors.
        return 1
    number = integer("workers", workers)
    if number == -1:
        return _core.all_cores()
    if number < 1:
        raise ValueError(f"workers must be at least 1, or -1 for every core, not {shown(number)}")
    return min(number, sys.maxsize)
