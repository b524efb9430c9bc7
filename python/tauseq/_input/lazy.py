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

# These classes are no data yet. Each is given by library and name, with the end of its message.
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
    """Returns the library and the name of the class of `value`, and of each base. No library is imported for this."""
    return [(str(kind.__module__).partition(".")[0], kind.__name__) for kind in type(value).__mro__]


def check_finished(value: object, name: str) -> None:
    """Refuses a query, an expression or the like, and says how to get its data."""
    for library_and_class in classes_of(value):
        if library_and_class in _UNFINISHED:
            raise TypeError(f"{name} {_UNFINISHED[library_and_class]}")


def computed(values: Sequence[Any]) -> Sequence[Any]:
    """Returns `values`, with each of Dask's collections replaced by its result.

    All of a call's arguments must come here together. A merge or a shuffle puts its rows in another order each time
    that it runs, so two columns of one table belong together only within one computation.
    """
    if "dask" not in sys.modules or not _may_have_lazy(values):
        return values
    dask = libraries.if_imported("dask")
    collections = [value for value in values if _may_be_lazy(type(value)) and dask.is_dask_collection(value)]
    _check_shuffles(collections)
    results = dask.compute(*collections)
    result_by_id = dict(zip(map(id, collections), results, strict=True))
    return [result_by_id.get(id(value), value) for value in values]


def computed_with_rows(*arguments: Any) -> Sequence[Any]:
    """Does what `computed` does, for `arguments` that may also be lists of lazy rows."""
    if "dask" not in sys.modules:
        return arguments
    opened = _each_opened_once(arguments)
    have_lazy_rows = list(map(_has_lazy_rows, opened))

    # One computation takes the rows of the arguments that have lazy rows, and the other arguments whole.
    values: list[Any] = []
    for argument, has_lazy_rows in zip(opened, have_lazy_rows, strict=True):
        if has_lazy_rows:
            values += argument
        else:
            values.append(argument)
    results = iter(computed(values))

    finished = []
    for argument, has_lazy_rows in zip(opened, have_lazy_rows, strict=True):
        if has_lazy_rows:
            finished.append(list(itertools.islice(results, len(argument))))
        else:
            finished.append(next(results))
    return finished


def _each_opened_once(arguments: Sequence[Any]) -> list[Any]:
    """Opens each of the `arguments`. A generator may be given twice, and can be read only once."""
    opened_by_id = {}
    for argument in arguments:
        if id(argument) not in opened_by_id:
            opened_by_id[id(argument)] = _opened(argument)
    return [opened_by_id[id(argument)] for argument in arguments]


def _opened(argument: Any) -> Any:
    """Returns a generator or the like as a list, so that its rows can be seen. A generator of numbers stays lazy."""
    if isinstance(argument, ValuesView | deque):
        values = list(argument)
        return values if _has_lazy_rows(values) else argument
    if not isinstance(argument, GeneratorType | map):
        return argument
    start = list(itertools.islice(argument, 1))
    whole = itertools.chain(start, argument)
    return list(whole) if _may_be_rows(start) else whole


def _may_be_rows(values: Sequence[Any]) -> bool:
    """Judges by the first of the `values`, so that a list of numbers is spared a look at each of its elements."""
    return len(values) > 0 and not isinstance(values[0], Number)


def _may_be_lazy(kind: type) -> bool:
    return hasattr(kind, "__dask_graph__") and hasattr(kind, "compute")


def _may_have_lazy(values: Sequence[Any]) -> bool:
    types = set(map(type, values))
    return any(map(_may_be_lazy, types))


def _has_lazy_rows(argument: Any) -> bool:
    return type(argument) in (list, tuple) and _may_be_rows(argument) and _may_have_lazy(argument)


def _check_shuffles(collections: Sequence[Any]) -> None:
    """Warns if the `collections` come from different shuffles, and at least one of them is an array.

    It catches `table["x"].values` beside `table["y"].values` after a merge. Each column that is made an array gets
    a copy of the table's shuffle to itself.
    """
    if len(collections) < 2:
        return
    has_array = any(hasattr(type(collection), "chunks") for collection in collections)
    if not has_array:
        return
    distinct_shuffles = set(map(_shuffle_steps, collections))
    distinct_shuffles.discard(frozenset())  # A collection that was never shuffled keeps its order.
    if len(distinct_shuffles) > 1:
        warn(
            "these Dask arrays come from separate shuffles, so their rows may be in different orders: pass the "
            "table's columns themselves, without .values, or call .compute() on the table first"
        )


def _shuffle_steps(collection: Any) -> frozenset[Any]:
    """Returns the names of the steps that shuffle in the graph of `collection`."""
    # The key of a task is the name of its step, or a tuple that starts with that name.
    names = {key[0] if isinstance(key, tuple) else key for key in collection.__dask_graph__()}
    return frozenset(name for name in names if "shuffle" in str(name).lower())
