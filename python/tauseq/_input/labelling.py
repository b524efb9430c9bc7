"""From columns to labels. Every function's elements pass through here, unless they are native.

Columns of one kind are labelled from their buffers, and records field by field. For any others, `mixtures` looks at
the types of their elements, and brings those that it can convert in bulk back here.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from . import mixtures, numpy_
from .column import Column, Encoded, Kind
from .rules import Rules

_TEXT_KINDS = (Kind.UTF8, Kind.BYTES, Kind.UCS4)
_TIME_KINDS = (Kind.DATETIME, Kind.DATETIME_UTC, Kind.DURATION)


def label(columns: Sequence[Column], rules: Rules, *, are_declined: bool = False) -> _core.Labelled:
    """Labels the elements of any `columns`. If they `are_declined` by the extension already, it gets no second try."""
    if any(column.is_list() for column in columns):
        # Beside a list, strings can only be compared as objects, and the extension may read both lists natively.
        columns = [column.as_objects() if column.kind in _TEXT_KINDS else column for column in columns]
    if not are_declined:
        labelled = label_alike(columns, rules)
        if labelled is not None:
            return labelled
    columns = [column.unmasked() for column in columns]
    labelled_values = mixtures.label(columns, rules, label_alike)
    return _expanded(labelled_values, columns)


def label_alike(columns: Sequence[Column], rules: Rules) -> _core.Labelled | None:
    """Labels `columns` of one kind, and makes no Python object for any element. Returns None if that cannot be done."""
    # Unmasking takes a copy, so it waits until the other columns are known to agree.
    other_kinds = {column.kind for column in columns} - {Kind.MASKED}
    if len(other_kinds) > 1:
        return None
    columns = [column.unmasked() for column in columns]
    labelled_values = _label_values(columns, rules)
    return None if labelled_values is None else _expanded(labelled_values, columns)


def _expanded(labelled: _core.Labelled, columns: Sequence[Column]) -> _core.Labelled:
    """Turns the labels of the values of the `columns` into the labels of their elements, in place."""
    if any(column.codes is not None for column in columns):
        labelled.expand([column.codes for column in columns])
    return labelled


def _shared_kind(columns: Sequence[Column]) -> Kind | None:
    kinds = {column.kind for column in columns}
    return kinds.pop() if len(kinds) == 1 else None


def _label_values(columns: Sequence[Column], rules: Rules) -> _core.Labelled | None:
    """Does the work of `label_alike` for the values of the `columns`, and ignores their codes."""
    kind = _shared_kind(columns)
    if kind is None:
        return None
    values = [column.values for column in columns]
    if kind in _TEXT_KINDS:
        return _label_text(values, rules)
    if kind is Kind.RECORDS:
        return _label_records([records.fields for records in values], rules)
    if kind is Kind.ENCODED:
        inner_columns = _in_one_encoding(values)
        if inner_columns is None or (rules.needs_order and not values[0].is_ordered):
            return None
        return label_alike(inner_columns, rules)
    native = numbers(columns)
    return None if native is None else _core.label(tuple(native), rules.sorts, rules.workers)


def _label_text(texts: Sequence[Any], rules: Rules) -> _core.Labelled:
    """Labels strings. Each of the `texts` is an S or U array, or else a buffer of bytes with offsets into it."""
    # The extension takes two entries for each column: its bytes, and then its offsets or the width of its strings.
    buffers: list[Any] = []
    for text in texts:
        if isinstance(text, np.ndarray):
            buffers += numpy_.padded_text(text, rules.sorts)
        else:
            buffers += text
    return _core.label_text(buffers, rules.sorts)


def _label_records(fields_by_column: Sequence[Sequence[Column]], rules: Rules) -> _core.Labelled | None:
    """Labels records field by field, and combines the labels. Returns None if they must be labelled as tuples."""
    field_counts = set(map(len, fields_by_column))
    if len(field_counts) > 1 or field_counts == {0}:
        return None
    try:
        fields = [label(columns, rules) for columns in zip(*fields_by_column, strict=True)]
    except (TypeError, ValueError):
        # Whole records may have an order where a field has none, as (1, "a") and (2, 3) do. If they have none either,
        # the error for the whole records is the one to show.
        return None
    if rules.needs_order and any(field.missing is not None for field in fields):
        return None  # A missing field has no place in an order, and `Canonical` words that error.
    return _core.Labelled.of_records(fields, rules.sorts, rules.workers)


def _in_one_encoding(encoded_values: Sequence[Encoded]) -> list[Column] | None:
    """Returns the plainer column within each of the `encoded_values`, or None if their encodings differ."""
    if len({encoded.encoding for encoded in encoded_values}) > 1:
        return None
    return [encoded.column for encoded in encoded_values]


def numbers(columns: Sequence[Column]) -> list[Any] | None:
    """Returns the values of `columns` of one kind in a form that the extension may read, or else None.

    Times become integers in one unit.
    """
    kind = _shared_kind(columns)
    values = [column.values for column in columns]
    if kind in (Kind.PLAIN, Kind.TIME_OF_DAY):
        return values
    if kind in _TIME_KINDS:
        return numpy_.common_ticks(values)
    if kind is Kind.ENCODED:
        inner_columns = _in_one_encoding(values)
        return None if inner_columns is None else numbers(inner_columns)
    return None
