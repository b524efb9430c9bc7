"""Each fault happens in a child process, so that a crash or a hang fails one test."""

import os
import re
import sys

import pytest

from support import IS_FREE_THREADED, in_child

pytestmark = pytest.mark.slow
needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's count of a process's memory")
needs_gil = pytest.mark.skipif(IS_FREE_THREADED, reason="without the GIL, nothing stops a resize that has begun")


@pytest.fixture(scope="module")
def memory_limits():
    limit = "import resource as r; r.setrlimit(r.RLIMIT_AS, (2**40, -1)); print(r.getrlimit(r.RLIMIT_AS)[0])"
    if in_child(limit) != [str(2**40)]:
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
            if (child := os.fork()) != 0:
                return os.waitpid(child, 0)[1]
            field = "VmSize:" if "{limit}" == "RLIMIT_AS" else "VmData:"
            used = int(open("/proc/self/status").read().split(field)[1].split()[0]) << 10
            resource.setrlimit(resource.{limit}, (used + room, resource.RLIM_INFINITY))
            try:
                os._exit(int({call} != expected))
            except MemoryError:
                os._exit(0)

        # Where a stack of 2 MB just fits, about ten kilobytes of limits are at risk.
        print({{status_with(room) for room in range({least_megabytes} << 20, {least_megabytes + 6} << 20, 8 << 10)}})
    """
    # A fork would otherwise inherit the stacks of NumPy's threads, and the heap that is free after the first call.
    assert in_child(code, OPENBLAS_NUM_THREADS="1", MALLOC_MMAP_THRESHOLD_="131072") == ["{0}"]


@needs_proc
@pytest.mark.usefixtures("memory_limits")
def test_running_out_of_memory():
    code = """
        import resource
        n = 3_000_000
        ids = np.random.default_rng(0).integers(2**62, size=n)
        words, text, rows = list(map(str, range(n))), "ab" * n, np.tile(np.arange(3), (100_000, 1))
        prices = ids % 1000 / 8
        prose, marks = "é " * n, "a" + "\\u0301\\u0323" * n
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
    code = f"""
        n, rng = 2_000_000, np.random.default_rng(0)
        a = {values}
        b = rng.permutation(a)
        kilobytes = lambda name: int(open("/proc/self/status").read().split(name)[1].split()[0])
        open("/proc/self/clear_refs", "w").write("5")
        before = kilobytes("VmRSS:")
        tauseq.distance(a, b, algorithm="{algorithm}")
        print((kilobytes("VmHWM:") - before) * 1024 / n)
    """
    assert 4 < float(*in_child(code, MALLOC_MMAP_THRESHOLD_="131072")) <= limit


# The call may fail, but not by a crash, a panic or a hang.
SURVIVE = """
        def survive(call):
            try:
                return call()
            except (ValueError, TypeError, RuntimeError, IndexError) as error:
                return error
"""


def test_changes_by_the_elements_themselves():
    code = """
        import random
        random.seed(0)

        def meddle(*_):
            victim = random.choice([a, b])
            random.choice([victim.clear, victim.reverse, lambda: victim.extend([None] * 50)])()
            return random.randrange(2)

        Meddler = type("Meddler", (), dict.fromkeys(["__hash__", "__eq__", "__lt__"], meddle))
        Fickle = type("Fickle", (), {"__lt__": lambda *_: random.random() < 0.5})
        outcomes = set()
        for kind in (Meddler, Fickle) * 20:
            for options in ({"algorithm": "hash"}, {"algorithm": "sort"}, {"key": meddle}):
                a, b = [kind() for _ in range(300)], [kind() for _ in range(300)]
                outcomes.add(type(survive(lambda: tauseq.distance(a, b, **options))))
                outcomes.add(type(survive(lambda: tauseq.inversions(a))))
        print(int in outcomes, len(outcomes) > 1)
    """
    assert in_child(SURVIVE + code) == ["True True"]


@pytest.mark.parametrize("resizes", [False, pytest.param(True, marks=needs_gil)])
def test_changes_by_another_thread(resizes):
    """Only tauseq's pin can refuse this resize, so it must be refused at least once, and work again afterwards."""
    code = f"""
        resizes = {resizes}
        n, rng, stop, refusals = 200_000, np.random.default_rng(0), threading.Event(), []
        numbers, letters, words = np.arange(n), np.array(["ab"] * n), ["a"] * n

        def meddle():
            while not stop.is_set():
                numbers[:] = rng.integers(rng.choice([4, n, 2**62]), size=len(numbers))
                letters[:] = str(rng.integers(99))
                words[:] = [str(rng.integers(9))] * int(rng.integers(n))
                for size in (int(rng.integers(n, 40 * n)), n) if resizes else ():
                    refusals.append(survive(lambda: numbers.resize(size, refcheck=False)))

        thread = threading.Thread(target=meddle, daemon=True)
        thread.start()
        outcomes = set()
        for turn in range(500):
            for algorithm in ("hash", "sort"):
                for each in (numbers, letters, words):
                    outcomes.add(type(survive(lambda: tauseq.distance(each, each, algorithm=algorithm, workers=2))))
            if turn >= 8 and any(refusals) == resizes:
                break
        stop.set()
        thread.join()
        numbers.resize(3, refcheck=False)
        print(any(refusals) == resizes, int in outcomes, outcomes <= {{int, tauseq.MismatchError, RuntimeError}})
    """
    assert in_child(SURVIVE + code) == ["True True True"]


def test_numbers_that_change_between_two_passes():
    """Runs are found in one pass and merged in another. Long vectors are sampled, searched and then sorted."""
    code = """
        n, rng, stop = 150_000, np.random.default_rng(0), threading.Event()
        times = np.sort(rng.random(n))
        shapes = [np.roll(times, n // 3), times[::-1], rng.permutation(times), rng.permutation(times).round(2)]
        shapes += [np.append(times[::2], times[1::2]), np.where(rng.random(n) < 0.5, np.nan, times)]
        numbers = times.copy()

        def meddle():
            while not stop.is_set():
                numbers[:] = shapes[rng.integers(len(shapes))]

        thread = threading.Thread(target=meddle, daemon=True)
        thread.start()
        outcomes = set()
        for _ in range(150):
            outcomes.add(type(survive(lambda: tauseq.inversions(numbers))))
            outcomes.add(type(survive(lambda: tauseq.distance(numbers, times))))
            outcomes.add(type(survive(lambda: tauseq.ranks.correlation(numbers, shapes[2]))))
            outcomes.add(type(survive(lambda: tauseq.ranks.rolling_correlation(numbers, times, 9))))
        stop.set()
        thread.join()
        print(int in outcomes, IndexError in outcomes)
    """
    assert in_child(SURVIVE + code) == ["True False"]


@pytest.mark.parametrize(
    ("setup", "call", "native"),
    [
        ("a = rng.integers(2**62, size=20_000_000)", "tauseq.distance(a, a[::-1], workers=2)", "compare"),
        ("a = rng.random(20_000_000)", "tauseq.ranks.correlation(a, a[::-1])", "plain_ranks"),
        ("a = rng.random(20_000_000).round(3)", "tauseq.ranks.correlation(a, a[::-1])", "plain_ranks"),
        ("a = rng.random(10**6)", "tauseq.ranks.rolling_correlation(a, a[::-1], 500_000)", "rolling_ranks"),
        ("a = np.tile(np.arange(10**6, dtype='i4'), 60)", "tauseq.inversions(a)", "inversions"),
        ("a = rng.random((100, 200_000))", "tauseq.ranks.confidence_interval(a, a[0], axis=1)", "paired_ranks"),
        (
            "a = [[x] for x in rng.random(150_000).tolist()]",
            "tauseq.distance(a, a, algorithm='sort')",
            "label_objects",
        ),
        ("a, b = rng.integers(20, size=(2, 600))", "tauseq.distance(a, b, unmatched='drop')", "compare"),
        ("a, b = rng.integers(4, size=(2, 10**6))", "tauseq.distance(a, b, unmatched='drop-approx')", "compare"),
        ("a = 'word ' * 10_000_000", "tauseq.compare_texts(a, a)", "split_words"),
        ("a = '<a ' + 'b=c ' * 30_000_000", "tauseq.compare_texts(a, a)", "split_words"),
        ("a = 'a' + '\\u0301\\u0323' * 10_000_000", "tauseq.compare_texts(a, a)", "split_words"),
        ("a = rng.random((3000, 2000)).argsort()", "tauseq.pdist(a, workers=2)", "matrix"),
        ("a = rng.random((200_000, 10)).argsort()", "tauseq.nearest(a, a)", "nearest"),
    ],
)
def test_ctrl_c_stops_the_call_and_other_threads_run_meanwhile(setup, call, native):
    # Nothing is timed. If the signal had waited for the native call to end, that call would not have raised.
    code = f"""
        rng, raised = np.random.default_rng(0), []
        {setup}

        def watch(frame, event, function):
            if event == "c_call" and function.__name__ == "{native}":
                threading.Timer(0.02, press_ctrl_c).start()
            if event == "c_exception":
                raised.append(function.__name__)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.setprofile(watch)
        try:
            {call}
        except KeyboardInterrupt:
            sys.setprofile(None)
            print("{native}" in raised, tauseq.distance("abc", "cba"))
    """
    assert in_child(code) == ["True 3"]


@pytest.mark.parametrize(
    "call",
    [
        "tauseq.distance(numbers, numbers, key=lambda x: x)",
        "tauseq.distance(range(200_000), range(200_000))",
        "tauseq.align(objects, others)",
        "tauseq.inversions(objects)",
        "tauseq.distance(objects, others, algorithm='sort')",
        "tauseq.max_distance(np.ma.masked_less(numbers, 9))",
        "tauseq.pdist(rows, progress=lambda done, total: done and time.sleep(0.2))",
        "tauseq.pdist(rows, workers=2, progress=lambda done, total: done and time.sleep(0.2))",
    ],
)
def test_exit_with_a_daemon_thread_inside(call):
    code = f"""
        nap, started = lambda *_: time.sleep(0.001) or 0, threading.Event()
        Slow = type("Slow", (), {{"__hash__": nap, "__lt__": nap, "__eq__": lambda *_: not nap()}})
        objects, others = ([Slow() for _ in range(20)] for _ in range(2))
        numbers, rows = list(range(200_000)), np.random.default_rng(0).random((2000, 2000)).argsort()

        class Lingering:
            # Keeps the interpreter exiting for long enough that the thread asks for the GIL.
            def __del__(self, sleep=time.sleep):
                sleep(0.3)

        def work():
            while True:
                started.set()
                {call}

        sys.modules["lingering"] = Lingering()
        threads = [threading.Thread(target=work, daemon=True) for _ in range(3)]
        for thread in threads:
            thread.start()
        started.wait()
        time.sleep(0.4)
        print([thread.is_alive() for thread in threads])
    """
    assert in_child(code) == ["[True, True, True]"]


@pytest.mark.parametrize("ending", ["one Ctrl-C", "many Ctrl-Cs", "a daemon thread"])
def test_the_program_ends_during_a_proof(ending):
    """Each step of the solver here outlasts the call, and the interpreter exits slowly enough for it to return."""
    code = f"""
        import highspy
        run, is_solving = highspy.Highs.run, threading.Event()

        def run_slowly(solver):
            is_solving.set()
            for _ in range(20):
                time.sleep(0.04)
                solver.clearSolver()
                status = run(solver)
            print("the solver has returned", flush=True)
            return status

        def interrupt():
            is_solving.wait()
            for _ in range({4 if ending == "many Ctrl-Cs" else 1}):
                time.sleep(0.1)
                press_ctrl_c()

        class Lingering:
            def __del__(self, sleep=time.sleep):
                sleep(0.3)

        highspy.Highs.run = run_slowly
        sys.modules["lingering"] = Lingering()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        rankings = np.random.default_rng(0).random((7, 300))
        prove = lambda: tauseq.ranks.consensus(rankings, exact=True)
        if {ending == "a daemon thread"}:
            threading.Thread(target=prove, daemon=True).start()
            is_solving.wait()
        else:
            threading.Thread(target=interrupt, daemon=True).start()
            try:
                prove()
            except KeyboardInterrupt:
                pass
    """
    assert in_child(code) == ["the solver has returned"]


def test_a_small_stack():
    code = """
        rng = np.random.default_rng(0)
        rows, ids = rng.random((300, 50)).argsort(), rng.integers(2**62, size=300_000)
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
        threading.stack_size(max(64 << 10, os.sysconf("SC_THREAD_STACK_MIN") if hasattr(os, "sysconf") else 0))
        for call in calls:
            # The first call may import modules, and Python needs a larger stack to compile one.
            expected, found = call(), []
            thread = threading.Thread(target=lambda: found.append(call()))
            thread.start()
            thread.join()
            print(found == [expected])
    """
    assert set(in_child(code)) == {"True"}


def test_an_array_cannot_be_resized_under_a_view_that_is_being_read():
    code = """
        a = np.random.default_rng(0).integers(4, size=2_000_000)
        view = np.lib.stride_tricks.sliding_window_view(a, 1_900_000)[5]

        def resize(*_):
            try:
                a.resize(1, refcheck=False)
            except ValueError:
                print("refused")
            raise KeyboardInterrupt

        signal.signal(signal.SIGINT, resize)
        threading.Timer(0.2, press_ctrl_c).start()
        try:
            tauseq.distance(view, view[::-2], unmatched="drop-approx")
        except KeyboardInterrupt:
            pass
    """
    assert in_child(code) == ["refused"]


@needs_gil
def test_a_standard_array_cannot_be_resized_while_it_is_read():
    code = """
        import array
        a, stop, refusals = array.array("q", np.random.default_rng(0).permutation(300_000).tobytes()), [], []

        def meddle():
            while not stop:
                try:
                    a.extend(range(100_000))
                    del a[300_000:]
                except BufferError:
                    refusals.append(True)

        thread = threading.Thread(target=meddle, daemon=True)
        thread.start()
        for _ in range(5000):
            survive(lambda: tauseq.distance(a, a))
            if refusals:
                break
        stop.append(True)
        thread.join()
        a.append(1)
        print(any(refusals))
    """
    assert in_child(SURVIVE + code) == ["True"]


def test_ctrl_c_while_an_arrays_owner_is_looked_up():
    code = """
        class Owner(bytearray):
            @property
            def base(self):
                raise KeyboardInterrupt

        a = np.ndarray(100_000, np.uint8, Owner(100_000))
        try:
            tauseq.distance(a, a[::-1])
        except KeyboardInterrupt:
            print("stopped")
    """
    assert in_child(code) == ["stopped"]


def test_progress_without_standard_error():
    assert in_child("sys.stderr = None; print(tauseq.pdist(['ab', 'ba'], progress=True))") == ["[1]"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_threads_after_a_fork():
    code = """
        a, rows = np.arange(1_000_000), np.random.default_rng(0).random((300, 600)).argsort()
        work = lambda: (tauseq.distance(a, a[::-1], workers=2), int(tauseq.pdist(rows, workers=2).sum()))
        expected = work()
        if (child := os.fork()) == 0:
            os._exit(work() != expected)
        print(os.waitpid(child, 0)[1])
    """
    assert in_child(code) == ["0"]


def test_optional_libraries_are_not_imported():
    code = """
        tauseq.distance(iter([(1,), None]), np.array([None, (1,)], object))
        print(sorted({"pandas", "polars", "pyarrow", "matplotlib", "dask", "tqdm"} & set(sys.modules)))
    """
    assert in_child(code) == ["[]"]
