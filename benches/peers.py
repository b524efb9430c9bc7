"""The peers that run in Python. A peer that cannot be imported is None, and is reported as skipped."""

import importlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _optional(module: str, name: str) -> Any:
    try:
        return getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError):
        return None


_kendall_dis = _optional("scipy.stats._stats", "_kendall_dis")
_scipy_tau = _optional("scipy.stats", "kendalltau")
_hyper_tau = _optional("hyper_corr", "kendalltau")


def _argsorts_and_scipy(a: NDArray[Any], b: NDArray[Any]) -> int:
    mapping = np.empty(len(a), np.intp)
    mapping[a.argsort(kind="stable")] = b.argsort(kind="stable")
    mapping += 1
    return int(_kendall_dis(np.arange(1, len(a) + 1), mapping))


def _argsort_and_scipy(a: NDArray[Any]) -> int:
    return int(_kendall_dis(np.arange(1, len(a) + 1), a.argsort(kind="stable") + 1))


Peer = Callable[..., Any] | None

numpy_scipy: Peer = _argsorts_and_scipy if _kendall_dis else None
sort_and_count: Peer = _argsort_and_scipy if _kendall_dis else None
scipy_tau: Peer = (lambda x, y: _scipy_tau(x, y)[0]) if _scipy_tau else None
hyper_corr: Peer = (lambda x, y: _hyper_tau(x, y, pvals=False)[0]) if _hyper_tau else None
scipy_rows: Peer = (lambda x, y: tuple(_scipy_tau(x, y, axis=1))) if _scipy_tau else None
sample_images = _optional("sklearn.datasets", "load_sample_images")
polars_ds_tau = _optional("polars_ds", "kendall_tau")


def levenshtein(function: str) -> Any:
    return _optional("rapidfuzz.distance.Levenshtein", function)


def one_pass(a: NDArray[Any], b: NDArray[Any]) -> object:
    """Reads both inputs once, which is the floor for any distance."""
    return a == b


def matrix_product(permutations: NDArray[Any]) -> NDArray[np.int64]:
    """Computes `pdist` through ±1 pair vectors. Single precision is exact up to 2²⁴ pairs of items."""
    count, length = permutations.shape
    places = permutations.argsort(axis=1).astype(np.int16)
    signs = np.concatenate([places[:, [item]] < places[:, item + 1 :] for item in range(length)], axis=1)
    signs = signs.astype(np.float32)
    signs *= 2
    signs -= 1
    products = signs @ signs.T
    condensed = np.concatenate([products[row, row + 1 :] for row in range(count)])
    condensed -= signs.shape[1]
    condensed *= -0.5
    return condensed.astype(np.int64)
