"""Tables, structs and their chunks where one sequence is expected, and whether the advice for them works."""

import datetime as dt
import json
import sqlite3
import uuid
from contextlib import closing
from decimal import Decimal

import narwhals as nw
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import tauseq
from polars_if_present import pl
from support import advised_code, in_child, quadratic
from tauseq import ranks

LEVELS = ["low", "mid", "high"]


class Relation:
    """This class names its columns and offers an Arrow stream, as a relation of DuckDB does."""

    def __init__(self, columns):
        self.__arrow_c_stream__ = pa.table(columns).__arrow_c_stream__

    columns = ("a",)


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame,
        pl.DataFrame,
        pa.table,
        pa.record_batch,
        Relation,
        lambda columns: nw.from_native(pl.DataFrame(columns)),
        lambda columns: pa.Table.from_pandas(pd.DataFrame(columns, index=list("vwxyz"))),
    ],
)
def test_a_table_of_one_column_is_that_column(table):
    values = [3, 1, 2, 5, 4]
    in_order = [1, 2, 3, 4, 5]
    column = table({"a": values})
    assert tauseq.distance(column, in_order) == tauseq.inversions(column) == ranks.distance(column, in_order) == 3
    assert ranks.top_k_distance(column, in_order) == tauseq.pdist([column, in_order])[0] == 3
    assert ranks.confidence_interval(column, in_order) == ranks.confidence_interval(values, in_order)


@pytest.mark.parametrize("factory", [None, sqlite3.Row, lambda _, row: list(row)])
@pytest.mark.parametrize("values", [[1, 2], ["a"], [dt.date(2020, 1, 1)]])
def test_rows_of_one_field_against_plain_values(factory, values):
    with closing(sqlite3.connect(":memory:")) as database:
        database.row_factory = factory
        rows = database.execute("select 1 union select 2").fetchall()
    for a, b in ((rows, values), (values, rows)):
        with pytest.warns(UserWarning, match=r"rows of one field.*row\[0\]"):
            tauseq.distance(a, b, unmatched="drop")
    with pytest.warns(UserWarning, match="rows of one field"):
        tauseq.paired([rows], [values], unmatched="drop")


def test_wider_rows_against_plain_values():
    with pytest.warns(UserWarning, match="a holds tuples and b holds numbers"):
        tauseq.distance([(1, 2), (3, 4)], list(np.arange(2)), unmatched="drop")
    assert tauseq.distance([(1,), 2], [2, (1,)], unmatched="drop") == 1


ORDERED = pd.Categorical(LEVELS, LEVELS, ordered=True)
ENUM = pl.Series("level", LEVELS, pl.Enum(LEVELS))


@pytest.mark.filterwarnings("ignore:.* holds lists")
@pytest.mark.parametrize(
    "column",
    [
        ENUM.to_frame().with_columns(other=0).to_struct(),
        ENUM.to_frame().to_struct("inner").to_frame().to_struct(),
        pl.Series([[level] for level in LEVELS], dtype=pl.List(ENUM.dtype)),
        pa.StructArray.from_arrays([pa.array(ORDERED)], ["level"]),
        pd.MultiIndex.from_arrays([ORDERED, [0, 0, 0]]),
    ],
)
@pytest.mark.filterwarnings("ignore:a holds lists")
def test_ordered_categories_within_records(column):
    assert ranks.correlation(column, [1, 2, 3]) == 1
    rows = [column[at : at + 1] for at in range(3)]
    assert ranks.correlation(rows, [[1], [2], [3]], axis=0).tolist() == [1], "a vector with one value from each"
    with pytest.warns(UserWarning, match="has the ordered categories"):
        assert tauseq.inversions(column) == 2


@pytest.mark.parametrize(
    "values",
    [
        pa.array([2, 1]),
        pa.array([True, False]),
        pa.array(["b", "a"]),
        pa.array(["b", "a"]).dictionary_encode(),
        pa.array([[2], [1]]),
        pa.array([{"n": 2}, {"n": 1}]),
        pa.array([Decimal(2), Decimal(1)]),
        pa.array([2, 1], pa.timestamp("s")),
    ],
    ids=lambda values: str(values.type),
)
@pytest.mark.filterwarnings("ignore:a holds lists")
def test_empty_chunks_are_skipped(values):
    batch = pa.record_batch({"a": values})
    for batches, expected in (([batch.slice(1, 0), batch, batch.slice(2, 0)], 1), ([batch.slice(1, 0)] * 2, 0)):
        assert tauseq.inversions(pa.RecordBatchReader.from_batches(batch.schema, batches)) == expected


@pytest.mark.slow
def test_types_that_polars_cannot_read():
    pytest.importorskip("polars")
    code = """
        from decimal import Decimal
        from types import SimpleNamespace
        import pyarrow as pa

        wide = pa.array([Decimal(1)], pa.decimal256(50, 2))
        columns = [wide, pa.StructArray.from_arrays([wide], ["a"]), pa.RunEndEncodedArray.from_arrays([2], [1])]
        columns += [pa.array([[1]], pa.list_view(pa.int8())), pa.array([Decimal(1)], pa.decimal128(9, 2))]
        producers = [SimpleNamespace(__arrow_c_array__=column.__arrow_c_array__) for column in columns]
        for column in columns:
            producers.append(SimpleNamespace(__arrow_c_stream__=pa.chunked_array([column]).__arrow_c_stream__))
        sys.modules["pyarrow"] = None
        for producer in producers:
            try:
                print(tauseq.max_distance(producer))
            except TypeError as error:
                print("PyArrow" if "install PyArrow" in str(error) else error)
    """
    assert in_child(code) == (["PyArrow"] * 4 + ["0"]) * 2


def test_the_advice_for_polars_groups_pairs_them_by_key(rng):
    log = pl.DataFrame({"case": np.arange(200) // 2, "activity": np.arange(200)})
    code = advised_code(lambda: tauseq.pdist(log.group_by("case")), r"or (group_by.*) for Polars")
    first, second = (eval(f"table.{code}", {"table": table}) for table in (log, log.reverse()))
    assert tauseq.paired(first, second).tolist() == [1] * 100


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_the_advice_for_rows_of_several_columns(make):
    table = make({"day": [2, 1, 1], "name": ["a", "c", "b"]})
    for call in (lambda: tauseq.inversions(table), lambda: tauseq.distance(table, table)):
        rows = eval(advised_code(call, "one element, pass (.*);"), {"table": table, "pandas": pd, "pyarrow": pa})
        assert tauseq.inversions(rows) == tauseq.distance(rows, [(1, "b"), (1, "c"), (2, "a")]) == 3


LOG = {"case": [1, 1, 2, 2, 2], "name": [2, 1, 3, 2, 1]}


@pytest.mark.parametrize(
    "groups",
    [pd.DataFrame(LOG).groupby("case"), pd.DataFrame(LOG).groupby("case")["name"], pl.DataFrame(LOG).group_by("case")],
)
def test_the_advice_for_a_figure_of_each_group(groups):
    code = advised_code(lambda: tauseq.inversions(groups), "as in (groups.*); or")
    found = eval(code, {"groups": groups, "tauseq": tauseq, "polars": pl})
    assert sorted(found["name"] if isinstance(found, pl.DataFrame) else found) == [1, 3]


@pytest.mark.parametrize(
    "options", [{}, {"algorithm": "hash"}, {"algorithm": "sort"}, {"key": lambda call: [*call.items()]}]
)
def test_the_advice_for_nested_dicts(options):
    calls = [{"tool": "find", "with": {"page": page, "tags": ["a"]}} for page in (1, 2)]
    others = [{"with": {"tags": ["a"], "page": page}, "tool": "find"} for page in (2, 1)]
    code = advised_code(lambda: tauseq.distance(calls, others, **options), r"(lambda .*\)) for dicts")
    assert tauseq.distance(calls, others, key=eval(code, {"json": json})) == 1


@pytest.mark.parametrize("reverse", [[False, False], (True,), np.array([False, False]), "no", pd.Series([False])])
def test_reverse_is_one_flag(reverse):
    with pytest.raises(TypeError, match="reverse must be True or False"):
        tauseq.inversions([(1, 1), (1, 2), (2, 1)], reverse=reverse)
    assert [tauseq.inversions([1, 2], reverse=flag) for flag in (np.True_, 1, 0, None)] == [1, 1, 0, 0]


WORDS = [f"w{number}" for number in range(300)]
NUMBERS = [number * 37 % 101 - 50 for number in range(120)]


def decimals(digits, kind):
    """Returns an Arrow array of the type `kind`, which has each number in `digits` as hundredths."""
    return pa.array([Decimal(f"{number}e-2") for number in digits], kind)


COLUMNS = {
    "a Polars struct": lambda numbers: pl.DataFrame(
        {"n": [x // 9 for x in numbers], "s": [WORDS[x % 9] for x in numbers]}
    ).to_struct(),
    "an Arrow struct": lambda numbers: pa.chunked_array(
        [[{"n": x // 9, "s": {"t": x % 9}} for x in part] for part in (numbers[:7], numbers[7:])]
    ),
    "a structured array": lambda numbers: np.array([(x // 9, WORDS[x % 9]) for x in numbers], "f4,U2"),
    "a MultiIndex": lambda numbers: pd.MultiIndex.from_tuples([(x // 9, x % 9) for x in numbers]),
    "decimals": lambda numbers: decimals([0, *numbers], pa.decimal128(9, 2))[1:],
    "wide decimals": lambda numbers: decimals([x // 9 * 2**64 + x % 9 * 2**60 for x in numbers], pa.decimal128(38, 2)),
    "decimal256": lambda numbers: decimals([x // 9 * 2**190 + x % 9 * 2**125 for x in numbers], pa.decimal256(76, 2)),
    "Polars' decimals": lambda numbers: pl.from_arrow(decimals(numbers, pa.decimal128(9, 2))),
    "periods": lambda numbers: pd.Series(pd.arrays.PeriodArray(np.array(numbers), pd.PeriodDtype("M"))),
    "Arrow's periods": lambda numbers: pa.array(COLUMNS["periods"](numbers)),
    "long doubles": lambda numbers: np.array(numbers, np.longdouble) * np.finfo(np.longdouble).eps + 1.5,
    "unused categories": lambda numbers: pd.Categorical.from_codes([x + 50 for x in numbers], sorted(WORDS)),
    "an unused dictionary": lambda numbers: pa.array(COLUMNS["unused categories"](numbers)),
    "dictionaries in chunks": lambda numbers: pa.chunked_array(
        [pa.array(numbers[at : at + 9]).dictionary_encode() for at in range(0, len(numbers), 9)]
    ),
    "Polars' Categorical": lambda numbers: pl.Series([sorted(WORDS)[x + 50] for x in numbers], dtype=pl.Categorical),
}
if hasattr(pa, "uuid"):
    COLUMNS["UUIDs"] = lambda numbers: pa.array([uuid.UUID(int=(x + 50) << 121).bytes for x in numbers], pa.uuid())


@pytest.mark.parametrize("name", COLUMNS)
def test_columns_of_one_type_make_no_objects(name, algorithm, monkeypatch):
    """Each column is ordered as the numbers that it is made from."""
    a = COLUMNS[name](NUMBERS)
    b = COLUMNS[name](sorted(NUMBERS))
    expected = quadratic(NUMBERS, sorted(NUMBERS))
    assert tauseq.distance(a, b, key=lambda element: element) == expected
    monkeypatch.delattr(tauseq._core, "Survey")
    assert tauseq.distance(a, b, algorithm=algorithm) == tauseq.inversions(a) == expected


def test_encodings_that_differ_go_by_value():
    cents = pa.array([Decimal("0.1"), 1], pa.decimal128(9, 2))
    mills = pa.array([1, Decimal("0.1")], pa.decimal128(9, 3))
    assert tauseq.distance(cents, mills) == 1
    days, months = (pd.arrays.PeriodArray(np.arange(2), pd.PeriodDtype(unit)) for unit in "DM")
    assert tauseq.align(days, months, unmatched="drop").matched == 0
    with pytest.raises(TypeError, match="not supported"):
        tauseq.inversions(np.arange(100) * 1j)


@pytest.mark.parametrize(
    "pour", [pd.Series, pa.array, lambda values: pl.from_pandas(pd.Series(values)).cast(pl.Enum(WORDS))]
)
def test_a_few_rows_keep_the_order_of_all_the_categories(pour):
    first = pour(pd.Categorical(["w9", None, "w10"], WORDS, ordered=True))
    second = pour(pd.Categorical(["w100"] * 3, WORDS, ordered=True))
    assert ranks.correlation(first, [1, 2, 3], nan_policy="omit") == 1
    assert ranks.correlation_matrix([first[::2], second[::2]]).tolist() == [[1, 1], [1, 1]]


@pytest.mark.parametrize(
    "pour",
    [
        lambda rows: pa.array(rows).to_pandas(),
        lambda rows: [np.array(row) for row in rows],
        lambda rows: np.array(rows),
        lambda rows: np.array(rows, object),
    ],
)
def test_rows_of_strings_share_one_column(pour, monkeypatch):
    first = [["a", "bb", "c"], ["x", "y", "x"]] * 10
    second = [["c", "bb", "a"], ["x", "x", "y"]] * 10
    monkeypatch.delattr(tauseq._core, "Survey")
    assert tauseq.paired(pour(first), pour(second)).tolist() == [3, 1] * 10
    with pytest.raises(tauseq.MismatchError, match=r"'a' occurs 1 time in first\[0\]"):
        tauseq.paired(pour(first), pour(second[::-1]))


NULLABLE = [
    lambda values, mask: pd.Series(pd.arrays.IntegerArray(values, mask)),
    lambda values, mask: np.ma.array(values, mask=mask),
    lambda values, mask: pa.array(np.append(0, values), mask=np.append(True, mask))[1:],
    lambda values, mask: pl.from_arrow(pa.array(values, mask=mask)),
    lambda values, mask: pd.Series(np.where(mask, np.datetime64("NaT", "ns"), values.view("M8[ns]"))),
]


@pytest.mark.parametrize("pour", NULLABLE)
@pytest.mark.parametrize("greatest", [7, 2**63 - 1])
def test_near_copies_with_nulls(pour, greatest, monkeypatch):
    """What lies under a null differs between the sides, and is also a value elsewhere."""
    values = np.arange(10_000)
    values[[20, 5000]] = greatest
    first = np.arange(10_000) == 19
    second = np.arange(10_000) == 22
    moved = np.insert(np.delete(values, 19), 22, 3)
    if greatest == 7:
        monkeypatch.delattr(tauseq._input.column.Column, "unmasked")
    assert tauseq.distance(pour(values, first), pour(moved, second)) == 3
    assert tauseq.normalized_distance(pour(values, first), pour(values, first)) == 0
    monkeypatch.undo()
    with pytest.raises(tauseq.MismatchError):
        tauseq.distance(pour(values, np.arange(10_000) == 20), pour(values, np.zeros(10_000, bool)))


def test_a_record_that_is_no_element_need_not_be_complete():
    masked = np.ma.array(np.array([(number, 0) for number in range(100)], "i8,i8"), mask=np.arange(100) == 2)
    assert ranks.correlation(masked, range(100), nan_policy="omit") == pytest.approx(1)
    with pytest.raises(ValueError, match="missing value at position 2"):
        tauseq.inversions(masked)
    records = pa.array([{"n": number} for number in [*range(100), None]])
    assert tauseq.inversions(pa.DictionaryArray.from_arrays([*range(100)] * 2, records)) == 100 * 99 // 2


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (list(pa.array([[1], None, [2]])), [None, [1], [2]]),
        ([[1], [2]], [np.array([2]), np.array([1])]),
        ([(1,), (2,)], list(pa.array([{"n": 2}, {"n": 1}]))),
        ([bytearray(b"a"), bytearray(b"b")], [b"b", b"a"]),
    ],
)
def test_rows_of_one_field_that_do_match_get_no_warning(a, b):
    assert tauseq.distance(a, b, unmatched="drop") == 1
