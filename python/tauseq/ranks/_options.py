"""The options of the functions on ranks: their types and their checks."""

import numbers
from typing import Literal, TypeAlias

from .._base.errors import shown

# Spelled as unions, since stubtest rejects an alias of one Literal with several values.
NanPolicy: TypeAlias = Literal["raise"] | Literal["omit"]
Variant: TypeAlias = Literal["a"] | Literal["b", "c"]

NAN_POLICIES = ("raise", "omit")
VARIANTS = ("a", "b", "c")


def tie_penalty(penalty: object) -> float:
    if not isinstance(penalty, numbers.Real):
        raise TypeError(f"penalty must be a number from 0 to 1, not {shown(penalty)}")
    if penalty < 0 or not penalty <= 1:
        raise ValueError(f"penalty must be from 0 to 1, not {shown(penalty)}")
    return float(penalty)
