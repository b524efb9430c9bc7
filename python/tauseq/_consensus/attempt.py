"""One attempt at a proof, on a thread of its own.

The extra thread leaves the caller's thread free to see Ctrl-C and the deadline, and to anneal. HiGHS also keeps a
scheduler for each thread that has used it. On the caller's thread, that scheduler would outlive the call and get in the
way of the user's own HiGHS.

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

# A solver that is told to stop gets this long to do so. It looks at the clock far more often, except in some steps on
# thousands of items. If it is in such a step, the caller goes on, and the solver ends by itself.
_SECONDS_TO_STOP = 0.15
# At exit, the wait for the solver is cut into pieces of this length.
_SECONDS_PER_WAIT_AT_EXIT = 0.15

_is_exiting = threading.Event()


class Attempt(threading.Thread):
    """A thread that starts with a `with` block, and is told to stop when the block ends."""

    def __init__(self, highs: Any, margins: Integers, least_saving: int, seconds_left: Callable[[], float]) -> None:
        # The thread is a daemon, so that the handler at exit can stop it if Ctrl-C kept the `with` block from doing so.
        super().__init__(name="tauseq-proof", daemon=True)
        self.result: exact.Result | None = None  # The latest result of the search.
        self.error: Exception | None = None
        self._highs = highs
        self._margins = margins
        self._least_saving = least_saving
        self._callers_seconds_left = seconds_left
        self._should_stop = False
        self._is_solving = False
        self._has_ended = threading.Event()

    def run(self) -> None:
        self._is_solving = True
        try:
            if not _is_exiting.is_set():
                for result in exact.solve(self._highs, self._margins, self._least_saving, self._seconds_left):
                    self.result = result
        except Exception as error:
            self.error = error
        finally:
            self._has_ended.set()

    def _seconds_left(self) -> float:
        """Returns the time that the solver has left. A solver is stopped by telling it that it has none."""
        if self._should_stop or _is_exiting.is_set():
            return 0
        return self._callers_seconds_left()

    def wait_for_end(self, seconds: float) -> bool:
        """Waits for the attempt to end, for at most `seconds`. Returns whether it has ended."""
        return self._has_ended.wait(seconds)

    def outlast_interruptions(self) -> None:
        """Waits until the solver has stopped, however often Ctrl-C is pressed."""
        while self._is_solving and not self._has_ended.is_set():
            with contextlib.suppress(KeyboardInterrupt):
                self._has_ended.wait(_SECONDS_PER_WAIT_AT_EXIT)

    def __enter__(self) -> "Attempt":
        try:
            self.start()
        except BaseException:
            self._should_stop = True
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._should_stop = True
        has_ended = self.wait_for_end(_SECONDS_TO_STOP)
        if has_ended:
            self.join()


@atexit.register
def _stop_all() -> None:
    _is_exiting.set()
    for thread in threading.enumerate():
        if isinstance(thread, Attempt):
            thread.outlast_interruptions()
