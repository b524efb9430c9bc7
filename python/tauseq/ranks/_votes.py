"""Warnings for a consensus whose order says less than it seems to, since some items lack ranks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import shown, warn
from ._layout import Numbers


def gaps_of_items(votes: Numbers, items: int) -> NDArray[np.intp]:
    """For each item, how many votes leave it out."""
    gaps = np.zeros(items, np.intp)
    for array in votes.values if isinstance(votes.values, list) else [votes.values]:
        if array.dtype.kind == "f" and items:
            gaps += np.isnan(array).reshape(-1, items).sum(axis=0)
    return gaps


def check_all_are_ranked(votes: Numbers, gaps: NDArray[np.intp], names: Sequence[Any]) -> None:
    kind = votes.vectors.kind
    if unranked := np.flatnonzero(gaps == len(votes.vectors)).tolist():
        item = "row" if kind == "column" else "column"
        warn(
            f"no {kind} ranks the {item}s {shown([names[position] for position in unranked])}, so they come last: if "
            f"they should have ranks, check how the table was read; to silence this, leave those {item}s out"
        )
