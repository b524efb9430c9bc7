"""Work in another process: for a capped kernel, which is chosen once, and for a clean count of memory."""

import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context


def _cap(kernel: str) -> None:
    os.environ["TAUSEQ_KERNEL"] = kernel


def child(kernel: str = "") -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, get_context("spawn"), _cap, (kernel,))
