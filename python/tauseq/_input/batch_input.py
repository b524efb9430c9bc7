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
    if key is None and all(map(_core.is_native_array, collections)):
        return _ArrayInput(collections, name, ngram)
    if any(map(_is_never_native, collections)) and (ragged := _as_ragged(collections)):
        return _RaggedInput(ragged, name, key, ngram)
    return _SequencesInput(collections, name, key, ngram)


def _is_never_native(collection: Sequences) -> bool:
    if isinstance(collection, Ragged):
        return True
    return len(collection) > 0 and isinstance(collection[0], np.ndarray) and not _core.is_native_array(collection[0])


def _as_ragged(collections: Sequence[Sequences]) -> list[Ragged] | None:
    found = []
    for collection in collections:
        ragged = Ragged.of(collection)
        if ragged is None:
            return None
        found.append(ragged)
    return found


class _SequencesInput(Input):
    """Sequences in their own containers. Those that are not native are joined, which spares a `Column` for each."""

    def __init__(self, collections: Sequence[Sequences], name: Callable[[int], str], key: Key, ngram: int) -> None:
        super().__init__(tuple(itertools.chain.from_iterable(collections)), name, key, ngram=ngram)
        self._collections = collections

    def _label_columns(self, rules: Rules) -> _core.Labelled:
        if self.key is None and (ragged := _as_ragged(self._collections)):
            return _RaggedInput(ragged, self.name, None, 1).label(rules.workers)
        return super()._label_columns(rules)


class _ArrayInput(Input):
    """The rows of one 2-D array or two. They become `sequences` only if the extension cannot read them in place."""

    def __init__(self, arrays: Sequence[Any], name: Callable[[int], str], ngram: int) -> None:
        super().__init__((), name, ngram=ngram)
        self._arrays = tuple(arrays)

    def column(self, index: int) -> Column:
        first, last = self._arrays[0], self._arrays[-1]
        return containers.read(first[index] if index < len(first) else last[index - len(first)], self.name(index))

    def _label_natively(self, sort: bool, workers: int) -> _core.Labelled | None:
        return _core.label_rows(self._arrays, sort, workers)

    def _label_columns(self, rules: Rules) -> _core.Labelled:
        self.sequences = tuple(row for array in self._arrays for row in array)
        return super()._label_columns(rules)


class _RaggedInput(Input):
    """Its `columns` are whole collections, and `column` cuts one sequence out."""

    def __init__(self, collections: list[Ragged], name: Callable[[int], str], key: Key, ngram: int) -> None:
        super().__init__(tuple(each.items for each in collections), name, key, ngram=ngram)
        self.is_declined = True  # Columns are never native.
        self._collections = collections

    def column(self, index: int) -> Column:
        for collection, items in zip(self._collections, self.columns, strict=True):
            if index < len(collection):
                return replace(collection, items=items).column(index)
            index -= len(collection)
        raise IndexError(index)

    def _label_columns(self, rules: Rules) -> _core.Labelled:
        labelled = super()._label_columns(rules)
        labelled.cut(np.concatenate([each.lengths for each in self._collections]))
        return labelled
