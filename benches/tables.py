"""Matrices of rank correlations."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas
from numpy.typing import NDArray

import tauseq

from .paper import Row
from .timing import Timing, agreed, measure_all

_RNG = np.random.default_rng(5)
KINDS = ("distinct floats", "five levels", "5% missing")


def _table(rows: int, columns: int, kind: str) -> NDArray[Any]:
    """Columns that share a common factor."""
    values = _RNG.normal(size=(rows, 1)) + _RNG.normal(size=(rows, columns))
    if kind == "five levels":
        return 1 + np.digitize(values, [-1.5, -0.5, 0.5, 1.5])
    return np.where(_RNG.random(values.shape) < 0.05, np.nan, values) if kind == "5% missing" else values


def _scaled(surplus: NDArray[Any]) -> NDArray[Any]:
    """Tau-b from the concordant pairs less the discordant ones. The diagonal has each column's untied pairs."""
    untied = np.sqrt(np.diag(surplus))
    matrix: NDArray[Any] = surplus / np.outer(untied, untied)
    return matrix


def _by_signs(frame: Any) -> NDArray[Any]:
    """A product of matrices with a row for each pair of items. Single precision is exact up to 2²⁴ of those."""
    values = np.ascontiguousarray(frame.rank().to_numpy(np.float32))
    surplus, step = np.zeros((values.shape[1],) * 2, np.float32), max(1, 5000 // len(values))
    for start in range(0, len(values) - 1, step):
        signs = np.sign(
            np.concatenate([values[row] - values[row + 1 :] for row in range(start, min(start + step, len(values)))])
        )
        surplus += signs.T @ signs
    return _scaled(surplus.astype(float))


def _by_contingency(frame: Any) -> NDArray[Any]:
    """All contingency tables as one product of indicator matrices, for the levels 1 to 5."""
    values, levels = frame.to_numpy(), np.arange(1, 6)
    indicators = (values[:, :, None] == levels).reshape(len(values), -1).astype(np.float32)
    tables = (indicators.T @ indicators).reshape(values.shape[1], 5, -1, 5).transpose(0, 2, 1, 3).astype(float)
    signs = np.sign(levels[:, None] - levels).astype(float)
    return _scaled((tables * (signs @ tables @ signs.T)).sum(axis=(2, 3)) / 2)


def matrices(quick: bool) -> Iterator[Row]:
    ours = partial(tauseq.ranks.correlation_matrix, nan_policy="omit")
    for rows, columns in ((100, 300), (2000, 50), (100_000, 6)) if quick else ((100, 1000), (2000, 200), (100_000, 20)):
        for kind in KINDS:
            inputs = [(pandas.DataFrame(_table(rows, columns, kind)),)]
            peers = {
                "pandas": lambda frame: frame.corr("kendall"),
                "signs": _by_signs if kind != "5% missing" and rows <= 2000 else None,
                "contingency": _by_contingency if kind == "five levels" else None,
            }
            timings: dict[str, Timing | None] = {"tauseq": measure_all(inputs, [ours], 9)[0]}
            for name, peer in peers.items():
                # The slow ones take seconds, and get one pass.
                timings[name] = (
                    peer
                    and measure_all(
                        inputs, [peer], 3 if name == "contingency" or (rows == 100 and name == "signs") else 0
                    )[0]
                )
            yield {"rows": rows, "columns": columns, "kind": kind, **agreed(timings, 1e-6)}
