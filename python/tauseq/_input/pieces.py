"""Doing long work in pieces. Python looks for Ctrl-C only between its own steps, and not within one call into C."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

# The most elements that one call into C converts. Longer pieces would delay Ctrl-C, and shorter ones would take more
# calls. The extension looks for Ctrl-C by itself, so its intervals need not agree with this one.
LONGEST_PIECE = 1 << 16


def pieces(stop: int, start: int = 0) -> Iterator[slice]:
    """Yields consecutive slices that cover the positions from `start` to `stop`."""
    return (slice(first, min(first + LONGEST_PIECE, stop)) for first in range(start, stop, LONGEST_PIECE))


def mapped(function: Callable[[Any], Any], values: Sequence[Any]) -> list[Any]:
    """Returns `list(map(function, values))`, with a look for Ctrl-C between the pieces."""
    if len(values) <= LONGEST_PIECE:
        return list(map(function, values))
    results: list[Any] = []
    for piece in pieces(len(values)):
        results += map(function, values[piece])
    return results
