"""Computing lazy collections, and refusing the lazy things that are no data yet."""

import itertools
import sys
from collections import deque
from collections.abc import Sequence, ValuesView
from numbers import Number
from types import GeneratorType
from typing import Any

from .._base.errors import warn
from . import libraries

# By library and class: what it is, and what to call first.
_UNFINISHED = {
    ("polars", "LazyFrame"): "is a LazyFrame: call .collect() first",
    ("polars", "LazyGroupBy"): "is a lazy grouping: call .agg(...) and .collect() first",
    ("polars", "Expr"): "is an expression: select it from its table first, as in table.select(expression).to_series()",
    ("narwhals", "LazyFrame"): "is a LazyFrame: call .collect() first",
    ("dask", "GroupBy"): "is a Dask grouping: call .compute() on its table first, and then .groupby(...)",
    ("pyarrow", "TableGroupBy"): 'is an Arrow grouping: call .aggregate([(column, "list")]) first',
    ("dask", "Rolling"): "is a Dask window: call .compute() on its column first",
    ("pyarrow", "Scanner"): "is an Arrow scanner: call .to_table() first",
    ("pyarrow", "Dataset"): "is an Arrow dataset: call .to_table() first",
}


def classes_of(value: object) -> list[tuple[str, str]]:
    """The library and the name of its class and of each base. That tells a class without importing its library."""
    return [(str(kind.__module__).partition(".")[0], kind.__name__) for kind in type(value).__mro__]


def check_finished(value: object, name: str) -> None:
    for kind in classes_of(value):
        if advice := _UNFINISHED.get(kind):
            raise TypeError(f"{name} {advice}")


def computed(values: Sequence[Any]) -> Sequence[Any]:
    """The values, with Dask's collections computed.

    All of a call's arguments must come here together. A merge or a shuffle puts its rows in another order each time
    that it runs, so two columns of one table belong together only within one computation.
    """
    if "dask" not in sys.modules or not any(map(_may_be_lazy, set(map(type, values)))):
        return values
    dask = libraries.if_imported("dask")
    lazy = [value for value in values if _may_be_lazy(type(value)) and dask.is_dask_collection(value)]
    _check_shuffles(lazy)
    results = dict(zip(map(id, lazy), dask.compute(*lazy), strict=True))
    return [results.get(id(value), value) for value in values]


def computed_with_rows(*arguments: Any) -> Sequence[Any]:
    """Like `computed`, for arguments that may also be lists of lazy rows."""
    if "dask" not in sys.modules:
        return arguments
    # One generator may be given twice, and can be read only once.
    distinct = {id(argument): argument for argument in arguments}
    by_id = {key: _opened(argument) for key, argument in distinct.items()}
    opened = [by_id[id(argument)] for argument in arguments]
    nests = [argument if _has_lazy_rows(argument) else [argument] for argument in opened]
    results = iter(computed([value for nest in nests for value in nest]))
    done = [list(itertools.islice(results, len(nest))) for nest in nests]
    return [rows if nest is given else rows[0] for given, nest, rows in zip(opened, nests, done, strict=True)]


def _opened(argument: Any) -> Any:
    """A generator or the like as a list, so that its rows can be seen. One of numbers stays an iterator."""
    if isinstance(argument, ValuesView | deque):
        values = list(argument)
        return values if _has_lazy_rows(values) else argument
    if not isinstance(argument, GeneratorType | map):
        return argument
    first = list(itertools.islice(argument, 1))
    rows = itertools.chain(first, argument)
    return list(rows) if _may_be_rows(first) else rows


def _may_be_rows(values: Sequence[Any]) -> bool:
    """Only a list that starts with a number is spared a look at each of its elements."""
    return len(values) > 0 and not isinstance(values[0], Number)


def _may_be_lazy(kind: type) -> bool:
    return hasattr(kind, "__dask_graph__") and hasattr(kind, "compute")


def _has_lazy_rows(argument: Any) -> bool:
    is_list = type(argument) in (list, tuple)
    return is_list and _may_be_rows(argument) and any(map(_may_be_lazy, set(map(type, argument))))


def _check_shuffles(collections: Sequence[Any]) -> None:
    """A column that has been made an array, as by `.values`, has a copy of its table's shuffle to itself."""
    if len(collections) < 2 or not any(hasattr(type(each), "chunks") for each in collections):
        return
    steps = [{key[0] if isinstance(key, tuple) else key for key in each.__dask_graph__()} for each in collections]
    shuffles = {frozenset(name for name in names if "shuffle" in str(name).lower()) for names in steps}
    if len(shuffles - {frozenset()}) > 1:
        warn(
            "these Dask arrays come from separate shuffles, so their rows may be in different orders: pass the "
            "table's columns themselves, without .values, or call .compute() on the table first"
        )
