"""A figure for each of many short rows or groups."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas
import polars
from numpy.typing import NDArray

import tauseq
from tauseq import ranks

from . import peers
from .paper import Row
from .timing import agreed, measure_all, race

_RNG = np.random.default_rng(8)


def _related(*shape: int) -> tuple[NDArray[Any], NDArray[Any]]:
    x = _RNG.normal(size=shape)
    return x, x + _RNG.normal(size=shape)


def _row(work: str, against: str, pairs: int, ours: float, peer: float) -> Row:
    return {"work": work, "against": against, "tauseq": ours / pairs, "peer": peer / pairs}


def _along_an_axis(count: int, items: int, *, has_ties: bool) -> Iterator[Row]:
    x, y = _related(count, items)
    second = np.digitize(y, [-1, -0.3, 0.3, 1]) if has_ties else y
    inputs = [(x, second)]
    scipy = measure_all(inputs, [peers.scipy_rows], 0)[0] if peers.scipy_rows else None
    tests, taus = measure_all(inputs, [partial(ranks.kendalltau, axis=1), partial(ranks.correlation, axis=1)], 9)
    if scipy:
        np.testing.assert_allclose(tests.results[0], scipy.results[0], atol=1e-12)
        np.testing.assert_allclose(taus.results[0], scipy.results[0][0], atol=1e-12)
    shape = f"rows of {items}"
    if has_ties:
        shape += ", one side in five grades"
    scipy_seconds = scipy.seconds if scipy else np.nan
    for name, ours in (("correlation", taus), ("kendalltau", tests)):
        yield _row(f"`{name}`, {shape}", "SciPy's `axis`", count, ours.seconds, scipy_seconds)


def _by_groups(count: int, items: int) -> Row:
    def ours(frame: Any, _: Any) -> Any:
        groups = frame.groupby("query")
        return ranks.correlation(groups["x"], groups["y"]).to_numpy()

    def theirs(_: Any, frame: Any) -> Any:
        return frame.group_by("query").agg(tau=peers.polars_ds_tau("x", "y")).sort("query")["tau"].to_numpy()

    x, y = _related(count * items)
    columns = {"query": np.repeat(np.arange(count), items), "x": x, "y": y}
    inputs = [(pandas.DataFrame(columns), polars.DataFrame(columns))]
    peer = measure_all(inputs, [theirs], 1)[0] if peers.polars_ds_tau else None
    [timing] = measure_all(inputs, [ours], 9)
    times = agreed({"ours": timing, "peer": peer}, tolerance=1e-9)
    return _row(f"`correlation`, groups of {items}, grouping included", "polars-ds", count, **times)


def _against_a_loop(work: str, many: Callable[..., Any], one: Callable[..., Any], a: Any, b: Any) -> Row:
    times = race([(a, b)], rounds=3, ours=many, peer=lambda a, b: np.array(list(map(one, a, b))))
    return _row(work, "our call for each", len(a), **times)


def rows(quick: bool) -> Iterator[Row]:
    count = 2000 if quick else 20_000
    for items, has_ties in ((10, False), (50, False), (50, True)):
        yield from _along_an_axis(count, items, has_ties=has_ties)
    for items in (10, 50):
        yield _by_groups(count, items)

    ids = _RNG.integers(2**62, size=(count, 20))
    # Each side has ten of the same fifteen ids, so that the two lists overlap in part.
    lists = (_RNG.permuted(ids[:, :15], axis=1)[:, :10] for _ in range(2))
    yield _against_a_loop(
        "`top_k_distance`, ten ids", partial(ranks.top_k_distance, axis=1), ranks.top_k_distance, *lists
    )
    yield _against_a_loop("`paired`, rows of 20 ids", tauseq.paired, tauseq.distance, ids, _RNG.permuted(ids, axis=1))

    series = [(pandas.Series(x), pandas.Series(y)) for x, y in zip(*_related(1000, 10), strict=True)]
    times = race(series, tolerance=1e-9, ours=ranks.correlation, peer=peers.scipy_tau)
    yield _row("`correlation`, one call on two Series of 10", "SciPy", 1, **times)
    interval, tau = measure_all([_related(10**6)], [ranks.confidence_interval, ranks.correlation], 5)
    assert interval.results[0].low < tau.results[0] < interval.results[0].high
    yield _row("`confidence_interval`, one pair of 10⁶", "our `correlation`", 1, interval.seconds, tau.seconds)
