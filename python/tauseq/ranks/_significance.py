"""The result of a test, and why there may be none."""

from typing import Any, NamedTuple

from .. import _core
from .._errors import Limit, past


class Significance(NamedTuple):
    """Kendall's tau and its p-value: two floats, or two matrices. As in SciPy, `correlation` is `statistic`."""

    statistic: Any
    pvalue: Any

    @property
    def correlation(self) -> Any:
        """Another name for `statistic`."""
        return self.statistic


Significance.__module__ = "tauseq.ranks"  # Pickles name the public place.


def no_exact_pvalue(failure: _core.Failure, names: str) -> Exception:
    advice = 'pass method="asymptotic" to ranks.kendalltau or ranks.kendalltau_matrix'
    if failure.args[0] == _core.Fault.TIES:
        return ValueError(f"there are ties in {names}, and with ties there is no exact p-value: {advice}")
    return past(
        Limit.SEARCH, f"the exact p-value of {names} would take minutes: {advice}, which is accurate for so many items"
    )
