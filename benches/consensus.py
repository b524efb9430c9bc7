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

PEER_LIMIT = 20.0  # Seconds, after which a peer is stopped.
PROFILES = [("uniform", 30), ("uniform", 50), ("Mallows", 100), ("Mallows", 500)]


def profile(kind: str, items: int, voters: int, seed: int) -> NDArray[np.int64]:
    """A row for each voter, listing the items in order. Mallows' model has φ = 0.95, and is drawn by insertion."""
    rng, phi, rows = np.random.default_rng([items, voters, seed]), 0.95 if kind == "Mallows" else 1.0, []
    for _ in range(voters):
        row: list[int] = []
        for item in range(items):
            chances = phi ** np.arange(item + 1)
            row.insert(item - rng.choice(item + 1, p=chances / chances.sum()), item)
        rows.append(row)
    return np.take(rng.permutation(items), rows)


def _bioconsert() -> Callable[[NDArray[Any]], list[int]] | None:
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
    """Sends word that it starts, and then igraph's total and its seconds."""
    with contextlib.suppress(ImportError):
        igraph = importlib.import_module("igraph")
        pipe.send(True)
        start, places = time.perf_counter(), rows.argsort(axis=1)
        before = (places[:, :, None] < places[:, None, :]).sum(axis=0)
        arcs = np.argwhere(before > before.T)
        margins = (before - before.T)[tuple(arcs.T)]
        removed = igraph.Graph(len(before), arcs.tolist(), True).feedback_arc_set(margins.tolist(), method="ip")
        pipe.send((np.triu(np.minimum(before, before.T)).sum() + margins[removed].sum(), time.perf_counter() - start))
    pipe.send(False)


def _igraph(rows: NDArray[Any], least: float, limit: float) -> float:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_feedback_arcs, args=(rows, theirs))
    process.start()
    try:
        if not ours.recv():
            return math.nan
        total, seconds = ours.recv() if ours.poll(limit) else (least, limit)
        assert total == least
        return float(seconds)
    finally:
        process.kill()
        process.join()


def consensus(quick: bool) -> Iterator[Row]:
    bioconsert = _bioconsert()
    if bioconsert:
        bioconsert(profile("uniform", 5, 3, 0))  # It is compiled on first use.
    for (kind, items), voters, seed in itertools.product(PROFILES, (7, 25), range(1 if quick else 5)):
        rows = profile(kind, items, voters, seed)
        search = measure(tauseq.consensus, [(rows,)])
        start = time.perf_counter()
        best = tauseq.consensus(rows, exact=True)
        exact = time.perf_counter() - start
        assert best.optimal
        assert best.distance == tauseq.cdist([best.ordering], rows).sum() <= search.results[0].distance
        start = time.perf_counter()
        ordering = bioconsert(rows) if bioconsert else None
        peer = math.nan if ordering is None else time.perf_counter() - start
        yield {
            "profile": f"{kind}, {items} × {voters}",
            "items": items,
            "search": search.seconds,
            "excess": search.results[0].distance / best.distance - 1,
            "bioconsert": peer,
            "bioconsert excess": math.nan
            if ordering is None
            else tauseq.cdist([ordering], rows).sum() / best.distance - 1,
            "exact": exact,
            # It mostly runs to its limit, so it gets one seed.
            "igraph": _igraph(rows, best.distance, PEER_LIMIT)
            if seed == 0 and (items == 30 or not quick)
            else math.nan,
        }
