"""Labelling rank vectors. Every function gets its vectors here, so each check is made once, and none can be missed."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import MismatchError, shown, warn
from .._calls.batches import Batch
from .._calls.labelling import with_labels
from .._calls.positions import check_labels
from .._input import Input
from .._input.column import Column
from ._reading import FOR_TABLES, Vectors

# The kinds of text whose order by the alphabet is plainly meant. All values must agree in what the group captures.
_TIME, _ZONE = r"\d\d:\d\d(?::\d\d(?:\.\d+)?)?", r"(Z|[+-]\d\d:?\d\d|)"
_PLAIN_ORDERS = [
    re.compile(r"[A-Z]()"),
    re.compile(r"[a-z]()"),
    re.compile(rf"\d{{4}}-\d\d(?:-\d\d(?:T{_TIME})?)?{_ZONE}"),
    re.compile(rf"\d{{4}}-\d\d-\d\d(?: {_TIME})?{_ZONE}"),
    re.compile(r"\d\d:\d\d(?:(:)\d\d)?"),
]

Texts: TypeAlias = list[tuple[str, list[str]]]  # Each vector that holds text: its name, and its distinct values.


def labelled(first: Vectors, second: Vectors | None, on_missing: str) -> list[_core.Labelled]:
    """The vectors of both, each labelled by itself, so that they may differ in type.

    `on_missing` is a `nan_policy`; or "last" for a consensus, where an item that nobody ranked comes last.
    """
    sides = [first] if second is None or second is first else [first, second]
    name = Batch(first, second).name
    texts: Texts = []
    vectors = _label_each((sequence for side in sides for sequence in side.sequences), name, texts)
    _check_lengths(vectors, name)
    if on_missing == "raise":
        _check_complete(vectors, name)
    check_labels(owner for side in sides for owner in side.item_labels)
    check_text(texts, may_be_ballots=on_missing == "last" and _are_ballots(texts, vectors))
    if on_missing == "last":
        _check_all_are_ranked(vectors, first)
    return vectors + [vector.copy() for vector in vectors] if second is first else vectors


def as_numbers(sequences: Iterable[Any], name: Callable[[int], str], texts: Texts) -> NDArray[Any]:
    """The ranks within each sequence, end to end, with NaN for a missing value. The checks are left to the caller."""
    return np.concatenate([np.empty(0, np.uint32), *map(with_nan, _label_each(sequences, name, texts))])


def with_nan(vector: _core.Labelled) -> NDArray[Any]:
    labels = vector.array()
    return labels if vector.missing is None else np.where(labels == vector.missing, np.nan, labels)


def _label_each(sequences: Iterable[Any], name: Callable[[int], str], texts: Texts) -> list[_core.Labelled]:
    """Adds to `texts`."""
    vectors: list[_core.Labelled] = []
    nested = []
    for index, sequence in enumerate(sequences):
        vector = _core.label_numbers(sequence)
        if vector is None:
            vector, column = _label(sequence, name(index))
            if len(column) and isinstance(column.element(0), list):
                nested.append(index)
            if text := _distinct_text(column, vector):
                texts.append((name(index), text))
        vectors.append(vector)
    if nested:  # Lists sort, so a forgotten axis would give a plausible number.
        warn(
            f"{name(nested[0])} holds lists, and each is ranked as one value: pass axis=1 to compare row with row; if "
            "they are the values, making them tuples silences this"
        )
    return vectors


def _label(sequence: object, name: str) -> tuple[_core.Labelled, Column]:
    source = Input((sequence,), lambda _: name, None, "rank", instead=FOR_TABLES)
    return with_labels(source, lambda labelled: labelled), source.column(0)


def _check_lengths(vectors: Sequence[_core.Labelled], name: Callable[[int], str]) -> None:
    lengths = [vector.lengths[0] for vector in vectors]
    for index, length in enumerate(lengths):
        if length != lengths[0]:
            raise MismatchError(
                f"{name(0)} has {lengths[0]} ranks and {name(index)} has {length}, but each needs one for every item; "
                "if they are lists of items in order, convert them with ranks.from_orderings"
            )


def _check_complete(vectors: Sequence[_core.Labelled], name: Callable[[int], str]) -> None:
    for index, vector in enumerate(vectors):
        if vector.missing is not None and (is_missing := vector.array() == vector.missing).any():
            raise ValueError(
                f'{name(index)} has a missing value at position {is_missing.argmax()}: pass nan_policy="omit" to '
                "leave such items out"
            )


def _check_all_are_ranked(vectors: Sequence[_core.Labelled], table: Vectors) -> None:
    if not vectors or any(vector.missing is None for vector in vectors):
        return
    unranked = np.flatnonzero(np.all([vector.array() == vector.missing for vector in vectors], axis=0)).tolist()
    if unranked:
        names, item = table.item_names, "column" if table.kind == "row" else "row"
        listed = shown(unranked if names is None else [names[position] for position in unranked])
        warn(
            f"no {table.kind} ranks the {item}s {listed}, so they come last: if they should have ranks, check how the "
            f"table was read; to silence this, leave those {item}s out"
        )


def _distinct_text(column: Column, vector: _core.Labelled) -> list[str]:
    first = 0 if vector.missing is None or not len(column) else int((vector.array() != vector.missing).argmax())
    if not len(column) or not isinstance(column.element(first), str | bytes):
        return []
    distinct = [value for value in column.elements_at(vector.firsts()) if isinstance(value, str | bytes)]
    return [value.decode("latin-1") if isinstance(value, bytes) else value for value in distinct]


def _are_ballots(texts: Texts, vectors: Sequence[_core.Labelled]) -> bool:
    """Whether every row has the same letters or ids, each once. Grades would hardly do that."""
    names = set(texts[0][1] if texts else ())
    are_alike = len(texts) == len(vectors) > 1 and all(set(text) == names for _, text in texts)
    return are_alike and vectors[0].lengths == [len(names)] and all(map(str.isalnum, names))


def check_text(texts: Texts, *, may_be_ballots: bool = False) -> None:
    for name, values in texts:
        if len(values) > 1 and (may_be_ballots or not _has_plain_order(values)):
            warn(
                f"{name} holds text, which is ranked by the alphabet, as in {shown(sorted(values[:3]))}: "
                "make a table's names its index; convert numbers to a numeric type, levels to ordered categories, and "
                "lists of items in order with ranks.from_orderings; if the alphabet is meant, the same ordered "
                "categories for all silence this too"
            )
            return


def _has_plain_order(values: Sequence[str]) -> bool:
    has_one_width = len(set(map(len, values))) == 1
    if has_one_width and all(value.isascii() and value.isdigit() for value in values):
        return True
    for pattern in _PLAIN_ORDERS:
        first = pattern.fullmatch(values[0])
        if first and all((match := pattern.fullmatch(value)) and match[1] == first[1] for value in values):
            return has_one_width or first[1] != "Z"  # A "Z" sorts after a fraction of a second.
    return False
