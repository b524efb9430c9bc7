"""The package's central call: it labels the input, hands the labels to the extension, and words any failure."""

from collections.abc import Callable
from typing import TypeVar

from .. import _core
from .._input import Input
from .faults import TO_DROP, Advice, explained

T = TypeVar("T")


def with_labels(
    source: Input, work: Callable[[_core.Labelled], T], workers: int = 1, *, rows: int = 0, advice: Advice = TO_DROP
) -> T:
    """Labels `source` and returns what `work` makes of the labels. `rows` and `advice` are as in `explained`."""
    try:
        return work(source.label(workers))
    except _core.Failure as caught:
        failure = caught
    # Raised outside the `except` block, the user's error does not show the extension's failure as its context.
    raise explained(failure, source, rows, advice)
