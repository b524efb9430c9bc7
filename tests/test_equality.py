"""What counts as the same element."""

import datetime as dt
import enum
import struct
import zoneinfo
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import tauseq
from polars_if_present import pl

ODD_NAN = struct.unpack("d", struct.pack("Q", 0xFFF8_0000_0000_0123))[0]
PARIS = zoneinfo.ZoneInfo("Europe/Paris")
REPEATED_HOUR = dt.datetime(2023, 10, 29, 2, 30, tzinfo=PARIS)


class Level(enum.IntEnum):
    ONE = 1


SAME = [
    ([1], [1.0]),
    ([True], [Fraction(1)]),
    ([Level.ONE], [1]),
    ([Decimal("0.5")], np.array([0.5], "f2")),
    ([-0.0], np.array([0], "u1")),
    ([1 + 0j], [1]),
    (np.array([1 + 2j], "c8"), [1 + 2j]),
    ([2**80], [2.0**80]),
    (np.array([2**60]), np.array([2.0**60])),
    (np.array([2**63], "u8"), np.array([2.0**63])),
    (np.array([2], "u1").view(bool), [True]),
    (np.array([ODD_NAN]), [None]),
    (np.ma.array([5], mask=True), np.ma.array(["hidden"], mask=True)),
    (np.array(["NaT"], "m8[s]"), pa.nulls(1)),
    (pl.Series([None]), [pd.NA]),
    (np.array(["2020"], "M8[Y]"), np.array(["2020-01-01T00"], "M8[ns]")),
    (np.array(["2020-03"], "M8[M]"), [np.datetime64("2020-03-01T00:00")]),
    (np.array(["2020-01-01"], "M8[D]"), [dt.datetime(2020, 1, 1)]),
    (np.array([1], "M8[ns]"), [pd.Timestamp(1)]),
    (np.array([3], "m8[10s]"), [pd.Timedelta(seconds=30)]),
    (pa.array([1], pa.timestamp("ns", "UTC")), [pd.Timestamp(1, tz="Asia/Tokyo")]),
    ([REPEATED_HOUR], [REPEATED_HOUR.astimezone(dt.UTC)]),
    ([(float("nan"), 1)], np.array([(np.nan, 1)], "f8,i1")),
    ([(None, 1)], np.ma.array([(7.0, 1)], dtype="f8,i1", mask=[(True, False)])),
    (pd.arrays.SparseArray([2**53 + 1]), [2**53 + 1]),
    (pd.period_range("2020-01", periods=1, freq="M"), [pd.Period("2020-01", "M")]),
    (np.array([("2020-01-01", 1)], "M8[D],i8"), np.array([("2020-01-01", 1)], "M8[s],i8")),
    ([(np.datetime64("2020-01-01"),)], [(dt.date(2020, 1, 1),)]),
    (pa.array([(dt.date(2020, 1, 1),)], pa.struct([("day", pa.date64())])), [(dt.date(2020, 1, 1),)]),
    (pd.Series(np.array([2**63 + 1], "u8")).astype(pd.SparseDtype("uint64", 0)), [2**63 + 1]),
    (pa.array(pd.Series(pd.period_range("2020", periods=1, freq="M"))), [pd.Period("2020-01", "M")]),
    (pl.DataFrame({"*": [1]}).to_struct(), [(1,)]),
    (np.str_("a"), [np.str_("a")]),
]
DIFFERENT = [
    ([2**53 + 1], [float(2**53)]),
    ([np.int64(2**53 + 1)], [float(2**53)]),
    (np.array([2**53 + 1]), np.array([2.0**53])),
    (np.array([2**63 - 1]), np.array([2.0**63])),
    (np.array([2**64 - 1], "u8"), np.array([-1])),
    (np.array([0.1], "f4"), [0.1]),
    ([np.float32(0.1)], [0.1]),
    ([-1], [-2]),
    ([2**61 - 1], [0]),
    ([2**64], [0]),
    ("1", [1]),
    ("a", b"a"),
    ("a", [97]),
    (np.array(["a"]), np.array([b"a"])),
    (pa.array(["a"]), pa.array([b"a"])),
    (["nan"], [float("nan")]),
    ([0], [None]),
    ([1 + 2j], [1 + 3j]),
    (pd.Categorical(["x"]), pd.Categorical(["y"])),
    (np.array([1], "M8[s]"), np.array([1], "M8[ms]")),
    (np.array([1], "M8[s]"), np.array([1], "m8[s]")),
    (np.array([1], "M8[ns]"), [1]),
    (np.array([1], "M8[ns]"), [dt.datetime(1970, 1, 1)]),
    (np.array([2**55], "M8[s]"), np.array([0], "M8[ns]")),
    (np.array(["2020"], "M8[Y]"), np.array(["2020"], "M8[Y]").astype("M8[W]")),
    (np.array([1], "m8[M]"), np.array([30], "m8[D]")),
    (pl.Series([1]).cast(pl.Time), [dt.time(0)]),
    (pd.to_datetime([0], utc=True), pd.to_datetime([0])),
    ([dt.date(2020, 1, 1)], [dt.datetime(2020, 1, 1)]),
    ([REPEATED_HOUR], [REPEATED_HOUR.replace(fold=1)]),
]
if np.finfo(np.longdouble).nmant > 60:
    SAME.append((np.array([2**60 + 1], np.longdouble), [2**60 + 1]))
    DIFFERENT.append((np.array([2**60 + 1], np.longdouble), [2**60]))


@pytest.mark.parametrize(("a", "b", "same"), [(a, b, True) for a, b in SAME] + [(a, b, False) for a, b in DIFFERENT])
def test_one_element_each(a, b, same, algorithm):
    for x, y in ((a, b), (b, a)):
        alignment = tauseq.align(x, y, algorithm=algorithm, unmatched="drop")
        assert alignment.matched == (1 if same else 0)


def test_mixed_types_in_one_list(algorithm):
    a = [1, "1", b"1", None, (1,), 2j, dt.date(2020, 1, 1), dt.timedelta(1), dt.datetime(2020, 1, 1), 2**70]
    assert tauseq.distance(a, a[::-1], algorithm=algorithm) == 45


class OnlyLess:
    """Instances can be sorted, but not hashed."""

    __hash__ = None

    def __init__(self, value):
        self.value = value

    def __lt__(self, other):
        return self.value < other.value


@dataclass
class OnlyHash:
    """Instances can be hashed, but not sorted. All their hashes collide."""

    value: int

    def __hash__(self):
        return 7


def test_each_algorithm_needs_only_its_own_methods():
    words = ["abacada", "bcaaaad"]
    ordered = [list(map(OnlyLess, word)) for word in words]
    hashed = [list(map(OnlyHash, word)) for word in words]
    assert tauseq.distance(*ordered) == tauseq.distance(*ordered, algorithm="sort") == 4
    assert tauseq.distance(*hashed) == tauseq.distance(*hashed, algorithm="hash") == 4
    with pytest.raises(TypeError, match="unhashable"):
        tauseq.distance(*ordered, algorithm="hash")
    with pytest.raises(TypeError, match="not supported"):
        tauseq.distance(*hashed, algorithm="sort")


@pytest.mark.parametrize(
    "pour",
    [
        list,
        pa.array,
        pl.Series,
        lambda v: pa.chunked_array([v[:1], v[1:]]),
        lambda v: pa.array([[0], *v], pa.list_view(pa.int8()))[1:],
        lambda v: [np.array(x, float) for x in v],
        lambda v: [pd.Series(x, dtype="Int64") for x in v],
        lambda v: [pl.Series(x) for x in v],
        lambda v: [pa.array(x) for x in v],
    ],
)
def test_lists_as_elements(pour):
    assert tauseq.distance(pour([[1, 2], [1, None], []]), [[], [1, float("nan")], [1, 2]]) == 3


def test_an_object_that_holds_a_list_is_sorted():
    @dataclass(frozen=True, order=True)
    class Holder:
        items: list

    assert tauseq.distance([Holder([1]), Holder([2])], [Holder([2]), Holder([1])]) == 1


def test_a_partial_order_is_refused():
    sets = [frozenset("a"), frozenset("ab"), frozenset("b")]
    assert tauseq.distance(sets, sets[::-1]) == 3
    with pytest.raises(TypeError, match="total order"):
        tauseq.distance(sets, sets[::-1], algorithm="sort")
    with pytest.raises(TypeError, match="total order"):
        tauseq.distance([{1}, {2}], [{2}, {1}])


@pytest.mark.parametrize("kind", [TypeError, StopIteration, KeyError, KeyboardInterrupt])
@pytest.mark.parametrize("method", ["key", "__hash__", "__eq__", "__lt__"])
def test_user_exceptions_arrive_unchanged(kind, method):
    error = kind("mine, although it says unhashable type, or not supported between instances of")

    def fail(*_):
        raise error

    element = type("Element", (), {"__hash__": lambda _: 0, method: fail})
    options = {}
    if method == "key":
        options["key"] = fail
    elif method == "__lt__":
        options["algorithm"] = "sort"
    with pytest.raises(kind) as caught:
        tauseq.distance([element(), element()], [element(), element()], **options)
    assert caught.value is error
    assert not hasattr(error, "__notes__")


def test_inputs_are_not_modified(algorithm):
    a = [3.0, float("nan"), np.int8(1)]
    b = np.array([1, 3, np.nan])
    before = repr((a, b))
    assert tauseq.distance(a, b, algorithm=algorithm) == 2
    assert repr((a, b)) == before


def test_an_equality_that_the_order_contradicts_is_refused():
    class Loose(OnlyLess):
        def __eq__(self, other):
            return self.value // 2 == other.value // 2

    with pytest.raises(TypeError, match="total order"):
        tauseq.inversions([Loose(value) for value in (8, 2, 5, 0, 4)])
