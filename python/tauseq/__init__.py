"""The Kendall tau sequence distance: the fewest adjacent swaps that turn one sequence into another.

>>> import tauseq
>>> tauseq.distance("abacada", "bcaaaad")
4

`compare_texts` judges reading order and finds moved text, `align` says which element went where, `scores` scores a
corpus, `cdist` and `pdist` make matrices, and `consensus` finds the ordering nearest to many. Ranks or scores of items
are compared by `tauseq.ranks`. `tauseq.plot` and `tauseq.dask` need the extras of those names. The distance is from
V. A. Cicirello, "Kendall Tau Sequence Distance", arXiv:1905.02752.
"""

import sys as _sys

from . import _core
from . import dask as dask
from . import plot as plot
from . import ranks as ranks
from ._base import errors as _errors
from ._base.errors import LimitError, MismatchError
from ._base.publish import publish as _publish
from ._consensus.result import Consensus
from ._consensus.sequences import consensus
from ._sequences import batch as _batch
from ._sequences import pair as _pair
from ._sequences.alignment import Alignment, Move
from ._sequences.batch import cdist, nearest, paired, pdist, scores
from ._sequences.pair import align, distance, inversions, kernel, max_distance, normalized_distance, weighted_distance
from ._sequences.scores import Scores
from ._texts.comparison import Passage, TextComparison, compare_texts

__version__: str = _core.VERSION

# `dask` and `plot` are left out, so that a star import does not shadow a user's own `dask` or `plot`.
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

# Stored pickles name these three modules by the addresses that they had in earlier releases.
_sys.modules["tauseq._errors"] = _errors
_sys.modules["tauseq._batch"] = _batch
_sys.modules["tauseq._pair"] = _pair
