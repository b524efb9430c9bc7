"""Calls keep to their budgets of memory, and fail cleanly without it. Each test runs in a child process."""

import re
import sys

import pytest

from support import in_child

pytestmark = pytest.mark.slow
needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's count of a process's memory")
# This starts a child's code. `bytes_of` returns one of Linux's counts of the child's memory, such as "VmRSS:".
BYTES_OF = """
        def bytes_of(field):
            status = open("/proc/self/status").read()
            kilobytes = status.split(field)[1].split()[0]
            return 1024 * int(kilobytes)
"""


@pytest.fixture(scope="module")
def memory_limits():
    """Skips the test unless a process can limit its own memory."""
    code = """
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (2**40, -1))
        print(resource.getrlimit(resource.RLIMIT_AS)[0])
    """
    if in_child(code) != [str(2**40)]:
        pytest.skip("memory cannot be limited here, as under an emulator")


@needs_proc
@pytest.mark.usefixtures("memory_limits")
@pytest.mark.parametrize(
    ("limit", "call", "least_megabytes"),
    [
        ("RLIMIT_AS", "tauseq.distance(a, b, workers=2)", 8),
        ("RLIMIT_DATA", "tauseq.ranks.correlation(a, b, workers=4)", 2),
        ("RLIMIT_AS", "tauseq.pdist(rows, workers=3).sum()", 2),
    ],
)
def test_a_helper_thread_that_only_just_fits(limit, call, least_megabytes):
    """Each limit is tried in a fork, since a process keeps the stacks of its threads for the next ones."""
    code = f"""
        import resource
        rng = np.random.default_rng(0)
        a = rng.random(300_000)
        b = rng.permutation(a)
        rows = rng.random((40, 1100)).argsort()
        expected = {re.sub("workers=.", "workers=1", call)}

        def status_with(room):
            child = os.fork()
            if child != 0:
                return os.waitpid(child, 0)[1]
            field = "VmSize:" if "{limit}" == "RLIMIT_AS" else "VmData:"
            used = bytes_of(field)
            resource.setrlimit(resource.{limit}, (used + room, resource.RLIM_INFINITY))
            try:
                is_right = {call} == expected
                os._exit(0 if is_right else 1)
            except MemoryError:
                os._exit(0)

        # Where a stack of 2 MB just fits, about ten kilobytes of limits are at risk.
        rooms = range({least_megabytes} << 20, {least_megabytes + 6} << 20, 8 << 10)
        print({{status_with(room) for room in rooms}})
    """
    # A fork would otherwise inherit the stacks of NumPy's threads, and the heap that is free after the first call.
    assert in_child(BYTES_OF + code, OPENBLAS_NUM_THREADS="1", MALLOC_MMAP_THRESHOLD_="131072") == ["{0}"]


@needs_proc
@pytest.mark.usefixtures("memory_limits")
def test_running_out_of_memory():
    """Each of the 12 calls raises MemoryError under each of the 4 limits, and the package still works afterwards."""
    code = """
        import resource
        n = 3_000_000
        ids = np.random.default_rng(0).integers(2**62, size=n)
        words = list(map(str, range(n)))
        text = "ab" * n
        rows = np.tile(np.arange(3), (100_000, 1))
        prices = ids % 1000 / 8
        prose = "é " * n
        marks = "a" + "\\u0301\\u0323" * n
        calls = [
            lambda: tauseq.distance(ids, ids[::-1], workers=2),
            lambda: tauseq.distance(ids, ids[::-1], algorithm="sort"),
            lambda: tauseq.distance(words, words),
            lambda: tauseq.distance(words, words, algorithm="sort"),
            lambda: tauseq.align(text, "b" + text, unmatched="drop"),
            lambda: tauseq.compare_texts(prose, prose),
            lambda: tauseq.compare_texts(marks, marks),
            lambda: tauseq.ranks.correlation(ids, ids),
            lambda: tauseq.ranks.correlation(prices, ids),
            lambda: tauseq.ranks.rolling_correlation(ids, ids, n),
            lambda: tauseq.pdist(rows, workers=2),
            lambda: tauseq.nearest(rows, rows, 50_000),
        ]
        for megabytes in (5, 20, 30, 45):
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + (megabytes << 20), resource.RLIM_INFINITY))
            for call in calls:
                try:
                    call()
                except MemoryError:
                    print("refused", tauseq.distance("abc", "cba"))
    """
    assert in_child(code, MALLOC_ARENA_MAX="1", MALLOC_MMAP_THRESHOLD_="131072") == ["refused 3"] * 48


@needs_proc
@pytest.mark.parametrize(("values", "limit"), [("np.arange(n) % 65536 << 32", 16), ("rng.integers(2**63, size=n)", 48)])
def test_peak_memory(values, limit, algorithm):
    """A call needs at most `limit` bytes for each element of one side."""
    code = f"""
        n = 2_000_000
        rng = np.random.default_rng(0)
        a = {values}
        b = rng.permutation(a)
        # Writing 5 resets the peak, VmHWM, to the memory that is in use.
        open("/proc/self/clear_refs", "w").write("5")
        before = bytes_of("VmRSS:")
        tauseq.distance(a, b, algorithm="{algorithm}")
        print((bytes_of("VmHWM:") - before) / n)
    """
    [peak] = in_child(BYTES_OF + code, MALLOC_MMAP_THRESHOLD_="131072")
    assert 4 < float(peak) <= limit


def test_a_small_stack():
    code = """
        rng = np.random.default_rng(0)
        rows = rng.random((300, 50)).argsort()
        ids = rng.integers(2**62, size=300_000)
        letters = rng.integers(26, size=(2, 150))
        calls = [
            lambda: tauseq.pdist(rows, workers=2).sum(),
            lambda: tauseq.nearest(rows, rows, 3, normalized=True)[1].sum(),
            lambda: tauseq.distance(*letters, unmatched="drop"),
            lambda: len(tauseq.align(ids % 5, ids[9:] % 7, ngram=2, unmatched="drop-approx").moves()),
            lambda: tauseq.distance(ids, ids[::-1], workers=2) + tauseq.distance(ids, ids[::-1], algorithm="sort"),
            lambda: tauseq.inversions(list(zip(ids.tolist()))) + tauseq.max_distance(ids.astype(str)),
            lambda: tauseq.weighted_distance(ids, ids[::-1], lambda _: 1),
            lambda: tauseq.ranks.correlation(ids, ids % 9) + tauseq.ranks.correlation(ids, ids[::-1]),
            lambda: tauseq.ranks.rolling_correlation(ids, ids % 9, 30)[-1],
            lambda: tauseq.distance(np.roll(np.sort(ids), 9999), np.sort(ids)),
            lambda: tauseq.ranks.kendalltau_matrix(rows // 2, workers=2).pvalue.sum(),
            lambda: tauseq.scores(rows, rows[::-1]),
            lambda: tauseq.consensus(rows[:7], exact=True),
        ]
        least_allowed = os.sysconf("SC_THREAD_STACK_MIN") if hasattr(os, "sysconf") else 0
        threading.stack_size(max(64 << 10, least_allowed))
        for call in calls:
            # The first call may import modules, and Python needs a larger stack to compile one.
            expected = call()
            found = []
            thread = threading.Thread(target=lambda: found.append(call()))
            thread.start()
            thread.join()
            print(found == [expected])
    """
    assert set(in_child(code)) == {"True"}


@needs_proc
@pytest.mark.parametrize("share", [0.005, 0.6, 0.75, 0.9])
def test_a_dominant_value_keeps_to_the_limit_on_memory(share, algorithm):
    code = f"""
        rng = np.random.default_rng(0)
        a = rng.normal(size=10**6)
        a[: int({share} * 10**6)] = 0
        rng.shuffle(a)
        b = rng.permutation(a)
        before = bytes_of("VmRSS:")
        tauseq.distance(a, b, algorithm="{algorithm}")
        print((bytes_of("VmHWM:") - before) / len(a))
    """
    [peak] = in_child(BYTES_OF + code)
    assert float(peak) <= 48
