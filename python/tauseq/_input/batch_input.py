"""The input of a batch. Sequences that lie in arrays or columns are labelled there, with no object for each."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from .._base.options import Key
from . import Input, containers
from .column import Column
from .containers import Sequences
from .ragged import Ragged
from .rules import Rules


def batch_input(collections: Sequence[Sequences], name: Callable[[int], str], key: Key, ngram: int) -> Input:
    """Returns the input that has the sequences of one or two `collections`, numbered from the first to the last."""
    if key is None and all(map(_core.is_native_array, collections)):
        return _ArrayInput(collections, name, ngram)
    if any(map(_is_never_native, collections)):
        ragged = _as_ragged(collections)
        if ragged:
            return _RaggedInput(ragged, name, key, ngram)
    return _SequencesInput(collections, name, key, ngram)


def _is_never_native(collection: Sequences) -> bool:
    """Returns whether the extension is sure to decline `collection`, judging by its first sequence."""
    if isinstance(collection, Ragged):
        return True
    if len(collection) == 0:
        return False
    first = collection[0]
    return isinstance(first, np.ndarray) and not _core.is_native_array(first)


def _as_ragged(collections: Sequence[Sequences]) -> list[Ragged] | None:
    """Joins the sequences of each collection into one column. Returns None if any collection cannot be joined."""
    joined = []
    for collection in collections:
        ragged = Ragged.of(collection)
        if ragged is None:
            return None
        joined.append(ragged)
    return joined


class _SequencesInput(Input):
    """Sequences in their own containers. If they are not native they are joined, which spares a `Column` for each."""

    def __init__(self, collections: Sequence[Sequences], name: Callable[[int], str], key: Key, ngram: int) -> None:
        sequences = tuple(itertools.chain.from_iterable(collections))
        super().__init__(sequences, name, key, ngram=ngram)
        self._collections = collections

    def _label_columns(self, rules: Rules) -> _core.Labelled:
        ragged = _as_ragged(self._collections) if self.key is None else None
        if ragged:
            # `ngram` is 1 here, since the caller takes the windows afterwards.
            return _RaggedInput(ragged, self.name, key=None, ngram=1).label(rules.workers)
        return super()._label_columns(rules)


class _ArrayInput(Input):
    """The rows of one 2-D array or two. They become `sequences` only if the extension cannot read them in place."""

    def __init__(self, arrays: Sequence[Any], name: Callable[[int], str], ngram: int) -> None:
        super().__init__((), name, ngram=ngram)
        self._arrays = tuple(arrays)

    def column(self, index: int) -> Column:
        first = self._arrays[0]
        last = self._arrays[-1]
        row = first[index] if index < len(first) else last[index - len(first)]
        return containers.read(row, self.name(index))

    def _label_natively(self, sort: bool, workers: int) -> _core.Labelled | None:
        return _core.label_rows(self._arrays, sort, workers)

    def _label_columns(self, rules: Rules) -> _core.Labelled:
        self.sequences = tuple(itertools.chain.from_iterable(self._arrays))
        return super()._label_columns(rules)


class _RaggedInput(Input):
    """Sequences that lie end to end. Each of `columns` is a whole collection, and `column` cuts one sequence out."""

    def __init__(self, collections: list[Ragged], name: Callable[[int], str], key: Key, ngram: int) -> None:
        columns = tuple(collection.items for collection in collections)
        super().__init__(columns, name, key, ngram=ngram)
        self.is_declined = True  # Columns are never native.
        self._collections = collections

    def column(self, index: int) -> Column:
        for collection, items in zip(self._collections, self.columns, strict=True):
            if index < len(collection):
                after_key = replace(collection, items=items)
                return after_key.column(index)
            index -= len(collection)
        raise IndexError(index)

    def _label_columns(self, rules: Rules) -> _core.Labelled:
        labelled = super()._label_columns(rules)
        lengths = np.concatenate([collection.lengths for collection in self._collections])
        labelled.cut(lengths)
        return labelled
