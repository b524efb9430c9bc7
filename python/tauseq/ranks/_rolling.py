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

# Tau counts pairs of items, so it needs two items at least.
_FEWEST_ITEMS_FOR_TAU = 2


def rolling_correlation(
    x: Elements, y: Elements, window: int, *, min_periods: int | None = None, variant: Variant = "b"
) -> Any:
    """`correlation` in a moving window, as in pandas' ``rolling``.

    Entry ``i`` is for the `window` items that end at item ``i``. Items with a missing value are left out of their
    windows. The running time is in proportion to the length of the series times `window`.

    Parameters
    ----------
    x, y : sequence
        Two series of ranks or scores, which go together by position.
    window : int
        The number of items in a window, at least 2. A window may be longer than the series.
    min_periods : int, optional
        An entry is NaN if fewer items than this remain in its window. The default is `window`, and a greater value is
        an error. A value below 2 acts as 2.
    variant : {"a", "b", "c"}
        As in `correlation`.

    Returns
    -------
    ndarray or Series
        One entry for each item of `x`. If `x` is a pandas Series, the result is a Series with the same index.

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
    min_periods = _checked_min_periods(min_periods, window)
    options = _core.RankOptions.correlation("omit", 1, variant, min_periods)

    x, y = computed_with_rows(x, y)
    x_vector = _reading.one_vector(x, "x", FOR_SERIES)
    y_vector = _reading.one_vector(y, "y", FOR_SERIES)
    x_numbers, y_numbers = checked_numbers([x_vector, y_vector], shape=(), allows_missing=True, advice=FOR_SERIES)
    # No series is longer than sys.maxsize, and the extension cannot take an integer of any size.
    window = min(window, sys.maxsize)
    taus = _core.rolling_ranks(options, x_numbers.side(shape=()), y_numbers.side(shape=()), window)
    if is_from(x, "pandas", "Series"):
        return sys.modules["pandas"].Series(taus, index=x.index, copy=False)
    return taus


def _checked_window(window: Any) -> int:
    if isinstance(window, str | datetime.timedelta | np.timedelta64):
        raise TypeError(
            f"window must be a whole number of items, not {shown(window)}: for windows of a span of time, pass "
            'x.rolling("7D") and y.rolling("7D") to ranks.correlation with axis=1'
        )
    item_count = integer("window", window)
    if item_count < _FEWEST_ITEMS_FOR_TAU:
        raise ValueError(f"window must be at least 2, since tau counts pairs of items, not {shown(item_count)}")
    return item_count


def _checked_min_periods(min_periods: int | None, window: int) -> int:
    """Returns the fewest items that a window must have, within the range that the extension takes."""
    fewest_items = window if min_periods is None else integer("min_periods", min_periods)
    if fewest_items > window:
        raise ValueError(f"min_periods is {shown(fewest_items)}, but a window has only {shown(window)} items: lower it")
    fewest_items = max(fewest_items, _FEWEST_ITEMS_FOR_TAU)
    return min(fewest_items, sys.maxsize)
