"""An error names its cause and the way out."""

import itertools
import pickle
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import tauseq
from polars_if_present import pl


@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        ("abc", "ab", "a has 3 elements and b has 2"),
        ("aab", "abb", "'a' occurs 2 times in a and 1 time in b"),
        ("x" * 99 + "yx" + "z" * 99, "x" * 99 + "yy" + "z" * 99, "'x' occurs 100 times in a and 99 times in b"),
        (iter([1.5]), iter([2.5]), "1.5 occurs 1 time in a and 0 times in b"),
        (pd.Categorical([None]), ["x"], "None occurs"),
        ("ab", b"ab", "a holds str where b holds bytes"),
        ("é", "é".encode(), "decode the bytes"),
        (["1"], np.array([1]), "a holds str where b holds numbers"),
        (pd.to_datetime([0], utc=True), pd.to_datetime([0]), "b holds datetimes without a time zone"),
    ],
)
def test_mismatch(a, b, words):
    with pytest.raises(tauseq.MismatchError, match="unmatched=") as caught:
        tauseq.distance(a, b)
    assert words in str(caught.value)


class Noisy:
    """An instance's repr is very long, and would clear a terminal."""

    def __repr__(self):
        return "\x1b[2J\n" * 10_000


@pytest.mark.parametrize("element", ["x" * 10**6, b"\0" * 10**6, 10**9999, (("y" * 99,) * 99,) * 99, Noisy()], ids=type)
def test_messages_stay_short(element):
    with pytest.raises(tauseq.MismatchError) as caught:
        tauseq.distance([element], [None])
    assert len(str(caught.value)) < 250
    assert str(caught.value).isprintable()


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        ({1, 2}, "no order"),
        (frozenset(), "no order"),
        ({"a": 1}, "keys or its values"),
        (None, "single value None"),
        (3, "single value 3"),
        (np.float64(3), "single value"),
        (np.array(3), "single value"),
        (np.zeros((2, 2)), "pdist"),
        (memoryview(np.zeros((2, 2))), "pdist"),
        (pd.DataFrame({"x": [1], "y": [2]}), "one column"),
        (pl.DataFrame({"x": [1], "y": [2]}), "one column"),
        (pa.table({"x": [1], "y": [2]}), "one column"),
        (pl.LazyFrame({"x": [1]}), r"call .collect\(\) first"),
        (pl.LazyFrame({"x": [1]}).group_by("x"), r"call .agg\(...\) and .collect\(\) first"),
        (pl.col("x"), "select it from its table"),
        (pa.table({"x": [1]}).group_by("x"), "call .aggregate"),
    ],
)
def test_what_is_not_a_sequence(value, advice):
    for call in (lambda: tauseq.distance([1], value), lambda: tauseq.inversions(value), lambda: tauseq.pdist([value])):
        with pytest.raises((TypeError, ValueError), match=advice):
            call()


@pytest.mark.parametrize(
    "option",
    [{"algorithm": "fast"}, {"algorithm": None}, {"unmatched": "inf"}, {"workers": 0}, {"workers": 1.0}, {"key": "x"}],
)
def test_bad_options(option):
    [name] = option
    for function in (tauseq.distance, tauseq.normalized_distance):
        with pytest.raises((TypeError, ValueError), match=f"{name} must be"):
            function("ab", "ba", **option)


@pytest.mark.parametrize(
    "long",
    [range(2**32), range(10**12), range(10**30), np.broadcast_to(0, 10**12), itertools.repeat(0, 10**12)],
    ids=type,
)
def test_too_long(long):
    with pytest.raises(tauseq.LimitError, match="a has more than 4,294,967,295"):
        tauseq.distance(long, long)
    with pytest.raises(tauseq.LimitError, match="b has"):
        tauseq.align(range(2**32 - 1), long)


@pytest.mark.parametrize(("a", "b"), [("ab", "ac"), (range(10**12), "")])
def test_exceptions_pickle(a, b):
    with pytest.raises(ValueError, match=r"differ|limit") as caught:
        tauseq.distance(a, b)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert type(copy) is caught.type
    assert str(copy) == str(caught.value)
    assert type(copy).__module__ == "tauseq"


def test_a_mismatch_is_labelled_once_more_for_its_message(monkeypatch):
    label = Mock(wraps=tauseq._core.label)
    monkeypatch.setattr(tauseq._core, "label", label)
    with pytest.raises(tauseq.MismatchError, match="occurs"):
        tauseq.distance([1, 2] * 99, [1, 3] * 99)
    assert label.call_count == 1


def test_a_sequence_that_shrinks_before_its_error_is_worded(monkeypatch):
    a = [1, 2, 3]
    b = [1, 2, 4]
    find = tauseq._calls.faults._first_surplus

    def find_and_shrink(*arguments):
        surplus = find(*arguments)
        a.clear()
        return surplus

    monkeypatch.setattr("tauseq._calls.faults._first_surplus", find_and_shrink)
    with pytest.raises(RuntimeError, match="changed size during the call"):
        tauseq.distance(a, b)


@pytest.mark.parametrize("option", [{"ngram": 0}, {"ngram": 1.0}, {"drop_cost": -1}, {"drop_cost": 0.5}])
def test_bad_windows_and_costs(option):
    [name] = option
    for call in (tauseq.distance, tauseq.normalized_distance, tauseq.cdist, tauseq.dask.cdist):
        with pytest.raises((TypeError, ValueError), match=f"{name} must be"):
            call(["a"], ["a"], **option)
