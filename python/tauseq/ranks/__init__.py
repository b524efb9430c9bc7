"""Rank vectors: ``x[i]`` is the rank or score of item ``i``, and ties are allowed.

The rest of tauseq compares *items in order*. That is another question, so the same two lists give another answer:

>>> import tauseq
>>> tauseq.distance([0, 2, 1], [2, 0, 1]), tauseq.ranks.distance([0, 2, 1], [2, 0, 1])
(1, 3.0)
"""

from .._base.publish import publish as _publish
from ._consensus import consensus
from ._orderings import from_orderings, top_k_distance
from ._rolling import rolling_correlation
from ._significance import Significance
from ._tables import cdist, correlation_matrix, kendalltau_matrix, pdist
from ._vectors import (
    ConfidenceInterval,
    PairCounts,
    confidence_interval,
    correlation,
    distance,
    kendalltau,
    normalized_distance,
    pair_counts,
)

__all__ = [
    "ConfidenceInterval",
    "PairCounts",
    "Significance",
    "cdist",
    "confidence_interval",
    "consensus",
    "correlation",
    "correlation_matrix",
    "distance",
    "from_orderings",
    "kendalltau",
    "kendalltau_matrix",
    "normalized_distance",
    "pair_counts",
    "pdist",
    "rolling_correlation",
    "top_k_distance",
]

_publish(__name__)
