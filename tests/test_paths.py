"""Calls from Python reach the crate's dispatcher, and the usual containers need no adapter.

The crate's own tests hold each path to its threshold. These only see that the bindings arrive there.
"""

import array
import collections
import gc
import weakref

import numpy as np
import pandas as pd
import pytest

import tauseq
from polars_if_present import pl
from support import by_scipy, paths_of, quadratic
from tauseq import ranks
from tauseq._input import containers


class Individual(list):
    """A list with an attribute, as genetic algorithms use for their individuals."""

    fitness = 0.0


class Route(tuple):
    pass


class Genes(array.array):
    pass


def lightly_disturbed(length):
    """Returns an array with repeats, and a copy in which two neighbours are swapped."""
    a = np.arange(length) % 300 * 1001
    return a, np.r_[a[:7], a[8], a[7], a[9:]]


def shuffled(values):
    """Returns the values as an array, and a shuffled copy."""
    return np.array(values), np.random.default_rng(0).permutation(values)


PAIRS = {
    "Bitset": shuffled([1, 2, 3] * 5),
    "NearCopies": lightly_disturbed(50_000),
    "TwoLabels": shuffled([3, 8] * 400),
    "NumberedInOrder": shuffled(range(800)),
    "SettledStart": lightly_disturbed(800),
    "Matching": shuffled([1, 2, 3] * 400),
}
CONTAINERS = [np.asarray, np.ndarray.tolist, pd.Series, pl.Series, lambda values: values.astype("M8[s]")]


@pytest.mark.parametrize("path", PAIRS)
@pytest.mark.parametrize("pour", CONTAINERS)
def test_each_question_takes_the_same_path(path, pour):
    a, b = PAIRS[path]
    expected = by_scipy(a, b)
    maximum = tauseq.max_distance(a)
    x, y = pour(a), pour(b)
    assert tauseq.distance(x, y) == expected
    assert tauseq.normalized_distance(x, y) == expected / maximum
    for function in (tauseq.distance, tauseq.normalized_distance):
        taken = [name for name in paths_of(function, x, y) if name in PAIRS]
        assert taken[0] == path
    # An alignment needs the matching itself, so its only shortcut is Bitset.
    path_of_alignment = "Bitset" if path == "Bitset" else "Matching"
    assert set(PAIRS) & set(paths_of(tauseq.align, x, y)) == {path_of_alignment}


@pytest.mark.parametrize("path", PAIRS)
@pytest.mark.parametrize("normalized", [False, True])
def test_a_row_of_a_batch_takes_the_path_of_its_pair(path, normalized):
    a, b = PAIRS[path]
    for first, second in ((a[None], b[None]), ([a.tolist()], [b.tolist()])):
        assert path in paths_of(tauseq.paired, first, second, normalized=normalized)
        assert path in paths_of(tauseq.scores, first, second)


@pytest.mark.parametrize("option", [{"workers": -1}, {"workers": np.int64(2)}, {"ngram": True}, {"drop_cost": 2**70}])
def test_an_option_that_must_be_converted_costs_no_path(option, without_adapters):
    text = "abc" * 10_000
    assert "NearCopies" in paths_of(tauseq.distance, text, text, **option)


def test_labelled_objects_take_the_last_step():
    a, b = PAIRS["TwoLabels"]
    for function in (tauseq.distance, tauseq.normalized_distance):
        assert paths_of(function, a, b, key=str) == ["Hashed", "TwoLabels"]
        by_hashing_first = ["Hashed", "ByRadix", "FewDistinct"]
        assert paths_of(function, a, b, key=str, algorithm="sort") == ["Prefixes", *by_hashing_first, "TwoLabels"]


def test_inversions_ranks_and_matrices_reach_their_fast_paths(rng):
    assert paths_of(tauseq.inversions, [1, 3, 2] + [4] * 1000) == ["NearlySorted"]
    assert "NearlySorted" not in paths_of(tauseq.inversions, rng.random(1000))
    assert paths_of(ranks.correlation, *rng.random((2, 20))) == ["ShortVectors"]
    assert "Untied" in paths_of(ranks.correlation, *rng.random((2, 1000)))
    assert "PairBits" in paths_of(tauseq.pdist, rng.random((100, 20)).argsort())
    assert "Levels" in paths_of(ranks.correlation_matrix, rng.integers(5, size=(1000, 3)))


@pytest.fixture
def without_adapters(monkeypatch):
    """Fails the test if a single sequence is read through an adapter. The argument that holds a batch may be."""
    original = containers.read

    def read(sequence, name, *_):
        assert name in ("first", "second", "sequences"), f"{name} needed an adapter"
        return original(sequence, name)

    monkeypatch.setattr(containers, "read", read)


NATIVE = [
    list,
    Individual,
    Route,
    bytes,
    np.array,
    *(lambda values, code=code: array.array(code, values) for code in "bBhHiIlLqQfd"),
    lambda values: Genes("i", values),
]
SERIES = [
    pd.Series,
    pl.Series,
    lambda values: pl.Series(values[:3], dtype=pl.Int8).append(pl.Series(values[3:], dtype=pl.Int8)),
    lambda values: pd.Series(values, dtype="Int64"),
]


@pytest.mark.parametrize("pour", NATIVE + SERIES)
@pytest.mark.parametrize("length", [0, 9, 100, 30_000])
def test_native_containers_need_no_adapter(pour, length, rng, request):
    a = rng.integers(100, size=length)
    b = rng.permutation(a)
    x, y = pour(a.tolist()), pour(b.tolist())
    if length:  # An empty Series holds no numbers.
        request.getfixturevalue("without_adapters")
    expected = by_scipy(a, b) if length else 0
    assert tauseq.distance(x, y) == tauseq.align(x, b.tolist(), algorithm="sort").distance == expected
    assert tauseq.inversions(x) == tauseq.inversions(a)
    assert ranks.pair_counts(x[:100], y[:100]) == ranks.pair_counts(a[:100], b[:100])
    if pour in NATIVE:
        assert tauseq.paired([x], [y]).tolist() == tauseq.pdist([x, y]).tolist() == [expected]


@pytest.mark.parametrize(
    "numbers", [range(100), range(50, -250, -3), range(-(2**63), 2**63 - 1, 2**57), range(20_000), range(7, 7)]
)
def test_a_range_needs_no_adapter(numbers, without_adapters):
    expected = len(numbers) * (len(numbers) - 1) // 2
    assert tauseq.distance(numbers, list(numbers)[::-1]) == tauseq.paired([numbers], [[*numbers][::-1]])[0] == expected
    assert tauseq.inversions(numbers) == (0 if numbers.step > 0 else expected)


@pytest.mark.parametrize(
    "call",
    [
        lambda: tauseq.distance(collections.deque([1]), [1]),
        lambda: tauseq.distance([1], [1], key=abs),
        lambda: tauseq.distance(array.array("u", "a"), "a"),
        lambda: tauseq.distance(range(2**70, 2**70 + 1), [2**70]),
        lambda: tauseq.distance(pd.Series([1, None], dtype="Int64"), [1, None]),
        lambda: tauseq.distance(pl.Series([1, None]), [1, None]),
    ],
)
def test_anything_else_is_adapted(call, request):
    assert call() == 0
    request.getfixturevalue("without_adapters")
    with pytest.raises(AssertionError, match="needed an adapter"):
        call()


@pytest.mark.parametrize(("base", "arguments"), [(list, ()), (tuple, ()), (array.array, ("i",))])
@pytest.mark.parametrize("length", [5, 100])
def test_a_subclass_is_read_as_it_iterates(base, arguments, length, rng):
    class Backwards(base):
        def __iter__(self):
            return reversed([*base.__iter__(self)])

    class Decoded(base):
        def __getitem__(self, index):
            return -base.__getitem__(self, index)

        def __iter__(self):
            return map(self.__getitem__, range(len(self)))

    class FromOne(base):
        def __getitem__(self, index):
            return base.__getitem__(self, index - 1)

    for kind in (Backwards, Decoded, FromOne):
        sequence = kind(*arguments, rng.permutation(length).tolist())
        elements = list(iter(sequence))
        expected = quadratic(elements, sorted(elements))
        assert tauseq.distance(sequence, sorted(elements)) == tauseq.inversions(sequence) == expected
        assert tauseq.pdist([sequence, sorted(elements)]).tolist() == [expected]
        assert ranks.correlation(sequence, elements) == pytest.approx(1)


def test_an_iteration_that_is_changed_later_counts():
    class Changing(list):
        pass

    assert tauseq.distance(Changing([1, 2]), [1, 2]) == 0
    Changing.__iter__ = lambda self: iter([2, 1])
    assert tauseq.distance(Changing([1, 2]), [1, 2]) == 1


def test_a_subclass_may_hold_any_objects():
    assert tauseq.distance(Individual([np.float32(1), None, "a"]), Route(["a", float("nan"), 1])) == 3


def test_series_keep_the_warning_for_their_index():
    x = pd.Series([1, 2, 3], [*"abc"])
    y = pd.Series([1, 2, 3], [*"cba"])
    assert tauseq.distance(x, y) == 0, "the order of a sequence is that of its positions"
    for dtype in (int, "Int64"):
        with pytest.warns(UserWarning, match="in different places"):
            ranks.correlation(x.astype(dtype), y.astype(dtype))


def test_a_declined_call_keeps_no_sequence_alive():
    class Held(collections.UserList):
        pass

    sequence = Held([1, 2])
    reference = weakref.ref(sequence)
    gc.disable()
    try:
        tauseq.distance(sequence, [2, 1])
        del sequence
        assert reference() is None
    finally:
        gc.enable()
