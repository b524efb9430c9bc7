"""Dropping: what the exact search reaches, and what the approximation gives and costs."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import tauseq

from .beyond import zipf
from .paper import Row

_RNG = np.random.default_rng(4)
_LICENCES = Path("/usr/share/common-licenses")
_DISTINCT_WORDS = 10_000


def _edited(length: int, share: float) -> tuple[Any, Any]:
    """Returns a text, and a copy that has lost `share` of its words and gained as many."""
    text = zipf(length, _DISTINCT_WORDS)
    copy = text[_RNG.random(length) > share]
    extra = zipf(int(share * length), _DISTINCT_WORDS)
    places = _RNG.integers(len(copy), size=len(extra))
    return text, np.insert(copy, places, extra)


def _unrelated(first: int, second: int) -> tuple[Any, Any]:
    return zipf(first, _DISTINCT_WORDS), zipf(second, _DISTINCT_WORDS)


def _all_ways(a: Any, b: Any) -> Row:
    """Returns the distance and the seconds of one call with each way of dropping. A refused distance is NaN."""
    row: Row = {}
    for way in ("drop", "drop-approx", "drop-last"):
        start = time.perf_counter()
        try:
            row[way] = tauseq.distance(a, b, unmatched=way)
        except tauseq.LimitError:
            row[way] = math.nan
        row[f"{way} seconds"] = time.perf_counter() - start
    assert math.isnan(row["drop"]) or row["drop"] <= row["drop-approx"]
    assert row["drop-approx"] <= row["drop-last"]
    return row


def licences(quick: bool) -> Iterator[Row]:
    if not _LICENCES.exists():
        return
    pairs = [("GFDL-1.2", "GFDL-1.3"), ("LGPL-2", "LGPL-2.1"), ("GPL-1", "GPL-2"), ("GPL-2", "GPL-3")]
    if quick:
        pairs = pairs[:2]
    splits: dict[str, Callable[[str], Any]] = {"words": str.split, "characters": str}
    for by, split in splits.items():
        for names in pairs:
            texts = [split((_LICENCES / name).read_text("utf-8")) for name in names]
            yield {"names": ", ".join(names), "by": by, **_all_ways(*texts)}


def dropping(quick: bool) -> Iterator[Row]:
    # Each case says how many pairs it has, how to make a pair, and whether the quick run includes it.
    cases: dict[str, tuple[int, Callable[[], Any], bool]] = {
        "25 words, a quarter replaced": (2000, partial(_edited, 25, 0.25), True),
        "150 unrelated words": (200, partial(_unrelated, 150, 150), True),
        "300 unrelated words": (10, partial(_unrelated, 300, 300), True),
        "600 unrelated words": (4, partial(_unrelated, 600, 600), False),
        "1,200 unrelated words": (2, partial(_unrelated, 1200, 1200), False),
        "100,000 unrelated words": (2, partial(_unrelated, 100_000, 100_000), False),
        "5,000 words, 5% replaced": (10, partial(_edited, 5000, 0.05), True),
        "10,000 words, 5% replaced": (6, partial(_edited, 10_000, 0.05), False),
        "20,000 words, 5% replaced": (2, partial(_edited, 20_000, 0.05), False),
        "100,000 words, 5% replaced": (2, partial(_edited, 100_000, 0.05), True),
        "1,000,000 words, 5% replaced": (1, partial(_edited, 1_000_000, 0.05), False),
        "150 random letters": (10, lambda: _RNG.integers(26, size=(2, 150)), True),
        "300 random letters": (2, lambda: _RNG.integers(26, size=(2, 300)), False),
        "100,000 random letters of four": (2, lambda: _RNG.integers(4, size=(2, 100_000)), False),
    }
    for name, (count, make, is_quick) in cases.items():
        if quick and not is_quick:
            continue
        pair_count = math.ceil(count / 10) if quick else count
        pairs = [_all_ways(*make()) for _ in range(pair_count)]
        solved = [pair for pair in pairs if not math.isnan(pair["drop"])]
        least = sum(pair["drop"] for pair in solved)
        approximate = sum(pair["drop-approx"] for pair in solved)
        yield {
            "case": name,
            "solved": len(solved),
            "count": len(pairs),
            "drop": np.median([pair["drop seconds"] for pair in pairs]),
            "drop-approx": np.median([pair["drop-approx seconds"] for pair in pairs]),
            "excess": approximate / least - 1 if least else math.nan,
        }
