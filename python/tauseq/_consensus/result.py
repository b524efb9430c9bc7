"""The result of both kinds of consensus."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import shown


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Consensus:
    """The ordering that is nearest to many inputs.

    `consensus` and `ranks.consensus` make it, and it is immutable and picklable.

    Attributes
    ----------
    distance : float
        The sum of the distances to the inputs, each times its weight.
    distances : ndarray of int64
        The distance to each input, unweighted.
    lower_bound : float
        It is proven that no ordering has a lower `distance` than this.
    optimal : bool
        Whether `distance` meets `lower_bound`. If not, the ordering may still be the best.
    places : ndarray of int64, or None
        How far each item can slide at no cost. Row ``i`` has the first and the last place, counted from 0, that
        ``ordering[i]`` can slide to. The other items keep their order, and `distance` must not be greater at any place
        on the way. Copies of one element do not pass each other. `places` is None in a result that an older release
        pickled, and if `time_limit` left no time to find the places.
    """

    _ordering: tuple[Any, ...]
    distance: float
    distances: NDArray[np.int64]
    lower_bound: float
    optimal: bool
    places: NDArray[np.int64] | None

    def __init__(
        self,
        ordering: list[Any],
        distance: float,
        distances: NDArray[np.int64],
        lower_bound: float,
        optimal: bool,
        places: NDArray[np.int64] | None = None,
    ) -> None:
        distances.flags.writeable = False
        if places is not None:
            places.flags.writeable = False
        # A frozen dataclass refuses ordinary assignment.
        vars(self).update(
            _ordering=tuple(ordering),
            distance=distance,
            distances=distances,
            lower_bound=lower_bound,
            optimal=optimal,
            places=places,
        )

    @property
    def ordering(self) -> list[Any]:
        """The elements, column positions or column names in order, as a new list."""
        return list(self._ordering)

    def __repr__(self) -> str:
        figures = f"distance={self.distance}, lower_bound={self.lower_bound}, optimal={self.optimal}"
        return f"Consensus(ordering={shown(self.ordering)}, {figures})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Consensus):
            return NotImplemented
        if (self._ordering, self.distance) != (other._ordering, other.distance):
            return False
        return np.array_equal(self.distances, other.distances)

    def __hash__(self) -> int:
        return hash(self.distance)

    def __reduce__(self) -> tuple[Any, ...]:
        # A copy is made by the constructor, so that its arrays are read-only too.
        return Consensus, (self.ordering, self.distance, self.distances, self.lower_bound, self.optimal, self.places)
