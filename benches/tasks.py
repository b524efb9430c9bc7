"""Whole tasks: batches, dropping and the command line."""

import math
import os
import shutil
import string
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars
import pyarrow

import tauseq

from . import peers
from .beyond import zipf
from .paper import Row
from .timing import measure, measure_all, race

_RNG = np.random.default_rng(3)
# The matrix product needs a column for each pair of items, so it is tried only on shorter permutations.
TOO_LONG_FOR_THE_PRODUCT = 1000


def batches() -> Iterator[Row]:
    for count, length in ((4000, 10), (2000, 100), (130, 885), (24, 100_000)):
        inputs = [(_RNG.random((count, length)).argsort(axis=1),) for _ in range(2)]
        product = peers.matrix_product if length < TOO_LONG_FOR_THE_PRODUCT else None
        times = race(inputs, tauseq=tauseq.pdist, two=partial(tauseq.pdist, workers=2), numpy=product)
        yield {"count": count, "length": length, **times}


def anagrams() -> float:
    """Returns the seconds to find, for each of 100,000 words, the two nearest among them."""
    letters = np.array(list(string.ascii_lowercase))
    words = ["".join(letters[zipf(length, 26)]) for length in _RNG.integers(3, 12, 100_000)]
    timing = measure(partial(tauseq.nearest, k=2, unmatched="inf"), [(words, words)])
    distances = timing.results[0][1]
    assert not distances[:, 0].any(), "every word finds itself"
    return timing.seconds


def sentences(count: int) -> tuple[list[list[str]], list[list[str]]]:
    """Returns 20-word sentences, and copies with a tenth of the words replaced and the rest a little out of order."""
    vocabulary = np.array([f"w{number:x}" for number in range(10_000)], object)
    words = zipf(20 * count, 10_000).reshape(count, 20)
    order = (np.arange(20) + _RNG.normal(0, 1, words.shape)).argsort()
    copies = np.take_along_axis(words, order, axis=1)
    is_replaced = _RNG.random(words.shape) < 0.1
    replacements = zipf(words.size, 10_000).reshape(words.shape)
    copies = np.where(is_replaced, replacements, copies)
    # The sentences are split from text, so that each word is an object of its own, as in a real corpus.
    first, second = ([" ".join(row).split() for row in vocabulary[side].tolist()] for side in (words, copies))
    return first, second


def corpus() -> Row:
    """Returns the seconds for 100,000 pairs of sentences, from each kind of input."""
    lists = sentences(100_000)
    in_polars = [polars.Series(side) for side in lists]
    in_arrow = [pyarrow.array(side) for side in lists]
    paired = partial(tauseq.paired, unmatched="drop-approx")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in "ab"]
        for file, side in zip(files, lists, strict=True):
            file.write_text("".join(" ".join(words) + "\n" for words in side))
        arguments = [sys.executable, "-m", "tauseq", "--each-line", "--unmatched", "drop-approx", *map(str, files)]
        return race(
            [()],
            rounds=3,
            paired=lambda: paired(*lists).sum(),
            scores=lambda: tauseq.scores(*lists, unmatched="drop-approx").distance.sum(),
            polars=lambda: paired(*in_polars).sum(),
            arrow=lambda: paired(*in_arrow).sum(),
            command=lambda: int(subprocess.run(arguments, check=True, capture_output=True).stdout),
        )


def command() -> Row:
    """Times the command on two files of a million distinct lines. `sort` runs in the C locale, where it is fastest."""

    def run(*arguments: str | Path) -> bytes:
        output = subprocess.DEVNULL if arguments[0] == "sort" else subprocess.PIPE
        return subprocess.run(arguments, check=True, stdout=output, env=os.environ | {"LC_ALL": "C"}).stdout

    ids = _RNG.integers(2**63, size=10**6)
    orders = (ids, _RNG.permutation(ids))
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in "ab"]
        for file, order in zip(files, orders, strict=True):
            file.write_text("".join(f"event {number:x} finished\n" for number in order.tolist()))
        commands = [partial(run, sys.executable, "-m", "tauseq")]
        if shutil.which("sort"):
            commands.append(partial(run, "sort"))
        ours, *peer = measure_all([tuple(files)], commands, 5)
    assert int(ours.results[0]) == tauseq.distance(*orders)
    return {"tauseq": ours.seconds, "sort": peer[0].seconds if peer else math.nan}
