"""Reporting how far a batch has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np

from .errors import shown

Progress: TypeAlias = bool | Callable[[int, int], object]

# From this many pairs on, the bar abbreviates its numbers, as in "12.3k". Smaller numbers are easy to read in full.
_FEWEST_PAIRS_ABBREVIATED = 10_000


def check_progress(progress: Any) -> None:
    if not (progress is None or isinstance(progress, int | np.bool_) or callable(progress)):
        raise TypeError(f"progress must be True, False or a function of (done, total), not {shown(progress)}")


@contextmanager
def reporter(progress: Progress, total: int, *, leave: bool = True) -> Iterator[Callable[[int], object] | None]:
    """Yields a function that takes the number of pairs done, or None if there is nowhere to report to.

    `progress` is also told of the start, and of the end if the work succeeds. `leave` keeps a finished bar on show.
    """
    if callable(progress):
        progress(0, total)
        yield lambda done: progress(done, total)
        progress(total, total)
    elif progress and sys.stderr is not None and not getattr(sys.stderr, "closed", False):
        from tqdm.auto import tqdm  # tqdm is slow to import, and seldom wanted.

        abbreviates = total >= _FEWEST_PAIRS_ABBREVIATED
        with (
            tqdm(total=total, unit="pair", leave=leave, unit_scale=abbreviates) as bar,
            reporter(lambda done, _: bar.update(done - bar.n), total) as report,
        ):
            yield report
    else:
        yield None
