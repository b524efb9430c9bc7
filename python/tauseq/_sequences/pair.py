"""The functions of one sequence or one pair."""

from __future__ import annotations

from typing import TypeVar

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
from .._calls.faults import explained
from .._calls.labelling import with_labels
from .._calls.weights import Weights, weigher, weights_at
from .._core import compare as _compare  # On two short words, every look-up shows.
from .._input import Input
from .alignment import Alignment

T = TypeVar("T")

_NAME = ("a", "b").__getitem__


def _input(a: Elements, b: Elements, algorithm: Algorithm, key: Key, ngram: int = 1) -> Input:
    check_choice("algorithm", algorithm, ALGORITHMS)
    return Input((a, b), _NAME, key, algorithm, ngram)


def _the_long_way(
    outcome: object, wanted: type[T], source: Input, unmatched: Unmatched, drop_cost: int, workers: int
) -> T:
    """Takes over from `_compare`, which has failed, or has declined the input or the options."""
    if isinstance(outcome, _core.Failure):
        raise explained(outcome, source)
    check_choice("unmatched", unmatched, UNMATCHED)
    cost, count = cost_per_drop(drop_cost), threads(workers)
    # The extension has had its try at plain sequences, but not at the arrays that two columns hold.
    if unmatched == "raise" and (found := source.numbers()) and source.is_adapted:
        numbers, masks = found
        if masks[0] is None and masks[1] is None:
            outcome = _compare(wanted, numbers[0], numbers[1], source.purpose, None, 1, unmatched, cost, count)
        elif source.purpose != "sort":
            outcome = _core.compare_masked(wanted, numbers, masks, count)
        if isinstance(outcome, wanted):
            return outcome
    source.is_declined = True
    result = with_labels(source, lambda labelled: labelled.compare(wanted, unmatched, cost, count), count)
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
    outcome = _compare(int, a, b, algorithm, key, ngram, unmatched, drop_cost, workers)
    if type(outcome) is int:
        return outcome
    source = _input(a, b, algorithm, key, ngram)
    return _the_long_way(outcome, int, source, unmatched, drop_cost, workers)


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
    outcome = _compare(float, a, b, algorithm, key, ngram, unmatched, drop_cost, workers)
    if type(outcome) is float:
        return outcome
    source = _input(a, b, algorithm, key, ngram)
    return _the_long_way(outcome, float, source, unmatched, drop_cost, workers)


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
    outcome = _compare(Alignment, a, b, algorithm, key, ngram, unmatched, 0, 1)
    if type(outcome) is Alignment:
        return outcome
    return _the_long_way(outcome, Alignment, _input(a, b, algorithm, key, ngram), unmatched, 0, 1)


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
    source = Input((a,), _NAME, key, "order")
    if found := source.numbers():
        [numbers], [mask] = found
        if mask is None and (count := _core.few_inversions(numbers, reverse)) is not None:
            return count
    count = with_labels(source, lambda labelled: labelled.inversions(reverse))
    slips.check_category_order(source)
    return count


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
