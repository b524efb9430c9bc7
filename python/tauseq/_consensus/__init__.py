"""The ordering nearest to many."""

from .result import Consensus
from .sequences import consensus

__all__ = ["Consensus", "consensus"]
