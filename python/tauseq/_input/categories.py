"""Reading categories, and keeping their order across columns for a vector that takes one value from each."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import warn
from .column import Column


def read(codes: NDArray[Any], count: int, take: Callable[[NDArray[Any] | None], Column], is_ordered: bool) -> Column:
    """Returns the column that `codes` pick from `count` categories.

    `take` reads the categories at an array of indices, or all the categories if it is given None.
    """
    if count <= len(codes):
        column = take(None).picked(codes)
        return column.as_ordered() if is_ordered else column
    # With more categories than elements, reading and labelling the unused ones would take most of the time.
    is_missing = codes < 0
    used_codes, new_codes = np.unique(codes[~is_missing], return_inverse=True)
    column = take(used_codes).picked(new_codes)
    if is_missing.any():
        column = column.with_gaps(is_missing)
    if not is_ordered:
        return column
    return replace(column, places=used_codes.tolist, all_categories=lambda: take(None).as_ordered())


def in_shared_order(columns: Sequence[Column]) -> Sequence[Column]:
    """Replaces the elements of the `columns` by their places in the order of categories that the columns share.

    Under the order "low" < "mid" < "high", the column ["high", "low"] becomes [2, 0]. A column that has no order of
    its own takes that of the others, if all its values are in it. Without a shared order, nothing is replaced.
    """
    orders = [_categories_in_order(column) for column in columns if column.places is not None]
    if not orders:
        return _with_inner_order(columns)
    longest = max(orders, key=len)
    place_of = {category: place for place, category in enumerate(longest)}
    if not all(_agrees(order, place_of) for order in orders):
        if all(map(_is_ascending, orders)):
            return columns  # Each order is that of the plain values, so those can be ranked as they are.
        raise ValueError("the ordered categories differ, so values from several have no one order: give all the same")
    try:
        return [_as_places(column, place_of) for column in columns]
    except (KeyError, TypeError):  # An element is not among the categories, or cannot even be hashed.
        if not _is_ascending(longest):
            warn(
                "some values are not among the ordered categories beside them, so all are ranked as plain values: give "
                "them all the same ordered categories; if plain values are meant, .astype(object) silences this"
            )
        return columns


def _agrees(order: list[Any], place_of: dict[Any, int]) -> bool:
    """Returns whether `place_of` has all the categories of `order`, and in the same order."""
    return _is_ascending([place_of.get(category) for category in order])


def _as_places(column: Column, place_of: dict[Any, int]) -> Column:
    return Column.plain([None if _is_missing(element) else place_of[element] for element in column.elements()])


def _with_inner_order(columns: Sequence[Column]) -> Sequence[Column]:
    """Applies `in_shared_order` to each field, if the `columns` are records or lists of one shape."""
    inner = [column.inner_columns() for column in columns]
    field_counts = set(map(len, inner))
    if len(field_counts) != 1 or field_counts == {0}:
        return columns
    by_field = [in_shared_order(field) for field in zip(*inner, strict=True)]
    by_column = zip(*by_field, strict=True)
    return [column.with_inner_columns(fields) for column, fields in zip(columns, by_column, strict=True)]


def _categories_in_order(column: Column) -> list[Any]:
    """Returns all the ordered categories of `column`, whether they occur in it or not."""
    if column.all_categories is not None:
        column = column.all_categories()
    assert column.places is not None
    by_place = dict(zip(column.places(), column.value_objects(), strict=True))
    return [by_place[place] for place in sorted(by_place)]


def _is_ascending(values: list[Any]) -> bool:
    """Returns whether the `values` are sorted. They are not if one is None, or if they cannot be compared."""
    try:
        return None not in values and values == sorted(values)
    except TypeError:
        return False


def _is_missing(value: Any) -> bool:
    """Returns whether `value` is None, or is not plainly equal to itself, as NaN, NaT and pandas' NA are not."""
    differs = value != value  # For pandas' NA this is NA again, which is neither true nor false.
    equals_itself = differs is False or differs is np.False_
    return value is None or not equals_itself
