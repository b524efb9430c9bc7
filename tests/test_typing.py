"""What a user's type checker sees."""

import subprocess
import sys

import pytest

PROGRAM = """
from collections.abc import Iterator
from typing import Any, assert_type

import numpy as np
from numpy.typing import NDArray

from tauseq import ranks


class Grouped:
    ngroups = 2

    def __iter__(self) -> Iterator[Any]:
        return iter([])


def of_one_pair(x: list[float], y: NDArray[np.float64], z: list[Any], w: NDArray[Any]) -> None:
    assert_type(ranks.correlation(x, x), float)
    assert_type(ranks.correlation(y, y, variant="c", min_periods=3), float)
    assert_type(ranks.correlation(z, w, axis=None), float)
    assert_type(ranks.correlation(np.array([1, 2]), range(2)), float)
    assert_type(ranks.distance(y, x, penalty=1), float)
    assert_type(ranks.normalized_distance(w, w), float)
    assert_type(ranks.top_k_distance(["oak"], z), float)
    assert_type(ranks.kendalltau(y, w).pvalue, float)
    assert_type(ranks.kendalltau(x, z).correlation, float)
    assert_type(ranks.confidence_interval(w, y).low, float)
    tau, _ = ranks.kendalltau(x, y)
    assert_type(tau, float)


def of_many(rows: NDArray[np.float64], groups: Grouped, axis: int | None, flag: bool) -> None:
    assert_type(ranks.correlation(rows, rows, axis=1), Any)
    assert_type(ranks.distance(rows, rows, axis=axis), Any | float)
    assert_type(ranks.correlation(groups, groups), Any)
    assert_type(ranks.kendalltau(groups, groups).pvalue, Any)
    assert_type(ranks.kendalltau(rows, rows, axis=0).pvalue, Any)
    assert_type(ranks.kendalltau(rows, rows, keepdims=flag).pvalue, Any)
    assert_type(ranks.confidence_interval(rows, rows, axis=1).low, Any)


def with_bare_annotations(x: list[int]) -> tuple[ranks.Significance, ranks.ConfidenceInterval]:
    return ranks.kendalltau(x, x), ranks.confidence_interval(x, x)
"""


@pytest.mark.slow
def test_one_pair_gives_floats(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--strict", "program.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
