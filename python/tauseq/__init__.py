"""The Kendall tau sequence distance: the fewest adjacent swaps that turn one sequence into another.

>>> import tauseq
>>> tauseq.distance("abacada", "bcaaaad")
4

`compare_texts` judges reading order and finds moved text, `align` says which element went where, `scores` scores a
corpus, `cdist` and `pdist` make matrices, and `consensus` finds the ordering nearest to many. Ranks or scores of items
are compared by `tauseq.ranks`. `tauseq.plot` and `tauseq.dask` need the extras of those names. The distance is from
V. A. Cicirello, "Kendall Tau Sequence Distance", arXiv:1905.02752.
"""

from . import _core
from . import dask as dask
from . import plot as plot
from . import ranks as ranks
from ._alignment import Alignment, Move
from ._batch import cdist, nearest, paired, pdist, scores
from ._consensus import Consensus, consensus
from ._errors import LimitError, MismatchError
from ._pair import align, distance, inversions, kernel, max_distance, normalized_distance, weighted_distance
from ._publish import publish as _publish
from ._scores import Scores
from ._texts.comparison import Passage, TextComparison, compare_texts

__version__: str = _core.VERSION

# `dask` and `plot` are left out, so that a star import does not shadow other names with them.
__all__ = [
    "Alignment",
    "Consensus",
    "LimitError",
    "MismatchError",
    "Move",
    "Passage",
    "Scores",
    "TextComparison",
    "align",
    "cdist",
    "compare_texts",
    "consensus",
    "distance",
    "inversions",
    "kernel",
    "max_distance",
    "nearest",
    "normalized_distance",
    "paired",
    "pdist",
    "ranks",
    "scores",
    "weighted_distance",
]

_publish(__name__)
