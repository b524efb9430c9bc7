"""Recognising *hits*: ids with their scores, such as ("d1", 9.0). A hit is neither a rank nor an item."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

# One field of the tuples, with its values in each list. The first field of [[("a", 1), ("b", 2)], [("c", 3)]] is
# [("a", "b"), ("c",)].
_TupleField: TypeAlias = Sequence[Sequence[Any]]

_TEXT_TYPES = (str, bytes)
_FLOAT_TYPES = (float, np.floating)
_INTEGER_TYPES = (int, np.integer)


class Hits(NamedTuple):
    """What is known of some lists of hits."""

    id_field: int  # The position of the id in each tuple.
    has_text_ids: bool  # Whether the ids are text, and not integers.
    has_float_scores: bool  # Whether the scores are floats, and not falling counts as `Counter.most_common` gives.
    are_by_score: bool  # Whether each list is sorted by its scores, and not also by its ids.


def recognised(lists: Sequence[Sequence[Any]]) -> Hits | None:
    """Describes the hits in `lists`, or returns None if the items do not look like hits.

    Hits are tuples of one width, with a field of ids and a field of scores:

    - [("d1", 9.0), ("d2", 8.5)] and [(17, 0.9), (4, 0.7)] are hits, since they have distinct ids and floats.
    - [("the", 9), ("cat", 2)] are hits, since they have text for ids, and counts that fall.
    - [("doc", 1), ("doc", 2)] and [(3, 9), (1, 2)] are no hits. Such tuples may well be ids or points.
    """
    if not _are_tuples_of_one_width(lists):
        return None
    fields = _fields(lists)
    id_field = next((number for number, field in enumerate(fields) if _are_ids(field)), None)
    if id_field is None:
        return None
    ids = fields[id_field]
    has_text_ids = _are_all(ids, _TEXT_TYPES)

    scores = next((field for field in fields if _are_all(field, _FLOAT_TYPES)), None)
    if scores is not None:
        are_by_score = all(map(_is_by_score, ids, scores))
        return Hits(id_field, has_text_ids, has_float_scores=True, are_by_score=are_by_score)
    if has_text_ids and any(map(_are_falling_counts, fields)):
        return Hits(id_field, has_text_ids, has_float_scores=False, are_by_score=True)
    return None


def _are_tuples_of_one_width(lists: Sequence[Sequence[Any]]) -> bool:
    """Returns whether there are any items, and all of them are tuples as long as the first."""
    all_items = [item for items in lists for item in items]
    if not all_items:
        return False
    return all(isinstance(item, tuple) and len(item) == len(all_items[0]) for item in all_items)


def _fields(lists: Sequence[Sequence[Any]]) -> list[_TupleField]:
    """Returns each field of the tuples. Empty lists are left out."""
    fields_of_each_list = [zip(*items, strict=True) for items in lists if items]
    return list(zip(*fields_of_each_list, strict=True))


def _are_all(field: _TupleField, types: type | tuple[type, ...]) -> bool:
    return all(isinstance(value, types) for values in field for value in values)


def _are_ids(field: _TupleField) -> bool:
    """Returns whether the values are all str, all bytes or all integers, and no list has a value twice."""
    has_type_of_ids = _are_all(field, str) or _are_all(field, bytes) or _are_all(field, _INTEGER_TYPES)
    return has_type_of_ids and all(len(set(values)) == len(values) for values in field)


def _is_by_score(ids: Sequence[Any], scores: Sequence[Any]) -> bool:
    """Returns whether one list is sorted by its scores, and not also by its ids in the same direction.

    [(17, 0.9), (4, 0.7), (9, 0.2)] is by score. [(1, 0.2), (2, 0.7)] is not, since its ids may explain its order.
    """
    are_rising = list(scores) == sorted(scores)
    are_falling = list(scores) == sorted(scores, reverse=True)
    if are_rising == are_falling:  # The scores are in no order, or they are all equal.
        return False
    return list(ids) != sorted(ids, reverse=are_falling)


def _are_falling_counts(field: _TupleField) -> bool:
    """Returns whether the values are integers that never rise within a list, such as (9, 2, 2)."""
    if not _are_all(field, _INTEGER_TYPES):
        return False
    can_show_an_order = any(len(values) > 1 for values in field)
    return can_show_an_order and all(list(values) == sorted(values, reverse=True) for values in field)
