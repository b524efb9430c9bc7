"""Reading categories, and keeping their order across columns for a vector that takes one value from each."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import warn
from .column import Column


def read(codes: NDArray[Any], count: int, take: Callable[[NDArray[Any] | None], Column], is_ordered: bool) -> Column:
    """The column that `codes` pick from `count` categories. `take` reads those at some indices, or all for None."""

    def all_categories() -> Column:
        return take(None).as_ordered()

    # With more categories than elements, reading and labelling the unused ones would take most of the time.
    if count <= len(codes):
        column = take(None).picked(codes)
        return column.as_ordered() if is_ordered else column
    is_missing = codes < 0
    used, new_codes = np.unique(codes[~is_missing], return_inverse=True)
    column = take(used).picked(new_codes)
    if is_missing.any():
        column = column.with_gaps(is_missing)
    return replace(column, places=used.tolist, all_categories=all_categories) if is_ordered else column


def in_shared_order(columns: Sequence[Column]) -> Sequence[Column]:
    """Each column's places in the order of categories that they share. Without such an order, the columns themselves.

    A column that has no order of its own takes the others', if that has all its values.
    """
    orders = [_categories(column) for column in columns if column.places is not None]
    if not orders:
        return _with_inner_order(columns)
    longest = max(orders, key=len)
    places = {category: place for place, category in enumerate(longest)}
    if not all(_is_ascending([places.get(category) for category in order]) for order in orders):
        if all(map(_is_ascending, orders)):
            return columns  # Their values have the same order.
        raise ValueError("the ordered categories differ, so values from several have no one order: give all the same")
    try:
        return [Column.plain([None if _is_missing(it) else places[it] for it in each.elements()]) for each in columns]
    except (KeyError, TypeError):
        if not _is_ascending(longest):
            warn(
                "some values are not among the ordered categories beside them, so all are ranked as plain values: give "
                "them all the same ordered categories; if plain values are meant, .astype(object) silences this"
            )
        return columns


def _with_inner_order(columns: Sequence[Column]) -> Sequence[Column]:
    """Records or lists of one shape, with each field in the order that it shares with the others."""
    inner = [column.inner_columns() for column in columns]
    if len(set(map(len, inner))) != 1 or not inner[0]:
        return columns
    by_field = [in_shared_order(field) for field in zip(*inner, strict=True)]
    by_column = zip(*by_field, strict=True)
    return [column.with_inner_columns(fields) for column, fields in zip(columns, by_column, strict=True)]


def _categories(column: Column) -> list[Any]:
    if column.all_categories is not None:
        column = column.all_categories()
    assert column.places is not None
    by_place = dict(zip(column.places(), column.value_objects(), strict=True))
    return [by_place[place] for place in sorted(by_place)]


def _is_ascending(values: list[Any]) -> bool:
    try:
        return None not in values and values == sorted(values)
    except TypeError:
        return False


def _is_missing(value: Any) -> bool:
    differs = value != value  # pandas' NA is neither equal nor unequal.
    return value is None or not (differs is False or differs is np.False_)
