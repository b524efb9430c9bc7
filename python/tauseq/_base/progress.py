"""Reporting how far a batch has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np

from .errors import shown

Progress: TypeAlias = bool | Callable[[int, int], object]


def check_progress(progress: Any) -> None:
    if not (progress is None or isinstance(progress, int | np.bool_) or callable(progress)):
        raise TypeError(f"progress must be True, False or a function of (done, total), not {shown(progress)}")


@contextmanager
def reporter(progress: Progress, total: int, *, leave: bool = True) -> Iterator[Callable[[int], object] | None]:
    """A function that takes the number of pairs done. It is also called at the start and after success."""
    if callable(progress):
        progress(0, total)
        yield lambda done: progress(done, total)
        progress(total, total)
    elif progress and sys.stderr is not None and not getattr(sys.stderr, "closed", False):
        from tqdm.auto import tqdm  # Slow to import, and seldom wanted.

        with (
            tqdm(total=total, unit="pair", leave=leave, unit_scale=total >= 10_000) as bar,
            reporter(lambda done, _: bar.update(done - bar.n), total) as report,
        ):
            yield report
    else:
        yield None
