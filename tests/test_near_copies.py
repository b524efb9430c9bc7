"""Long sequences that are nearly equal take their own paths, which must agree with SciPy's count."""

import numpy as np
import pandas as pd
import pytest

import tauseq
from polars_if_present import pl
from shapes import ORDERS, VALUES
from support import around_the_switch, by_scipy, licence

# Below this length, a pair never takes the path for near copies.
SHORTEST_NEAR_COPY = around_the_switch(
    "NearCopies", lambda length: tauseq.distance(np.arange(length), np.arange(length)), low=100
)[1]


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("values", VALUES)
@pytest.mark.parametrize("length", [SHORTEST_NEAR_COPY, 70_001])
def test_near_copies(rng, length, values, order):
    a = VALUES[values](rng, length)
    b = a[ORDERS[order](rng, length)]
    expected = by_scipy(a, b)
    assert tauseq.distance(a, b) == tauseq.distance(b, a, workers=2) == tauseq.distance(a.tolist(), b) == expected
    assert tauseq.normalized_distance(a, b) == expected / tauseq.max_distance(a)


@pytest.mark.parametrize("order", ORDERS)
def test_near_copies_in_other_containers(rng, order):
    a = rng.integers(0x100, 0xD000, 70_001)
    b = a[ORDERS[order](rng, len(a))]
    pours = [
        pd.Series,
        pl.Series,
        lambda numbers: numbers.astype("M8[s]"),
        lambda numbers: np.repeat(numbers, 2)[::2],
        lambda numbers: "".join(map(chr, numbers)),
        lambda numbers: list(map(str, numbers)),
        pd.Categorical,
    ]
    assert {tauseq.distance(pour(a), pour(b)) for pour in pours} == {by_scipy(a, b)}
    assert tauseq.distance(a, b.astype("f4")) == tauseq.distance(a.astype("u2"), b) == by_scipy(a, b)


def test_a_real_text_with_a_moved_paragraph():
    text = licence("GPL-3") + licence("GFDL-1.3") + licence("MPL-2.0")
    moved = text[:900] + text[1100:-700] + text[900:1100] + text[-700:]
    assert tauseq.distance(text, moved) == by_scipy(np.array(list(text)), np.array(list(moved)))


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("values", ["ids", "ids with repeats", "bytes"])
def test_a_mismatch_names_one_element_by_every_path(rng, values, order):
    a = VALUES[values](rng, 70_001)
    for position in (0, 30_000, -1):
        b = a[ORDERS[order](rng, len(a))]
        other_values = b[b != b[position]]
        b[position] = other_values[777]
        messages = set()
        for options in ({}, {"workers": 2}, {"algorithm": "sort"}):
            for function in (tauseq.distance, tauseq.normalized_distance):
                with pytest.raises(tauseq.MismatchError) as caught:
                    function(a, b, **options)
                messages.add(str(caught.value))
        assert len(messages) == 1


def test_equal_bits_of_unequal_numbers_are_no_copy():
    a = np.arange(70_001, dtype=np.int64)
    for last, dtype in ((-1, np.uint64), (2**53 + 1, float)):
        a[-1] = last
        with pytest.raises(tauseq.MismatchError):
            tauseq.distance(a, a.astype(dtype))
