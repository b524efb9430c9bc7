"""Showing a person at a terminal that a slow call is still at work."""

import contextlib
import itertools
import sys
import threading
from collections.abc import Iterator


def is_watched() -> bool:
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
    line = ""
    with contextlib.suppress(OSError):  # A terminal that has gone is no reason to stop the work.
        for seconds in itertools.count(1):
            if done.wait(1):
                break
            line = f"tauseq: working, {seconds} s (Ctrl-C stops)"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
