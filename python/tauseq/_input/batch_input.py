"""The input of a batch. Sequences that lie in arrays or columns are labelled there, with no object for each."""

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


def batch_input(collections: Sequence[Sequences], name: Callable[[int], str], key: Key, ngram: int) -> Input:
    if key is None and all(type(each) is np.ndarray for each in collections):
        return _ArrayInput(collections, name, ngram)
    if any(isinstance(each, Ragged) for each in collections) and all(map(_can_be_ragged, collections)):
        ragged = [each if isinstance(each, Ragged) else Ragged.of_lists(list(each)) for each in collections]
        return _RaggedInput(ragged, name, key, ngram)
    return Input(tuple(sequence for collection in collections for sequence in collection), name, key, ngram=ngram)


def _can_be_ragged(collection: Sequences) -> bool:
    return isinstance(collection, Ragged) or set(map(type, collection)) <= {list, tuple}


class _ArrayInput(Input):
    """The rows of one 2-D array or two. They become `sequences` only if the extension cannot read them in place."""

    def __init__(self, arrays: Sequence[Any], name: Callable[[int], str], ngram: int) -> None:
        super().__init__((), name, ngram=ngram)
        self._arrays = tuple(arrays)

    def column(self, index: int) -> Column:
        first, last = self._arrays[0], self._arrays[-1]
        return containers.read(first[index] if index < len(first) else last[index - len(first)], self.name(index))

    def _label_elements(self, sort: bool, workers: int) -> _core.Labelled:
        if labelled := _core.label_rows(self._arrays, sort, workers):
            return labelled
        self.sequences = tuple(row for array in self._arrays for row in array)
        return super()._label_elements(sort, workers)


class _RaggedInput(Input):
    """Its `columns` are whole collections, and `column` cuts one sequence out."""

    def __init__(self, collections: list[Ragged], name: Callable[[int], str], key: Key, ngram: int) -> None:
        super().__init__(tuple(each.items for each in collections), name, key, ngram=ngram)
        self._collections = collections

    def column(self, index: int) -> Column:
        for collection, items in zip(self._collections, self.columns, strict=True):
            if index < len(collection):
                return replace(collection, items=items).column(index)
            index -= len(collection)
        raise IndexError(index)

    def _label_elements(self, sort: bool, workers: int) -> _core.Labelled:
        labelled = super()._label_elements(sort, workers)
        labelled.cut(np.concatenate([each.lengths for each in self._collections]))
        return labelled
