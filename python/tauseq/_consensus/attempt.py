"""One attempt at a proof, on a thread of its own.

That leaves the caller's thread free to see Ctrl-C and the deadline, and to anneal. HiGHS also keeps a scheduler for
each thread that has used it, which would outlive the call and get in the way of the user's own HiGHS.
"""

import threading
from collections.abc import Callable
from typing import Any

from . import exact
from .relaxation import Integers

# The solver looks at the clock far more often, but for some steps on thousands of items. It then ends by itself.
_PATIENCE = 0.15


class Attempt:
    """Runs within a `with` block."""

    def __init__(self, highs: Any, margins: Integers, step: int, seconds_left: Callable[[], float]) -> None:
        self.result: exact.Result | None = None  # The latest.
        self.error: Exception | None = None
        self._is_stopped = False

        def work() -> None:
            try:
                for result in exact.solve(highs, margins, step, lambda: 0 if self._is_stopped else seconds_left()):
                    self.result = result
            except Exception as error:
                self.error = error

        self._thread = threading.Thread(target=work, name="tauseq-proof")

    def runs_for(self, seconds: float) -> bool:
        """Waits so long at most, and says whether it is still at work."""
        self._thread.join(seconds)
        return self._thread.is_alive()

    def __enter__(self) -> "Attempt":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_stopped = True
        self._thread.join(_PATIENCE)
