"""The functions of one sequence or one pair."""

from __future__ import annotations

import operator
from typing import Any, TypeVar

from .. import _core
from .._base.options import (
    ALGORITHMS,
    UNMATCHED,
    Algorithm,
    Elements,
    Key,
    Unmatched,
    check_choice,
    cost_per_drop,
    direction,
    threads,
)
from .._calls import slips
from .._calls.faults import explained, is_declined, without_traceback
from .._calls.labelling import with_labels
from .._calls.weights import Weights, weigher, weights_at
from .._core import compare as _compare  # On two short words, every look-up shows.
from .._input import Input, windows
from .._input.rules import sorts
from .._input.series import numbers_within
from .alignment import Alignment

T = TypeVar("T")

_NAME = ("a", "b").__getitem__


def _input(a: Elements, b: Elements, algorithm: Algorithm, key: Key, ngram: int = 1) -> Input:
    check_choice("algorithm", algorithm, ALGORITHMS)
    return Input((a, b), _NAME, key, algorithm, ngram)


def _ask(wanted: type[T], a: Any, b: Any, *options: Any) -> T:
    """`options` are those of `distance`, in their order. The functions below spell this out, to spare a call."""
    try:
        return _compare(wanted, a, b, *options)
    except _core.Failure as caught:
        failure = without_traceback(caught)
    return _take_over(failure, wanted, a, b, *options)


def _take_over(failure: _core.Failure, wanted: type[T], a: Any, b: Any, *options: Any) -> T:
    """Goes on where the extension has failed, or has declined the sequences or the options."""
    x = numbers_within(a)
    y = numbers_within(b)
    if x is not a or y is not b:
        return _ask(wanted, x, y, *options)
    algorithm, key, ngram, unmatched, drop_cost, workers = options
    source = _input(a, b, algorithm, key, ngram)
    if not is_declined(failure):
        raise explained(failure, source)
    check_choice("unmatched", unmatched, UNMATCHED)
    checked = (algorithm, key, source.ngram, unmatched, cost_per_drop(drop_cost), threads(workers))
    if any(map(operator.is_not, checked, options)):
        # An option such as workers=-1 may have been all that the extension could not take.
        a, b = source.sequences
        return _ask(wanted, a, b, *checked)
    source.is_declined = True
    return _the_long_way(wanted, source, unmatched, drop_cost, workers)


def _the_long_way(wanted: type[T], source: Input, unmatched: Unmatched, drop_cost: int, workers: int) -> T:
    """Through the adapters. If they find two arrays, the extension gets another try, since it can read near copies."""
    arrays = source.arrays()
    if arrays is not None:
        [x, y], masks = arrays
        try:
            if all(mask is None for mask in masks):
                return _compare(wanted, x, y, source.purpose, None, source.ngram, unmatched, drop_cost, workers)
            if (sorts(source.purpose), source.ngram, unmatched) == (False, 1, "raise"):
                return _core.compare_masked(wanted, [x, y], masks, workers)
        except _core.Failure as failure:
            if not is_declined(failure):
                raise explained(failure, source) from None
    result = with_labels(source, lambda labelled: labelled.compare(wanted, unmatched, drop_cost, workers), workers)
    if unmatched != "raise":
        slips.check_pair(source)
    return result


def distance(
    a: Elements,
    b: Elements,
    *,
    algorithm: Algorithm = "auto",
    key: Key = None,
    ngram: int = 1,
    unmatched: Unmatched = "raise",
    drop_cost: int = 0,
    workers: int = 1,
) -> int:
    """The fewest swaps of adjacent elements that turn `a` into `b`.

    Parameters
    ----------
    a, b : sequence
        Items in order: a str, bytes, list, iterator, array or Series. They need not be of one type.
        For the ranks or scores of items, use `tauseq.ranks`.
    algorithm : {"auto", "hash", "sort"}
        How equal elements are found: by ``__hash__`` and ``__eq__``, by ``__lt__`` alone, or by the
        fastest that applies. All give the same number.
    key : callable, optional
        As in `sorted`: elements are compared by ``key(element)``, called once for each.
    ngram : int
        Compare the overlapping windows of so many elements, after `key`. A sequence shorter than that is
        empty. In documents, windows keep a chance repeat of a word from counting as a move.
    unmatched : {"raise", "drop", "drop-approx", "drop-last"}
        What to do if the contents differ. Each way of dropping keeps as many copies of each element as both
        sides have. "drop" keeps those that make the distance least, by a search that long texts can defeat.
        "drop-approx" aims at the same, and always answers in near-linear time. "drop-last" keeps the earliest.
        With dropping, the triangle inequality no longer holds.
    drop_cost : int
        Added for each dropped element of either side. It does not change which are dropped.
    workers : int
        The most threads to use; -1 is every core. It never changes the result.

    Raises
    ------
    MismatchError
        If the contents differ and `unmatched` is "raise".
    LimitError
        If a sequence has over 2³² − 1 elements, the search for "drop" reaches its bound, or `drop_cost`
        takes the result past 2⁶³ − 1.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.distance("abacada", "bcaaaad")
    4
    >>> tauseq.distance(["A", "b"], ["B", "a"], key=str.lower)
    1
    >>> a, b = "the cat sat on the mat".split(), "cat sat on the mat".split()
    >>> tauseq.distance(a, b, unmatched="drop")
    0
    """
    try:
        return _compare(int, a, b, algorithm, key, ngram, unmatched, drop_cost, workers)
    except _core.Failure as caught:
        failure = without_traceback(caught)
    return _take_over(failure, int, a, b, algorithm, key, ngram, unmatched, drop_cost, workers)


def normalized_distance(
    a: Elements,
    b: Elements,
    *,
    algorithm: Algorithm = "auto",
    key: Key = None,
    ngram: int = 1,
    unmatched: Unmatched = "raise",
    drop_cost: int = 0,
    workers: int = 1,
) -> float:
    """`distance` over the `max_distance` of the matched elements: from 0 to 1.

    Where that maximum is 0, the result is 0.0 if nothing was dropped and otherwise NaN, so that an empty
    output never scores as perfect. Different sequences that are too short for `ngram` are NaN too. The parameters
    are those of `distance`. `drop_cost` is added to the maximum too, so that sequences with nothing in common are
    1 apart.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.normalized_distance("aab", "aba")
    0.5
    >>> tauseq.normalized_distance("abc", "", unmatched="drop")
    nan
    """
    try:
        return _compare(float, a, b, algorithm, key, ngram, unmatched, drop_cost, workers)
    except _core.Failure as caught:
        failure = without_traceback(caught)
    return _take_over(failure, float, a, b, algorithm, key, ngram, unmatched, drop_cost, workers)


def max_distance(a: Elements, *, key: Key = None, ngram: int = 1) -> int:
    """The greatest distance between two arrangements of `a`: its number of pairs of unequal elements.

    `key` and `ngram` are as in `distance`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.max_distance("abcd"), tauseq.max_distance("aabb")
    (6, 4)
    """
    return with_labels(Input((a,), _NAME, key, ngram=ngram), _core.Labelled.max_distance)


def align(
    a: Elements,
    b: Elements,
    *,
    algorithm: Algorithm = "auto",
    key: Key = None,
    ngram: int = 1,
    unmatched: Unmatched = "raise",
) -> Alignment:
    """Which element goes where, and by which swaps. The parameters are those of `distance`.

    With `ngram`, lengths count windows, and a position is that of a window's first element.

    Examples
    --------
    >>> import tauseq
    >>> alignment = tauseq.align("abacada", "bcaaaad")
    >>> alignment.distance, alignment.mapping.tolist()
    (4, [2, 0, 3, 1, 4, 6, 5])
    """
    try:
        return _compare(Alignment, a, b, algorithm, key, ngram, unmatched, 0, 1)
    except _core.Failure as caught:
        failure = without_traceback(caught)
    return _take_over(failure, Alignment, a, b, algorithm, key, ngram, unmatched, 0, 1)


def weighted_distance(
    a: Elements, b: Elements, weights: Weights, *, algorithm: Algorithm = "auto", key: Key = None
) -> float:
    """The cost of the cheapest edit, when swapping x with y costs ``w(x) * w(y)``.

    Parameters
    ----------
    a, b, algorithm, key
        As in `distance`. The contents must be the same.
    weights : mapping, callable or sequence
        From an element, after `key`, to its weight. A list or array is indexed by the elements, which must then
        be integers from 0 up: it does not follow the positions of `a`.

    Raises
    ------
    ValueError
        If a weight is missing, negative or not finite.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.weighted_distance("abc", "bca", {"a": 0.5, "b": 2, "c": 4})
    3.0
    """
    source, weigh = _input(a, b, algorithm, key), weigher(weights)

    def work(labelled: _core.Labelled) -> float:
        firsts = labelled.firsts()
        return labelled.weighted_distance(firsts, weights_at(source.column(0), firsts, weigh))

    return with_labels(
        source, work, advice='there is no unmatched= here, so keep what align(a, b, unmatched="drop") matches'
    )


def inversions(a: Elements, *, key: Key = None, reverse: bool = False) -> int:
    """The distance from `a` to ``sorted(a, key=key, reverse=reverse)``: how far it is from sorted.

    Categories are sorted by value, as `sorted` would. If they have an order of their own that differs, that warns.

    Raises
    ------
    ValueError
        If an element is missing, since that has no place in an order.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.inversions([2, 3, 1, 2]), tauseq.inversions([2, 3, 1, 2], reverse=True)
    (3, 2)
    """
    reverse = direction(reverse)
    if key is None and (count := _native_inversions(numbers_within(a), reverse)) is not None:
        return count
    if key is None:
        windows.check_one(a, "a", slips.FOR_EACH)
    source = Input((a,), _NAME, key, "order")
    source.is_declined = True
    if (arrays := source.arrays()) is not None:
        [numbers], [mask] = arrays
        if mask is None and (count := _native_inversions(numbers, reverse)) is not None:
            return count
    count = with_labels(source, lambda labelled: labelled.inversions(reverse))
    slips.check_nesting(source)
    slips.check_category_order(source)
    return count


def _native_inversions(sequence: object, reverse: bool) -> int | None:
    """None if it is not native, or has a fault that the long way is going to word."""
    try:
        return _core.inversions(sequence, reverse)
    except _core.Failure:
        return None


def kernel() -> str:
    """The counting kernel in use: "avx512", "avx2", "neon" or "portable".

    It is the best that the CPU has, unless the environment variable ``TAUSEQ_KERNEL`` names a lesser one.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.kernel() in ("avx512", "avx2", "neon", "portable")
    True
    """
    return _core.kernel()
