"""Work in another process: for a capped kernel, which is chosen once, and for a clean count of memory."""

import contextlib
import ctypes
import math
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

# Writing this to /proc/self/clear_refs resets the peak of the resident memory.
_RESET_PEAK = "5"


def _cap(kernel: str) -> None:
    os.environ["TAUSEQ_KERNEL"] = kernel


def child(kernel: str = "") -> ProcessPoolExecutor:
    """Returns a pool of one new process, whose kernel is capped at `kernel` if that is given."""
    return ProcessPoolExecutor(1, get_context("spawn"), initializer=_cap, initargs=(kernel,))


def _status_bytes(field: str) -> int:
    status = Path("/proc/self/status").read_text()
    kibibytes = status.split(field)[1].split()[0]
    return 1024 * int(kibibytes)


def peak_bytes(call: Callable[[], object]) -> float:
    """Returns how far `call` raises the resident memory. The result is NaN except on Linux."""
    # Without trimming, `call` would reuse pages left over from making its input, and seem to need fewer.
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
    try:
        Path("/proc/self/clear_refs").write_text(_RESET_PEAK)
    except OSError:
        return math.nan
    before = _status_bytes("VmRSS:")
    call()
    return _status_bytes("VmHWM:") - before
