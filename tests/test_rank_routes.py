"""Each slip, in each container, by each route to a count. All routes must come to the same outcome."""

import array
import math
import re
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr

from polars_if_present import HAS_POLARS, pl
from tauseq import MismatchError, ranks


def objects(values):
    """Returns a 1-D array of objects, even if the values are sequences themselves."""
    filled = np.empty(len(values), object)
    for position, value in enumerate(values):
        filled[position] = value
    return filled


def numpy(values):
    """Returns an array of NumPy's own type if the values are plain and of one type, or else an array of objects."""
    is_plain = len(set(map(type, values))) == 1 and isinstance(values[0], int | float | str)
    return np.array(values) if is_plain else objects(values)


def arrow(values):
    """Returns an Arrow array, in which tuples become structs and arrays become lists."""
    if isinstance(values[-1], tuple):
        return pa.array([dict(zip("ab", value, strict=True)) for value in values])
    return pa.array([list(value) if isinstance(value, pd.Series | array.array) else value for value in values])


CONTAINERS = {
    "list": list,
    "iterator": iter,
    "numpy": numpy,
    "pandas": lambda values: pd.Series(numpy(values)),
    "xarray": lambda values: xr.DataArray(numpy(values)),
    "arrow": arrow,
    "polars": lambda values: pl.Series(arrow(values)),
}
WITH_AN_INDEX = {
    "pandas": lambda values, index: pd.Series(values, index),
    "xarray": lambda values, index: xr.DataArray(values, {"item": index}),
}


def is_polars(vector):
    return HAS_POLARS and isinstance(vector, pl.Series)


def as_pandas(vector):
    """Returns the vector as a Series, with its index if it has one."""
    if isinstance(vector, xr.DataArray):
        return vector.to_series()
    return vector if isinstance(vector, pd.Series) else pd.Series(objects(elements(vector)))


def elements(vector):
    """Returns the elements of the vector as a list, in which structs are tuples again."""
    if isinstance(vector, pa.Array):
        values = vector.to_pylist()
    elif is_polars(vector):
        values = vector.to_list()
    else:
        values = list(vector)
    return [tuple(value.values()) if isinstance(value, dict) else value for value in values]


def column(vector):
    """Returns the vector as a table of one column, in the vector's own library if that has tables."""
    if isinstance(vector, pa.Array):
        return pa.table({"v": vector})
    if is_polars(vector):
        return vector.to_frame("v")
    if isinstance(vector, np.ndarray):
        return vector[:, None]
    if isinstance(vector, xr.DataArray):
        return vector.expand_dims("column", -1)
    return as_pandas(vector).to_frame("v")


def row(vector):
    """Returns the vector as the only row of a table or of a column of lists."""
    if isinstance(vector, pa.Array):
        return pa.ListArray.from_arrays([0, len(vector)], vector)
    if is_polars(vector):
        return vector.implode()
    if isinstance(vector, np.ndarray | xr.DataArray | pd.Series):
        return column(vector).T
    return [vector]


def group(vector):
    """Returns the vector as the only group of a grouped Series."""
    series = as_pandas(vector)
    return series.groupby(np.zeros(len(series)))


def from_counts(counts):
    """Returns tau-b for the counts of pairs."""
    untied = counts.concordant + counts.discordant
    scale = math.sqrt((untied + counts.tied_x) * (untied + counts.tied_y))
    return (counts.concordant - counts.discordant) / scale


def from_distance(distance):
    """Returns tau for the distance between two vectors that have four items and no ties."""
    return 1 - distance / 3


RAISE = {"nan_policy": "raise"}
# Each route takes two vectors and returns their tau.
ROUTES = {
    "correlation": ranks.correlation,
    "kendalltau": lambda x, y: ranks.kendalltau(x, y, **RAISE).statistic,
    "pair_counts": lambda x, y: from_counts(ranks.pair_counts(x, y)),
    "distance": lambda x, y: from_distance(ranks.distance(x, y)),
    "normalized_distance": lambda x, y: from_distance(6 * ranks.normalized_distance(x, y)),
    "confidence_interval": lambda x, y: np.tanh(np.arctanh(ranks.confidence_interval(x, y)).mean()),
    "tables of one column": lambda x, y: ranks.correlation(column(x), column(y)),
    "kendalltau of such tables": lambda x, y: ranks.kendalltau(column(x), column(y), **RAISE).statistic,
    "columns": lambda x, y: ranks.correlation(column(x), column(y), axis=0),
    "rows": lambda x, y: ranks.correlation(row(x), row(y), axis=1),
    "rows in lists": lambda x, y: ranks.kendalltau([x], [y], axis=1, **RAISE).statistic,
    "groups": lambda x, y: ranks.correlation(group(x), group(y)),
    "groups and a vector": lambda x, y: ranks.correlation(group(x), y, axis=1),
    "rows and groups": lambda x, y: ranks.correlation(row(x), group(y), axis=1),
    "correlation_matrix": lambda x, y: ranks.correlation_matrix(column(x), column(y)),
    "kendalltau_matrix": lambda x, y: ranks.kendalltau_matrix(column(x), column(y), **RAISE).statistic,
    "pdist": lambda x, y: from_distance(ranks.pdist([x, y])),
    "cdist": lambda x, y: from_distance(ranks.cdist(row(x), row(y))),
    "cdist of groups": lambda x, y: from_distance(ranks.cdist(group(x), group(y))),
    "rolling_correlation": lambda x, y: np.asarray(ranks.rolling_correlation(x, y, 4))[-1],
    "consensus": lambda x, y: from_distance(ranks.consensus([x, y]).distance),
}


class Slip(NamedTuple):
    """Two vectors, with the patterns of the warning and the error that they must cause."""

    x: list
    y: list
    warning: str | None = None
    error: tuple[type, str] | None = None


def four(make: Callable):
    """Returns the four values that `make` gives for 1 to 4."""
    return [make(number) for number in (1, 2, 3, 4)]


NUMBERS = [1, 3, 4, 2]  # Against any rising vector, tau is 1/3.
NESTED = "holds (lists|arrays).*ranked as one value.*tuples silences"
TEXT = "holds text.*alphabet"
HITS = "ids with their scores.*scores alone"
SLIPS = {
    "numbers": Slip([0.5, 1.5, 2.5, 3.5], NUMBERS),
    "capitals beside small letters": Slip([*"ABCD"], [*"acdb"]),
    "dates as text": Slip(four("2024-01-0{}".format), NUMBERS),
    "tuples of numbers": Slip([(1, 2), (1, 3), (2, 0), (2, 1)], NUMBERS),
    "tuples with a tie-break": Slip([(1, 0.5), (1, 0.75), (2, 0.25), (3, 0.5)], NUMBERS),
    "words": Slip(["ash", "elm", "oak", "yew"], NUMBERS, TEXT),
    "numbers as text": Slip([1, 2, 3, 4], ["10", "3", "4", "2"], TEXT),
    "words in tuples": Slip([("ash", 1), ("ash", 2), ("oak", 0), ("oak", 1)], NUMBERS, TEXT),
    "hits": Slip(four(lambda id: (f"d{id}", 9.5 - id)), NUMBERS, f"{TEXT}.*{HITS}"),
    "hits with letters": Slip(list(zip("abcd", [0.5, 0.1, 0.9, 0.7], strict=True)), NUMBERS, f"{TEXT}.*{HITS}"),
    "hits with numbers": Slip(four(lambda id: (id, 9.5 - id)), NUMBERS, HITS),
    "hits with the score first": Slip(four(lambda id: (id + 0.5, f"d{9 - id}")), NUMBERS, HITS),
    "points that rise with their tie-break": Slip(four(lambda points: (points, points + 0.5)), NUMBERS),
    "lists": Slip(four(lambda value: [value, 0]), NUMBERS, NESTED),
    "arrays": Slip(four(lambda value: np.array([value, 0])), NUMBERS, NESTED),
    "series": Slip(four(lambda value: pd.Series([value, 0])), NUMBERS, NESTED),
    "standard arrays": Slip(four(lambda value: array.array("i", [value, 0])), NUMBERS, NESTED),
    "a missing value": Slip([1, 2, None, 4], NUMBERS, error=(ValueError, 'missing value at position 2.*"omit"')),
    "a NaN": Slip(NUMBERS, [1.5, math.nan, 3.0, 4.0], error=(ValueError, "missing value at position 1")),
    "missing text": Slip([None, *"bcd"], NUMBERS, error=(ValueError, "missing value at position 0")),
    "lists after a gap": Slip([None, [2], [3], [4]], NUMBERS, NESTED, (ValueError, "missing value at position 0")),
    "two lengths": Slip([1, 2, 3], NUMBERS, error=(MismatchError, "has 3 ranks and .* has 4.*from_orderings")),
}


def suits(route, slip):
    """Returns whether `route` must treat `slip` as the other routes do."""
    has_gap = slip.error is not None and "missing" in slip.error[1]
    if has_gap and route in ("consensus", "rolling_correlation"):
        return False  # These two routes allow gaps.
    if slip.warning == NESTED:
        # Lists are a further dimension within rows, and a rolling tau refuses them.
        return not route.startswith(("rows", "rolling"))
    return True


def check(route, x, y, warning=None, error=None):
    """Checks that `route` raises `error` or gives 1/3, and warns only of `warning`. Returns the warning's text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        if error:
            error_type, pattern = error
            with pytest.raises(error_type, match=pattern):
                ROUTES[route](x, y)
        else:
            assert np.asarray(ROUTES[route](x, y)).item() == pytest.approx(1 / 3)
    ours = [record for record in caught if record.category is UserWarning]
    messages = [str(record.message) for record in ours]
    if not warning:
        assert messages == []
        return None
    assert [record.filename for record in ours] == [__file__], messages
    assert re.search(warning, messages[0])
    return messages[0]


@pytest.mark.parametrize("slip", SLIPS.values(), ids=SLIPS)
@pytest.mark.parametrize("make", CONTAINERS.values(), ids=CONTAINERS)
def test_every_route_has_the_same_outcome(make, slip):
    for route in ROUTES:
        if suits(route, slip):
            print(route)  # If the test fails, the last line of its output names the route.
            check(route, make(slip.x), make(slip.y), slip.warning, slip.error)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("library", WITH_AN_INDEX)
def test_every_route_looks_at_the_index(library, route):
    make = WITH_AN_INDEX[library]
    x = make([1, 2, 3, 4], [*"pqrs"])
    for index in ("pqrs", "pqrz", "wxyz"):
        check(route, x, make(NUMBERS, [*index]))
    for index in ("srqp", "wxyp"):
        message = check(route, x, make(NUMBERS, [*index]), "different places.*reindex")
        assert ("set_axis" in message) == (library == "pandas" or "groups" in route)


def test_strings_are_rows_of_characters():
    rows = ["abc", "acb"]
    assert ranks.distance(rows, rows[::-1], axis=1).tolist() == [*ranks.pdist(rows)] * 2 == [1, 1]
    for vector in ("abc", [1, 2, 3], [*"abc"]):
        assert ranks.distance(rows, vector, axis=1).tolist() == ranks.cdist(rows, [vector]).ravel().tolist() == [0, 1]
    assert ranks.distance([[1, 2], [2, 1]], ["10", "11"], axis=1).tolist() == [0, 1], "beside rows, they are values"
    with pytest.raises(ValueError, match="no axis 1"):
        ranks.distance(pd.Categorical(rows), pd.Categorical(rows), axis=1)
    with pytest.raises(ValueError, match="no axis 1"):
        ranks.top_k_distance(["oak", "elm"], ["elm", "oak"], axis=1)


def test_text_is_judged_within_each_vector():
    rows = [[*"ABC"], [*"abc"], ["01", "02", "10"]]
    for table in (rows, np.array(rows), pl.Series(rows), pd.DataFrame(rows)):
        assert np.all(ranks.correlation(table, [1, 2, 3], axis=1) == 1)
        assert ranks.pdist(table).tolist() == [0, 0, 0]
    with pytest.warns(UserWarning, match="row 3 of x holds text"):
        ranks.correlation([*rows, ["1", "2", "10"]], [1, 2, 3], axis=1)


def test_objects_are_ordered_within_each_vector():
    rows = [[frozenset("a"), frozenset("ab"), frozenset("abc")], [frozenset("xyz"), frozenset("xy"), frozenset("x")]]
    assert ranks.correlation(rows, [1, 2, 3], axis=1).tolist() == [1, -1]
    assert ranks.pdist(rows).tolist() == [3]


@pytest.mark.parametrize("table", [np.array, pd.DataFrame, xr.DataArray, lambda rows: pl.DataFrame(np.array(rows))])
@pytest.mark.parametrize("function", [ranks.correlation, ranks.kendalltau, ranks.pair_counts])
def test_a_table_of_one_row_or_column_is_a_vector(function, table):
    expected = function([1, 2, 3, 4], NUMBERS)
    assert function(table([[1, 2, 3, 4]]), table([NUMBERS])) == expected
    assert function(table([[1], [2], [3], [4]]), NUMBERS) == expected


def test_warnings_come_before_the_counting(monkeypatch):
    """The counting function is removed, so only a warning that comes first can be raised as an error."""
    monkeypatch.delattr(ranks._pairs._core, "paired_ranks")
    for x in (["ash", "elm"], [("d1", 0.5), ("d2", 0.25)], pd.Series([1, 2], [1, 0])):
        with pytest.raises(UserWarning):
            ranks.correlation(pd.Series([1, 2]).groupby([0, 0]), [x], axis=1)
