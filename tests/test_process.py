"""The package is a good guest in its process: after a fork, without a terminal, and in what it imports."""

import os

import pytest

from support import in_child

pytestmark = pytest.mark.slow


def test_progress_without_standard_error():
    assert in_child("sys.stderr = None; print(tauseq.pdist(['ab', 'ba'], progress=True))") == ["[1]"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_threads_after_a_fork():
    code = """
        a = np.arange(1_000_000)
        rows = np.random.default_rng(0).random((300, 600)).argsort()

        def work():
            distance = tauseq.distance(a, a[::-1], workers=2)
            total = int(tauseq.pdist(rows, workers=2).sum())
            return distance, total

        expected = work()
        child = os.fork()
        if child == 0:
            os._exit(0 if work() == expected else 1)
        print(os.waitpid(child, 0)[1])
    """
    assert in_child(code) == ["0"]


def test_optional_libraries_are_not_imported():
    code = """
        tauseq.distance(iter([(1,), None]), np.array([None, (1,)], object))
        print(sorted({"pandas", "polars", "pyarrow", "matplotlib", "dask", "tqdm"} & set(sys.modules)))
    """
    assert in_child(code) == ["[]"]
