"""Work in another process: for a capped kernel, which is chosen once, and for a clean count of memory."""

import contextlib
import ctypes
import math
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path


def _cap(kernel: str) -> None:
    os.environ["TAUSEQ_KERNEL"] = kernel


def child(kernel: str = "") -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, get_context("spawn"), _cap, (kernel,))


def peak_bytes(call: Callable[[], object]) -> float:
    """How far the call raises the resident memory. NaN except on Linux."""

    def read(name: str) -> int:
        return 1024 * int(Path("/proc/self/status").read_text().split(name)[1].split()[0])

    # Or the call would reuse pages left over from making its input, and seem to need fewer.
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
    try:
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return math.nan
    before = read("VmRSS:")
    call()
    return read("VmHWM:") - before
