"""Warnings for the slips that give a plausible number.

Each check looks at one element first, and goes on only if that is suspect, so a correct call pays next to nothing.
"""

from collections.abc import Sequence, Set
from typing import Any

import numpy as np

from .._base.errors import shown, warn
from .._input import Input
from .._input.column import Column
from .._input.wrappers import holds_column, is_from
from . import kinds
from .labelling import with_labels

# How many elements of a sequence must agree before a check believes them.
_SAMPLE = 100

FOR_BATCHES = "if those strings make up one sequence, put their list in a list; if each is a sentence, split it"


def _sample(column: Column) -> list[Any]:
    return [element for element in column.elements(slice(0, _SAMPLE)) if element is not None]


def check_pair(source: Input, first: int = 0, second: int = 1, advice: str = "split it, as with .split()") -> None:
    """For a call that does not refuse different contents: two sequences whose elements cannot match."""
    if source.key is not None:
        return
    columns = {index: source.column(index) for index in (first, second)}
    if not all(columns.values()):
        return
    for text, words in ((first, second), (second, first)):
        is_suspect = isinstance(columns[text].values, str) and not isinstance(columns[words].values, str)
        if is_suspect and _are_words(columns[text].values, _sample(columns[words])):
            warn(
                f"{source.name(text)} is the string {shown(columns[text].values)}, so its elements are characters, "
                f"which cannot match the words in {source.name(words)}: {advice}"
            )
            return
    if kinds.of(columns[first].element(0)) == kinds.of(columns[second].element(0)):
        return
    a, b = (kinds.shared_by(_sample(column)) for column in columns.values())
    if (
        a
        and b
        and a != b
        and all(kinds.shared_by([x for x in it.elements() if x is not None]) for it in columns.values())
    ):
        warn(
            f"{source.name(first)} holds {a} and {source.name(second)} holds {b}, which are never equal, so nothing "
            "matches: convert one side"
        )


def _are_words(text: str, elements: Sequence[Any]) -> bool:
    """Whether the elements are words, and `text` was meant as one word or several, and not as its characters."""
    if not all(isinstance(element, str) for element in elements):
        return False
    words = {element for element in elements if len(element) > 1}
    return bool(words) and (words == set(elements) or not words.isdisjoint(text[: 100 * _SAMPLE].split()))


def check_category_order(source: Input) -> None:
    """For `inversions`: ordered categories that their values would put in another order."""
    if source.key is not None or not source.is_adapted:
        return
    column = source.columns[0]
    if column.places is None or column.codes is None:
        return
    used = np.flatnonzero(np.bincount(column.codes, minlength=column.size))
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


def check_same_order(x: Any, y: Any, names: str) -> None:
    """Two pandas indexes that have the same labels in another order."""
    are_indexes = is_from(x, "pandas", "Index") and is_from(y, "pandas", "Index")
    if are_indexes and len(x) == len(y) and not x.equals(y) and x.isin(y).all():
        warn(f"{names} have the same labels in another order, but go together by position: reindex one of them")


def check_ranks_are_no_names(rows: Sequence[Any]) -> None:
    """For `ranks.consensus`: rows that are arrangements of the same words."""
    sample = rows[:_SAMPLE]
    if all(isinstance(row, list | tuple) and row and isinstance(row[0], str) and len(row) > 1 for row in sample):
        names = [sorted(map(repr, row)) for row in sample]
        if _are_rearranged(names) and _are_disjoint(names[:1]):
            warn("these rows look like names in order, but are taken as ranks: convert them with ranks.from_orderings")


def check_orderings(source: Input) -> None:
    """For `from_orderings` without groups: items that look like orderings themselves, or like groups of ties."""
    if source.key is not None:
        return
    samples = [_sample(source.column(index)) for index in range(min(len(source.sequences), _SAMPLE))]
    types = {type(item) for sample in samples for item in sample}
    nests = set(filter(_is_collection, types))
    if not nests:
        return
    # For each ordering, what each of its items holds.
    members = [[_members(item) if type(item) in nests else [repr(item)] for item in sample] for sample in samples]
    # Tuples and frozen sets make good items, so it takes more to suspect those.
    could_be_items = all(issubclass(each, tuple | frozenset) for each in nests)
    look_like_ties = all(map(_are_disjoint, members)) and (not could_be_items or _are_regrouped(members))
    is_one_list_of_nests = len(samples) == 1 and types == nests
    if look_like_ties:
        advice = "if they are groups of tied items, use ranks.from_orderings(..., groups=True)"
        if len(samples) == 1:
            advice += "; if they are orderings, from_orderings(*lists)"
        warn(f"these orderings hold collections, and each is taken as one item: {advice}")
    elif is_one_list_of_nests and (not could_be_items or _are_rearranged(members[0])):
        warn(
            "from_orderings got one ordering, whose items look like orderings: to pass each, use from_orderings(*lists)"
        )


def _is_collection(kind: type) -> bool:
    return issubclass(kind, list | tuple | Set | range | np.ndarray) or holds_column(kind)


def _members(group: Any) -> list[str]:
    return sorted(map(repr, np.ravel(group).tolist() if isinstance(group, np.ndarray) else group))


def _are_disjoint(groups: list[list[str]]) -> bool:
    return len({member for group in groups for member in group}) == sum(map(len, groups))


def _are_regrouped(orderings: list[list[list[str]]]) -> bool:
    """Whether the groups differ in size, and a member of one turns up in another."""
    groups = {tuple(group) for ordering in orderings for group in ordering}
    return len(set(map(len, groups))) > 1 and not _are_disjoint(list(map(list, groups)))


def _are_rearranged(groups: list[list[str]]) -> bool:
    return len(groups) > 1 and all(group == groups[0] for group in groups)
