"""The options of the functions on ranks: their types and their checks."""

import numbers
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypeVar

import numpy as np

from .._base.errors import shown
from .._base.options import integer

# These aliases are spelled as unions, since stubtest rejects an alias of one Literal with several values.
NanPolicy: TypeAlias = Literal["raise"] | Literal["omit"]
Variant: TypeAlias = Literal["a"] | Literal["b", "c"]

# `Field` is the type of a result's fields. Its default keeps an annotation valid that names only `Significance`.
if TYPE_CHECKING:
    import typing_extensions

    Field = typing_extensions.TypeVar("Field", covariant=True, default=Any)
else:
    Field = TypeVar("Field", covariant=True)

NAN_POLICIES = ("raise", "omit")
VARIANTS = ("a", "b", "c")

_AxisError: type[ValueError] = getattr(np, "exceptions", np).AxisError  # The class moved in NumPy 1.25.


class Groups(Protocol):
    """A column that pandas has grouped. It tells the type checker that a call gives many results without an axis."""

    @property
    def ngroups(self) -> int: ...

    def __iter__(self) -> Iterator[Any]: ...


def axis_among(axis: int, dimensions: int, names: str) -> int:
    """Checks `axis`, and returns it counted from the first axis. `names` is what a message calls the arguments."""
    number = integer("axis", axis)
    if not -dimensions <= number < dimensions:
        remedy = "axis=1 takes each row as a vector, and axis=0 each column" if dimensions > 1 else "leave axis out"
        raise _AxisError(f"there is no axis {shown(number)} in {names}, with {dimensions}-D data: {remedy}")
    if number < 0:
        return dimensions + number
    return number


def tie_penalty(penalty: object) -> float:
    if not isinstance(penalty, numbers.Real):
        raise TypeError(f"penalty must be a number from 0 to 1, not {shown(penalty)}")
    if penalty < 0 or not penalty <= 1:  # NaN fails every comparison, so `not` refuses it.
        raise ValueError(f"penalty must be from 0 to 1, not {shown(penalty)}")
    return float(penalty)


def confidence(level: object) -> float:
    if not isinstance(level, numbers.Real):
        raise TypeError(f"confidence_level must be a number between 0 and 1, not {shown(level)}")
    if not 0 < float(level) < 1:
        raise ValueError(f"confidence_level must lie between 0 and 1, such as 0.95 for 95%, not {shown(level)}")
    return float(level)
