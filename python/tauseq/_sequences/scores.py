"""The result of `scores`."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Scores:
    """The figures of each pair of a corpus. `scores` makes it, and it is immutable and picklable.

    Attributes
    ----------
    distance, max_distance, matched : ndarray of int64
        As in `Alignment`.
    normalized : ndarray of float64
        What `normalized_distance` gives. An entry is NaN if the two sequences differ and their `max_distance` is 0,
        which means that no two unequal elements were matched.
    length_a, length_b : ndarray of int64
        The number of elements on each side. With ``ngram``, it is the number of windows.
    optimal : ndarray of bool
        As in `Alignment`.
    """

    distance: NDArray[np.int64]
    max_distance: NDArray[np.int64]
    normalized: NDArray[np.float64]
    matched: NDArray[np.int64]
    length_a: NDArray[np.int64]
    length_b: NDArray[np.int64]
    optimal: NDArray[np.bool_]

    def __post_init__(self) -> None:
        for array in self.to_dict().values():
            array.flags.writeable = False

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The arrays by name, ready for ``pd.DataFrame`` or ``pl.DataFrame``."""
        return {attribute.name: getattr(self, attribute.name) for attribute in fields(self)}

    def summary(self) -> dict[str, float]:
        """The figures of the whole corpus. A figure that is undefined is NaN.

        Returns
        -------
        dict
            - ``pairs`` is the number of pairs.
            - ``distance``, ``max_distance``, ``matched``, ``length_a`` and ``length_b`` are sums over all pairs.
            - ``normalized`` is ``distance / max_distance``, so long sequences weigh more in it.
            - ``mean`` is the mean of the pairs' own ``normalized``, leaving out those that are NaN.
            - ``coverage_a`` and ``coverage_b`` are the share of each side that was matched.
        """
        summed_names = ("distance", "max_distance", "matched", "length_a", "length_b")
        sums = {name: int(getattr(self, name).sum()) for name in summed_names}
        defined_scores = self.normalized[~np.isnan(self.normalized)]
        return {
            "pairs": len(self),
            **sums,
            "normalized": ratio(sums["distance"], sums["max_distance"]),
            "mean": ratio(float(defined_scores.sum()), len(defined_scores)),
            "coverage_a": ratio(sums["matched"], sums["length_a"]),
            "coverage_b": ratio(sums["matched"], sums["length_b"]),
        }

    def __len__(self) -> int:
        return len(self.distance)

    def __repr__(self) -> str:
        form = "Scores(pairs={pairs}, distance={distance}, normalized={normalized:.4g}, matched={matched})"
        return form.format_map(self.summary())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scores):
            return NotImplemented
        # Equality ignores `optimal`, as it does for an `Alignment`.
        names = self.to_dict().keys() - {"optimal"}
        return all(np.array_equal(getattr(self, name), getattr(other, name), equal_nan=True) for name in names)

    def __hash__(self) -> int:
        return hash(self.distance.tobytes())

    def __reduce__(self) -> tuple[Any, ...]:
        # A copy is made by the constructor, so that its arrays are read-only too.
        return Scores, tuple(self.to_dict().values())


def ratio(part: float, whole: int) -> float:
    """Returns `part / whole`, or NaN if `whole` is 0."""
    return part / whole if whole else math.nan
