"""Rank vectors: ``x[i]`` is the rank or score of item ``i``, and ties are allowed.

The rest of tauseq compares *items in order*, which is another question:

>>> import tauseq
>>> tauseq.distance([0, 2, 1], [2, 0, 1]), tauseq.ranks.distance([0, 2, 1], [2, 0, 1])
(1, 3.0)
"""

from ._orderings import from_orderings
from ._vectors import PairCounts, correlation, distance, normalized_distance, pair_counts

__all__ = ["PairCounts", "correlation", "distance", "from_orderings", "normalized_distance", "pair_counts"]
