"""The package's central call."""

from collections.abc import Callable
from typing import TypeVar

from .. import _core
from .._input import Input
from .faults import TO_DROP, Advice, explained

T = TypeVar("T")


def with_labels(
    source: Input, work: Callable[[_core.Labelled], T], workers: int = 1, *, rows: int = 0, advice: Advice = TO_DROP
) -> T:
    """Labels the input, does the work on it, and words any failure. In a batch, column 0 is sequence number `rows`."""
    try:
        return work(source.label(workers))
    except _core.Failure as caught:
        failure = caught
    raise explained(failure, source, rows, advice)
