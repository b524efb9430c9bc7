"""Calls from several threads at once. Without the GIL they truly overlap, and with it they must pass all the same."""

import pytest

import tauseq
from support import IS_FREE_THREADED, in_child, quadratic

pytestmark = pytest.mark.slow

TOGETHER = """
        def together(*functions):
            failures = []
            threading.excepthook = lambda failure: failures.append(failure.exc_value)
            threads = [threading.Thread(target=function) for function in functions]
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()
            if failures:
                raise failures[0]

        sys.setswitchinterval(1e-5)
"""

# Each expression makes a new object, so that refilling a list frees the old one.
ELEMENTS = {
    "strings": "f'word {number}'",
    "bytes": "f'word {number}'.encode()",
    "ints": "number + 10**12",
    "floats": "number + 0.5",
    "tuples": "(f'word {number}', number + 0.5)",
    "scalars": "np.float64(number)",
    "datetimes": "datetime.datetime.min + datetime.timedelta(number)",
}


@pytest.mark.skipif(not IS_FREE_THREADED, reason="needs free-threaded Python")
def test_the_import_leaves_the_gil_off(monkeypatch):
    monkeypatch.delenv("PYTHON_GIL", raising=False)
    assert in_child("print(tauseq.distance('ab', 'ba'), sys._is_gil_enabled())") == ["1 False"]


@pytest.mark.parametrize("kind", ELEMENTS)
@pytest.mark.parametrize("length", [30, 3000])
def test_a_list_that_is_refilled_with_equal_elements_keeps_its_distance(kind, length):
    """An element that is read after it was freed shows as a mismatch, a wrong number or a crash."""
    code = f"""
        import datetime

        def make(number):
            return {ELEMENTS[kind]}

        a = [make(number) for number in range({length})]
        b = [make(number) for number in reversed(range({length}))]
        is_done = threading.Event()
        found = set()

        def refill():
            while not is_done.is_set():
                for number in range({length}):
                    a[number] = make(number)

        def compare():
            try:
                for _ in range({300_000 // (length + 300)}):
                    found.add(tauseq.distance(a, b))
                    found.add(tauseq.distance(a, b, algorithm="sort"))
                    found.add(tauseq.inversions(a) + tauseq.inversions(a, reverse=True))
            finally:
                is_done.set()

        together(refill, compare)
        print(found)
    """
    assert in_child(TOGETHER + code, PYTHONMALLOC="debug") == [str({length * (length - 1) // 2})]


@pytest.mark.parametrize("length", [6, 50, 700, 9000])
def test_lists_that_change_in_every_way_give_an_exception_or_a_number(length):
    element_makers = ", ".join(f"lambda number: {expression}" for expression in ELEMENTS.values())
    code = f"""
        import datetime, random, warnings
        from tauseq import ranks
        warnings.simplefilter("ignore")
        plain_makers = [int, int, lambda number: number % 3, lambda number: -number << 40, lambda number: None]
        makers = [{element_makers}, *plain_makers]
        random.seed(0)
        a = list(range({length}))
        b = list(range({length}))
        is_done = threading.Event()
        outcomes = set()
        rows = [a, b]
        calls = [
            lambda: tauseq.distance(a, b),
            lambda: tauseq.distance(a, a, algorithm="sort"),
            lambda: tauseq.align(a, b, unmatched="drop-last").moves(),
            lambda: tauseq.distance(a, a, ngram=2),
            lambda: tauseq.weighted_distance(a, a, lambda _: 1),
            lambda: tauseq.inversions(a),
            lambda: tauseq.max_distance(a),
            lambda: tauseq.pdist(rows, unmatched="drop-last"),
            lambda: tauseq.scores(rows, rows),
            lambda: tauseq.compare_texts(a, b),
            lambda: ranks.correlation(a, b),
            lambda: ranks.correlation(rows, rows, axis=1),
            lambda: ranks.rolling_correlation(a, a, 3),
            lambda: ranks.top_k_distance(a, b),
        ]

        def meddle():
            while not is_done.is_set():
                victim = random.choice([a, b])
                make = random.choice(makers)
                size = random.choice([{length}] * 6 + [0, {length // 2}])
                victim[:] = map(make, random.sample(range(size), size))
                for _ in range(min(size, 20)):
                    make_one = random.choice([make] * 9 + plain_makers)
                    element = make_one(random.randrange(size))
                    victim[random.randrange(size)] = element
                rows[:] = [a, b, a][: random.randrange(1, 4)]

        def compare():
            try:
                for call in calls * {max(60_000 // (length + 100), 25)}:
                    try:
                        call()
                        outcomes.add("result")
                    except Exception as error:  # A panic is no Exception, and so fails the test.
                        outcomes.add("misuse of Python" if isinstance(error, SystemError) else "exception")
            finally:
                is_done.set()

        together(meddle, compare)
        print(sorted(outcomes))
    """
    assert in_child(TOGETHER + code, PYTHONMALLOC="debug") == ["['exception', 'result']"]


@pytest.mark.parametrize("padding", ["", "x" * 100])
def test_strings_with_the_same_bytes_in_other_widths_differ(padding):
    """Free-threaded Python labels copies of short strings, and takes another way for long ones."""
    words = ["\x01\x01", "\u0101", "\x00\x01\x01\x00", "\U00010100", "", "\x01", "\ud800"] * 100
    words[-1] += padding
    assert tauseq.distance(words, words[::-1]) == quadratic(words, words[::-1])


def test_threads_that_share_their_input_from_the_first_call_on():
    code = """
        import array, datetime, itertools
        from tauseq import ranks
        numbers = np.random.default_rng(0).permutation(40).tolist()
        standard = array.array("q", numbers)
        inputs = [
            standard,
            np.array(numbers),
            [f"{number:02}" for number in numbers],
            list(np.float32(numbers)),
            [datetime.date.min + datetime.timedelta(number) for number in numbers],
            [(number,) for number in numbers],
        ]
        expected = sum(x > y for x, y in itertools.combinations(numbers, 2))
        start = threading.Barrier(4)
        found = set()

        def compare():
            start.wait()
            for sequence in inputs:
                for _ in range(20_000 if sequence is standard else 300):
                    found.add(tauseq.inversions(sequence) + tauseq.distance(sequence, sequence))

        together(*[compare] * 4)
        standard.append(0)  # This fails if an export of its buffer is still counted.
        print(found == {expected})
    """
    assert in_child(TOGETHER + code) == ["True"]


def test_a_library_that_another_thread_is_still_importing(tmp_path):
    """The sleep cannot make this fail. It only keeps the library half imported while the other thread calls."""
    slow = "import sys, time\nsys.has_begun.set()\ntime.sleep(0.5)\n__getattr__ = lambda name: type(name, (), {})\n"
    (tmp_path / "pandas.py").write_text(slow)
    code = f"""
        sys.path.insert(0, {str(tmp_path)!r})
        sys.has_begun = threading.Event()

        def compare():
            sys.has_begun.wait()
            first = type("Mine", (), {{}})()
            second = type("Mine", (), {{}})()
            print(tauseq.distance([first, second], [second, first]))

        together(lambda: __import__("pandas"), compare)
    """
    assert in_child(TOGETHER + code) == ["1"]
