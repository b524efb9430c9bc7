"""The input of a batch. Where its sequences lie end to end in columns, those are labelled whole and then cut."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from .._base.options import Key
from . import Input
from .column import Column
from .ragged import Ragged


def batch_input(
    collections: Sequence[Sequence[Any] | Ragged], name: Callable[[int], str], key: Key, ngram: int
) -> Input:
    if any(isinstance(each, Ragged) for each in collections) and all(map(_can_be_ragged, collections)):
        ragged = [each if isinstance(each, Ragged) else Ragged.of_lists(each) for each in collections]
        return _RaggedInput(ragged, name, key, ngram)
    return Input(tuple(sequence for collection in collections for sequence in collection), name, key, ngram=ngram)


def _can_be_ragged(collection: Sequence[Any] | Ragged) -> bool:
    return isinstance(collection, Ragged) or set(map(type, collection)) <= {list, tuple}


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
