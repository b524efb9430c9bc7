"""The result of `align`."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core


class Move(NamedTuple):
    """A passage that moved: ``a[start_a:stop_a]`` went to ``b[start_b:stop_b]``.

    ``swaps`` is the sum of the `Alignment.crossings` of the elements that moved with the passage.
    """

    start_a: int
    stop_a: int
    start_b: int
    stop_b: int
    swaps: int


@dataclass(frozen=True, eq=False)
class Alignment:
    """Which element of ``a`` goes where in ``b``. `align` makes it, and it is immutable and picklable.

    Attributes
    ----------
    distance, max_distance : int
        What the functions `distance` and `max_distance` give for the matched elements.
    normalized : float
        What `normalized_distance` gives.
    matched : int
        How many elements were matched.
    mapping : ndarray of int64
        ``mapping[i]`` is where ``a[i]`` goes in ``b``, or −1 if it was dropped.
    crossings : ndarray of int64
        ``crossings[i]`` is the number of swaps that ``a[i]`` takes part in, or 0 if it was dropped. The crossings add
        up to ``2 * distance``.
    optimal : bool
        Whether it is proven that no other way of dropping gives a smaller distance. ``==`` ignores this attribute.
    """

    # The extension sets these fields itself, in src/python/alignment.rs.
    distance: int
    max_distance: int
    normalized: float
    matched: int
    mapping: NDArray[np.int64] = field(repr=False)
    crossings: NDArray[np.int64] = field(repr=False)
    optimal: bool = field(default=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.mapping.flags.writeable = False
        self.crossings.flags.writeable = False

    def moves(self) -> list[Move]:
        """The passages that moved, most swaps first.

        The largest set of matched elements that do not cross each other counts as having stayed. All other matched
        elements moved. Elements that moved together form one passage, even if a few dropped or stray elements lie
        between them. How pieces are joined may improve in later releases.

        Where elements repeat, the fewest swaps can tear one moved paragraph into many moves. To find what moved in a
        text, use `compare_texts`. See "Reading order and moved text" in the manual.

        Examples
        --------
        >>> import tauseq
        >>> tauseq.align("abcdef", "deabcf").moves()
        [Move(start_a=3, stop_a=5, start_b=0, stop_b=2, swaps=6)]
        """
        flat_fields = _core.find_moves(self.mapping, self.crossings)
        rows = flat_fields.reshape(-1, len(Move._fields))
        return [Move(*row.tolist()) for row in rows]

    def swaps(self) -> Iterator[int]:
        """Yield the swaps one at a time. Each is a position ``i``, which means "swap ``i`` and ``i + 1``".

        There are `distance` swaps. Made in that order, they turn the matched part of ``a`` into the matched part of
        ``b``.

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
        # A copy is made by the constructor, so that its arrays are read-only too.
        arguments = tuple(getattr(self, attribute.name) for attribute in fields(self))
        return Alignment, arguments

    def _figures(self) -> tuple[int, int, int, str]:
        """Returns the figures that equal alignments share. `normalized` is given as text, so that NaN equals NaN."""
        return self.distance, self.max_distance, self.matched, repr(self.normalized)
