"""Warnings for a consensus whose order says less than it seems to, since some items lack ranks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import shown, warn
from .._consensus.result import Consensus
from ._layout import Numbers

# People read the top of a ranking, so only these places are looked at.
_LEADERS = 10
# A slide is worth a warning if it passes more than this share of the items, and at least this many.
_FAR_SHARE = 1 / 4
_FAR_PLACES = 5


def gaps_of_items(votes: Numbers, items: int) -> NDArray[np.intp] | None:
    """For each item, how many votes leave it out. None if no vote has a gap."""
    gaps = None
    for array in votes.values if isinstance(votes.values, list) else [votes.values]:
        if array.dtype.kind == "f" and np.count_nonzero(is_missing := np.isnan(array)):
            counts = is_missing.reshape(-1, items).sum(axis=0)
            gaps = counts if gaps is None else gaps + counts
    return gaps


def check_all_are_ranked(votes: Numbers, gaps: NDArray[np.intp], names: Sequence[Any]) -> None:
    kind = votes.vectors.kind
    if unranked := np.flatnonzero(gaps == len(votes.vectors)).tolist():
        item = "row" if kind == "column" else "column"
        warn(
            f"no {kind} ranks the {item}s {shown([names[position] for position in unranked])}, so they come last: if "
            f"they should have ranks, check how the table was read; to silence this, leave those {item}s out"
        )


def check_leaders(found: Consensus, has_gaps: NDArray[np.bool_]) -> None:
    """A model with one score may come first, where it could as well be 30th. `has_gaps` follows the ordering."""
    if found.places is None:
        return
    ordering = found.ordering
    doubts = []
    for place, (_, last) in enumerate(found.places[:_LEADERS].tolist()):
        slide = last - place
        if has_gaps[place] and slide > _FAR_SHARE * len(ordering) and slide >= _FAR_PLACES:
            doubts.append(f"item {shown(ordering[place])} from place {place} to {last}")
    if doubts:
        warn(
            f"some of the first items have missing values, and could slide far down at no cost: {', '.join(doubts)}, "
            "counted from 0; read the result's .places beside its ordering, or leave out the items that have few values"
        )
