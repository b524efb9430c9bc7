"""Whole tasks: batches, dropping and the command line."""

import math
import os
import shutil
import string
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import tauseq

from . import peers
from .beyond import zipf
from .paper import Row
from .timing import measure, measure_all, race

_RNG = np.random.default_rng(3)


def batches() -> Iterator[Row]:
    for count, length in ((4000, 10), (2000, 100), (130, 885), (24, 100_000)):
        inputs = [(_RNG.random((count, length)).argsort(axis=1),) for _ in range(2)]
        product = peers.matrix_product if length < 1000 else None
        times = race(inputs, tauseq=tauseq.pdist, two=partial(tauseq.pdist, workers=2), numpy=product)
        yield {"count": count, "length": length, **times}


def anagrams() -> float:
    """Seconds to find, for each of 100,000 words, the two nearest among them."""
    letters = np.array(list(string.ascii_lowercase))
    words = ["".join(letters[zipf(length, 26)]) for length in _RNG.integers(3, 12, 100_000)]
    timing = measure(partial(tauseq.nearest, k=2, unmatched="inf"), [(words, words)])
    assert not timing.results[0][1][:, 0].any(), "every word finds itself"
    return timing.seconds


def _edited(length: int, share: float) -> tuple[Any, Any]:
    """A text, and a copy that has lost that share of its words and gained as many."""
    text = zipf(length, 10_000)
    copy = text[_RNG.random(length) > share]
    extra = zipf(int(share * length), 10_000)
    return text, np.insert(copy, _RNG.integers(len(copy), size=len(extra)), extra)


def dropping(quick: bool) -> Iterator[Row]:
    def unrelated(a: int, b: int) -> Callable[[], tuple[Any, Any]]:
        return lambda: (zipf(a, 10_000), zipf(b, 10_000))

    cases: dict[str, tuple[int, Callable[[], Any]]] = {
        "25 words, a quarter replaced": (2000, partial(_edited, 25, 0.25)),
        "150 unrelated words": (200, unrelated(150, 150)),
        "150 against 300 unrelated words": (200, unrelated(150, 300)),
        "300 unrelated words": (10, unrelated(300, 300)),
        "600 unrelated words": (3, unrelated(600, 600)),
        "1,200 unrelated words": (3, unrelated(1200, 1200)),
        "5,000 words, 5% replaced": (10, partial(_edited, 5000, 0.05)),
        "10,000 words, 5% replaced": (10, partial(_edited, 10_000, 0.05)),
        "20,000 words, 5% replaced": (3, partial(_edited, 20_000, 0.05)),
        "100,000 words, 5% replaced": (3, partial(_edited, 100_000, 0.05)),
        "150 random letters": (10, lambda: _RNG.integers(26, size=(2, 150))),
        "300 random letters": (3, lambda: _RNG.integers(26, size=(2, 300))),
    }
    for name, (count, make) in cases.items():
        seconds, solved = [], 0
        for a, b in (make() for _ in range(math.ceil(count / 10) if quick else count)):
            start = time.perf_counter()
            try:
                least = tauseq.distance(a, b, unmatched="drop")
            except tauseq.LimitError:
                least = None
            seconds.append(time.perf_counter() - start)
            solved += least is not None
            assert least is None or least <= tauseq.distance(a, b, unmatched="drop-last")
        yield {
            "case": name,
            "solved": solved,
            "count": len(seconds),
            "median": np.median(seconds),
            "most": max(seconds),
        }


def command() -> Row:
    """Two files of a million distinct lines. `sort` runs in the C locale, where it is fastest."""

    def run(*arguments: str | Path) -> bytes:
        output = subprocess.DEVNULL if arguments[0] == "sort" else subprocess.PIPE
        return subprocess.run(arguments, check=True, stdout=output, env=os.environ | {"LC_ALL": "C"}).stdout

    ids = _RNG.integers(2**63, size=10**6)
    orders = (ids, _RNG.permutation(ids))
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in "ab"]
        for file, order in zip(files, orders, strict=True):
            file.write_text("".join(f"event {each:x} finished\n" for each in order.tolist()))
        sort = [partial(run, "sort")] if shutil.which("sort") else []
        ours, *peer = measure_all([tuple(files)], [partial(run, sys.executable, "-m", "tauseq"), *sort], 5)
    assert int(ours.results[0]) == tauseq.distance(*orders)
    return {"tauseq": ours.seconds, "sort": peer[0].seconds if peer else math.nan}
