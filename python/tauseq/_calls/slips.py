"""Warnings for the slips that give a plausible number.

Each check looks at one element first, and goes on only if that is suspect, so a correct call pays next to nothing.
"""

import array
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.errors import shown, warn
from .._input import Input
from .._input.canonical import Canonical
from .._input.column import Column
from .._input.times import Ticks
from .._input.wrappers import holds_column, is_scalar_array
from . import kinds
from .labelling import with_labels

# How many elements of a sequence must agree before a check believes them.
SAMPLE = 100

_NO_ROWS = (str, bytes, bytearray, Ticks)

FOR_EACH = "for the inversions within each, call it on each, as in map(tauseq.inversions, a)"
FOR_BATCHES = "if those strings make up one sequence, put their list in a list; if each is a sentence, split it"


def sample(column: Column) -> list[Any]:
    return [element for element in column.elements(slice(0, SAMPLE)) if element is not None]


def check_pair(source: Input, first: int = 0, second: int = 1, advice: str = "split it, as with .split()") -> None:
    """For a call that does not refuse different contents: two sequences whose elements cannot match."""
    if source.key is not None:
        return
    columns = {index: source.column(index) for index in (first, second)}
    if not all(columns.values()):
        return
    for text, words in ((first, second), (second, first)):
        is_suspect = isinstance(columns[text].values, str) and not isinstance(columns[words].values, str)
        if is_suspect and _are_words(columns[text].values, sample(columns[words])):
            warn(
                f"{source.name(text)} is the string {shown(columns[text].values)}, so its elements are characters, "
                f"which cannot match the words in {source.name(words)}: {advice}"
            )
            return
    for rows, values in ((first, second), (second, first)):
        if _are_wrapped(columns[rows], columns[values]):
            warn(
                f"{source.name(rows)} holds rows of one field, such as {shown(columns[rows].element(0))}, and "
                f"{source.name(values)} holds plain values, so nothing matches: take the field out of each, as in "
                "[row[0] for row in rows]"
            )
            return
    if kinds.of(columns[first].element(0)) == kinds.of(columns[second].element(0)):
        return
    a, b = (kinds.shared_by(sample(column)) for column in columns.values())
    if not a or not b or a == b:
        return
    if all(kinds.shared_by([x for x in column.elements() if x is not None]) for column in columns.values()):
        warn(
            f"{source.name(first)} holds {a} and {source.name(second)} holds {b}, which are never equal, so nothing "
            "matches: convert one side"
        )


def _are_wrapped(rows: Column, values: Column) -> bool:
    """Whether one column has only rows of one field, as a database gives them, and the other has no row."""
    if type(rows.element(0)) in (int, float, str):
        return False
    canonical = Canonical()

    def width(element: Any) -> int | None:
        value = canonical(element)
        return len(value) if isinstance(value, Sequence) and not isinstance(value, _NO_ROWS) else None

    if width(rows.element(0)) != 1 or width(values.element(0)) is not None:
        return False
    return set(map(width, rows.elements())) == {1} and set(map(width, values.elements())) == {None}


def _are_words(text: str, elements: Sequence[Any]) -> bool:
    """Whether the elements are words, and `text` was meant as one word or several, and not as its characters."""
    if not all(isinstance(element, str) for element in elements):
        return False
    words = {element for element in elements if len(element) > 1}
    return bool(words) and (words == set(elements) or not words.isdisjoint(text[: 100 * SAMPLE].split()))


def holds_a_sequence(element: Any) -> bool:
    """Whether an element is a list, an array or a column; or a tuple with a column in it, as a key with its group."""
    if type(element) in (str, int, float):
        return False
    if isinstance(element, tuple):
        return any(holds_column(type(field)) and not is_scalar_array(field) for field in element)
    return isinstance(element, list | array.array | deque) or isinstance(Canonical()(element), list)


def check_nesting(source: Input) -> None:
    """For `inversions`: lists can be sorted, so a list of sequences would give a plausible number."""
    if source.key is None and len(column := source.column(0)) and holds_a_sequence(column.element(0)):
        warn(
            f"{source.name(0)} holds lists or arrays, and each is sorted as one value: {FOR_EACH}; if they are the "
            "values, key=tuple silences this"
        )


def check_category_order(source: Input) -> None:
    """For `inversions`: ordered categories that their values would put in another order."""
    if source.key is not None or not source.is_adapted:
        return
    _check_order_within(source.columns[0], source)


def _check_order_within(column: Column, source: Input) -> None:
    for inner in column.inner_columns():
        _check_order_within(inner, source)
    if column.places is None or column.codes is None:
        return
    used = np.flatnonzero(np.bincount(column.codes[column.codes >= 0], minlength=column.size))
    try:
        places = np.fromiter(column.places(), np.int64)[used]
    except ValueError:  # They have no one order.
        return
    values = column.value_objects()
    in_their_order = [values[index] for index in used[places.argsort()]]
    if with_labels(Input((in_their_order,), source.name, None, "order"), lambda labelled: labelled.inversions(False)):
        warn(
            f"{source.name(0)} has the ordered categories {shown(in_their_order)}, but inversions sorts by value, "
            "which gives another order: for theirs, pass the codes (.cat.codes in pandas, .to_physical() in Polars)"
        )
