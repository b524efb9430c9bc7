"""The options of the functions on ranks: their types and their checks."""

import numbers
from typing import Literal, TypeAlias

from .._errors import shown
from .._options import check_choice

# Spelled as unions, since stubtest rejects an alias of one Literal with several values.
NanPolicy: TypeAlias = Literal["raise"] | Literal["omit"]
TestNanPolicy: TypeAlias = NanPolicy | Literal["propagate"]
Variant: TypeAlias = Literal["a"] | Literal["b", "c"]
Method: TypeAlias = Literal["auto"] | Literal["exact", "asymptotic"]
Alternative: TypeAlias = Literal["two-sided"] | Literal["less", "greater"]

NAN_POLICIES = ("raise", "omit")
VARIANTS = ("a", "b", "c")


def check_test(nan_policy: str, method: str, variant: str, alternative: str) -> None:
    check_choice("nan_policy", nan_policy, ("propagate", *NAN_POLICIES))
    check_choice("method", method, ("auto", "exact", "asymptotic"))
    check_choice("variant", variant, VARIANTS)
    check_choice("alternative", alternative, ("two-sided", "less", "greater"))


def tie_penalty(penalty: object) -> float:
    if not isinstance(penalty, numbers.Real):
        raise TypeError(f"penalty must be a number from 0 to 1, not {shown(penalty)}")
    if penalty < 0 or not penalty <= 1:
        raise ValueError(f"penalty must be from 0 to 1, not {shown(penalty)}")
    return float(penalty)
