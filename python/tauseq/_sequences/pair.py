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
from .._core import compare as _compare  # On two short words, even looking up an attribute shows in the time.
from .._input import Input, windows
from .._input.rules import sorts
from .._input.series import numbers_within
from .alignment import Alignment

T = TypeVar("T")

_NAME_OF_SIDE = ("a", "b").__getitem__

_FOR_WEIGHTED_MISMATCH = 'there is no unmatched= here, so keep what align(a, b, unmatched="drop") matches'


def _input(a: Elements, b: Elements, algorithm: Algorithm, key: Key, ngram: int = 1) -> Input:
    check_choice("algorithm", algorithm, ALGORITHMS)
    return Input((a, b), _NAME_OF_SIDE, key, algorithm, ngram)


def _ask(wanted: type[T], a: Any, b: Any, *options: Any) -> T:
    """Asks the extension to compare `a` and `b`, and takes over if it fails.

    `wanted` is the type of the result: int for a distance, float for a normalized distance, or `Alignment`. `options`
    are the options of `distance`, in their order. The public functions repeat this body, which spares them a call.
    """
    try:
        return _compare(wanted, a, b, *options)
    except _core.Failure as caught:
        failure = without_traceback(caught)
    return _take_over(failure, wanted, a, b, *options)


def _take_over(failure: _core.Failure, wanted: type[T], a: Any, b: Any, *options: Any) -> T:
    """Goes on where the extension has failed, or has declined the sequences or the options."""
    # A Series of plain numbers only needs to be unwrapped.
    a_numbers = numbers_within(a)
    b_numbers = numbers_within(b)
    if a_numbers is not a or b_numbers is not b:
        return _ask(wanted, a_numbers, b_numbers, *options)

    algorithm, key, ngram, unmatched, drop_cost, workers = options
    source = _input(a, b, algorithm, key, ngram)
    if not is_declined(failure):
        raise explained(failure, source)

    # An option such as workers=-1 may have been all that the extension could not take.
    check_choice("unmatched", unmatched, UNMATCHED)
    checked_options = (algorithm, key, source.ngram, unmatched, cost_per_drop(drop_cost), threads(workers))
    has_converted_an_option = any(map(operator.is_not, checked_options, options))
    if has_converted_an_option:
        a, b = source.sequences
        return _ask(wanted, a, b, *checked_options)

    source.is_declined = True
    return _compare_through_adapters(wanted, source, unmatched, drop_cost, workers)


def _compare_through_adapters(wanted: type[T], source: Input, unmatched: Unmatched, drop_cost: int, workers: int) -> T:
    """Compares two sequences that the extension cannot read as they were given."""
    # If the adapters find two arrays, the extension gets another try, since it need not label near copies.
    arrays = source.arrays()
    if arrays is not None:
        [a_numbers, b_numbers], masks = arrays
        has_masks = any(mask is not None for mask in masks)
        try:
            if not has_masks:
                algorithm = source.purpose
                key = None  # The adapters offer arrays only if there is no key.
                return _compare(
                    wanted, a_numbers, b_numbers, algorithm, key, source.ngram, unmatched, drop_cost, workers
                )
            has_plain_options = not sorts(source.purpose) and source.ngram == 1 and unmatched == "raise"
            if has_plain_options:
                return _core.compare_masked(wanted, [a_numbers, b_numbers], masks, workers)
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
        Items in order: a str, bytes, list, iterator, array or Series. `a` and `b` need not be of the same type.
        To compare the ranks or scores of items, use `tauseq.ranks`.
    algorithm : {"auto", "hash", "sort"}
        How equal elements are found. "hash" uses ``__hash__`` and ``__eq__``, "sort" uses only ``__lt__``, and "auto"
        takes the fastest way that applies. All three give the same distance.
    key : callable, optional
        As in `sorted`: elements are compared by ``key(element)``. It is called once for each element.
    ngram : int
        Compare overlapping windows of `ngram` elements in place of single elements. `key` is applied first. A sequence
        that is shorter than a window counts as empty. In documents, windows keep a chance repeat of a word from
        counting as a move.
    unmatched : {"raise", "drop", "drop-approx", "drop-last"}
        What to do if the contents differ. Every way of dropping keeps as many copies of each element as both sides
        have. The ways differ in which copies they keep:

        - "drop" keeps the copies that give the least distance. It takes a search, which may give up on long texts.
        - "drop-approx" aims at the least distance too, and always answers in near-linear time.
        - "drop-last" keeps the earliest copies.

        With dropping, the triangle inequality no longer holds.
    drop_cost : int
        This is added to the distance for each dropped element of either side. It does not change which elements are
        dropped.
    workers : int
        The greatest number of threads to use, or -1 for every core. It never changes the result.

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
    """`distance` divided by the `max_distance` of the matched elements, which gives a number from 0 to 1.

    If that maximum is 0 and nothing was dropped, the result is 0.0. If the maximum is 0 and something was dropped, the
    result is NaN, so that an empty output never scores as perfect. If both sequences are shorter than `ngram` and they
    differ, the result is NaN too.

    The parameters are those of `distance`. The cost of the dropped elements is added to both the distance and the
    maximum. So with a `drop_cost`, sequences that have nothing in common are 1 apart.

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
    """The greatest distance between two arrangements of `a`, which is the number of pairs of unequal elements.

    `key` and `ngram` are as in `distance`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.max_distance("abcd"), tauseq.max_distance("aabb")
    (6, 4)
    """
    source = Input((a,), _NAME_OF_SIDE, key, ngram=ngram)
    return with_labels(source, _core.Labelled.max_distance)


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

    With `ngram`, every length counts windows, and the position of a window is the position of its first element.

    Examples
    --------
    >>> import tauseq
    >>> alignment = tauseq.align("abacada", "bcaaaad")
    >>> alignment.distance, alignment.mapping.tolist()
    (4, [2, 0, 3, 1, 4, 6, 5])
    """
    # The last two options are drop_cost=0 and workers=1.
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
        The weight of each element, as ``weights[element]`` or ``weights(element)``. `key` is applied first. A list or
        an array is indexed by the elements too, and not by the positions in `a`. The elements must then be integers
        from 0 up.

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
    source = _input(a, b, algorithm, key)
    weigh = weigher(weights)

    def weigh_and_count(labelled: _core.Labelled) -> float:
        # Equal elements have one weight, so only the first copy of each element is weighed.
        first_positions = labelled.firsts()
        first_weights = weights_at(source.column(0), first_positions, weigh)
        return labelled.weighted_distance(first_positions, first_weights)

    return with_labels(source, weigh_and_count, advice=_FOR_WEIGHTED_MISMATCH)


def inversions(a: Elements, *, key: Key = None, reverse: bool = False) -> int:
    """The distance from `a` to ``sorted(a, key=key, reverse=reverse)``: how far it is from sorted.

    Categories are sorted by value, as `sorted` would sort them. The call warns if ordered categories have another order
    of their own.

    Raises
    ------
    ValueError
        If an element is missing, since a missing value has no place in an order.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.inversions([2, 3, 1, 2]), tauseq.inversions([2, 3, 1, 2], reverse=True)
    (3, 2)
    """
    reverse = direction(reverse)
    if key is None:
        count = _native_inversions(numbers_within(a), reverse)
        if count is not None:
            return count
        windows.check_one(a, "a", slips.FOR_EACH)
    source = Input((a,), _NAME_OF_SIDE, key, "order")
    source.is_declined = True

    # If the adapters find an array without a mask, the extension gets another try.
    arrays = source.arrays()
    if arrays is not None:
        [numbers], [mask] = arrays
        if mask is None:
            count = _native_inversions(numbers, reverse)
            if count is not None:
                return count

    count = with_labels(source, lambda labelled: labelled.inversions(reverse))
    slips.check_nesting(source)
    slips.check_category_order(source)
    return count


def _native_inversions(sequence: object, reverse: bool) -> int | None:
    """Returns None if `sequence` is not native or has a fault. Labelling meets the same fault, and words it."""
    try:
        return _core.inversions(sequence, reverse)
    except _core.Failure:
        return None


def kernel() -> str:
    """The counting kernel in use: "avx512", "avx2", "neon" or "portable".

    It is the best kernel that the CPU supports, unless the environment variable ``TAUSEQ_KERNEL`` names a lesser one.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.kernel() in ("avx512", "avx2", "neon", "portable")
    True
    """
    return _core.kernel()
