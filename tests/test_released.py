"""What release 0.1.0 stored still opens. The file was written by that release, and must never be written again."""

import math
import operator
import pickle
from pathlib import Path

import numpy as np
import pytest

import tauseq

pytestmark = pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="the arrays are NumPy 2's")


@pytest.fixture
def stored():
    return pickle.loads((Path(__file__).parent / "data" / "version-1.pickle").read_bytes())


def test_results(stored):
    alignment = stored["alignment"]
    assert alignment == tauseq.align("abcdefx", "deabcf", unmatched="drop")
    assert (alignment.optimal, alignment.moves(), len(list(alignment.swaps()))) == (False, [(3, 5, 0, 2, 6)], 6)
    assert math.isnan(stored["empty alignment"].normalized)
    assert (type(stored["counts"]), stored["counts"]) == (tauseq.ranks.PairCounts, (2, 8, 5, 5, 1))


def test_exceptions(stored):
    assert (type(stored["mismatch"]), stored["mismatch"]._surplus) == (tauseq.MismatchError, (0, 2, 1))
    assert (type(stored["limit"]), str(stored["limit"]).startswith("a has more than")) == (tauseq.LimitError, True)


def test_functions(stored):
    assert len(stored["functions"]) == 22
    for name, function in stored["functions"].items():
        assert function is operator.attrgetter(name.removeprefix("tauseq."))(tauseq)
