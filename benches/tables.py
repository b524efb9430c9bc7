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
# The product of signs has a row for each pair of items, so it is not tried on longer tables.
_MOST_ROWS_FOR_SIGNS = 2000
# On longer tables the product of signs takes seconds, and gets one pass.
_MOST_ROWS_TO_REPEAT_SIGNS = 100
# One product takes up to about this many pairs of items, which trades memory against the number of calls.
_PAIRS_IN_A_PRODUCT = 5000


def _table(rows: int, columns: int, kind: str) -> NDArray[Any]:
    """Returns columns that share a common factor."""
    values = _RNG.normal(size=(rows, 1)) + _RNG.normal(size=(rows, columns))
    if kind == "five levels":
        return 1 + np.digitize(values, [-1.5, -0.5, 0.5, 1.5])
    if kind == "5% missing":
        return np.where(_RNG.random(values.shape) < 0.05, np.nan, values)
    return values


def _scaled(surplus: NDArray[Any]) -> NDArray[Any]:
    """Returns tau-b. `surplus` has the concordant less the discordant pairs, so its diagonal has the untied pairs."""
    untied = np.sqrt(np.diag(surplus))
    matrix: NDArray[Any] = surplus / np.outer(untied, untied)
    return matrix


def _by_signs(frame: Any) -> NDArray[Any]:
    """Multiplies matrices with a row for each pair of items. Single precision is exact up to 2²⁴ pairs."""
    values = np.ascontiguousarray(frame.rank().to_numpy(np.float32))
    columns = values.shape[1]
    surplus = np.zeros((columns, columns), np.float32)
    step = max(1, _PAIRS_IN_A_PRODUCT // len(values))
    for start in range(0, len(values) - 1, step):
        rows = range(start, min(start + step, len(values)))
        signs = np.sign(np.concatenate([values[row] - values[row + 1 :] for row in rows]))
        surplus += signs.T @ signs
    return _scaled(surplus.astype(float))


def _by_contingency(frame: Any) -> NDArray[Any]:
    """Computes all contingency tables as one product of indicator matrices, for the levels 1 to 5."""
    values = frame.to_numpy()
    levels = np.arange(1, 6)
    indicators = (values[:, :, None] == levels).reshape(len(values), -1).astype(np.float32)
    tables = (indicators.T @ indicators).reshape(values.shape[1], 5, -1, 5).transpose(0, 2, 1, 3).astype(float)
    signs = np.sign(levels[:, None] - levels).astype(float)
    return _scaled((tables * (signs @ tables @ signs.T)).sum(axis=(2, 3)) / 2)


def matrices(quick: bool) -> Iterator[Row]:
    ours = partial(tauseq.ranks.correlation_matrix, nan_policy="omit")
    sizes = ((100, 300), (2000, 50), (100_000, 6)) if quick else ((100, 1000), (2000, 200), (100_000, 20))
    for rows, columns in sizes:
        for kind in KINDS:
            inputs = [(pandas.DataFrame(_table(rows, columns, kind)),)]
            timings: dict[str, Timing | None] = dict.fromkeys(("tauseq", "pandas", "signs", "contingency"))
            timings["tauseq"] = measure_all(inputs, [ours], 9)[0]
            # pandas takes seconds, and gets one pass.
            timings["pandas"] = measure_all(inputs, [lambda frame: frame.corr("kendall")], 0)[0]
            if kind != "5% missing" and rows <= _MOST_ROWS_FOR_SIGNS:
                rounds = 3 if rows <= _MOST_ROWS_TO_REPEAT_SIGNS else 0
                timings["signs"] = measure_all(inputs, [_by_signs], rounds)[0]
            if kind == "five levels":
                timings["contingency"] = measure_all(inputs, [_by_contingency], 3)[0]
            yield {"rows": rows, "columns": columns, "kind": kind, **agreed(timings, 1e-6)}
