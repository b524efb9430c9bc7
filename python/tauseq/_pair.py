"""The functions of one sequence or one pair."""

from collections.abc import Callable
from functools import update_wrapper
from typing import TypeVar, cast

from . import _core, _weights
from ._alignment import Alignment
from ._explain import run
from ._input import Input
from ._options import ALGORITHMS, UNMATCHED, Algorithm, Elements, Key, Unmatched, check_choice, threads

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., int])

_NAME = ("a", "b").__getitem__


def _pair(a: Elements, b: Elements, algorithm: Algorithm, key: Key, unmatched: Unmatched = "raise") -> Input:
    check_choice("algorithm", algorithm, ALGORITHMS)
    check_choice("unmatched", unmatched, UNMATCHED)
    return Input((a, b), _NAME, key, algorithm)


def _measure(method: Callable[[_core.Labelled, str, int], T], source: Input, unmatched: Unmatched, workers: int) -> T:
    count = threads(workers)
    return run(source, lambda labelled: method(labelled, unmatched, count), count)


def _with_shortcut(function: Function) -> Function:
    """Lets the extension answer plain calls itself: for short words, a Python frame would double the time."""
    return cast(Function, update_wrapper(_core.Shortcut(function), function))


@_with_shortcut
def distance(
    a: Elements,
    b: Elements,
    *,
    algorithm: Algorithm = "auto",
    key: Key = None,
    unmatched: Unmatched = "raise",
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
    unmatched : {"raise", "drop", "drop-last"}
        What to do if the contents differ. Both ways of dropping keep as many copies of each element as
        both sides have: "drop" those that make the distance least, and "drop-last" the earliest. With
        dropping, the triangle inequality no longer holds.
    workers : int
        The most threads to use; -1 is every core. It never changes the result.

    Raises
    ------
    MismatchError
        If the contents differ and `unmatched` is "raise".
    LimitError
        If a sequence has over 2³² − 1 elements, or the search for "drop" reaches its bound.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.distance("abacada", "bcaaaad")
    4
    >>> tauseq.distance(["A", "b"], ["B", "a"], key=str.lower)
    1
    >>> tauseq.distance("the cat sat on the mat".split(), "cat sat on the mat".split(), unmatched="drop")
    0
    """
    return _measure(_core.Labelled.distance, _pair(a, b, algorithm, key, unmatched), unmatched, workers)


def normalized_distance(
    a: Elements,
    b: Elements,
    *,
    algorithm: Algorithm = "auto",
    key: Key = None,
    unmatched: Unmatched = "raise",
    workers: int = 1,
) -> float:
    """`distance` over the `max_distance` of the matched elements: from 0 to 1.

    Where that maximum is 0, the result is 0.0 if nothing was dropped and otherwise NaN, so that an empty
    output never scores as perfect. The parameters are those of `distance`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.normalized_distance("aab", "aba")
    0.5
    >>> tauseq.normalized_distance("abc", "", unmatched="drop")
    nan
    """
    return _measure(_core.Labelled.score, _pair(a, b, algorithm, key, unmatched), unmatched, workers)[2]


def max_distance(a: Elements, *, key: Key = None) -> int:
    """The greatest distance between two arrangements of `a`: its number of pairs of unequal elements.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.max_distance("abcd"), tauseq.max_distance("aabb")
    (6, 4)
    """
    return run(Input((a,), _NAME, key), _core.Labelled.max_distance)


def align(
    a: Elements, b: Elements, *, algorithm: Algorithm = "auto", key: Key = None, unmatched: Unmatched = "raise"
) -> Alignment:
    """Which element goes where, and by which swaps. The parameters are those of `distance`.

    Examples
    --------
    >>> import tauseq
    >>> alignment = tauseq.align("abacada", "bcaaaad")
    >>> alignment.distance, alignment.mapping.tolist()
    (4, [2, 0, 3, 1, 4, 6, 5])
    """
    figures, mapping, crossings = run(
        _pair(a, b, algorithm, key, unmatched), lambda labelled: labelled.align(unmatched)
    )
    return Alignment(*figures, mapping, crossings)


def weighted_distance(
    a: Elements, b: Elements, weights: _weights.Weights, *, algorithm: Algorithm = "auto", key: Key = None
) -> float:
    """The cost of the cheapest edit, when swapping x with y costs ``w(x) * w(y)``.

    Parameters
    ----------
    a, b, algorithm, key
        As in `distance`. The contents must be the same.
    weights : mapping or callable
        From an element, after `key`, to its weight.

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
    source, weigh = _pair(a, b, algorithm, key), _weights.weigher(weights)

    def work(labelled: _core.Labelled) -> float:
        labels = labelled.array()[: labelled.lengths[0]]
        return labelled.weighted_distance(_weights.of_positions(source.columns[0], labels, weigh))

    return run(source, work, advice='there is no unmatched= here, so keep what align(a, b, unmatched="drop") matches')


def inversions(a: Elements, *, key: Key = None, reverse: bool = False) -> int:
    """The distance from `a` to ``sorted(a, key=key, reverse=reverse)``: how far it is from sorted.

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
    return run(Input((a,), _NAME, key, "order"), lambda labelled: labelled.inversions(bool(reverse)))


def kernel() -> str:
    """The counting kernel in use: "avx512", "avx2" or "portable".

    It is the best that the CPU has, unless the environment variable ``TAUSEQ_KERNEL`` names a lesser one.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.kernel() in ("avx512", "avx2", "portable")
    True
    """
    return _core.kernel()
