"""Ctrl-C, and the end of the program, in the middle of a call. Each test runs in a child process."""

import pytest

from support import in_child

pytestmark = pytest.mark.slow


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
    """Each call looks for signals many times. The presses come from a thread, which needs the GIL to send them."""
    code = f"""
        rng = np.random.default_rng(0)
        {setup}
        print(interrupt_within("{native}", lambda: {call}), tauseq.distance("abc", "cba"))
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
        "tauseq.pdist(rows, progress=report_slowly)",
        "tauseq.pdist(rows, workers=2, progress=report_slowly)",
    ],
)
def test_exit_with_a_daemon_thread_inside(call):
    """The threads never end, so the sleeps cannot fail the test. The sleeps only give a crash the time to happen."""
    code = f"""
        class Slow:
            # Each method sleeps, which releases the GIL in the middle of a call.
            def __hash__(self):
                time.sleep(0.001)
                return 0

            def __lt__(self, other):
                time.sleep(0.001)
                return 0

            def __eq__(self, other):
                time.sleep(0.001)
                return True

        def report_slowly(done, total):
            if done > 0:
                time.sleep(0.2)

        started = threading.Event()
        objects = [Slow() for _ in range(20)]
        others = [Slow() for _ in range(20)]
        numbers = list(range(200_000))
        rows = np.random.default_rng(0).random((2000, 2000)).argsort()

        class Lingering:
            # The sleep keeps the interpreter exiting for long enough that a thread asks for the GIL.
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
    """The solver's first step lasts until the interpreter has begun to exit, and must be waited for."""
    presses = {"one Ctrl-C": 1, "many Ctrl-Cs": 4, "a daemon thread": 0}[ending]
    code = f"""
        import atexit, highspy
        run = highspy.Highs.run
        is_solving = threading.Event()
        is_exiting = threading.Event()
        presses_left = {presses}

        def interrupt_a_wait(number, frame):
            # A press between two waits could land in this script, and end it with a traceback.
            global presses_left
            if presses_left > 0 and frame.f_code is threading.Condition.wait.__code__:
                presses_left -= 1
                raise KeyboardInterrupt

        def run_until_the_exit(solver):
            is_solving.set()
            while presses_left > 0:
                time.sleep(0.1)
                press_ctrl_c()
            is_exiting.wait()
            # HiGHS is at work for a while, which would abort an interpreter that went on exiting.
            for _ in range(20):
                time.sleep(0.02)
                solver.clearSolver()
                status = run(solver)
            print("the solver has returned", flush=True)
            return status

        def prove():
            tauseq.ranks.consensus(np.random.default_rng(0).random((7, 300)), exact=True)

        class Lingering:
            def __del__(self, sleep=time.sleep):
                sleep(0.3)

        highspy.Highs.run = run_until_the_exit
        sys.modules["lingering"] = Lingering()
        signal.signal(signal.SIGINT, interrupt_a_wait)
        # The handler that is registered last runs first, so `is_exiting` is set before the package's handler runs.
        atexit.register(is_exiting.set)
        if {presses} == 0:
            threading.Thread(target=prove, daemon=True).start()
            is_solving.wait()
        else:
            try:
                prove()
            except KeyboardInterrupt:
                pass
    """
    assert in_child(code) == ["the solver has returned"]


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
