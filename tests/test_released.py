"""What earlier releases stored still opens. Each file was written by its release, and must never be written again."""

import math
import operator
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import tauseq

pytestmark = pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="the arrays are NumPy 2's")


def stored(version):
    """Returns the dict of objects that was pickled in this `version` of the stored format."""
    return pickle.loads((Path(__file__).parent / "data" / f"version-{version}.pickle").read_bytes())


def test_results_of_version_1():
    found = stored(1)
    alignment = found["alignment"]
    assert alignment == tauseq.align("abcdefx", "deabcf", unmatched="drop")
    assert alignment.optimal is False
    assert alignment.moves() == [(3, 5, 0, 2, 6)]
    assert len(list(alignment.swaps())) == 6
    assert math.isnan(found["empty alignment"].normalized)
    assert type(found["counts"]) is tauseq.ranks.PairCounts
    assert found["counts"] == (2, 8, 5, 5, 1)


def test_results_of_version_2():
    found = stored(2)
    alignment = tauseq.align("abcdefx", "deabcf", unmatched="drop")
    expected = {
        "alignment": alignment,
        "moves": alignment.moves(),
        "scores": tauseq.scores(["abc", "xy"], ["bac", "z"], unmatched="drop"),
        "consensus": tauseq.consensus(["aabb", "abab", "bbaa"]),
        "rank consensus": tauseq.ranks.consensus([[1, 2, 3], [1, 3, 2], [2, 1, 3]]),
        "significance": tauseq.ranks.kendalltau([1, 2, 3, 4], [1, 3, 2, 4]),
        "counts": tauseq.ranks.pair_counts([1, 2, 3], [1, 3, 2]),
    }
    for name, result in expected.items():
        assert found[name] == result
        assert repr(found[name]) == repr(result)
    assert found["alignment"].optimal is True
    assert found["limit"]._limit.name == "LENGTH"
    assert found["mismatch"]._pair == (0, 1)


def test_results_of_version_3():
    found = stored(3)
    comparison = tauseq.compare_texts(
        "Then we went home. We met on a wet day!", "We met on a wet day, then we went home."
    )
    assert found["comparison"].to_dict() == comparison.to_dict()
    assert found["comparison"].to_html() == comparison.to_html()
    assert found["comparison"] == comparison
    assert found["comparison"].intact == 0.6
    assert found["passages"] == comparison.passages
    interval = tauseq.ranks.confidence_interval([1, 2, 3, 4, 5, 6], [2, 1, 4, 6, 3, 5])
    assert type(found["interval"]) is type(interval)
    assert found["interval"] == pytest.approx(interval)


def test_results_of_version_4():
    """Version 4 of the stored format is that of release 0.2.0."""
    found = stored(4)
    alignment = tauseq.align("abcdefx", "deabcf", unmatched="drop")
    comparison = tauseq.compare_texts(
        "Then we went home. We met on a wet day!", "We met on a wet day, then we went home."
    )
    expected = {
        "alignment": alignment,
        "moves": alignment.moves(),
        "scores": tauseq.scores(["abc", "xy"], ["bac", "z"], unmatched="drop"),
        "consensus": tauseq.consensus(["aabb", "abab", "bbaa"]),
        "rank consensus": tauseq.ranks.consensus([[1, 1, 2], [1, 1, 2]]),
        "counts": tauseq.ranks.pair_counts([1, 2, 3], [1, 3, 2]),
        "comparison": comparison,
        "passages": comparison.passages,
    }
    for name, result in expected.items():
        assert type(found[name]) is type(result)
        assert found[name] == result
    assert found["significance"].pvalue == pytest.approx(1 / 3)
    assert type(found["interval"]) is tauseq.ranks.ConfidenceInterval
    # Equality does not cover all that is stored.
    assert found["alignment"].optimal is True
    assert found["rank consensus"].places.tolist() == [[0, 1], [0, 1], [2, 2]]
    assert found["comparison"].intact == 0.6
    assert found["comparison"].to_html() == comparison.to_html()
    assert found["comparison of ids"].intact == 7 / 8


@pytest.mark.parametrize("version", [2, 3])
def test_a_stored_consensus_has_no_places(version):
    found = stored(version)["consensus"]
    assert found == tauseq.consensus(["aabb", "abab", "bbaa"])
    assert found.places is None
    assert pickle.loads(pickle.dumps(found)).places is None


@pytest.mark.parametrize("version", [1, 2, 4])
def test_exceptions(version):
    found = stored(version)
    assert type(found["mismatch"]) is tauseq.MismatchError
    assert found["mismatch"]._surplus == (0, 2, 1)
    assert type(found["limit"]) is tauseq.LimitError
    assert str(found["limit"]).startswith("a has more than")
    # Storing them again names no further private module, which would have to resolve for good.
    stored_again = pickle.dumps([found["mismatch"], found["limit"]])
    assert set(re.findall(rb"tauseq\._\w+", stored_again)) == {b"tauseq._errors"}


@pytest.mark.parametrize(("version", "count"), [(1, 22), (2, 27), (4, 30)])
def test_functions(version, count):
    functions = stored(version)["functions"]
    assert len(functions) == count
    for name, function in functions.items():
        assert function is operator.attrgetter(name.removeprefix("tauseq."))(tauseq)
