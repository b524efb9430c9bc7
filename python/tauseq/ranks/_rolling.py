"""Tau for each window of two series."""

from __future__ import annotations

import datetime
import sys
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import shown
from .._base.options import Elements, check_choice, integer
from .._input.lazy import computed_with_rows
from .._input.wrappers import is_from
from . import _reading
from ._advice import FOR_SERIES
from ._checks import checked_numbers
from ._options import VARIANTS, Variant


def rolling_correlation(
    x: Elements, y: Elements, window: int, *, min_periods: int | None = None, variant: Variant = "b"
) -> Any:
    """`correlation` for the `window` items that end at each item, as in pandas' ``rolling``.

    Items with a missing value are left out of their windows. The time is in proportion to the length times the window.

    Parameters
    ----------
    x, y : sequence
        Two series of ranks or scores, which go together by position.
    window : int
        The number of items, from 2 on. It may be longer than the series.
    min_periods : int, optional
        An entry is NaN if fewer items remain in its window. By default it is `window`, which is also the most.
        A value below 2 acts as 2.
    variant : {"a", "b", "c"}
        As in `correlation`.

    Returns
    -------
    ndarray or Series
        It is as long as `x`. If `x` is a pandas Series, it is a Series with that index.

    Examples
    --------
    >>> import tauseq
    >>> x = [1, 2, 3, 4, 3, None, 1, 0]
    >>> tauseq.ranks.rolling_correlation(x, range(8), 3)
    array([nan, nan,  1.,  1.,  0., nan, nan, nan])
    >>> tauseq.ranks.rolling_correlation(x, range(8), 3, min_periods=2)
    array([nan,  1.,  1.,  1.,  0., -1., -1., -1.])
    """
    check_choice("variant", variant, VARIANTS)
    window = _checked_window(window)
    least = window if min_periods is None else integer("min_periods", min_periods)
    if least > window:
        raise ValueError(f"min_periods is {shown(least)}, but a window has only {shown(window)} items: lower it")
    asked = _core.RankOptions.correlation("omit", 1, variant, min(max(least, 2), sys.maxsize))

    x, y = computed_with_rows(x, y)
    sides = [_reading.one(x, "x", FOR_SERIES), _reading.one(y, "y", FOR_SERIES)]
    first, second = checked_numbers(sides, (), allows_missing=True, advice=FOR_SERIES)
    taus = _core.rolling_ranks(asked, first.side(()), second.side(()), min(window, sys.maxsize))
    return sys.modules["pandas"].Series(taus, x.index, copy=False) if is_from(x, "pandas", "Series") else taus


def _checked_window(window: Any) -> int:
    if isinstance(window, str | datetime.timedelta | np.timedelta64):
        raise TypeError(
            f"window must be a whole number of items, not {shown(window)}: for windows of a span of time, pass "
            'x.rolling("7D") and y.rolling("7D") to ranks.correlation with axis=1'
        )
    if (items := integer("window", window)) < 2:
        raise ValueError(f"window must be at least 2, since tau counts pairs of items, not {shown(items)}")
    return items
