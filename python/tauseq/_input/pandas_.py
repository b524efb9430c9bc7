"""Reading pandas Series, indexes and extension arrays. Only called once the user has imported pandas."""

import sys
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import arrow_, categories, numpy_
from .column import Column, Encoded, Kind
from .ragged import Ragged
from .series import is_nullable


def read(series: Any) -> Column:
    """Reads a Series or an Index. A MultiIndex gives a record for each position, with a field for each level."""
    if isinstance(series, sys.modules["pandas"].MultiIndex):
        levels = [_read_level(level, codes) for level, codes in zip(series.levels, series.codes, strict=True)]
        return Column.of_records(None, levels, len(series))
    # Times go through `read_array` even if NumPy holds them, so that their elements stay pandas' own.
    if isinstance(series.dtype, np.dtype) and series.dtype.kind not in "Mm":
        return numpy_.read(series.to_numpy())
    return read_array(series.array)


def _read_level(level: Any, codes: NDArray[Any]) -> Column:
    if isinstance(level, sys.modules["pandas"].CategoricalIndex):
        return read(level).picked(codes)  # Reading the whole level keeps the order of its categories.
    return categories.read(codes, len(level), partial(_take, level), is_ordered=False)


def _take(index: Any, positions: NDArray[Any] | None) -> Column:
    """Reads the values of `index` at `positions`, or all its values for None."""
    return read(index if positions is None else index.take(positions))


def read_array(array: Any) -> Column:
    """Reads an ExtensionArray."""
    pandas = sys.modules["pandas"]
    if isinstance(array, pandas.Categorical):
        return categories.read(array.codes, len(array.categories), partial(_take, array.categories), array.ordered)
    if isinstance(array, pandas.arrays.ArrowExtensionArray):
        return arrow_.read(array.__arrow_array__())
    if is_nullable(array):
        return numpy_.read_masked(array._data, array._mask)
    if isinstance(array, pandas.arrays.DatetimeArray | pandas.arrays.TimedeltaArray):
        return _read_times(array)
    # The nulls are taken out first, since with them the conversion to NumPy would round integers to floats.
    is_missing = np.asarray(array.isna())
    if is_missing.any():
        return read_array(array[~is_missing]).with_gaps(is_missing)
    if isinstance(array, pandas.arrays.SparseArray):
        return numpy_.read(array.to_dense())  # `asarray` may round uint64 to suit the fill value.
    if isinstance(array, pandas.arrays.PeriodArray):
        ordinals = Encoded(array.dtype, numpy_.read(array.asi8))
        return Column.of_encoded(ordinals, lambda part: list(array[part]))
    numpy_dtype = getattr(array.dtype, "numpy_dtype", None)
    return numpy_.read(np.asarray(array, dtype=numpy_dtype))


def _read_times(array: Any) -> Column:
    """Reads datetimes or durations. The elements stay pandas' own objects, so that a `key` can use their methods."""
    zone = getattr(array, "tz", None)
    without_zone = array if zone is None else array.tz_convert(None)  # The conversion gives the instants in UTC.
    column = numpy_.read_times(np.asarray(without_zone), zone)
    if column.kind is not Kind.MASKED:
        return replace(column, fetch=lambda part: list(array[part]))

    def read_present(values: NDArray[Any]) -> Column:
        present = sys.modules["pandas"].array(values)
        if zone is not None:
            present = present.tz_localize("UTC").tz_convert(zone)
        return _read_times(present)

    return Column.of_masked(column.values._replace(read=read_present))


def read_groups(groups: Any) -> Ragged:
    """Reads a SeriesGroupBy. The groups come in the order that the grouping's own results have."""
    sizes = groups.size()
    if sizes.ndim > 1:  # With as_index=False, `sizes` is a table that has the keys in the columns before the last.
        key_titles = list(sizes.columns[:-1])
        if key_titles:
            sizes = sizes.set_index(key_titles)
        sizes = sizes.iloc[:, -1]
    rows = _rows_by_group(groups, sizes.index)
    items = read(groups.obj).picked(rows)
    return Ragged(items, sizes.to_numpy(np.int64), sizes.index, rows)


def _rows_by_group(groups: Any, keys: Any) -> NDArray[np.intp]:
    """Returns the positions of the rows that have the first of the `keys`, then of those with the second, and so on."""
    # The groups are numbered from 1. A row whose key is missing is in no group, and gets 0.
    group_numbers = groups.ngroup().fillna(-1).to_numpy(np.int64) + 1
    if _ngroup_has_another_order(keys):
        grouper = groups._grouper if hasattr(groups, "_grouper") else groups.grouper  # pandas 2.2 renamed `grouper`.
        new_numbers = np.append(0, places_among(keys, grouper.result_index) + 1)
        group_numbers = new_numbers[group_numbers]
    # NumPy sorts numbers of up to 16 bits by counting, which is faster.
    narrowest_type = np.min_scalar_type(group_numbers.max(initial=0))
    narrow_numbers = group_numbers.astype(narrowest_type)
    rows_in_no_group = np.count_nonzero(narrow_numbers == 0)
    return np.argsort(narrow_numbers, kind="stable")[rows_in_no_group:]


def _ngroup_has_another_order(keys: Any) -> bool:
    """Returns whether `ngroup` may number the groups in another order than `keys` has them.

    Before pandas 3, results by several keys may be rearranged to show all categories, and `ngroup` is not.
    """
    if keys.nlevels == 1:
        return False
    pandas = sys.modules["pandas"]
    major_version = int(pandas.__version__.partition(".")[0])
    if major_version >= 3:
        return False
    return any(isinstance(level, pandas.CategoricalIndex) for level in keys.levels)


def places_among(keys: Any, wanted: Any) -> NDArray[np.intp]:
    """Returns where each of the `wanted` keys is among the `keys` of some groups, or -1 if it is not among them."""
    if keys.nlevels == 1 or keys.nlevels != wanted.nlevels:
        return np.asarray(keys.to_flat_index().get_indexer(wanted.to_flat_index()))
    # A MultiIndex does not always find a key that has a missing value, so each level becomes whole numbers first.
    numbered_levels = []
    for level in range(keys.nlevels):
        values = keys.get_level_values(level).append(wanted.get_level_values(level))
        numbers, _ = values.factorize()
        numbered_levels.append(numbers)
    both = sys.modules["pandas"].MultiIndex.from_arrays(numbered_levels)
    numbered_keys = both[: len(keys)]
    numbered_wanted = both[len(keys) :]
    return np.asarray(numbered_keys.get_indexer(numbered_wanted))
