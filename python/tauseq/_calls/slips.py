"""Warnings for the slips that give a plausible number.

Each check looks at one element first, and goes on only if that is suspect, so a correct call pays next to nothing.
"""

import array
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import shown, warn
from .._input import Input
from .._input.canonical import Canonical
from .._input.column import Column
from .._input.times import Ticks
from .._input.wrappers import holds_column, is_scalar_array
from . import kinds
from .labelling import with_labels

# A check looks at this many elements, or this many vectors of a batch, before it believes them. More would cost
# time, and fewer would let a chance run cause a warning.
SAMPLE_SIZE = 100

# Only the start of a string is split to look for words in it, so that a huge string costs no more than a short one.
_MOST_CHARACTERS_SPLIT = 100 * SAMPLE_SIZE

# Python counts these types as sequences, but each is a single value and no row of fields.
_SINGLE_VALUE_TYPES = (str, bytes, bytearray, Ticks)

FOR_EACH = "for the inversions within each, call it on each, as in map(tauseq.inversions, a)"
FOR_BATCHES = "if those strings make up one sequence, put their list in a list; if each is a sentence, split it"


def sample(column: Column) -> list[Any]:
    """Returns the first `SAMPLE_SIZE` elements of `column`, without any that are None."""
    return _without_nones(column.elements(slice(0, SAMPLE_SIZE)))


def _without_nones(elements: list[Any]) -> list[Any]:
    return [element for element in elements if element is not None]


class _Side(NamedTuple):
    """One of the two sequences of a pair."""

    source: Input
    number: int  # The sequence's index in `source`.
    column: Column

    @property
    def name(self) -> str:
        return self.source.name(self.number)


def check_pair(source: Input, first: int = 0, second: int = 1, advice: str = "split it, as with .split()") -> None:
    """Warns if no element of the sequence at `first` can match an element of the sequence at `second`.

    It serves the calls that do not refuse different contents. `advice` ends the warning for a string beside words.
    """
    if source.key is not None:
        return
    a = _Side(source, first, source.column(first))
    b = _Side(source, second, source.column(second))
    if len(a.column) == 0 or len(b.column) == 0:
        return
    for text, words in ((a, b), (b, a)):
        if _is_text_beside_words(text.column, words.column):
            warn(
                f"{text.name} is the string {shown(text.column.values)}, so its elements are characters, "
                f"which cannot match the words in {words.name}: {advice}"
            )
            return
    for rows, values in ((a, b), (b, a)):
        if _are_rows_beside_values(rows.column, values.column):
            warn(
                f"{rows.name} holds rows of one field, such as {shown(rows.column.element(0))}, and "
                f"{values.name} holds plain values, so nothing matches: take the field out of each, as in "
                "[row[0] for row in rows]"
            )
            return
    _check_kinds(a, b)


def _is_text_beside_words(text: Column, words: Column) -> bool:
    """Returns whether `text` is a string that was meant as one word or several, and not as its characters.

    It catches "to be" beside ["be", "to"], where no element is a single character. It also catches "a cat" beside
    ["cat", "a"], where a longer element is among the string's words. It lets "abc" beside ["c", "b", "<end>"] pass.
    """
    if not isinstance(text.values, str) or isinstance(words.values, str):
        return False
    elements = sample(words)
    if not all(isinstance(element, str) for element in elements):
        return False
    longer_elements = {element for element in elements if len(element) > 1}
    if not longer_elements:
        return False
    if longer_elements == set(elements):
        return True
    words_of_text = text.values[:_MOST_CHARACTERS_SPLIT].split()
    return not longer_elements.isdisjoint(words_of_text)


def _are_rows_beside_values(rows: Column, values: Column) -> bool:
    """Returns whether `rows` has only rows of one field, as a database gives them, and `values` has no row.

    It catches [(1,), (2,)] beside [2, 1].
    """
    if type(rows.element(0)) in (int, float, str):
        return False
    canonical = Canonical()

    def width(element: Any) -> int | None:
        """Returns the number of fields of `element`, or None if it is no row."""
        value = canonical(element)
        is_row = isinstance(value, Sequence) and not isinstance(value, _SINGLE_VALUE_TYPES)
        return len(value) if is_row else None

    if width(rows.element(0)) != 1 or width(values.element(0)) is not None:
        return False
    return set(map(width, rows.elements())) == {1} and set(map(width, values.elements())) == {None}


def _check_kinds(a: _Side, b: _Side) -> None:
    """Warns if all of `a` is of one kind and all of `b` is of another, as with [1, 2] beside ["1", "2"].

    It looks at the first elements, then at samples, and only then at all the elements.
    """
    if kinds.of(a.column.element(0)) == kinds.of(b.column.element(0)):
        return
    a_kind = kinds.shared_by(sample(a.column))
    b_kind = kinds.shared_by(sample(b.column))
    if a_kind is None or b_kind is None or a_kind == b_kind:
        return
    for side in (a, b):
        if kinds.shared_by(_without_nones(side.column.elements())) is None:
            return
    warn(
        f"{a.name} holds {a_kind} and {b.name} holds {b_kind}, which are never equal, so nothing matches: "
        "convert one side"
    )


def holds_a_sequence(element: Any) -> bool:
    """Returns whether `element` is a list, an array or a column, or a tuple with a column in it.

    Iterating over a grouping gives such tuples: each is a key with its group.
    """
    if type(element) in (str, int, float):
        return False
    if isinstance(element, tuple):
        return any(holds_column(type(field)) and not is_scalar_array(field) for field in element)
    if isinstance(element, list | array.array | deque):
        return True
    canonical = Canonical()
    return isinstance(canonical(element), list)


def check_nesting(source: Input) -> None:
    """Warns if `inversions` was given many sequences, as in [[2, 1], [1, 3]]. Lists can be sorted, so nothing fails."""
    if source.key is not None:
        return
    column = source.column(0)
    if len(column) > 0 and holds_a_sequence(column.element(0)):
        warn(
            f"{source.name(0)} holds lists or arrays, and each is sorted as one value: {FOR_EACH}; if they are the "
            "values, key=tuple silences this"
        )


def check_category_order(source: Input) -> None:
    """Warns if `inversions` was given ordered categories whose values sort in another order, as "low" < "high" do."""
    if source.key is not None or not source.is_adapted:
        return
    _check_order_within(source.columns[0], source)


def _check_order_within(column: Column, source: Input) -> None:
    """Checks the order of the categories of `column`, and of its fields or items at any depth."""
    for inner in column.inner_columns():
        _check_order_within(inner, source)
    categories = _used_categories(column)
    if categories is None:
        return
    by_value = Input((categories,), source.name, purpose="order")
    inversions = with_labels(by_value, lambda labelled: labelled.inversions(False))
    if inversions > 0:
        warn(
            f"{source.name(0)} has the ordered categories {shown(categories)}, but inversions sorts by value, "
            "which gives another order: for theirs, pass the codes (.cat.codes in pandas, .to_physical() in Polars)"
        )


def _used_categories(column: Column) -> list[Any] | None:
    """Returns the categories that occur in `column`, in their own order. Returns None if they have no order."""
    if column.places is None or column.codes is None:
        return None
    copies = np.bincount(column.codes[column.codes >= 0], minlength=column.size)
    used_codes = np.flatnonzero(copies)
    try:
        places = np.fromiter(column.places(), np.int64)[used_codes]
    except ValueError:  # The chunks of an Arrow dictionary disagree on the order.
        return None
    values = column.value_objects()
    return [values[code] for code in used_codes[places.argsort()]]
