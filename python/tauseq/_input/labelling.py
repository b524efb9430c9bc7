"""From columns to labels. Every function's elements pass through here, unless they are native.

Columns of one kind are labelled from their buffers, and records field by field. For any others, `mixtures` looks at
the types of their elements, and brings those that it can convert in bulk back here.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from . import mixtures, numpy_
from .column import Column, Kind
from .rules import Rules

_TEXT = (Kind.UTF8, Kind.BYTES, Kind.UCS4)
_TIMES = (Kind.DATETIME, Kind.DATETIME_UTC, Kind.DURATION)


def label(columns: Sequence[Column], rules: Rules, *, are_declined: bool = False) -> _core.Labelled:
    """If the extension has declined these very sequences already, it is spared a second try."""
    if any(column.is_list() for column in columns):
        # Beside a list, strings can only be compared as objects, and the extension may read both lists natively.
        columns = [column.as_objects() if column.kind in _TEXT else column for column in columns]
    labelled = None if are_declined else label_alike(columns, rules)
    if labelled is not None:
        return labelled
    columns = [column.unmasked() for column in columns]
    return _expanded(mixtures.label(columns, rules, label_alike), columns)


def label_alike(columns: Sequence[Column], rules: Rules) -> _core.Labelled | None:
    """Labels columns of one kind with no Python object for any element. None for any others."""
    if len({column.kind for column in columns} - {Kind.MASKED}) > 1:
        return None
    columns = [column.unmasked() for column in columns]
    labelled = _label_values(columns, rules)
    return None if labelled is None else _expanded(labelled, columns)


def _expanded(labelled: _core.Labelled, columns: Sequence[Column]) -> _core.Labelled:
    """From the labels of the columns' values to those of their elements."""
    codes = [column.codes for column in columns]
    if any(each is not None for each in codes):
        labelled.expand(codes)
    return labelled


def _label_values(columns: Sequence[Column], rules: Rules) -> _core.Labelled | None:
    kinds = {column.kind for column in columns}
    if len(kinds) != 1:
        return None
    [kind] = kinds
    values = [column.values for column in columns]
    if kind in _TEXT:
        buffers = (numpy_.padded_text(each, rules.sorts) if isinstance(each, np.ndarray) else each for each in values)
        return _core.label_text([buffer for pair in buffers for buffer in pair], rules.sorts)
    if kind is Kind.RECORDS:
        return _label_records([each.fields for each in values], rules)
    if kind is Kind.ENCODED:
        if len({each.encoding for each in values}) > 1 or (rules.needs_order and not values[0].is_ordered):
            return None
        return label_alike([each.column for each in values], rules)
    native = numbers(columns)
    return None if native is None else _core.label(tuple(native), rules.sorts, rules.workers)


def _label_records(records: Sequence[Sequence[Column]], rules: Rules) -> _core.Labelled | None:
    """`records` has the fields of each column."""
    if len(set(map(len, records))) > 1 or not records[0]:
        return None
    try:
        fields = [label(columns, rules) for columns in zip(*records, strict=True)]
    except (TypeError, ValueError):
        # Whole records may still be ordered, as (1, "a") and (2, 3) are. If not, their error is the one to show.
        return None
    if rules.needs_order and any(field.missing is not None for field in fields):
        return None
    return _core.Labelled.of_records(fields, rules.sorts, rules.workers)


def numbers(columns: Sequence[Column]) -> list[Any] | None:
    """The columns' values in a form that the extension may read, if they are of one kind. Times become integers."""
    kinds = {column.kind for column in columns}
    if len(kinds) != 1:
        return None
    [kind] = kinds
    values = [column.values for column in columns]
    if kind in (Kind.PLAIN, Kind.TIME_OF_DAY):
        return values
    if kind in _TIMES:
        return numpy_.common_ticks(values)
    if kind is Kind.ENCODED and len({each.encoding for each in values}) == 1:
        return numbers([each.column for each in values])
    return None
