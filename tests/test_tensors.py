"""The scalars and tensors of array libraries, as classes that act like those of torch and JAX."""

from dataclasses import dataclass

import numpy as np
import pytest

import tauseq
from tauseq import ranks


class Bare:
    """This class offers `__array__` and nothing else."""

    def __init__(self, value):
        self.value = np.asarray(value)

    def __array__(self, dtype=None, copy=None):
        return self.value


class LikeJax(Bare):
    """This class compares cell by cell and has no hash, as an array of JAX does."""

    def __eq__(self, other):
        return type(self)(self.value == other.value)

    def __iter__(self):
        return map(type(self), self.value)

    @property
    def ndim(self):
        return self.value.ndim


class LikeTorch(LikeJax):
    def __hash__(self):
        return id(self)


class WithGradient(LikeTorch):
    def __array__(self, dtype=None, copy=None):
        raise RuntimeError("call detach() first")

    def detach(self):
        return LikeTorch(self.value)


class Bfloat16(LikeTorch):
    def __array__(self, dtype=None, copy=None):
        raise TypeError("NumPy has no such type")

    def tolist(self):
        return self.value.tolist()


TENSORS = [LikeJax, LikeTorch, WithGradient, Bfloat16]


@pytest.mark.parametrize("kind", [Bare, *TENSORS])
@pytest.mark.parametrize("copies", [1, 50])
def test_a_scalar_is_its_value(kind, copies, algorithm):
    a = [1.0] * copies + [2.0, np.nan]
    b = [None, 2] + [1] * copies
    scalars = list(map(kind, a))
    assert tauseq.distance(scalars, b, algorithm=algorithm) == 2 * copies + 1
    assert tauseq.distance(scalars, list(map(kind, a[::-1])), unmatched="drop") == 2 * copies + 1
    assert tauseq.distance([(value, 0) for value in scalars], [(value, 0) for value in b]) == 2 * copies + 1
    assert tauseq.distance([*a[:-1], scalars[-1]], b, algorithm=algorithm) == 2 * copies + 1


@pytest.mark.parametrize("kind", [Bare, *TENSORS])
def test_scalars_in_the_other_functions(kind):
    scalars = list(map(kind, [2, 0, 1]))
    assert tauseq.inversions(scalars) == 2
    assert ranks.correlation([*scalars, kind(np.nan)], [2, 0, 1, 3], nan_policy="omit") == 1
    assert ranks.correlation(scalars, [[2, 0, 1]], axis=1).tolist() == [1]
    assert ranks.top_k_distance(scalars, [2, 0, 1]) == 0
    for weights in ([2, 3, 5], {0: 2, 1: 3, 2: 5}):
        assert tauseq.weighted_distance(scalars, [0, 2, 1], weights) == 10


@pytest.mark.parametrize("kind", TENSORS)
def test_a_tensor_gives_its_values(kind):
    rows = [[0.5, 1.5, 2.5], [2.5, 0.5, 1.5]]
    assert tauseq.distance(kind(rows[0]), rows[1]) == 2
    assert tauseq.pdist(kind(rows)).tolist() == ranks.pdist(kind(rows)).tolist() == [2]
    assert tauseq.distance(list(kind(rows)), list(kind(rows[::-1]))) == 1, "as elements, they are lists"


def test_an_equality_that_the_array_would_lose_is_kept():
    class Quantity(Bare):
        def __init__(self, value, units):
            super().__init__(value)
            self.units = units

        def __eq__(self, other):
            return (self.value, self.units) == (other.value, other.units)

        def __hash__(self):
            return hash(self.units)

    metre = Quantity(1, "metre")
    mile = Quantity(1, "mile")
    assert tauseq.distance([metre, mile], [mile, metre]) == 1
    twins = [Bare([1, 2]), Bare([1, 2])]
    assert tauseq.distance(twins, twins[::-1]) == 1


def test_an_object_that_only_offers_an_array_keeps_its_own_equality():
    @dataclass(order=True)
    class Point:
        name: str

        def __array__(self, dtype=None, copy=None):
            return np.zeros(2)

    class Ragged:
        def __array__(self, dtype=None, copy=None):
            raise ValueError

    assert tauseq.distance([Point("a"), Point("b")], [Point("b"), Point("a")]) == 1
    twins = [Ragged(), Ragged()]
    assert tauseq.distance(twins, twins[::-1]) == 1
