"""Oracles that share nothing with the library, and ways to make input."""

import bisect
import contextlib
import itertools
import os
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

IS_FREE_THREADED = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))

# What the command's files hold unless a test says otherwise.
FIRST, SECOND = "café au lait\nthé\neau\nthé\n", "eau\nthé\ncafé au lait\nthé\n"


def search(start):
    """The fewest swaps from `start` to each of its arrangements, by breadth-first search."""
    found, queue = {start: 0}, deque([start])
    while queue:
        here = queue.popleft()
        for i in range(len(here) - 1):
            there = (*here[:i], here[i + 1], here[i], *here[i + 2 :])
            if there not in found:
                found[there] = found[here] + 1
                queue.append(there)
    return found


def bubble(a, b):
    """The pairs of elements swapped in moving each element of `b` into place. None if the contents differ."""
    rest, swaps = list(a), []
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
    """For long arrays: two stable argsorts, then SciPy's count."""
    from scipy.stats._stats import _kendall_dis

    mapping = np.empty(len(a), np.intp)
    mapping[np.argsort(a, kind="stable")] = np.argsort(b, kind="stable")
    return int(_kendall_dis(np.arange(1, len(a) + 1, dtype=np.intp), mapping + 1))


def inversions_by_scipy(a):
    return by_scipy(a, np.sort(a))


def paths_of(function, *arguments, **options):
    """The names of the paths that a call takes in the crate."""
    return _core.paths_taken(lambda: function(*arguments, **options))


def around_the_switch(path, call, low=2, high=20_000):
    """The two neighbouring sizes between which `call(size)` starts or stops taking a path."""
    at_first = path in paths_of(call, low)
    assert (path in paths_of(call, high)) != at_first
    first_beyond = bisect.bisect(range(high), False, low, key=lambda size: (path in paths_of(call, size)) != at_first)
    return [first_beyond - 1, first_beyond]


def ways_to_keep(a, b):
    """Every subsequence of `a` that has as many copies of each element as both have."""
    shared = Counter(a) & Counter(b)
    options = [itertools.combinations([i for i, y in enumerate(a) if y == x], n) for x, n in shared.items()]
    return {tuple(a[i] for i in sorted(itertools.chain(*kept))) for kept in itertools.product(*options)}


def least_by_enumeration(a, b):
    return min(quadratic(x, y) for x, y in itertools.product(ways_to_keep(a, b), ways_to_keep(b, a)))


def zipf(rng, length, vocabulary=10_000):
    weights = 1 / np.arange(1, vocabulary + 1)
    return rng.choice(vocabulary, length, p=weights / weights.sum()).tolist()


def licence(name):
    """A real document, from the licences that Debian and its relatives install."""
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
    for position in rng.choice([i for i, letter in enumerate(text) if letter.isalpha()], count, replace=False):
        letters[position] = chr(ord("a") + rng.integers(26))
    return "".join(letters)


def windows(sequence, width):
    return list(zip(*(sequence[offset:] for offset in range(width)), strict=False))


@st.composite
def arrangements(draw, elements=None, count=2, max_size=40):
    first = draw(st.lists(st.integers(0, 6) if elements is None else elements, max_size=max_size))
    return [first, *(draw(st.permutations(first)) for _ in range(count - 1))]


PRELUDE = """
import ctypes, os, signal, sys, threading, time
import numpy as np
import tauseq

def press_ctrl_c():
    if sys.platform == "win32":
        # As the console sends it, to all that share it. A parent may have passed on that it is ignored.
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
    # On Windows it gets a hidden console of its own, so that its Ctrl-C spares the tests.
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
    """Six sentences of ten words, each on a line. No word is on two pages."""
    return "\n".join(" ".join(f"p{number}s{sentence}w{word}" for word in range(10)) for sentence in order)
