"""Warnings for values that can be ranked, but were hardly meant to be. A call gets at most one of each kind."""

import re
from collections.abc import Sequence
from typing import Any

from .._base.errors import shown, warn
from .._calls import slips
from . import _hits
from ._advice import Advice
from ._layout import Vectors
from ._ranking import Objects

_TIME_OF_DAY_PATTERN = r"\d\d:\d\d(?::\d\d(?:\.\d+)?)?"
_TIME_ZONE_PATTERN = r"(Z|[+-]\d\d:?\d\d|)"

# These are the forms of text whose order by the alphabet is plainly meant. Each pattern has one group, which captures
# what all the texts must agree in. The group is empty where they need not agree in anything.
_PLAINLY_ORDERED_FORMS = [
    # Single letters of one case, such as the grades "A" and "B".
    re.compile(r"[A-Z]()"),
    re.compile(r"[a-z]()"),
    # Months, dates and times in one zone, such as "2024-01", "2024-01-31" and "2024-01-31T09:30Z".
    re.compile(rf"\d{{4}}-\d\d(?:-\d\d(?:T{_TIME_OF_DAY_PATTERN})?)?{_TIME_ZONE_PATTERN}"),
    # Dates and times in one zone with a space between them, such as "2024-01-31 09:30".
    re.compile(rf"\d{{4}}-\d\d-\d\d(?: {_TIME_OF_DAY_PATTERN})?{_TIME_ZONE_PATTERN}"),
    # Times with the same number of parts. "59:30" may be minutes and seconds, and yet it sorts after "01:00:00".
    re.compile(r"\d\d:\d\d(?:(:)\d\d)?"),
]

# A warning shows this many texts, which is enough to see their order.
_TEXTS_IN_A_WARNING = 3

_FOR_RANKED_TEXT = (
    "make a table's names its index; convert numbers to a numeric type, levels to ordered categories, and lists of "
    "items in order with ranks.from_orderings; if the alphabet is meant, the same ordered categories for all silence "
    "this too"
)
_FOR_RANKED_HITS = (
    "if these are ids with their scores, pass the scores alone, in one order of the ids for all; if the tuples are "
    "meant, passing their ranks, as from pandas.Series(x).rank(), silences this"
)


def check_nesting(all_objects: Sequence[Objects], advice: Advice) -> None:
    """Warns or raises if the values of a vector are lists, as when [[1, 2], [2, 1]] is passed without an axis.

    Lists can be sorted, so a forgotten axis would give a plausible number.
    """
    for objects in all_objects:
        if not slips.holds_a_sequence(_first_present_value(objects)):
            continue
        vectors = objects.vectors
        if not advice.takes_lists:
            raise TypeError(f"{vectors.name} holds lists or arrays, so it is no single vector: {advice.for_rows}")
        if vectors.shape:
            remedy = "to compare the lists themselves, pass one list of them for each side"
        else:
            remedy = advice.for_rows
        warn(
            f"{vectors.name_of(objects.vector_numbers[0])} holds lists or arrays, and each is ranked as one value: "
            f"{remedy}; if they are the values, making them tuples silences this"
        )
        return


def check_text(all_objects: Sequence[Objects], are_votes: bool) -> None:
    """Warns of ballots, of hits, and of text or tuples that would be ranked by the alphabet."""
    if are_votes and all_objects:
        votes = all_objects[0].vectors
        if _are_ballots(votes):
            _warn_of_text(votes.name_of(0), _texts_of_vector(votes, 0), _FOR_RANKED_TEXT)
            return
    for objects in all_objects:
        first_value = _first_present_value(objects)
        if isinstance(first_value, tuple) and _check_for_hits(objects):
            return
        if isinstance(_leading_field(first_value), str | bytes) and _check_the_alphabet(objects):
            return


def _check_the_alphabet(objects: Objects) -> bool:
    """Warns of the first vector whose texts have no plain order, and returns whether it warned.

    ["low", "mid", "high"] and ["10", "2"] get the warning. ["A", "B"] and ["02", "10"] do not.
    """
    distinct_values = objects.column.elements_at(objects.labelled.firsts())
    all_texts = _texts(distinct_values)
    if _has_plain_order(all_texts):
        return False
    # Each vector may still be plain by itself, as with capitals in one vector and small letters in another.
    is_one_vector = len(objects.vector_numbers) == 1
    for number in objects.vector_numbers:
        texts = all_texts if is_one_vector else _texts_of_vector(objects.vectors, number)
        if not _has_plain_order(texts):
            _warn_of_text(objects.vectors.name_of(number), texts, _FOR_RANKED_TEXT)
            return True
    return False


def _check_for_hits(objects: Objects) -> bool:
    """Warns of the results of a search, such as [("d1", 9.0), ("d2", 8.5)], and returns whether it warned."""
    vectors = objects.vectors
    for number in objects.vector_numbers[: slips.SAMPLE_SIZE]:
        sample = slips.sample(vectors.vector(number))
        hits = _hits.recognised([sample])
        if len(sample) <= 1 or hits is None or not hits.has_float_scores:
            continue
        starts_with_text = hits.has_text_ids and hits.id_field == 0
        if starts_with_text:
            _warn_of_text(vectors.name_of(number), _texts(sample), _FOR_RANKED_HITS)
            return True
        # A tuple such as (3, 0.5) may be points with a tie-break. So such tuples count as hits only if they are in the
        # order of their floats, as in [(17, 0.9), (4, 0.7), (9, 0.2)].
        if hits.are_by_score:
            warn(
                f"{vectors.name_of(number)} holds tuples such as {shown(sample[0])}, each one value: {_FOR_RANKED_HITS}"
            )
            return True
    return False


def _are_ballots(votes: Vectors) -> bool:
    """Returns whether every vote has the same letters or ids, each once, as in ["BCA", "BAC"].

    Such votes list their items in order. Grades would hardly do that: ["ABA", "BBA"] are no ballots.
    """
    candidates = _texts_of_vector(votes, 0)
    if len(votes) <= 1 or len(candidates) <= 1:
        return False
    has_only_distinct_texts = len(candidates) >= votes.length_of(0)
    if not has_only_distinct_texts or not all(map(str.isalnum, candidates)):
        return False
    return all(set(_texts_of_vector(votes, number)) == set(candidates) for number in range(len(votes)))


def _first_present_value(objects: Objects) -> Any:
    """Returns the first value that is not missing, if there is any."""
    if not len(objects.column):
        return None
    missing_label = objects.labelled.missing
    if missing_label is None:
        return objects.column.element(0)
    is_present = objects.labelled.array() != missing_label
    return objects.column.element(int(is_present.argmax()))


def _leading_field(value: Any) -> Any:
    """Returns what decides the rank of `value` first: "a" for (("a", 1), 2), and `value` itself if it is no tuple."""
    while isinstance(value, tuple) and value:
        value = value[0]
    return value


def _texts_of_vector(vectors: Vectors, number: int) -> list[str]:
    return _texts(vectors.vector(number).elements())


def _texts(values: Sequence[Any]) -> list[str]:
    """Returns the distinct texts among the values and the leading fields of tuples, in order of first appearance."""
    leading_fields = map(_leading_field, values)
    texts = dict.fromkeys(field for field in leading_fields if isinstance(field, str | bytes))
    return [text.decode("latin-1") if isinstance(text, bytes) else text for text in texts]


def _has_plain_order(texts: Sequence[str]) -> bool:
    """Returns whether the alphabet plainly gives the order that is meant, as for ["02", "10"] or ["09:30", "10:00"]."""
    if len(texts) <= 1:
        return True
    has_one_width = len(set(map(len, texts))) == 1
    if has_one_width and all(text.isascii() and text.isdigit() for text in texts):
        return True
    for form in _PLAINLY_ORDERED_FORMS:
        first_match = form.fullmatch(texts[0])
        if first_match is None:
            continue
        captured = first_match[1]
        matches = map(form.fullmatch, texts)
        if all(match is not None and match[1] == captured for match in matches):
            # The zone "Z" sorts after a fraction of a second, so "09:00:00Z" would come after "09:00:00.5Z".
            return has_one_width or captured != "Z"
    return False


def _warn_of_text(name: str, texts: Sequence[str], advice: str) -> None:
    examples = sorted(texts[:_TEXTS_IN_A_WARNING])
    warn(f"{name} holds text, which is ranked by the alphabet, as in {shown(examples)}: {advice}")
