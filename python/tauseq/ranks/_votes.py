"""Warnings for a consensus whose order says less than it seems to, since some items lack ranks.

A *gap* is a missing value in a vote.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import shown, warn
from .._consensus.result import Consensus
from ._layout import Numbers

# People read the top of a ranking, so only this many places at the top are checked.
_CHECKED_TOP_PLACES = 10
# A slide is worth a warning only if it passes more than this share of the items. A smaller share would catch
# more doubtful places, but would also warn of orderings that are nearly sure.
_MOST_HARMLESS_SLIDE_SHARE = 1 / 4
# A slide must also pass at least this many items, since in a short ranking a large share is only a place or two.
_FEWEST_PLACES_OF_A_FAR_SLIDE = 5


def gaps_of_items(votes: Numbers, item_count: int) -> NDArray[np.intp] | None:
    """Returns, for each item, how many votes leave the item out. Returns None if no vote has a gap."""
    arrays = votes.values if isinstance(votes.values, list) else [votes.values]
    gaps = None
    for array in arrays:
        if array.dtype.kind != "f":  # Only floats can be NaN.
            continue
        is_missing = np.isnan(array)
        if np.count_nonzero(is_missing):
            gaps_in_array = is_missing.reshape(-1, item_count).sum(axis=0)
            gaps = gaps_in_array if gaps is None else gaps + gaps_in_array
    return gaps


def check_all_are_ranked(votes: Numbers, gaps: NDArray[np.intp], item_names: Sequence[Any]) -> None:
    """Warns of the items that no vote ranks, such as the second item of [[1, None, 2], [2, None, 1]]."""
    unranked_positions = np.flatnonzero(gaps == len(votes.vectors)).tolist()
    if not unranked_positions:
        return
    unranked_names = [item_names[position] for position in unranked_positions]
    vote_kind = votes.vectors.kind
    item_kind = "row" if vote_kind == "column" else "column"
    warn(
        f"no {vote_kind} ranks the {item_kind}s {shown(unranked_names)}, so they come last: if they should have ranks, "
        f"check how the table was read; to silence this, leave those {item_kind}s out"
    )


def check_leaders(consensus: Consensus, has_gaps: NDArray[np.bool_]) -> None:
    """Warns of items at the top that have gaps, and could slide far down at no cost.

    For example, a new model has a score on only one benchmark, which lacks the better 20 of 40 other models. It beats
    the rest, so it may come first, but could as well be 21st. `has_gaps` has a flag for each place of the ordering.
    """
    if consensus.places is None:
        return
    ordering = consensus.ordering
    top_places = consensus.places[:_CHECKED_TOP_PLACES].tolist()
    doubts = []
    for place, (_, last_place) in enumerate(top_places):
        slide = last_place - place
        is_far = slide > _MOST_HARMLESS_SLIDE_SHARE * len(ordering) and slide >= _FEWEST_PLACES_OF_A_FAR_SLIDE
        if has_gaps[place] and is_far:
            doubts.append(f"item {shown(ordering[place])} from place {place} to {last_place}")
    if doubts:
        warn(
            f"some of the first items have missing values, and could slide far down at no cost: {', '.join(doubts)}, "
            "counted from 0; read the result's .places beside its ordering, or leave out the items that have few values"
        )
