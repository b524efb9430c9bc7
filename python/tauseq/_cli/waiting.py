"""Showing a person at a terminal that a slow call is still at work."""

import contextlib
import itertools
import sys
import threading
from collections.abc import Iterator


def is_watched() -> bool:
    """Whether standard error is a terminal, where a person may be waiting."""
    return sys.stderr is not None and sys.stderr.isatty()


@contextlib.contextmanager
def ticking() -> Iterator[None]:
    """From the first second on, keeps one line of standard error up to date, and clears it at the end."""
    if not is_watched():
        yield
        return
    done = threading.Event()
    thread = threading.Thread(target=_tick, args=(done,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _tick(done: threading.Event) -> None:
    """Writes the seconds so far, once a second and always on the same line, until `done` is set."""
    line = ""
    # A terminal that has gone is no reason to stop the work.
    with contextlib.suppress(OSError):
        for seconds in itertools.count(1):
            is_done = done.wait(timeout=1)
            if is_done:
                break
            line = f"tauseq: working, {seconds} s (Ctrl-C stops)"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            blanks = " " * len(line)
            print(f"\r{blanks}\r", end="", file=sys.stderr, flush=True)
