"""pandas' groups, against a selection of each key's rows. `make test` runs this file on pandas 2 as well."""

import itertools

import numpy as np
import pandas as pd
import pytest

import tauseq
from tauseq import ranks

pytestmark = pytest.mark.filterwarnings("ignore:The default of observed:FutureWarning")


@pytest.fixture
def table(rng):
    size = 90
    table = pd.DataFrame(
        {
            "category": pd.Categorical(rng.choice([*"cab"], size), [*"bzac"]),
            "level": pd.Categorical(rng.choice([3, 1, np.nan], size), [3, 2, 1], ordered=True),
            "number": rng.choice([2, 1, np.nan], size),
            "word": rng.choice(["oak", "elm"], size),
            "x": rng.random(size),
            "y": rng.random(size),
        },
        index=rng.permutation(size),
    )
    # One combination of keys that are in use has no rows.
    return table[(table.category != "a") | (table.word != "oak")]


def rows_of(table, keys, values):
    """Returns the rows of `table` that have `values` in the columns `keys`. Missing values equal each other."""
    conditions = []
    for key, value in zip(keys, values, strict=True):
        if pd.isna(value):
            conditions.append(table[key].isna())
        else:
            conditions.append(table[key] == value)
    return table[np.all(conditions, axis=0)]


KEY_COLUMNS = ["category", "level", "number", "word"]
KEYS = [*itertools.permutations(KEY_COLUMNS, 1), *itertools.permutations(KEY_COLUMNS, 2)]
FLAGS = [
    {"sort": sort, "observed": observed, "dropna": dropna}
    for sort, observed, dropna in itertools.product([True, False], repeat=3)
]


@pytest.mark.parametrize("flags", FLAGS, ids=str)
@pytest.mark.parametrize("keys", [*KEYS, ("word", "category", "number")], ids="-".join)
def test_each_result_is_under_its_own_key(table, keys, flags):
    groups = table.groupby(list(keys), **flags)
    found = ranks.distance(groups.x, groups.y)
    pd.testing.assert_index_equal(found.index, groups.size().index)
    selected = [rows_of(table, keys, values) for values in found.index.to_frame().itertuples(index=False)]
    assert found.tolist() == [ranks.distance(rows.x.tolist(), rows.y.tolist()) for rows in selected]

    as_columns = table.groupby(list(keys), as_index=False, **flags)
    assert ranks.distance(as_columns.x, as_columns.y).tolist() == found.tolist()

    # The reversed table shares no index value with `table`.
    reversed_table = table[::-1].reset_index(drop=True).rename(lambda row: row + 1000)
    turned = reversed_table.groupby(list(keys), **flags)
    expected = [ranks.distance(rows.x.tolist(), rows.y.tolist()[::-1]) for rows in selected]
    assert ranks.distance(groups.x, turned.y).tolist() == expected

    in_order = [sorted(rows.x) for rows in selected]
    assert tauseq.paired(groups.x, in_order).tolist() == [tauseq.inversions(rows.x) for rows in selected]


def test_a_categorical_key_beside_another():
    table = pd.DataFrame({"c": pd.Categorical([*"aabbaabb"]), "k": [1] * 4 + [2] * 4, "x": [1, 2] * 4})
    groups = table.assign(y=[1, 2, 1, 2, 2, 1, 2, 1]).groupby(["c", "k"], sort=False)
    assert ranks.correlation(groups.x, groups.y).to_dict() == {("a", 1): 1, ("b", 1): 1, ("a", 2): -1, ("b", 2): -1}


@pytest.mark.parametrize("beside", [[], ["word"], ["category"]], ids=str)
@pytest.mark.parametrize("sort", [True, False])
def test_periods_of_times_in_no_order(rng, table, beside, sort):
    days = rng.choice([*range(28), *range(60, 120)], len(table), replace=False)  # February has no rows.
    table = table.assign(day=pd.Timestamp("2024") + pd.to_timedelta(days, "D"))
    table = table.assign(month=table.day.dt.to_period("M").dt.start_time)
    groups = table.groupby([pd.Grouper(key="day", freq="MS"), *beside], sort=sort, observed=False)
    found = ranks.distance(groups.x, groups.y)
    group_keys = found.index.to_frame().itertuples(index=False)
    selected = [rows_of(table, ["month", *beside], values) for values in group_keys]
    assert sum(map(len, selected)) == len(table)
    assert found.tolist() == [ranks.distance(rows.x.tolist(), rows.y.tolist()) for rows in selected]
