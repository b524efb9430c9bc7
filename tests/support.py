"""Oracles that share nothing with the library, and ways to make input."""

import bisect
import contextlib
import itertools
import os
import re
import subprocess
import sys
import sysconfig
import textwrap
from collections import Counter, deque
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from tauseq import _core
from tauseq._texts.words import split

IS_FREE_THREADED = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))

# The command's files hold these texts unless a test says otherwise.
FIRST = "café au lait\nthé\neau\nthé\n"
SECOND = "eau\nthé\ncafé au lait\nthé\n"


def search(start):
    """Returns the fewest swaps from `start` to each of its arrangements, by breadth-first search."""
    found = {start: 0}
    queue = deque([start])
    while queue:
        here = queue.popleft()
        for i in range(len(here) - 1):
            there = (*here[:i], here[i + 1], here[i], *here[i + 2 :])
            if there not in found:
                found[there] = found[here] + 1
                queue.append(there)
    return found


def bubble(a, b):
    """Returns the pairs that are swapped to move each element of `b` into place, or None if the contents differ."""
    rest = list(a)
    swaps = []
    for wanted in b:
        if wanted not in rest:
            return None
        swaps += [(passed, wanted) for passed in rest[: rest.index(wanted)]]
        rest.remove(wanted)
    return None if rest else swaps


def quadratic(a, b):
    swaps = bubble(a, b)
    return None if swaps is None else len(swaps)


def by_scipy(a, b):
    """Returns the distance of long arrays, by two stable argsorts and SciPy's count."""
    from scipy.stats._stats import _kendall_dis

    mapping = np.empty(len(a), np.intp)
    mapping[np.argsort(a, kind="stable")] = np.argsort(b, kind="stable")
    return int(_kendall_dis(np.arange(1, len(a) + 1, dtype=np.intp), mapping + 1))


def inversions_by_scipy(a):
    return by_scipy(a, np.sort(a))


def paths_of(function, *arguments, **options):
    """Returns the names of the paths that a call takes in the crate."""
    return _core.paths_taken(lambda: function(*arguments, **options))


def around_the_switch(path, call, low=2, high=20_000):
    """Returns the two neighbouring sizes between which `call(size)` starts or stops taking `path`."""
    is_taken_at_first = path in paths_of(call, low)

    def has_switched(size):
        return (path in paths_of(call, size)) != is_taken_at_first

    assert has_switched(high)
    first_beyond = bisect.bisect_left(range(high), True, low, key=has_switched)
    return [first_beyond - 1, first_beyond]


def ways_to_keep(a, b):
    """Returns every subsequence of `a` that has as many copies of each element as both `a` and `b` have."""
    shared = Counter(a) & Counter(b)
    choices = []
    for element, copies in shared.items():
        positions = [i for i, other in enumerate(a) if other == element]
        choices.append(itertools.combinations(positions, copies))
    subsequences = set()
    for choice in itertools.product(*choices):
        kept = sorted(itertools.chain(*choice))
        subsequences.add(tuple(a[i] for i in kept))
    return subsequences


def least_by_enumeration(a, b):
    return min(quadratic(x, y) for x, y in itertools.product(ways_to_keep(a, b), ways_to_keep(b, a)))


def zipf(rng, length, vocabulary=10_000):
    weights = 1 / np.arange(1, vocabulary + 1)
    return rng.choice(vocabulary, length, p=weights / weights.sum()).tolist()


def licence(name):
    """Returns a real document, from the licences that Debian and its relatives install."""
    path = Path("/usr/share/common-licenses", name)
    if not path.exists():
        pytest.skip("needs Debian's licence texts")
    return path.read_text("utf-8")


def has_font(character):
    from matplotlib.font_manager import findSystemFonts
    from matplotlib.ft2font import FT2Font

    for path in findSystemFonts():
        with contextlib.suppress(RuntimeError):
            if FT2Font(path).get_char_index(ord(character)):
                return True
    return False


def with_typos(rng, text, count):
    letters = list(text)
    positions = [i for i, letter in enumerate(text) if letter.isalpha()]
    for position in rng.choice(positions, count, replace=False):
        letters[position] = chr(ord("a") + rng.integers(26))
    return "".join(letters)


def windows(sequence, width):
    return list(zip(*(sequence[offset:] for offset in range(width)), strict=False))


def with_pieces_shuffled(rng, words, most_pieces):
    """Returns `words` as a list, cut into up to `most_pieces` pieces that are put in a random order."""
    cut_count = rng.integers(most_pieces)
    cuts = np.sort(rng.integers(len(words), size=cut_count))
    pieces = np.split(words, cuts)
    shuffled = []
    for index in rng.permutation(len(pieces)):
        shuffled += pieces[index].tolist()
    return shuffled


def words_of(text):
    """Returns the words of `text`, in the form in which they are compared."""
    return split(text).keys.elements()


def advised_code(call, pattern):
    """Returns the code that the TypeError of `call` recommends, which is the first group of `pattern`."""
    with pytest.raises(TypeError) as caught:
        call()
    return re.search(pattern, str(caught.value))[1]


ways = st.sampled_from(["drop", "drop-approx", "drop-last"])
four_letter_texts = st.text("abcd", max_size=11)
sentences = st.lists(st.sampled_from(["a", "the", "a word of over twelve bytes", "", None]), max_size=8)


@st.composite
def arrangements(draw, elements=None, count=2, max_size=40):
    """Draws a list, and `count` - 1 permutations of that list."""
    if elements is None:
        elements = st.integers(0, 6)
    first = draw(st.lists(elements, max_size=max_size))
    return [first, *(draw(st.permutations(first)) for _ in range(count - 1))]


# `in_child` runs this before the code that it is given.
PRELUDE = """
import ctypes, os, signal, sys, threading, time
import numpy as np
import tauseq

def press_ctrl_c():
    if sys.platform == "win32":
        # The console sends Ctrl-C to all processes that share it. A parent may have passed on that Ctrl-C is ignored.
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
        os.kill(0, signal.CTRL_C_EVENT)
    else:
        os.kill(os.getpid(), signal.SIGINT)

def interrupt_within(native_name, call, on_interrupt=lambda: None):
    '''Presses Ctrl-C until its handler has run within the extension's function `native_name`, which `call` uses.

    A press that is handled anywhere else is ignored, and `call` is repeated. So no delay can spoil the outcome.
    Returns whether the KeyboardInterrupt came out of that function.
    '''
    is_within = is_done = has_raised = False

    def profile(frame, event, function):
        nonlocal is_within, has_raised
        if event.startswith("c_") and function.__name__ == native_name:
            is_within = event == "c_call"
            has_raised = event == "c_exception"

    def handle(number, frame):
        nonlocal is_done
        # Just before and after the native function, the handler would interrupt `profile`.
        if is_within and not is_done and frame.f_code is not profile.__code__:
            is_done = True
            on_interrupt()
            raise KeyboardInterrupt

    def keep_pressing():
        while not is_done:
            time.sleep(0.005)
            if is_within:
                press_ctrl_c()

    signal.signal(signal.SIGINT, handle)
    presser = threading.Thread(target=keep_pressing, daemon=True)
    presser.start()
    sys.setprofile(profile)
    try:
        for _ in range(10):
            call()
    except KeyboardInterrupt:
        return has_raised
    finally:
        sys.setprofile(None)
        is_done = True
        presser.join()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    return False
"""


def in_child(code, **environment):
    """Runs code in a new interpreter, which must end well, and returns the lines that it printed."""
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(code)]
    # On Windows the child gets a hidden console of its own, so that its Ctrl-C spares the tests.
    options = {"env": os.environ | environment, "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0)}
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    assert "panicked" not in done.stderr
    return done.stdout.splitlines()


def write(files):
    """Writes text or bytes under each name, and makes the folders for them."""
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def page(number, order=range(6)):
    """Returns six sentences of ten words, each on a line. No word is on two pages."""
    return "\n".join(" ".join(f"p{number}s{sentence}w{word}" for word in range(10)) for sentence in order)
