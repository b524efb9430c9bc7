"""Input that changes during a call may give an error, but never a crash. Each test runs in a child process."""

import sys

import pytest

from support import IS_FREE_THREADED, in_child

pytestmark = pytest.mark.slow
needs_gil = pytest.mark.skipif(IS_FREE_THREADED, reason="without the GIL, nothing stops a resize that has begun")
# This starts each child's code. A call may fail, but not by a crash, a panic or a hang.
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
            change = random.choice([victim.clear, victim.reverse, lambda: victim.extend([None] * 50)])
            change()
            return random.randrange(2)

        class Meddler:
            __hash__ = meddle
            __eq__ = meddle
            __lt__ = meddle

        class Fickle:
            def __lt__(self, other):
                return random.random() < 0.5

        outcomes = set()
        for kind in (Meddler, Fickle) * 20:
            for options in ({"algorithm": "hash"}, {"algorithm": "sort"}, {"key": meddle}):
                a = [kind() for _ in range(300)]
                b = [kind() for _ in range(300)]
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
        n = 200_000
        rng = np.random.default_rng(0)
        stop = threading.Event()
        refusals = []
        numbers = np.arange(n)
        letters = np.array(["ab"] * n)
        words = ["a"] * n

        def meddle():
            while not stop.is_set():
                numbers[:] = rng.integers(rng.choice([4, n, 2**62]), size=len(numbers))
                letters[:] = str(rng.integers(99))
                words[:] = [str(rng.integers(9))] * int(rng.integers(n))
                if resizes:
                    for size in (int(rng.integers(n, 40 * n)), n):
                        refusals.append(survive(lambda: numbers.resize(size, refcheck=False)))

        thread = threading.Thread(target=meddle, daemon=True)
        thread.start()
        outcomes = set()
        for turn in range(500):
            for algorithm in ("hash", "sort"):
                for values in (numbers, letters, words):
                    outcome = survive(lambda: tauseq.distance(values, values, algorithm=algorithm, workers=2))
                    outcomes.add(type(outcome))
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
        n = 150_000
        rng = np.random.default_rng(0)
        stop = threading.Event()
        times = np.sort(rng.random(n))
        shuffled = rng.permutation(times)
        shapes = [
            np.roll(times, n // 3),
            times[::-1],
            shuffled,
            rng.permutation(times).round(2),
            np.append(times[::2], times[1::2]),
            np.where(rng.random(n) < 0.5, np.nan, times),
        ]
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
            outcomes.add(type(survive(lambda: tauseq.ranks.correlation(numbers, shuffled))))
            outcomes.add(type(survive(lambda: tauseq.ranks.rolling_correlation(numbers, times, 9))))
        stop.set()
        thread.join()
        print(int in outcomes, IndexError in outcomes)
    """
    assert in_child(SURVIVE + code) == ["True False"]


def test_an_array_cannot_be_resized_under_a_view_that_is_being_read():
    code = """
        a = np.random.default_rng(0).integers(4, size=2_000_000)
        view = np.lib.stride_tricks.sliding_window_view(a, 1_900_000)[5]

        def resize():
            try:
                a.resize(1, refcheck=False)
            except ValueError:
                print("refused")

        interrupt_within("compare", lambda: tauseq.distance(view, view[::-2], unmatched="drop-approx"), resize)
    """
    assert in_child(code) == ["refused"]


@needs_gil
def test_a_standard_array_cannot_be_resized_while_it_is_read():
    code = """
        import array
        a = array.array("q", np.random.default_rng(0).permutation(300_000).tobytes())
        stop = threading.Event()
        refusals = []

        def meddle():
            while not stop.is_set():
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
        stop.set()
        thread.join()
        a.append(1)
        print(any(refusals))
    """
    assert in_child(SURVIVE + code) == ["True"]


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="later versions collect only between two bytecodes")
@pytest.mark.parametrize("huge", [2**64, -(2**63) - 1])
def test_no_garbage_is_collected_while_a_short_array_is_read(huge):
    """A short array is not pinned. The collector mends the list here, which shows if it runs within the call."""
    code = f"""
        import gc
        from tauseq import _core
        a = np.array([1, 2, 3])

        def compare():
            return _core.compare(int, a, b, "auto", None, 1, "raise", 0, 1)

        def mend_the_list(phase, info):
            if sys._getframe(1).f_code is compare.__code__:
                b[2] = 3

        gc.callbacks.append(mend_the_list)
        gc.set_threshold(1)
        garbage = []
        mended = 0
        for turn in range(1000):
            b = [2, 1, {huge}]
            garbage.extend([] for _ in range(turn % 3))
            try:
                compare()
                mended += 1
            except _core.Failure:
                pass
        print(mended)
    """
    assert in_child(code) == ["0"]
