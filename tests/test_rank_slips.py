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
    """Returns a NumPy array, which holds objects only if a value is None."""
    has_none = None in np.array(values, object)
    return np.array(values, object if has_none else None)


def frame(rows):
    """Returns the rows as a DataFrame whose columns are titled c0, c1 and so on."""
    columns = zip(*rows, strict=True)
    return pd.DataFrame({f"c{index}": list(column) for index, column in enumerate(columns)})


def in_rows(vectors):
    """Returns, for each maker of vectors, a maker of tables that are lists of such vectors."""
    return {f"rows-{name}": lambda rows, make=make: [make(list(row)) for row in rows] for name, make in vectors.items()}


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
TABLES = {
    **in_rows(VECTORS),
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


# Each way below returns the arguments that hand a function the vectors x and y, in containers from `make`.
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
    """This type marks arguments that need axis=1."""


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
    """Calls the function `name` of `ranks`, and returns its figures in a form that `==` can compare."""
    if name == "consensus":
        return ranks.consensus(*arguments).distances.tolist()
    if isinstance(arguments, ByRow):
        options["axis"] = 1
    found = getattr(ranks, name)(*arguments, **options)
    # A NaN equals nothing, so -9 stands in for it.
    return np.nan_to_num(np.asarray(found), nan=-9).round(12).tolist()


def cross(vectors, tables):
    """Returns a mark that runs a test for each way, with each container that fits the way."""
    cases = []
    for name, way in WAYS:
        containers = vectors if way is as_vectors else tables
        for container, make in containers.items():
            cases.append(pytest.param(name, way, make, id=f"{name}-{way.__name__}-{container}"))
    return pytest.mark.parametrize(("name", "way", "make"), cases)


def one_warning(words, call):
    """Checks that `call` warns once, with `words` and from this file, and returns its result."""
    with pytest.warns(UserWarning, match=words) as caught:
        found = call()
    [warning] = caught
    assert warning.filename == __file__
    return found


@cross(VECTORS, TABLES)
def test_text_warns_unless_its_order_is_plain(name, way, make):
    def result_for(values):
        low, mid, high = values
        return result(name, way(make, [low, high, mid, mid], [mid, high, low, high]))

    expected = result_for([1, 2, 3])
    for values in (["10.2", "3.1", "5.0"], ["10", "2", "3"], ["ash", "elm", "oak"], ["A", "A+", "B"], ["B", "a", "c"]):
        assert one_warning("alphabet.*numeric type.*silence", lambda: result_for(values)) == expected  # noqa: B023
    for values in ("ABC", ["2023-12-31", "2024-01-02", "2024-01-10"], ["01", "02", "10"], ["09:30", "10:00", "23:05"]):
        assert result_for(values) == expected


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
    **in_rows(ORDERED),
    "pandas": lambda rows: frame(rows).astype(ordered([]).dtype),
    "polars": lambda rows: pl.from_pandas(frame(rows)).cast(pl.Enum(LEVELS)),
    "arrow": lambda rows: pa.table(frame(rows).astype(ordered([]).dtype)),
}


@cross(ORDERED, ORDERED_TABLES)
def test_ordered_categories_keep_their_order(name, way, make):
    x, y = [0, 1, 2, 2], [0, 2, 1, 2]
    x_levels = [LEVELS[rank] for rank in x]
    y_levels = [LEVELS[rank] for rank in y]
    assert result(name, way(make, x_levels, y_levels)) == result(name, way(list, x, y))


def test_a_column_without_an_order_takes_that_of_the_others():
    table = pd.DataFrame({"a": ordered(["low", "low"]), "b": ordered(["mid", "high"])})
    for column, distance in ((np.nan, 0), (["high", "mid"], 1)):
        assert ranks.pdist(table.assign(c=column), nan_policy="omit").tolist() == [distance]
    falling = pd.DataFrame({"a": [3], "b": [1]}, dtype=pd.CategoricalDtype([3, 2, 1], ordered=True))
    assert ranks.consensus(falling.assign(c=2)).ordering == ["a", "c", "b"]
    one_warning("not among the ordered categories", lambda: ranks.consensus(falling.assign(c=2.5)))


@pytest.mark.parametrize("missing", [None, np.nan, np.float32("nan"), pd.NA, pd.NaT])
def test_numpy_scalars_beside_categories_are_not_missing(missing):
    first, last = (pd.Categorical(row, [3, 2, 1], ordered=True) for row in ([3, 3], [1, 2]))
    rows = [first, list(np.array([2, 1])), last, [missing, 1]]
    assert ranks.correlation_matrix(rows, nan_policy="omit")[0, 1] == pytest.approx(1 / 3)


INDEXED_VECTORS = {
    "pandas": lambda series: series,
    "xarray": xr.DataArray,
    "narwhals": lambda series: nw.from_native(series, series_only=True),
}
INDEXED_TABLES = {
    "pandas": lambda table: table,
    "xarray": xr.DataArray,
    "narwhals": nw.from_native,
    "rows": lambda table: [row for _, row in table.iterrows()],
    "polars": pl.from_pandas,
    "arrow": pa.table,
    "records": lambda table: table.to_records(index=False),
}


def with_indexes(way, x, y):
    """Returns the arguments for two Series, in each kind of container that keeps the indexes of both."""
    vectors = [(make(x), make(y)) for make in INDEXED_VECTORS.values()]
    vectors.append((x, xr.DataArray(y)))
    if way is as_vectors:
        return vectors
    if way is as_rows:
        return [[list(pair)] for pair in vectors]
    if way is as_rows_of_two:
        return [(make(x.to_frame().T), make(y.to_frame().T)) for make in INDEXED_TABLES.values()]
    if way is row_with_row:
        pairs = [*with_indexes(as_rows_of_two, x, y), ([x], [y]), ([x], y)]
        return [ByRow(pair) for pair in pairs]
    if way is as_columns_of_two:
        # The index names the rows here, and only these tables have an index of rows.
        makers = [INDEXED_TABLES[library] for library in ("pandas", "xarray", "narwhals")]
        return [(make(x.to_frame()), make(y.to_frame())) for make in makers]
    assert way is as_columns
    # Each row is a Series here, so its index gives the titles of the columns.
    return [[[x, y, x]]]


@pytest.mark.parametrize(("name", "way"), WAYS)
def test_indexes_warn_if_they_disagree(name, way):
    x = pd.Series({"oak": 1, "elm": 2, "ash": 3})
    y = pd.Series({"oak": 3, "elm": 1, "ash": 2})
    expected = result(name, with_indexes(way, x, y)[0])
    for index in (["ash", "elm", "oak"], ["yew", "fir", "oak"]):
        for arguments in with_indexes(way, x, y.set_axis(index)):
            assert one_warning("different places.*reindex", lambda: result(name, arguments)) == expected  # noqa: B023
    for index in (x.index, ["oak", "elm", "yew"], ["a", "b", "c"]):
        assert all(result(name, arguments) == expected for arguments in with_indexes(way, x, y.set_axis(index)))


def test_groups_keep_their_indexes():
    log = pd.DataFrame({"judge": [*"xxxyyy"], "item": [*"abccba"], "rank": [1, 2, 3, 3, 2, 1]}).set_index("item")
    for name in ("pdist", "consensus"):
        one_warning("different places", lambda: result(name, [log.groupby("judge")["rank"]]))  # noqa: B023
    assert ranks.pdist(log.sort_index().groupby("judge")["rank"]).tolist() == [0]


def test_no_vectors_need_no_titles():
    assert ranks.cdist(pd.DataFrame(columns=[*"ab"]), pd.DataFrame([[1, 2, 3]], columns=[*"abc"])).shape == (0, 1)


def test_indexes_of_weights_and_groups():
    log = pd.DataFrame({"judge": [*"yyxx"], "v": [*"abba"]})
    groups = log.groupby("judge")["v"]
    weights = pd.Series({"y": 5, "x": 1})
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
    assert found.tolist() == [[0, 1], [1, 0]]
    assert items == ["a", "b"]


@pytest.mark.parametrize("call", OF_ORDERINGS.values(), ids=OF_ORDERINGS)
def test_what_is_no_list_of_items(call):
    for make, scale in itertools.product(INDEXED_VECTORS.values(), (1, 0.3)):
        best = pd.Series({"oak": 1, "elm": 2, "ash": 3}).nlargest(2) * scale
        one_warning(r"scores.*\.index.*silences", lambda: call(make(best), make(10 * best)))  # noqa: B023
    top_scores = pd.Series([7, 9, 5]).nlargest(2)
    one_warning("scores", lambda: call(top_scores, top_scores * 10))
    for nest in (list, tuple, np.array, pd.Series, pl.Series):
        a = [nest([*"ab"]), nest([*"bc"])]
        b = [nest([*"ba"]), nest([*"cb"])]
        one_warning("collections.*each pair.*silences", lambda: call(a, b))  # noqa: B023
    # Similar input that is correct gets no warning: ids under row numbers, names under ranks, and tuples as ids.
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
