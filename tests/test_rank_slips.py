"""Every function in `ranks`, with every container and every slip. A warning that no test expects fails it."""

import inspect
import itertools

import narwhals as nw
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr

import tauseq
from polars_if_present import pl
from tauseq import ranks

LEVELS = ["low", "mid", "high"]


def array(values):
    return np.array(values, object if None in np.array(values, object) else None)


def frame(rows):
    return pd.DataFrame({f"c{index}": list(column) for index, column in enumerate(zip(*rows, strict=True))})


VECTORS = {
    "list": list,
    "iterator": iter,
    "numpy": array,
    "pandas": pd.Series,
    "pandas-nullable": pd.array,
    "unordered-categories": pd.Categorical,
    "polars": pl.Series,
    "arrow": pa.array,
    "arrow-chunks": lambda values: pa.chunked_array([pa.array(values)[:1], pa.array(values)[1:]]),
    "xarray": lambda values: xr.DataArray(array(values)),
    "narwhals": lambda values: nw.from_native(pl.Series(values), series_only=True),
}
TABLES = {f"rows-{name}": lambda rows, make=make: [make(list(row)) for row in rows] for name, make in VECTORS.items()}
TABLES |= {
    "numpy": array,
    "pandas": frame,
    "pandas-lists": lambda rows: pd.Series(list(map(list, rows))),
    "polars": lambda rows: pl.from_pandas(frame(rows)),
    "polars-lists": lambda rows: pl.Series(list(map(list, rows))),
    "arrow": lambda rows: pa.table(frame(rows)),
    "arrow-lists": lambda rows: pa.array(list(map(list, rows))),
    "xarray": lambda rows: xr.DataArray(array(rows)),
    "narwhals": lambda rows: nw.from_native(frame(rows)),
}


# The ways to hand a function the vectors x and y, in containers from `make`.
def as_vectors(make, x, y):
    return make(x), make(y)


def as_columns(make, x, y):
    return [make(list(zip(x, y, strict=True)))]


def as_columns_of_two(make, x, y):
    return make(list(zip(x))), make(list(zip(y)))


def as_rows(make, x, y):
    return [make([x, y])]


def as_rows_of_two(make, x, y):
    return make([x]), make([y])


class ByRow(tuple):
    """Arguments that need axis=1."""


def row_with_row(make, x, y):
    return ByRow(as_rows_of_two(make, x, y))


OF_PAIRS = ("distance", "normalized_distance", "correlation", "kendalltau", "confidence_interval")
WAYS = [
    *((name, as_vectors) for name in ("pair_counts", *OF_PAIRS)),
    ("distance", row_with_row),
    ("kendalltau", row_with_row),
    *itertools.product(("correlation_matrix", "kendalltau_matrix"), (as_columns, as_columns_of_two)),
    ("pdist", as_rows),
    ("consensus", as_rows),
    ("cdist", as_rows_of_two),
]
OF_ORDERINGS = {
    "from_orderings": lambda a, b: ranks.from_orderings(a, b).tolist(),
    "top_k_distance": lambda a, b: ranks.top_k_distance(a, b, normalized=True),
}


def test_no_function_is_left_out():
    """The rolling correlation is among the routes in test_rank_routes.py."""
    functions = {name for name in ranks.__all__ if inspect.isfunction(getattr(ranks, name))}
    assert functions == {name for name, _ in WAYS} | OF_ORDERINGS.keys() | {"rolling_correlation"}


def result(name, arguments, **options):
    if name == "consensus":
        return ranks.consensus(*arguments).distances.tolist()
    found = getattr(ranks, name)(*arguments, **options, **({"axis": 1} if isinstance(arguments, ByRow) else {}))
    return np.nan_to_num(np.asarray(found), nan=-9).round(12).tolist()


def cross(vectors, tables):
    """Each way, with each container that fits it."""
    cases = [
        pytest.param(name, way, make, id=f"{name}-{way.__name__}-{container}")
        for name, way in WAYS
        for container, make in (vectors if way is as_vectors else tables).items()
    ]
    return pytest.mark.parametrize(("name", "way", "make"), cases)


def one_warning(words, call):
    with pytest.warns(UserWarning, match=words) as caught:
        found = call()
    [warning] = caught
    assert warning.filename == __file__
    return found


@cross(VECTORS, TABLES)
def test_text_warns_unless_its_order_is_plain(name, way, make):
    def of(values):
        low, mid, high = values
        return result(name, way(make, [low, high, mid, mid], [mid, high, low, high]))

    expected = of([1, 2, 3])
    for values in (["10.2", "3.1", "5.0"], ["10", "2", "3"], ["ash", "elm", "oak"], ["A", "A+", "B"], ["B", "a", "c"]):
        assert one_warning("alphabet.*numeric type.*silence", lambda: of(values)) == expected  # noqa: B023
    for values in ("ABC", ["2023-12-31", "2024-01-02", "2024-01-10"], ["01", "02", "10"], ["09:30", "10:00", "23:05"]):
        assert of(values) == expected


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_ballots_of_letters_are_no_grades(make):
    for a, b, c in ("ABC", ["08", "17", "42"]):
        one_warning("from_orderings", lambda: ranks.consensus(make([[b, c, a], [b, a, c]])))  # noqa: B023


@pytest.mark.parametrize(
    "times",
    [
        ["59:30", "01:00:00"],
        ["2024-01-01T09:00", "2024-01-01 10:00"],
        ["2024-01-01T09:00:00Z", "2024-01-01T09:00:00.5Z"],
        ["2024-01-01T09:00+02:00", "2024-01-01T08:00+00:00"],
    ],
)
def test_times_that_the_alphabet_misorders(times):
    assert one_warning("alphabet", lambda: ranks.correlation(times, [1, 2])) == -1


@cross(VECTORS, TABLES)
def test_missing_values(name, way, make):
    x, y = [1.0, None, 3.0, 2.0], [2.0, 1.0, 3.0, 1.0]
    expected = result(name, way(list, [1, np.nan, 3, 2], y), nan_policy="omit")
    assert result(name, way(make, x, y), nan_policy="omit") == expected
    if name == "consensus":
        one_warning("no row ranks.*last.*silence", lambda: result(name, way(make, x, x)))
    else:
        with pytest.raises(ValueError, match=r'missing value at position 1.*"omit"'):
            result(name, way(make, x, y), nan_policy="raise")


def ordered(values):
    return pd.Categorical(values, LEVELS, ordered=True)


ORDERED = {
    "pandas": ordered,
    "pandas-series": lambda values: pd.Series(ordered(values)),
    "polars": lambda values: pl.Series(values, dtype=pl.Enum(LEVELS)),
    "arrow": lambda values: pa.array(ordered(values)),
}
ORDERED_TABLES = {
    **{f"rows-{name}": lambda rows, make=make: [make(list(row)) for row in rows] for name, make in ORDERED.items()},
    "pandas": lambda rows: frame(rows).astype(ordered([]).dtype),
    "polars": lambda rows: pl.from_pandas(frame(rows)).cast(pl.Enum(LEVELS)),
    "arrow": lambda rows: pa.table(frame(rows).astype(ordered([]).dtype)),
}


@cross(ORDERED, ORDERED_TABLES)
def test_ordered_categories_keep_their_order(name, way, make):
    x, y = [0, 1, 2, 2], [0, 2, 1, 2]
    assert result(name, way(make, *([LEVELS[it] for it in each] for each in (x, y)))) == result(name, way(list, x, y))


def test_a_column_without_an_order_takes_that_of_the_others():
    table = pd.DataFrame({"a": ordered(["low", "low"]), "b": ordered(["mid", "high"])})
    for column in (np.nan, ["high", "mid"]):
        assert ranks.pdist(table.assign(c=column), nan_policy="omit").tolist() == [column is not np.nan]
    falling = pd.DataFrame({"a": [3], "b": [1]}, dtype=pd.CategoricalDtype([3, 2, 1], ordered=True))
    assert ranks.consensus(falling.assign(c=2)).ordering == ["a", "c", "b"]
    one_warning("not among the ordered categories", lambda: ranks.consensus(falling.assign(c=2.5)))


@pytest.mark.parametrize("missing", [None, np.nan, np.float32("nan"), pd.NA, pd.NaT])
def test_numpy_scalars_beside_categories_are_not_missing(missing):
    first, last = (pd.Categorical(row, [3, 2, 1], ordered=True) for row in ([3, 3], [1, 2]))
    rows = [first, list(np.array([2, 1])), last, [missing, 1]]
    assert ranks.correlation_matrix(rows, nan_policy="omit")[0, 1] == pytest.approx(1 / 3)


LABELLED_VECTORS = {
    "pandas": lambda series: series,
    "xarray": xr.DataArray,
    "narwhals": lambda series: nw.from_native(series, series_only=True),
}
LABELLED_TABLES = {
    "pandas": lambda table: table,
    "xarray": xr.DataArray,
    "narwhals": nw.from_native,
    "rows": lambda table: [row for _, row in table.iterrows()],
    "polars": pl.from_pandas,
    "arrow": pa.table,
    "records": lambda table: table.to_records(index=False),
}


def with_labels(way, x, y):
    """The arguments for two Series, in each kind of container that keeps the labels of both."""
    vectors = [(make(x), make(y)) for make in LABELLED_VECTORS.values()] + [(x, xr.DataArray(y))]
    tables = LABELLED_TABLES
    return {
        as_vectors: lambda: vectors,
        as_rows: lambda: [[list(pair)] for pair in vectors],
        as_rows_of_two: lambda: [(make(x.to_frame().T), make(y.to_frame().T)) for make in tables.values()],
        row_with_row: lambda: [ByRow(each) for each in [*with_labels(as_rows_of_two, x, y), ([x], [y]), ([x], y)]],
        # Here the labels are those of rows, which only some tables have.
        as_columns_of_two: lambda: [(make(x.to_frame()), make(y.to_frame())) for make in list(tables.values())[:3]],
        # And here each row is labelled, so the labels are those of the columns.
        as_columns: lambda: [[[x, y, x]]],
    }[way]()


@pytest.mark.parametrize(("name", "way"), WAYS)
def test_labels_warn_if_they_disagree(name, way):
    x, y = pd.Series({"oak": 1, "elm": 2, "ash": 3}), pd.Series({"oak": 3, "elm": 1, "ash": 2})
    expected = result(name, with_labels(way, x, y)[0])
    for labels in (["ash", "elm", "oak"], ["yew", "fir", "oak"]):
        for arguments in with_labels(way, x, y.set_axis(labels)):
            assert one_warning("different places.*reindex", lambda: result(name, arguments)) == expected  # noqa: B023
    for labels in (x.index, ["oak", "elm", "yew"], ["a", "b", "c"]):
        assert all(result(name, arguments) == expected for arguments in with_labels(way, x, y.set_axis(labels)))


def test_groups_keep_their_labels():
    log = pd.DataFrame({"judge": [*"xxxyyy"], "item": [*"abccba"], "rank": [1, 2, 3, 3, 2, 1]}).set_index("item")
    for name in ("pdist", "consensus"):
        one_warning("different places", lambda: result(name, [log.groupby("judge")["rank"]]))  # noqa: B023
    assert ranks.pdist(log.sort_index().groupby("judge")["rank"]).tolist() == [0]


def test_no_vectors_need_no_labels():
    assert ranks.cdist(pd.DataFrame(columns=[*"ab"]), pd.DataFrame([[1, 2, 3]], columns=[*"abc"])).shape == (0, 1)


def test_labels_of_weights_and_groups():
    log = pd.DataFrame({"judge": [*"yyxx"], "v": [*"abba"]})
    groups, weights = log.groupby("judge")["v"], pd.Series({"y": 5, "x": 1})
    assert one_warning("weights.*reindex", lambda: tauseq.consensus(groups, weights=weights)).ordering == ["b", "a"]
    assert tauseq.consensus(groups, weights=weights.sort_index()).ordering == ["a", "b"]
    votes = pd.DataFrame([[1, 2], [2, 1]], index=["x", "y"])
    one_warning("weights.*reindex", lambda: ranks.consensus(votes, weights=weights))
    first, second = (log.groupby("judge", sort=sort, as_index=False)["v"] for sort in (True, False))
    one_warning("keys differ", lambda: tauseq.paired(first, second))
    assert tauseq.paired(first, first).tolist() == [0, 0]


def test_columns_of_one_frame_get_no_warning():
    table = pd.DataFrame({"x": [3, 1, 2], "y": [1, 2, 3]}, index=[7, 7, 2]).sort_values("x")
    assert ranks.correlation(table["x"], table["y"]) == pytest.approx(table["x"].corr(table["y"], "kendall"))
    assert ranks.pdist([table["x"], table["y"]]).tolist() == [2]


def test_an_item_that_nobody_ranked_comes_last():
    table = pd.DataFrame({"new": np.nan, "oak": [1, 1, 2], "none": np.nan, "elm": [2, 2, 1]})
    found = one_warning(r"\['new', 'none'\]", lambda: ranks.consensus(table))
    assert found.ordering == ["oak", "elm", "new", "none"]


@pytest.mark.parametrize("make", VECTORS.values(), ids=VECTORS)
@pytest.mark.parametrize("call", OF_ORDERINGS.values(), ids=OF_ORDERINGS)
@pytest.mark.parametrize("items", [["oak", "elm", "ash", "yew"], [7, 3, 9, 4]])
def test_padding_is_no_item(call, make, items):
    a, b, c, d = items
    assert call(make([a, b, None]), make([None, c, None, d])) == call([a, b], [c, d])


def test_padding_with_keys_and_groups():
    assert ranks.top_k_distance(["a", "b", None], ["C", "D", np.nan], normalized=True, key=str.lower) == 1
    found, items = ranks.from_orderings([["a", None], ["b"], None], [["b", pd.NA]], groups=True, return_items=True)
    assert (found.tolist(), items) == ([[0, 1], [1, 0]], ["a", "b"])


@pytest.mark.parametrize("call", OF_ORDERINGS.values(), ids=OF_ORDERINGS)
def test_what_is_no_list_of_items(call):
    for make, scale in itertools.product(LABELLED_VECTORS.values(), (1, 0.3)):
        best = pd.Series({"oak": 1, "elm": 2, "ash": 3}).nlargest(2) * scale
        one_warning(r"scores.*\.index.*silences", lambda: call(make(best), make(10 * best)))  # noqa: B023
    one_warning("scores", lambda: call(*(pd.Series([7, 9, 5]).nlargest(2) * scale for scale in (1, 10))))
    for nest in (list, tuple, np.array, pd.Series, pl.Series):
        a, b = [nest([*"ab"]), nest([*"bc"])], [nest([*"ba"]), nest([*"cb"])]
        one_warning("collections.*each pair.*silences", lambda: call(a, b))  # noqa: B023
    # Their correct neighbours: ids under row numbers, names under ranks, and tuples as ids.
    results = pd.DataFrame({"id": [30, 20, 10], "name": ["oak", "elm", "ash"]}, index=[5, 1, 3])
    by_rank = pd.Series([7, 8, 9], pd.Index([1, 2, 3], name="rank"))
    assert call(by_rank, [9, 7, 8]) == call("abc", "cab")
    ids = [("doc", 1), ("doc", 2), ("doc", 3)]
    for ordering in (results["id"], results["name"], ids):
        assert call(ordering, ordering[::-1]) == call("abc", "cba")


def test_columns_of_lists_are_not_asked_for_an_array():
    assert ranks.correlation_matrix(pa.chunked_array([], pa.list_view(pa.int64()))).shape == (0, 0)
    grades = pa.array([["A", "C"], ["B", "B"], ["C", "A"]], pa.list_(pa.string_view()))
    assert ranks.correlation_matrix(grades).tolist() == [[1, -1], [-1, 1]]


def test_one_vector_in_place_of_a_table_gets_advice():
    table = pd.DataFrame({"x": [1, 2, 3]})
    for vector in (table.index, table["x"], [1, 2, 3], np.arange(3), pa.array([1, 2, 3])):
        with pytest.raises(TypeError, match=r"other is one vector.*to_frame"):
            ranks.kendalltau_matrix(table, vector)


def test_infinities_are_ranked():
    assert ranks.correlation_matrix(pd.DataFrame({"x": [1, 2, np.inf], "y": [2, 3, 1]})).loc["x", "y"] == -1 / 3
