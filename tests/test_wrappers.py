"""Columns that a library would convert with a loss, and look-ups that Python's equality would get wrong."""

import array
import ctypes
import uuid
from types import SimpleNamespace

import arro3.core
import nanoarrow
import narwhals as nw
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr

import tauseq
from polars_if_present import pl
from support import in_child

LEVELS = ["low", "mid", "high"]
REPEATED_HOUR = pd.Series(
    pd.date_range("2020-11-01 05:00", periods=2, freq="h", tz="UTC").tz_convert("America/New_York")
)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda series: nw.from_native(series, series_only=True),
        lambda series: nanoarrow.Array(pa.array(series)),
        pytest.param(
            lambda series: xr.DataArray(series.array),
            marks=pytest.mark.skipif(xr.__version__ < "2025", reason="converts"),
        ),
    ],
)
def test_wrapped_categories_keep_their_order(wrap):
    assert tauseq.ranks.correlation(wrap(pd.Series(pd.Categorical(LEVELS, LEVELS, ordered=True))), [1, 2, 3]) == 1


NS = pa.time64("ns")


@pytest.mark.parametrize(
    "column",
    [
        pa.array([[1], [2]], pa.list_view(NS)),
        pa.array([[{"t": 1}], [{"t": 2}]], pa.large_list_view(pa.struct([("t", NS)]))),
        pa.array([[], [("k", 1)], [("k", 2)]], pa.map_(pa.string(), NS))[1:],
        pl.from_arrow(pa.array([[("k", 1)], [("k", 2)]], pa.map_(pa.string(), pa.timestamp("ns")))),
        pa.UnionArray.from_sparse(pa.array([0, 0, 0], pa.int8()), [pa.array([0, 1, 2], NS)])[1:],
        pa.UnionArray.from_dense(pa.array([0, 0], pa.int8()), pa.array([1, 0], pa.int32()), [pa.array([1, 2], NS)]),
        pl.Series([[[1]], [[2]]]).cast(pl.Array(pl.List(pl.Duration("ns")), 1)),
    ],
    ids=lambda column: str(getattr(column, "type", None) or column.dtype),
)
def test_nested_nanoseconds(column):
    assert tauseq.align(column, column[1:], unmatched="drop").mapping.tolist() == [-1, 0]


def test_lists_of_times_as_a_collection():
    assert tauseq.pdist(pa.array([[1, 2], [2, 1]], pa.list_view(NS))).tolist() == [1]


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="needs PyArrow 18")
def test_an_extension_type_keeps_its_own_objects():
    ids = [uuid.UUID(int=1), uuid.UUID(int=2)]
    assert tauseq.distance(pa.array([identifier.bytes for identifier in ids], pa.uuid()), ids[::-1]) == 1


@pytest.mark.parametrize(
    "pour",
    [
        pa.Table.from_pandas,
        pa.RecordBatch.from_pandas,
        lambda frame: pa.Table.from_pandas(frame.rename_axis("judge")).to_reader(),
        lambda frame: arro3.core.Table.from_arrow(pa.Table.from_pandas(frame)),
        lambda frame: nanoarrow.Array(pa.Table.from_pandas(frame)),
        lambda frame: nanoarrow.ArrayStream(pa.Table.from_pandas(frame)),
        lambda frame: SimpleNamespace(__arrow_c_stream__=pa.Table.from_pandas(frame).__arrow_c_stream__),
        lambda frame: SimpleNamespace(__arrow_c_array__=pa.RecordBatch.from_pandas(frame).__arrow_c_array__),
        nw.from_native,
        xr.DataArray,
    ],
)
def test_a_stored_index_is_no_column(pour):
    frame = pd.DataFrame([[0, 1, 2], [2, 1, 0], [0, 1, 2]]).iloc[[2, 0, 1]]
    assert tauseq.pdist(pour(frame)).tolist() == [0, 3, 3]


@pytest.mark.parametrize(("absent", "printed"), [(["pyarrow"], ["1", "1"]), (["pyarrow", "polars"], ["1", "PyArrow"])])
@pytest.mark.slow
def test_capsules_with_fewer_readers(absent, printed):
    if "polars" not in absent:
        pytest.importorskip("polars")
    code = f"""
        sys.modules.update(dict.fromkeys({absent}))
        import nanoarrow

        class Producer:
            def __init__(self, values):
                self.values = values
                self.__arrow_c_array__ = nanoarrow.c_array(values, nanoarrow.int64()).__arrow_c_array__

            def __array__(self, dtype=None, copy=None):
                return np.array(self.values, float)

        for big in (1, 2**53):
            try:
                print(tauseq.distance(Producer([big, big + 1, None]), Producer([big + 1, big, None])))
            except TypeError as error:
                print("PyArrow" if "install PyArrow" in str(error) else error)
    """
    assert in_child(code) == printed


@pytest.mark.slow
def test_a_warning_from_reading_a_capsule_points_at_the_caller():
    code = """
        import warnings
        sys.modules.update(pyarrow=None, polars=None)

        class Producer:
            def __arrow_c_array__(self, requested_schema=None):
                raise NotImplementedError

            def __array__(self, dtype=None, copy=None):
                return np.array(["a", "b"])

        with warnings.catch_warnings(record=True) as caught:
            tauseq.distance(Producer(), ["b", "a"])
        print([warning.filename for warning in caught])
    """
    assert in_child(code) == ["['<string>']"]


def test_a_slice_of_fixed_size_bytes():
    assert tauseq.distance(pa.array([b"a", b"b", b"c"], pa.binary(1))[1:], [b"c", b"b"]) == 1


def test_buffers_of_characters():
    assert tauseq.distance(memoryview(ctypes.create_string_buffer(b"ab", 2)), b"ba") == 1
    assert tauseq.distance(memoryview(ctypes.create_unicode_buffer("aé", 2)), "éa") == 1


@pytest.mark.parametrize("grows", [bytearray(b"ab"), array.array("i", b"ab" * 4)])
def test_a_traceback_holds_no_buffer(grows):
    for call in (lambda: tauseq.distance(grows, b"cba"), lambda: tauseq.pdist([grows, b"cbazz"])):
        with pytest.raises(tauseq.MismatchError) as caught:
            call()
        grows.append(99)
        assert caught.traceback


def test_ordered_chunks_tell_the_repeated_hour_apart():
    hours = pa.array(REPEATED_HOUR)
    chunks = [
        pa.DictionaryArray.from_arrays([0], hours[:1], ordered=True),
        pa.DictionaryArray.from_arrays([1], hours, ordered=True),
    ]
    assert tauseq.ranks.correlation(pa.chunked_array(chunks), [1, 2]) == 1
