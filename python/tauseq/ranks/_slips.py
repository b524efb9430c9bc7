"""Warnings for values that can be ranked, but hardly were meant to be. A call gets at most one of each kind."""

import itertools
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from .._base.errors import shown, warn
from .._calls import slips
from . import _hits
from ._advice import Advice
from ._layout import Vectors
from ._ranking import Objects

# The kinds of text whose order by the alphabet is plainly meant. All values must agree in what the group captures.
_TIME = r"\d\d:\d\d(?::\d\d(?:\.\d+)?)?"
_ZONE = r"(Z|[+-]\d\d:?\d\d|)"
_PLAIN_ORDERS = [
    re.compile(r"[A-Z]()"),
    re.compile(r"[a-z]()"),
    re.compile(rf"\d{{4}}-\d\d(?:-\d\d(?:T{_TIME})?)?{_ZONE}"),
    re.compile(rf"\d{{4}}-\d\d-\d\d(?: {_TIME})?{_ZONE}"),
    re.compile(r"\d\d:\d\d(?:(:)\d\d)?"),
]

_FOR_TEXT = (
    "make a table's names its index; convert numbers to a numeric type, levels to ordered categories, and lists of "
    "items in order with ranks.from_orderings; if the alphabet is meant, the same ordered categories for all silence "
    "this too"
)
_FOR_HITS = (
    "if these are ids with their scores, pass the scores alone, in one order of the ids for all; if the tuples are "
    "meant, passing their ranks, as from pandas.Series(x).rank(), silences this"
)

Found: TypeAlias = Sequence[tuple[Vectors, Objects]]  # The values of a call that are no numbers.


def check_nesting(found: Found, advice: Advice) -> None:
    """Lists sort, so a forgotten axis would give a plausible number."""
    for vectors, objects in found:
        if slips.holds_a_sequence(_first_value(objects)):
            if not advice.takes_lists:
                raise TypeError(f"{vectors.name} holds lists or arrays, so it is no single vector: {advice.for_rows}")
            instead = (
                "to compare the lists themselves, pass one list of them for each side"
                if vectors.shape
                else advice.for_rows
            )
            warn(
                f"{vectors.name_of(objects.held[0])} holds lists or arrays, and each is ranked as one value: "
                f"{instead}; if they are the values, making them tuples silences this"
            )
            return


def check_text(found: Found, are_votes: bool) -> None:
    """Text is ranked by the alphabet, and so is a tuple that starts with text."""
    if are_votes and found and _are_ballots(vectors := found[0][0]):
        _warn_of_text(vectors.name_of(0), _texts(vectors.vector(0).elements()), _FOR_TEXT)
        return
    for vectors, objects in found:
        first = _first_value(objects)
        if isinstance(first, tuple) and _check_for_hits(vectors, objects):
            return
        if isinstance(_leading(first), str | bytes) and _check_the_alphabet(vectors, objects):
            return


def _check_the_alphabet(vectors: Vectors, objects: Objects) -> bool:
    together = _texts(objects.column.elements_at(objects.labelled.firsts()))
    if _has_plain_order(together):
        return False
    # Capitals in one vector and small letters in another are plain, although all of them together are not.
    for number in objects.held:
        texts = together if len(objects.held) == 1 else _texts(vectors.vector(number).elements())
        if not _has_plain_order(texts):
            _warn_of_text(vectors.name_of(number), texts, _FOR_TEXT)
            return True
    return False


def _check_for_hits(vectors: Vectors, objects: Objects) -> bool:
    """The results of a search, such as [("d1", 9.0), ("d2", 8.5)], are no rank vector."""
    for number in objects.held[: slips.SAMPLE]:
        sample = slips.sample(vectors.vector(number))
        hits = _hits.recognised([sample])
        if len(sample) < 2 or hits is None or not hits.have_floats:
            continue
        if hits.are_named and hits.id_field == 0:
            _warn_of_text(vectors.name_of(number), _texts(sample), _FOR_HITS)
            return True
        # Others may be points with a tie-break, unless they come in the order of a search's results.
        if hits.are_by_score:
            warn(f"{vectors.name_of(number)} holds tuples such as {shown(sample[0])}, each one value: {_FOR_HITS}")
            return True
    return False


def _are_ballots(vectors: Vectors) -> bool:
    """Whether every row has the same letters or ids, each once, as in ["BCA", "BAC"]. Grades would hardly do that."""
    names = _texts(vectors.vector(0).elements())
    if len(vectors) < 2 or len(names) < max(vectors.length_of(0), 2) or not all(map(str.isalnum, names)):
        return False
    return all(set(_texts(vectors.vector(number).elements())) == set(names) for number in range(len(vectors)))


def _first_value(objects: Objects) -> Any:
    if not len(objects.column):
        return None
    missing = objects.labelled.missing
    return objects.column.element(0 if missing is None else int((objects.labelled.array() != missing).argmax()))


def _leading(value: Any) -> Any:
    """What decides a value's rank first."""
    while isinstance(value, tuple) and value:
        value = value[0]
    return value


def _texts(values: Sequence[Any]) -> list[str]:
    """The distinct texts that the values are, or start with."""
    texts = dict.fromkeys(text for text in map(_leading, values) if isinstance(text, str | bytes))
    return [text.decode("latin-1") if isinstance(text, bytes) else text for text in texts]


def _has_plain_order(texts: Sequence[str]) -> bool:
    if len(texts) < 2:
        return True
    has_one_width = len(set(map(len, texts))) == 1
    if has_one_width and all(text.isascii() and text.isdigit() for text in texts):
        return True
    for pattern in _PLAIN_ORDERS:
        first = pattern.fullmatch(texts[0])
        if first and all((match := pattern.fullmatch(text)) and match[1] == first[1] for text in texts):
            return has_one_width or first[1] != "Z"  # A "Z" sorts after a fraction of a second.
    return False


def _warn_of_text(name: str, texts: Sequence[str], advice: str) -> None:
    examples = sorted(itertools.islice(texts, 3))
    warn(f"{name} holds text, which is ranked by the alphabet, as in {shown(examples)}: {advice}")
