"""The result of `align`."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core


class Move(NamedTuple):
    """A passage that moved: ``a[start_a:stop_a]`` went to ``b[start_b:stop_b]``.

    ``swaps`` is the sum of the `Alignment.crossings` of the elements that moved with it.
    """

    start_a: int
    stop_a: int
    start_b: int
    stop_b: int
    swaps: int


@dataclass(frozen=True, eq=False)
class Alignment:
    """Which element of ``a`` goes where in ``b``. Made by `align`; immutable and picklable.

    Attributes
    ----------
    distance, max_distance : int
        As from the functions of these names, over the matched elements.
    normalized : float
        As from `normalized_distance`.
    matched : int
        How many elements were matched.
    mapping : ndarray of int64
        ``mapping[i]`` is where ``a[i]`` goes in ``b``, or −1 if it was dropped.
    crossings : ndarray of int64
        How many swaps ``a[i]`` takes part in; 0 if it was dropped. They add up to ``2 * distance``.
    optimal : bool
        Whether it is proven that no other way of dropping gives less. It takes no part in equality.
    """

    # The extension sets these itself, in src/python/alignment.rs.
    distance: int
    max_distance: int
    normalized: float
    matched: int
    mapping: NDArray[np.int64] = field(repr=False)
    crossings: NDArray[np.int64] = field(repr=False)
    optimal: bool = field(default=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.mapping.flags.writeable = self.crossings.flags.writeable = False

    def moves(self) -> list[Move]:
        """The passages that moved, most swaps first.

        The largest set of matched elements that do not cross stayed, and the rest moved. Those that moved together
        are one passage, also across a few dropped or stray elements. How pieces are joined may improve in later
        releases.

        Where elements repeat, the fewest swaps can tear one moved paragraph into many moves. For what moved in a
        text, use `compare_texts`: see "Reading order and moved text" in the manual.

        Examples
        --------
        >>> import tauseq
        >>> tauseq.align("abcdef", "deabcf").moves()
        [Move(start_a=3, stop_a=5, start_b=0, stop_b=2, swaps=6)]
        """
        rows = _core.find_moves(self.mapping, self.crossings).reshape(-1, len(Move._fields))
        return [Move(*row.tolist()) for row in rows]

    def swaps(self) -> Iterator[int]:
        """Yield, lazily, `distance` positions ``i`` that each mean "swap ``i`` and ``i + 1``".

        In that order, they turn the matched part of ``a`` into the matched part of ``b``.

        Examples
        --------
        >>> import tauseq
        >>> list(tauseq.align("abc", "cab").swaps())
        [1, 0]
        """
        return _core.Swaps(self.mapping)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Alignment):
            return NotImplemented
        return self._figures() == other._figures() and np.array_equal(self.mapping, other.mapping)

    def __hash__(self) -> int:
        return hash(self._figures())

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that a copy's arrays are read-only too.
        return Alignment, tuple(getattr(self, each.name) for each in fields(self))

    def _figures(self) -> tuple[int, int, int, str]:
        return self.distance, self.max_distance, self.matched, repr(self.normalized)  # As text, NaN equals NaN.
