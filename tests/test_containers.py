"""One logical pair, poured into any two containers, gives the oracle's answer.

A "pour" is a function that puts a list of values into a container. In that list, None stands for a missing value.
"""

import array
import collections
import datetime as dt
from decimal import Decimal

import arro3.core
import nanoarrow
import narwhals as nw
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import tauseq
from polars_if_present import if_polars, pl
from support import quadratic

ZONE = dt.timezone(dt.timedelta(hours=2))
KEEPS_EXTENSION_ARRAYS = int(xr.__version__.partition(".")[0]) >= 2025
DAY = dt.datetime(2024, 2, 29)


class HasArray:
    """This container offers its values only through `__array__`."""

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values


class HasCapsule:
    """This container must be read through Arrow's capsule. Its `__array__` fails the test."""

    def __init__(self, values):
        self.__arrow_c_array__ = values.__arrow_c_array__

    def __array__(self, dtype=None, copy=None):
        raise AssertionError


class Tagged(pa.ExtensionType):
    """This extension type of Arrow's adds no meaning to the values that it stores."""

    def __init__(self, storage):
        super().__init__(storage, "test.tagged")

    def __arrow_ext_serialize__(self):
        return b""

    @classmethod
    def __arrow_ext_deserialize__(cls, storage, _):
        return cls(storage)


def in_polars_extension(series):
    return series.ext.to(pl.Extension("test.tagged", series.dtype))


def objects(values):
    """Returns a 1-D array of objects, even if the values are tuples."""
    return np.fromiter(values, object, len(values))


def unaligned(values):
    """Returns a copy of the array `values` that starts one byte into its buffer."""
    if len(values) == 0:
        return values
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1)


def masked(values, dtype, hidden):
    """Returns a masked array that has the value `hidden` under the mask wherever `values` has None."""
    filled = np.array([hidden if x is None else x for x in values], dtype)
    return np.ma.array(filled, mask=[x is None for x in values])


def nullable_integers(values, dtype):
    numbers = masked(values, dtype, 1)
    return pd.arrays.IntegerArray(numbers.data, np.ma.getmaskarray(numbers))


def distinct(values):
    """Returns the distinct values except None, in the order in which they first occur."""
    return list(dict.fromkeys(x for x in values if x is not None))


def categorical(values):
    """Returns a Categorical whose categories come in an order that differs from one sequence to the next."""
    categories = distinct(values)
    codes = [-1 if x is None else categories.index(x) for x in values]
    return pd.Categorical.from_codes(codes, pd.Index(objects(categories), dtype=object))


def chunked(values, kind, encode=lambda chunk: chunk):
    """Returns an Arrow array of three chunks, of which the second is empty."""
    whole = pa.array(values, kind)
    return pa.chunked_array([encode(whole[:2]), encode(whole[2:2]), encode(whole[2:])])


def with_markers(values):
    """Replaces each None with one of the libraries' markers for a missing value."""
    markers = [float("nan"), pd.NA, pd.NaT, np.ma.masked, np.datetime64("NaT", "s"), np.float32("nan"), Decimal("nan")]
    return [markers[index % len(markers)] if x is None else x for index, x in enumerate(values)]


# These pours take the values of every family, with or without nulls.
GENERAL_POURS = [
    list,
    tuple,
    iter,
    collections.deque,
    objects,
    with_markers,
    lambda v: dict(enumerate(v)).values(),
    lambda v: pd.Series(objects(v), index=range(len(v), 0, -1), dtype=object),
]


def in_numpy(dtype):
    """Returns the pours that make an array of `dtype`, and then lay it out or wrap it in some way."""
    layouts = [
        lambda x: x,
        lambda x: x[::-1].copy()[::-1],
        lambda x: np.repeat(x, 3)[::3],
        lambda x: x.astype(x.dtype.newbyteorder()),
        unaligned,
        HasArray,
        lambda x: xr.DataArray(x) if x.dtype.kind not in "Mm" else x,
        list,
    ]
    return [lambda v, layout=layout: layout(np.array(v, dtype)) for layout in layouts]


def in_arrow(kind):
    """Returns the pours that make an Arrow array of the type `kind`, in each library that can hold one."""
    return [
        lambda v: pa.array(v, kind),
        lambda v: pa.array(v[:3] + v, kind)[len(v[:3]) :],
        lambda v: chunked(v, kind),
        lambda v: list(pa.array(v, kind)),
        lambda v: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(v, kind))),
        *if_polars(
            lambda v: pl.from_arrow(pa.array(v, kind)),
            lambda v: in_polars_extension(pl.from_arrow(pa.array(v, kind))),
            lambda v: nw.from_native(pl.from_arrow(pa.array(v, kind)), series_only=True),
        ),
        lambda v: pa.ExtensionArray.from_storage(Tagged(kind), pa.array(v, kind)),
        lambda v: nw.from_native(chunked(v, kind), series_only=True),
        lambda v: nanoarrow.Array(chunked(v, kind)),
        lambda v: arro3.core.Array.from_arrow(pa.array(v, kind)),
        lambda v: HasCapsule(pa.array(v, kind)),
    ]


def encoded(kind):
    """Returns the pours that store codes and a dictionary of values."""
    return [
        categorical,
        lambda v: pa.array(v, kind).dictionary_encode(),
        lambda v: pa.array(v, kind).dictionary_encode(null_encoding="encode"),
        lambda v: chunked(v, kind, lambda chunk: chunk.dictionary_encode()),
    ]


def integers_without_nulls(dtype):
    """Returns the pours for integers of `dtype` that take no null."""
    return [
        *in_numpy(dtype),
        lambda v: pd.Index(np.array(v, dtype)),
        lambda v: memoryview(np.array(v, dtype)),
        lambda v: array.array(np.dtype(dtype).char, v),
    ]


def integers_with_nulls(dtype):
    """Returns the pours for integers of `dtype` that take nulls."""
    kind = pa.from_numpy_dtype(dtype)
    pours = [lambda v: masked(v, dtype, 1), lambda v: nullable_integers(v, dtype)]
    if KEEPS_EXTENSION_ARRAYS:
        pours.append(lambda v: xr.DataArray(nullable_integers(v, dtype)))
    return [*pours, *in_arrow(kind), *encoded(kind)]


def floats(*dtypes):
    """Returns NumPy's pours for each of `dtypes`. They turn None into NaN."""
    return [pour for dtype in dtypes for pour in in_numpy(dtype)]


def times(letter, kind):
    """Returns the pours for times in several units. `letter` is NumPy's code for the type, and `kind` makes Arrow's."""
    pours = []
    for unit in ("s", "ms", "ns"):
        pours += in_numpy(f"{letter}8[{unit}]")
        pours += in_arrow(kind(unit))
    return [
        *pours,
        lambda v: pd.Series(np.array(v, f"{letter}8[us]")),
        lambda v: list(pd.array(np.array(v, f"{letter}8[ns]"))),
    ]


STRINGS = [
    *in_arrow(pa.string()),
    *encoded(pa.string()),
    lambda v: pa.array(v, pa.string_view()),
    lambda v: pd.array(v, "string[python]"),
    *if_polars(lambda v: pl.Series(v, dtype=pl.Categorical)),
    *if_polars(lambda v: pl.Series(v, dtype=pl.Enum(distinct(v)))),
]
if np.lib.NumpyVersion(np.__version__) >= "2.0.0":
    STRINGS.append(lambda v: np.array(v, np.dtypes.StringDType(na_object=None)))
RECORD = [("n", "f4"), ("s", "U2")]
STRUCT = pa.struct([("n", pa.float64()), ("s", pa.string())])

# Each family has its values, then the pours that take no null, and then the pours that take nulls.
FAMILIES = {
    "small": (
        [0, 1, 2, 100],
        [
            bytes,
            bytearray,
            *integers_without_nulls("int8"),
            *integers_without_nulls("uint16"),
            *integers_without_nulls("int32"),
            *integers_without_nulls("uint64"),
        ],
        [
            *integers_with_nulls("int8"),
            *floats("f2", "f4", "f8", "g"),
            *if_polars(lambda v: pl.Series(v, dtype=pl.Int128)),
        ],
    ),
    "flags": ([False, True], [*in_numpy(bool), bytes], [*in_arrow(pa.bool_()), lambda v: pd.array(v, "boolean")]),
    "signed": (
        [-(2**63), -1, 2**53, 2**53 + 1, 2**63 - 1],
        integers_without_nulls("int64"),
        integers_with_nulls("int64"),
    ),
    "unsigned": (
        [0, 2**63 - 1, 2**63, 2**64 - 2, 2**64 - 1],
        integers_without_nulls("uint64"),
        integers_with_nulls("uint64"),
    ),
    "floats": (
        [-0.0, 0.0, 0.5, -(2.0**60), float("inf")],
        in_numpy("c16"),
        [*floats("f4", "f8"), *in_arrow(pa.float64())],
    ),
    "letters": (list("aé\x01😀"), ["".join, *in_numpy("U1")], STRINGS),
    "words": (["", "a", "a\0b", "ā", "ÿ", "long enough to span words"], [*in_numpy("U"), *in_numpy("U40")], STRINGS),
    "padding": (["", "\0", "a", "a\0"], [], STRINGS),
    "bytes": ([b"", b"a", b"\0a", b"\xff"], in_numpy("S"), [*in_arrow(pa.binary()), *encoded(pa.binary())]),
    "datetimes": ([DAY, DAY + dt.timedelta(seconds=1), dt.datetime(1900, 1, 1)], [], times("M", pa.timestamp)),
    "durations": ([dt.timedelta(0), dt.timedelta(seconds=-1), dt.timedelta(400)], [], times("m", pa.duration)),
    "dates": ([DAY.date(), dt.date(1, 1, 1), dt.date(1970, 1, 1)], [], [*in_numpy("M8[D]"), *in_arrow(pa.date32())]),
    "zoned": (
        [DAY.replace(tzinfo=ZONE), DAY.replace(tzinfo=dt.UTC)],
        [],
        [*in_arrow(pa.timestamp("ns", "Asia/Tokyo")), lambda v: pd.Series(pd.to_datetime(v, utc=True))],
    ),
    "clock": ([dt.time(0), dt.time(1, 2, 3, 4)], [], in_arrow(pa.time64("us"))),
    "decimals": ([Decimal("0.10"), Decimal(1), Decimal("-3.25")], [], in_arrow(pa.decimal128(9, 2))),
    "records": (
        [(1.0, "a"), (1.0, "b"), (2.5, "a")],
        [*in_numpy(RECORD), lambda v: pd.MultiIndex.from_arrays([[x[0] for x in v], [x[1] for x in v]])],
        in_arrow(STRUCT),
    ),
}


@st.composite
def poured(draw, family):
    """Draws two lists of one length from the values of `family`, and a pour for each list."""
    values, without_nulls, with_nulls = FAMILIES[family]

    def draw_pour(sequence):
        pours = with_nulls + GENERAL_POURS
        if None not in sequence:
            pours += without_nulls
        return draw(st.sampled_from(pours))

    may_have_nulls = draw(st.booleans())
    elements = st.sampled_from([*values, None] if may_have_nulls else values)
    a = draw(st.lists(elements, max_size=12))
    is_rearrangement = draw(st.integers(0, 3)) != 0
    b = draw(st.permutations(a) if is_rearrangement else st.lists(elements, min_size=len(a), max_size=len(a)))
    pour_a = draw_pour(a)
    pour_b = draw_pour(b)
    return a, b, pour_a, pour_b


@pytest.mark.filterwarnings("ignore:a has the ordered categories")
@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=150)
@given(data=st.data())
@pytest.mark.slow
def test_any_two_containers(family, data):
    a, b, pour_a, pour_b = data.draw(poured(family))
    expected = quadratic(a, b)
    for options in ({"algorithm": "auto"}, {"algorithm": "hash"}, {"algorithm": "sort"}, {"key": lambda x: x}):
        if expected is None:
            with pytest.raises(tauseq.MismatchError, match="occurs"):
                tauseq.distance(pour_a(a), pour_b(b), **options)
        else:
            assert tauseq.distance(pour_a(a), pour_b(b), **options) == expected
    distances = tauseq.pdist([pour_a(a), pour_b(b), pour_a(a)], unmatched="inf")
    assert distances[0] == (np.inf if expected is None else expected)
    if None in a:
        with pytest.raises(ValueError, match=f"missing value at position {a.index(None)}"):
            tauseq.inversions(pour_a(a))
    else:
        assert tauseq.inversions(pour_a(a)) == quadratic(a, sorted(a))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.slow
def test_every_container_against_a_list_and_itself(family, algorithm):
    values, without_nulls, with_nulls = FAMILIES[family]
    cases = [
        (without_nulls + with_nulls + GENERAL_POURS, values * 2),
        (with_nulls + GENERAL_POURS, [None, *values, None]),
    ]
    for pours, a in cases:
        b = a[1:] + a[:1]
        for pour in pours:
            assert tauseq.distance(pour(a), b, algorithm=algorithm) == quadratic(a, b)
            assert tauseq.distance(pour(a), pour(b), algorithm=algorithm) == quadratic(a, b)
            assert tauseq.distance(pour([]), [], algorithm=algorithm) == 0


def test_memory_mapped_and_read_only(tmp_path):
    np.arange(20_000).tofile(tmp_path / "numbers")
    mapped = np.memmap(tmp_path / "numbers", np.arange(1).dtype, "r")
    assert tauseq.distance(mapped, mapped[::-1]) == 20_000 * 19_999 // 2


@pytest.mark.parametrize(
    "numbers",
    [range(5, -9, -3), range(2**31 - 2, 2**31 + 2), range(0, 2**61 + 2, 2**60), range(2**70, 2**70 + 3), range(0)],
)
def test_ranges(numbers):
    assert tauseq.distance(numbers, list(numbers)[::-1]) == len(numbers) * (len(numbers) - 1) // 2


@pytest.mark.parametrize(
    "pour",
    [
        np.array,
        pa.array,
        pl.Series,
        lambda v: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(v))),
        lambda v: pd.Categorical(pd.arrays.ArrowExtensionArray(pa.array(v))),
        lambda v: pa.chunked_array([v[:9], v[9:]]),
    ],
)
@pytest.mark.parametrize(
    "values", [[f"w{i % 50}" for i in range(200)], [i / 3 for i in range(200)]], ids=["str", "float"]
)
def test_columns_make_no_python_objects(pour, values, algorithm, monkeypatch):
    monkeypatch.delattr(tauseq._input.column.Column, "value_objects")
    assert tauseq.distance(pour(values), pour(values[::-1]), algorithm=algorithm) == quadratic(values, values[::-1])


def test_a_key_gets_plain_values():
    records = np.array([(1, "a"), (2, "b")], RECORD)
    assert tauseq.distance(records, pa.array([(9, "b"), (9, "a")], STRUCT), key=lambda row: row["s"]) == 1
    stamps = np.array(["2020-01-01", "2021-01-01"], "M8[ns]")
    assert tauseq.distance(stamps, [dt.date(2021, 5, 5), dt.date(2020, 5, 5)], key=lambda day: day.year) == 1
    assert tauseq.distance(np.array([100, -100], np.int8), [-100, 100], key=lambda x: x * 1000) == 1
    fine = pl.Series([1, 2 + 10**18]).cast(pl.Datetime("ns", "UTC"))
    assert tauseq.inversions(fine, key=lambda time: -time.year) == 1


def test_arrow_nesting_and_run_ends():
    views = pa.array([["a"], None, []], pa.list_(pa.string_view()))
    assert tauseq.distance(views, [[], None, ["a"]]) == 3
    runs = pa.RunEndEncodedArray.from_arrays([2, 3, 5], pa.array(["x", None, "y"]).dictionary_encode())
    assert tauseq.distance(runs[1:], ["y", "y", None, "x"]) == 5


def test_unused_categories_need_no_order():
    assert tauseq.inversions(pd.Series([2, 1, "n/a"], dtype="category")[:2]) == 1
