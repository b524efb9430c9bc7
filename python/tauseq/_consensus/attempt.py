"""One attempt at a proof, on a thread of its own.

That leaves the caller's thread free to see Ctrl-C and the deadline, and to anneal. HiGHS also keeps a scheduler for
each thread that has used it, which would outlive the call and get in the way of the user's own HiGHS.

The process aborts if Python exits while HiGHS runs. Python does not always wait for a thread: not for a daemon, not
after Ctrl-C at exit, and before 3.13 not after a `join` that was interrupted. So all waiting here is on an event, and
a handler at exit waits once more.
"""

import atexit
import contextlib
import threading
from collections.abc import Callable
from typing import Any

from . import exact
from .relaxation import Integers

# The solver looks at the clock far more often, but for some steps on thousands of items. It then ends by itself.
_PATIENCE = 0.15

_is_exiting = threading.Event()


class Attempt(threading.Thread):
    """Runs within a `with` block."""

    def __init__(self, highs: Any, margins: Integers, step: int, seconds_left: Callable[[], float]) -> None:
        # As a daemon, it is stopped by the handler at exit even if Ctrl-C has kept the `with` block from doing so.
        super().__init__(name="tauseq-proof", daemon=True)
        self.result: exact.Result | None = None  # The latest.
        self.error: Exception | None = None
        self._problem = (highs, margins, step)
        self._callers_seconds_left = seconds_left
        self._should_stop = False
        self._is_solving = False
        self._has_ended = threading.Event()

    def run(self) -> None:
        self._is_solving = True
        try:
            if not _is_exiting.is_set():
                for result in exact.solve(*self._problem, self._seconds_left):
                    self.result = result
        except Exception as error:
            self.error = error
        finally:
            self._has_ended.set()

    def _seconds_left(self) -> float:
        return 0 if self._should_stop or _is_exiting.is_set() else self._callers_seconds_left()

    def runs_for(self, seconds: float) -> bool:
        """Waits this long at most, and says whether it is still at work."""
        return not self._has_ended.wait(seconds)

    def outlast_interruptions(self) -> None:
        """Waits until the solver has stopped, however often Ctrl-C is pressed."""
        while self._is_solving and not self._has_ended.is_set():
            with contextlib.suppress(KeyboardInterrupt):
                self._has_ended.wait(_PATIENCE)

    def __enter__(self) -> "Attempt":
        try:
            self.start()
        except BaseException:
            self._should_stop = True
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._should_stop = True
        if not self.runs_for(_PATIENCE):
            self.join()


@atexit.register
def _stop_all() -> None:
    _is_exiting.set()
    for thread in threading.enumerate():
        if isinstance(thread, Attempt):
            thread.outlast_interruptions()
