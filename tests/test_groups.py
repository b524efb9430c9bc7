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
    tests = [table[key].isna() if pd.isna(it) else table[key] == it for key, it in zip(keys, values, strict=True)]
    return table[np.all(tests, axis=0)]


KEYS = [keys for count in (1, 2) for keys in itertools.permutations(["category", "level", "number", "word"], count)]
FLAGS = [
    dict(zip(["sort", "observed", "dropna"], it, strict=True)) for it in itertools.product([True, False], repeat=3)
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
    turned = table[::-1].reset_index(drop=True).rename(lambda row: row + 1000).groupby(list(keys), **flags)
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
    selected = [rows_of(table, ["month", *beside], it) for it in found.index.to_frame().itertuples(index=False)]
    assert sum(map(len, selected)) == len(table)
    assert found.tolist() == [ranks.distance(rows.x.tolist(), rows.y.tolist()) for rows in selected]
