"""Consensus: the search against the proven optimum, and both methods against their peers."""

import contextlib
import importlib
import itertools
import math
import multiprocessing
import time
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tauseq

from .paper import Row
from .timing import measure

PEER_LIMIT = 20.0  # igraph is stopped after this many seconds.
_MOST_ITEMS_FOR_QUICK_IGRAPH = 30  # The quick run has no time to wait for igraph on larger profiles.
PROFILES = [("uniform", 30), ("uniform", 50), ("Mallows", 100), ("Mallows", 500)]

_Search = Callable[[NDArray[Any]], list[int]]


def profile(kind: str, items: int, voters: int, seed: int) -> NDArray[np.int64]:
    """Returns a row for each voter, which lists the items in order.

    Mallows' model is drawn by insertion. With φ = 1 all places are equally likely, which gives uniform orderings.
    """
    rng = np.random.default_rng([items, voters, seed])
    phi = 0.95 if kind == "Mallows" else 1.0
    rows = []
    for _ in range(voters):
        row: list[int] = []
        for item in range(items):
            chances = phi ** np.arange(item + 1)
            places_from_end = rng.choice(item + 1, p=chances / chances.sum())
            row.insert(item - places_from_end, item)
        rows.append(row)
    return np.take(rng.permutation(items), rows)


def _bioconsert() -> _Search | None:
    try:
        corankco = importlib.import_module("corankco")
    except ImportError:
        return None
    # A tie costs as much as a reversal, so that breaking it never costs more.
    scheme = corankco.ScoringScheme([[0.0, 1.0, 1.0, 0.0, 1.0, 1.0], [1.0, 1.0, 0.0, 1.0, 1.0, 0.0]])

    def run(rows: NDArray[Any]) -> list[int]:
        dataset = corankco.Dataset.from_raw_list([[{item} for item in row] for row in rows.tolist()])
        found = corankco.BioConsert().compute_consensus_rankings(dataset, scheme, True).consensus_rankings[0]
        return [int(str(item)) for bucket in found for item in bucket]

    return run


def _feedback_arcs(rows: NDArray[Any], pipe: Connection) -> None:
    """Sends True on starting, and then igraph's total and its seconds. Without igraph, only False is sent."""
    with contextlib.suppress(ImportError):
        igraph = importlib.import_module("igraph")
        pipe.send(True)
        start = time.perf_counter()
        places = rows.argsort(axis=1)
        # `before[i, j]` counts the voters who put item i before item j.
        before = (places[:, :, None] < places[:, None, :]).sum(axis=0)
        arcs = np.argwhere(before > before.T)
        margins = (before - before.T)[tuple(arcs.T)]
        removed = igraph.Graph(len(before), arcs.tolist(), True).feedback_arc_set(margins.tolist(), method="ip")
        # Each pair of items costs its minority, and also its margin if the majority is overruled.
        total = np.triu(np.minimum(before, before.T)).sum() + margins[removed].sum()
        seconds = time.perf_counter() - start
        pipe.send((total, seconds))
    pipe.send(False)


def _igraph(rows: NDArray[Any], least: float, limit: float) -> float:
    """Returns igraph's seconds, or `limit` if it is stopped, or NaN if it is absent. Its total must be `least`."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_feedback_arcs, args=(rows, theirs))
    process.start()
    try:
        has_started = ours.recv()
        if not has_started:
            return math.nan
        if not ours.poll(limit):
            return limit
        total, seconds = ours.recv()
        assert total == least
        return float(seconds)
    finally:
        process.kill()
        process.join()


def _seconds_and_excess(search: _Search | None, rows: NDArray[Any], least: float) -> tuple[float, float]:
    """Returns the seconds of a peer's `search`, and the share by which its total exceeds `least`."""
    if search is None:
        return math.nan, math.nan
    start = time.perf_counter()
    ordering = search(rows)
    seconds = time.perf_counter() - start
    total = tauseq.cdist([ordering], rows).sum()
    return seconds, total / least - 1


def consensus(quick: bool) -> Iterator[Row]:
    bioconsert = _bioconsert()
    if bioconsert:
        bioconsert(profile("uniform", 5, 3, 0))  # BioConsert is compiled on first use.
    seeds = range(1 if quick else 5)
    for (kind, items), voters, seed in itertools.product(PROFILES, (7, 25), seeds):
        rows = profile(kind, items, voters, seed)
        search = measure(tauseq.consensus, [(rows,)])
        start = time.perf_counter()
        best = tauseq.consensus(rows, exact=True)
        exact_seconds = time.perf_counter() - start
        assert best.optimal
        assert best.distance == tauseq.cdist([best.ordering], rows).sum() <= search.results[0].distance
        bioconsert_seconds, bioconsert_excess = _seconds_and_excess(bioconsert, rows, best.distance)
        # igraph mostly runs to its limit, so it gets one seed.
        runs_igraph = seed == 0 and (items <= _MOST_ITEMS_FOR_QUICK_IGRAPH or not quick)
        igraph_seconds = _igraph(rows, best.distance, PEER_LIMIT) if runs_igraph else math.nan
        yield {
            "profile": f"{kind}, {items} × {voters}",
            "items": items,
            "search": search.seconds,
            "excess": search.results[0].distance / best.distance - 1,
            "bioconsert": bioconsert_seconds,
            "bioconsert excess": bioconsert_excess,
            "exact": exact_seconds,
            "igraph": igraph_seconds,
        }
