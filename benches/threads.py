"""How much faster two threads compare lists of strings than one. Run `python -m benches.threads` without the GIL."""

import random
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import tauseq

Pair = tuple[list[str], list[str]]

_WORDS = 200_000  # Each thread has this many words on each side.
_PASSES = 3  # A shorter round would mostly time how threads wake up.
_ROUNDS = 15
_VOCABULARY = 5000


def _words(numbers: list[int], vocabulary: list[str] | None) -> list[str]:
    """Without a `vocabulary`, each word is an object of its own, as from `str.split`."""
    if vocabulary:
        return [vocabulary[number] for number in numbers]
    return [f"word{number}" for number in numbers]


def _pairs(length: int, vocabulary: list[str] | None) -> list[Pair]:
    pairs = []
    for _ in range(_WORDS // length):
        a = random.choices(range(_VOCABULARY), k=length)
        b = random.sample(a, length)
        pairs.append((_words(a, vocabulary), _words(b, vocabulary)))
    return pairs


def _distances(pairs: list[Pair]) -> list[int]:
    return [tauseq.distance(a, b) for _ in range(_PASSES) for a, b in pairs]


def _seconds(pool: ThreadPoolExecutor, tasks: list[list[Pair]]) -> tuple[float, float]:
    """Returns how long the `tasks` take in turn, and side by side."""
    # The first look at a string may work out its hash, which must not count against whichever way is timed first.
    expected = list(map(_distances, tasks))
    ways: dict[str, Callable[[], list[list[int]]]] = {
        "in turn": lambda: pool.submit(lambda: list(map(_distances, tasks))).result(),
        "side by side": lambda: list(pool.map(_distances, tasks)),
    }
    seconds = {}
    for name in random.sample(list(ways), len(ways)):
        start = time.perf_counter()
        found = ways[name]()
        seconds[name] = time.perf_counter() - start
        assert found == expected
    return seconds["in turn"], seconds["side by side"]


def main() -> None:
    print(f"Python {sys.version}")
    vocabulary = [f"word{number}" for number in range(_VOCABULARY)]
    kinds: dict[str, Callable[[int], list[list[Pair]]]] = {
        "strings of their own": lambda length: [_pairs(length, None), _pairs(length, None)],
        "one vocabulary": lambda length: [_pairs(length, vocabulary), _pairs(length, vocabulary)],
        "the same lists": lambda length: [_pairs(length, vocabulary)] * 2,
    }
    with ThreadPoolExecutor(2) as pool:
        for title, make_tasks in kinds.items():
            for length in (20, 1000, 100_000):
                rounds = [_seconds(pool, make_tasks(length)) for _ in range(_ROUNDS)]
                median = statistics.median(alone / together for alone, together in rounds)
                # A virtual machine does not always get both of its cores, so the fastest times are compared too.
                fastest = min(alone for alone, _ in rounds) / min(together for _, together in rounds)
                print(f"{title}, lists of {length:,}: {median:.2f} in the median, {fastest:.2f} by the fastest rounds")


if __name__ == "__main__":
    main()
