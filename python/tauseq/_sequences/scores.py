"""The result of `scores`."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Scores:
    """The figures of each pair of a corpus. Made by `scores`; immutable and picklable.

    Attributes
    ----------
    distance, max_distance, matched : ndarray of int64
        As in `Alignment`.
    normalized : ndarray of float64
        As from `normalized_distance`: NaN where the two differ, and no two unequal elements were matched.
    length_a, length_b : ndarray of int64
        The number of elements on each side; with ``ngram``, of windows.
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
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def summary(self) -> dict[str, float]:
        """The figures of the whole corpus. What is undefined is NaN.

        Returns
        -------
        dict
            ``pairs``; the sums ``distance``, ``max_distance``, ``matched``, ``length_a`` and ``length_b``;
            ``normalized``, the ratio of the first two sums, in which long sequences weigh more; ``mean``, of the
            pairs' own ``normalized`` where that is not NaN; and ``coverage_a`` and ``coverage_b``, the matched
            share of each side.
        """
        names = ("distance", "max_distance", "matched", "length_a", "length_b")
        sums = {name: int(getattr(self, name).sum()) for name in names}
        defined = self.normalized[~np.isnan(self.normalized)]
        return {
            "pairs": len(self),
            **sums,
            "normalized": ratio(sums["distance"], sums["max_distance"]),
            "mean": ratio(float(defined.sum()), len(defined)),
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
        # As in an alignment, `optimal` takes no part.
        names = self.to_dict().keys() - {"optimal"}
        return all(np.array_equal(getattr(self, name), getattr(other, name), equal_nan=True) for name in names)

    def __hash__(self) -> int:
        return hash(self.distance.tobytes())

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that a copy's arrays are read-only too.
        return Scores, tuple(self.to_dict().values())


def ratio(part: float, whole: int) -> float:
    return part / whole if whole else math.nan
