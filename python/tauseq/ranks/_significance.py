"""The test of significance: its options, its result, and its errors."""

from typing import Generic, Literal, NamedTuple, TypeAlias

from .. import _core
from .._base.errors import Limit, limit_error
from .._base.options import check_choice
from ._options import NAN_POLICIES, VARIANTS, Field, NanPolicy

TestNanPolicy: TypeAlias = NanPolicy | Literal["propagate"]
Method: TypeAlias = Literal["auto"] | Literal["exact", "asymptotic"]
Alternative: TypeAlias = Literal["two-sided"] | Literal["less", "greater"]


class Significance(NamedTuple, Generic[Field]):
    """Kendall's tau and its p-value: two floats, or for many pairs two arrays or tables.

    As in SciPy, `correlation` is another name for `statistic`.
    """

    statistic: Field
    pvalue: Field

    @property
    def correlation(self) -> Field:
        """Another name for `statistic`."""
        return self.statistic


def check_test(nan_policy: str, method: str, variant: str, alternative: str) -> None:
    check_choice("nan_policy", nan_policy, ("propagate", *NAN_POLICIES))
    check_choice("method", method, ("auto", "exact", "asymptotic"))
    check_choice("variant", variant, VARIANTS)
    check_choice("alternative", alternative, ("two-sided", "less", "greater"))


def no_exact_pvalue(failure: _core.Failure, names: str) -> Exception:
    """Returns the error for a failure to count. `names` is what the message calls the two vectors."""
    fault = failure.args[0]
    if fault not in (_core.Fault.TIES, _core.Fault.EXACT_LIMIT):
        # The vectors have passed every check, so any other fault means that they have changed since.
        return RuntimeError("a vector changed during the call: pass a copy that nothing else changes")
    advice = 'pass method="asymptotic" to ranks.kendalltau or ranks.kendalltau_matrix'
    if fault == _core.Fault.TIES:
        return ValueError(f"there are ties in {names}, and with ties there is no exact p-value: {advice}")
    return limit_error(
        Limit.SEARCH, f"the exact p-value of {names} would take minutes: {advice}, which is accurate for so many items"
    )
