"""Matrices that Dask computes in blocks equal those that are computed at once."""

import os
import pickle
from dataclasses import dataclass

import dask.array as da
import numpy as np
import pytest

import tauseq
from support import in_child


@pytest.fixture
def rows(rng):
    return rng.random((50, 12)).argsort()


@pytest.mark.parametrize("pour", [lambda x: x, lambda x: map(iter, x.tolist()), lambda x: da.from_array(x, (9, 5))])
@pytest.mark.parametrize("options", [{}, {"normalized": True, "unmatched": "inf", "key": lambda x: x % 5}])
def test_equals_cdist(client, rows, pour, options):
    lazy = tauseq.dask.cdist(pour(rows[:20]), pour(rows), chunks=(8, 16), **options)
    assert lazy.chunks == ((8, 8, 4), (16, 16, 16, 2))
    expected = tauseq.cdist(rows[:20], rows, **options)
    assert lazy.dtype == expected.dtype
    np.testing.assert_array_equal(client.compute(lazy).result(), expected, strict=True)


@dataclass
class Remainder:
    """As a dataclass without fields, all instances look equal, although each has its own `divisor`."""

    def __call__(self, element):
        return element % self.divisor


def test_keys_that_look_alike_stay_apart(rows):
    lazy = da.from_array(rows)
    keys = [Remainder(), Remainder()]
    keys[0].divisor = 2
    keys[1].divisor = 5
    matrices = da.compute(*(tauseq.dask.cdist(lazy, lazy, key=key) for key in keys))
    np.testing.assert_array_equal(matrices, [tauseq.cdist(rows, rows, key=key) for key in keys])


def test_windows_costs_and_slips():
    assert tauseq.dask.cdist(["abcd"], ["bab"], ngram=2, unmatched="drop", drop_cost=2).compute() == 6
    with pytest.warns(UserWarning, match="list in a list") as caught:
        tauseq.dask.cdist([["pay", "open"]], ["open"], unmatched="drop").compute()
    assert [warning.filename for warning in caught] == [__file__]


def test_empty_collections():
    assert tauseq.dask.cdist([], ["a", "b"]).compute().shape == (0, 2)


def test_a_task_gets_only_its_own_sequences():
    words = [f"word{index:02}" for index in range(40)]
    block = tauseq.dask.cdist(words, list(words), chunks=4, unmatched="inf").blocks[1, 3]
    graph = pickle.dumps(dict(block.__dask_optimize__(block.dask, block.__dask_keys__())))
    assert [word for word in words if word.encode() in graph] == words[4:8] + words[12:16]


def test_errors_name_global_indices(client):
    lazy = tauseq.dask.cdist(["ab"], ["ba"] * 13 + ["bc"], chunks=4)
    with pytest.raises(tauseq.MismatchError, match=r"queries\[0\] .* choices\[13\]"):
        client.compute(lazy).result()


def test_losing_a_worker(client, rows, tmp_path):
    """The key kills the first worker that meets the element 0.5, which only one row has."""
    marker = tmp_path / "died"
    rows = rows.astype(float)
    rows[30][rows[30] == 0] = 0.5

    def key(element):
        if element == 0.5 and not marker.exists():
            marker.touch()
            os._exit(1)
        return int(element)

    result = client.compute(tauseq.dask.cdist(rows, rows, chunks=10, key=key)).result(timeout=120)
    assert marker.exists()
    np.testing.assert_array_equal(result, tauseq.cdist(rows, rows, key=int))


@pytest.mark.parametrize("chunks", [0, "auto", (1, 2, 3)])
def test_bad_chunks(chunks):
    with pytest.raises((TypeError, ValueError), match="chunks must be"):
        tauseq.dask.cdist([], [], chunks=chunks)


def test_without_dask():
    code = """
        sys.modules["dask"] = None
        try:
            tauseq.dask.cdist([], [])
        except ImportError as error:
            print(error)
    """
    assert "tauseq[dask]" in in_child(code)[0]


def test_a_dask_array_as_one_sequence_keeps_its_mask():
    assert tauseq.max_distance(da.from_array(np.ma.array([1, 2, 3], mask=[0, 1, 1]))) == 2
