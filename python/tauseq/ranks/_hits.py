"""Recognising *hits*: ids with their scores, such as ("d1", 9.0). They are neither ranks nor items."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np


class Hits(NamedTuple):
    id_field: int
    are_named: bool  # Whether the ids are text, and not numbers.
    have_floats: bool  # If not, the scores are falling counts, as `Counter.most_common` gives them.
    are_by_score: bool  # Whether each list is in the order of its scores, and that is not the order of its ids.


def recognised(lists: Sequence[Sequence[Any]]) -> Hits | None:
    """None unless all are tuples of one width, with a field whose ids are distinct within each list, and a score."""
    items = [item for each in lists for item in each]
    if not items or not all(isinstance(item, tuple) and len(item) == len(items[0]) for item in items):
        return None
    # For each field, its values in each list.
    fields = list(zip(*(zip(*each, strict=True) for each in lists if each), strict=True))
    id_field = next((number for number, field in enumerate(fields) if _are_ids(field)), None)
    if id_field is None:
        return None
    ids = fields[id_field]
    are_named = _are_all(ids, (str, bytes))
    scores = next((field for field in fields if _are_all(field, (float, np.floating))), None)
    if scores is not None:
        return Hits(id_field, are_named, True, all(map(_is_by_score, ids, scores)))
    if are_named and any(map(_are_falling_counts, fields)):
        return Hits(id_field, are_named, False, True)
    return None


def _are_all(field: Sequence[Sequence[Any]], kinds: tuple[type, ...]) -> bool:
    return all(isinstance(value, kinds) for values in field for value in values)


def _are_ids(field: Sequence[Sequence[Any]]) -> bool:
    are_keys = any(_are_all(field, kinds) for kinds in ((str,), (bytes,), (int, np.integer)))
    return are_keys and all(len(set(values)) == len(values) for values in field)


def _is_by_score(ids: Sequence[Any], scores: Sequence[Any]) -> bool:
    ways = [way for way in (False, True) if list(scores) == sorted(scores, reverse=way)]
    return len(ways) == 1 and list(ids) != sorted(ids, reverse=ways[0])


def _are_falling_counts(field: Sequence[Sequence[Any]]) -> bool:
    if not _are_all(field, (int, np.integer)) or max(map(len, field)) < 2:
        return False
    return all(list(values) == sorted(values, reverse=True) for values in field)
