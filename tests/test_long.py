"""Near copies, and sequences beyond the cache: across each switch of method, against SciPy's count."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tauseq
from polars_if_present import pl
from support import around_the_switch, by_scipy, licence
from tauseq import ranks


def jostled(rng, length, share, reach):
    """An order in which that share of the elements has moved by about so many places."""
    return (np.arange(length) + (rng.random(length) < share) * rng.normal(0, reach, length)).argsort(kind="stable")


def shuffled_between(rng, order, start, stop):
    rng.shuffle(order[int(start * len(order)) : int(stop * len(order))])
    return order


ORDERS = {
    "equal": lambda rng, n: np.arange(n),
    "a few moved a little": lambda rng, n: jostled(rng, n, 0.01, 5),
    "all moved a little": lambda rng, n: jostled(rng, n, 1, 30),
    "all moved further than a window carries": lambda rng, n: jostled(rng, n, 1, 400),
    "a few moved anywhere": lambda rng, n: jostled(rng, n, 20 / n, n),
    "ever more moved anywhere": lambda rng, n: jostled(rng, n, np.linspace(0, 0.05, n), n / 9),
    "the first moved to the end": lambda rng, n: np.roll(np.arange(n), -1),
    "the last two swapped": lambda rng, n: np.r_[: n - 2, n - 1, n - 2],
    "disorder begins late": lambda rng, n: shuffled_between(rng, jostled(rng, n, 1, 9), 0.8, 1),
    "disorder ends early": lambda rng, n: shuffled_between(rng, np.arange(n), 0, 0.1),
    "disorder in the middle": lambda rng, n: shuffled_between(rng, jostled(rng, n, 0.01, 5), 0.4, 0.41),
}
VALUES = {
    "ids": lambda rng, n: rng.integers(-(2**63), 2**63, n),
    "unsigned ids": lambda rng, n: rng.integers(2**64, size=n, dtype=np.uint64),
    "ids with repeats": lambda rng, n: rng.zipf(1.2, n).astype(np.int64) << 20,
    "floats": lambda rng, n: rng.choice([*rng.normal(size=500), np.nan, -np.inf, 0.0, -0.0], n),
    "whole, then a fraction": lambda rng, n: np.append(rng.integers(10**9, size=n - 1), 0.5),
    "bytes": lambda rng, n: rng.integers(200, size=n, dtype=np.uint8),
    "three floats": lambda rng, n: rng.integers(3, size=n) / 7,
}


NEAR = around_the_switch("NearCopies", lambda length: tauseq.distance(np.arange(length), np.arange(length)), low=100)


def inversions_by_scipy(a):
    return by_scipy(a, np.sort(a))


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("values", VALUES)
@pytest.mark.parametrize("length", [NEAR[1], 70_001])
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
    pours = [pd.Series, pl.Series, lambda it: it.astype("M8[s]"), lambda it: np.repeat(it, 2)[::2]]
    pours += [lambda it: "".join(map(chr, it)), lambda it: list(map(str, it)), lambda it: pd.Categorical(it)]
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
        b[position] = b[b != b[position]][777]
        messages = set()
        for options in ({}, {"workers": 2}, {"algorithm": "sort"}):
            for function in (tauseq.distance, tauseq.normalized_distance):
                with pytest.raises(tauseq.MismatchError) as caught:
                    function(a, b, **options)
                messages.add(str(caught.value))
        assert len(messages) == 1


def test_equal_bits_of_unequal_numbers_are_no_copy():
    a = np.arange(70_001, dtype=np.int64)
    for last, other in ((-1, np.uint64), (2**53 + 1, float)):
        a[-1] = last
        with pytest.raises(tauseq.MismatchError):
            tauseq.distance(a, a.astype(other))


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("values", ["ids", "unsigned ids", "ids with repeats", "whole, then a fraction", "bytes"])
@pytest.mark.parametrize("length", [50, 3000, 20_001])
def test_nearly_sorted(rng, length, values, order):
    a = np.sort(VALUES[values](rng, length))[ORDERS[order](rng, length)]
    expected = inversions_by_scipy(a)
    assert tauseq.inversions(a) == tauseq.inversions(a[::-1], reverse=True) == tauseq.inversions(a.tolist()) == expected


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("position", [0, 1000, -1])
def test_sorted_but_for_a_missing_value(position, reverse):
    floats, times = (np.arange(5000)[:: -1 if reverse else 1].astype(kind) for kind in (float, "M8[s]"))
    floats[position], times[position] = np.nan, "NaT"
    for values in (floats, floats.tolist(), times, pd.Series(floats, dtype="Int64")):
        with pytest.raises(ValueError, match="missing"):
            tauseq.inversions(values, reverse=reverse)


SPREADS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "many magnitudes": lambda rng, n: rng.normal(size=n) * 10.0 ** rng.integers(-300, 300, n),
    "neighbouring floats, and outliers": lambda rng, n: np.r_[1 + rng.permutation(n - 2) * 2.0**-52, -np.inf, 1e300],
    "a few ties": lambda rng, n: rng.integers(40 * n, size=n) / 7,
    "each about twenty times": lambda rng, n: rng.integers(1 + n // 20, size=n) / 7,
    "a third are zero": lambda rng, n: rng.normal(size=n) * (rng.random(n) > 1 / 3),
    "one in 400 is zero": lambda rng, n: rng.normal(size=n) * (rng.random(n) > 1 / 400),
    "the extreme integers": lambda rng, n: np.r_[rng.integers(-(2**63), 2**63, n - 3), 2**63 - 1, -(2**63), 2**63 - 1],
}


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("length", [70, 600, 3000, pytest.param(400_001, marks=pytest.mark.slow)])
def test_dealing_by_hash_and_by_order(rng, length, spread):
    a = SPREADS[spread](rng, length)
    b = rng.permutation(a)
    found = {tauseq.distance(a, b, algorithm=way, workers=workers) for way in ("hash", "sort") for workers in (1, 3)}
    assert found == {by_scipy(a, b)}
    assert tauseq.inversions(b) == inversions_by_scipy(b)
    copies = np.unique(a, return_counts=True)[1].astype(np.int64)
    assert tauseq.max_distance(a) == (length**2 - copies @ copies) // 2
    assert ranks.correlation(a, b) == pytest.approx(stats.kendalltau(a, b)[0], abs=1e-12)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("flaw", ["none", "ties", "the last", "missing", "missing inside"])
def test_a_sorted_axis(rng, step, flaw):
    axis, values = np.sort(rng.normal(size=3000)), rng.normal(size=3000)
    axis = axis.round(2) if flaw == "ties" else axis
    axis[-1] = {"the last": 0, "missing": np.nan}.get(flaw, axis[-1])
    axis[1500] = np.nan if flaw == "missing inside" else axis[1500]
    expected = stats.kendalltau(axis[::step], values, nan_policy="omit")
    for pair in ((axis[::step], values), (values, axis[::step])):
        assert tuple(ranks.kendalltau(*pair, nan_policy="omit")) == pytest.approx(tuple(expected))
