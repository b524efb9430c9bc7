"""What both kinds of consensus share: their options, and the way from a draft to the result."""

import importlib
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from time import monotonic
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import missing_extra, shown, warn
from .._base.options import Elements
from .._calls.batches import Collection
from .._calls.positions import check_indexes
from .._calls.weights import as_number
from .._input import containers
from .._input.indexes import is_xarray, unwrapped_with_index
from .attempt import Attempt
from .relaxation import SolverError
from .result import Consensus

_GLANCE = 0.05  # Seconds between two looks for Ctrl-C, which does not end a wait on every system.
_NEVER = 1e9  # Seconds. With more left, there is no deadline to anneal towards.


class Request:
    def __init__(self, weights: Elements | None, exact: bool, time_limit: float | None) -> None:
        if time_limit is not None:
            if not isinstance(time_limit, numbers.Real):
                raise TypeError(f"time_limit must be a number of seconds, or None, not {shown(time_limit)}")
            if not time_limit >= 0:
                raise ValueError(f"time_limit must be 0 or more seconds, not {shown(time_limit)}")
            if not exact:
                warn("the default search counts its steps and ignores time_limit: pass exact=True too, or leave it out")
        self._deadline = monotonic() + time_limit if exact and time_limit is not None else math.inf
        self._weights = weights
        try:
            self._highs = importlib.import_module("highspy") if exact else None
        except ImportError as error:
            raise missing_extra("exact=True", "highspy", "exact") from error

    def seconds_left(self) -> float:
        return self._deadline - monotonic()

    def weights(self, inputs: Collection, collection: str) -> list[float]:
        """One for each input. A message calls those `collection`."""
        count = len(inputs)
        if count == 0:
            raise ValueError(f"there are no {collection}, but a consensus needs at least one input")
        if self._weights is None:
            return [1.0] * count
        if isinstance(self._weights, Mapping) or callable(self._weights):
            raise TypeError(f"weights must list one number for each of the {collection}, in their order")
        weights, index = unwrapped_with_index(self._weights, "weights")
        given = containers.read_all([weights], lambda _: "weights", "pass one number for each row")[0].elements()
        if len(given) != count:
            raise ValueError(f"weights has {len(given)} numbers, but needs one for each of the {count} {collection}")
        check_indexes([(collection, inputs.titles), ("weights", index)], is_xarray(self._weights))
        return [as_number(weight, partial(inputs.name, at)) for at, weight in enumerate(given)]

    def finish(self, draft: _core.ConsensusDraft, names: Callable[[], Sequence[Any]]) -> tuple[Consensus, list[int]]:
        """The result, and its ordering as positions. `names` gives what the result lists for each of those."""
        if self._highs:
            self._prove(draft)
        order, distance, distances, lower_bound, optimal, ends = draft.finish()
        if math.isinf(distance):
            raise ValueError("with these weights the total distance is too large for a float: scale them down")
        listed = names()
        ordering = [listed[item] for item in order]
        places = ends.reshape(len(order), 2) if len(ends) == 2 * len(order) else None
        return Consensus(ordering, distance, distances.view(np.int64), lower_bound, optimal, places), order

    def _prove(self, draft: _core.ConsensusDraft) -> None:
        proof = _core.ConsensusProof(draft)
        for part in proof.open_parts():
            if self.seconds_left() <= 0 or (found := proof.on_grid(draft, part)) is None:
                break
            margins, step = found
            square = margins.reshape(-1, math.isqrt(len(margins)))
            with Attempt(self._highs, square, step, self.seconds_left) as attempt:
                wait = min(_GLANCE, self.seconds_left())  # Most proofs are done by then, and need no annealing.
                while self.seconds_left() > 0 and attempt.runs_for(wait):
                    proof.anneal(draft)
                    wait = _GLANCE if self.seconds_left() > _NEVER else 0
            if isinstance(attempt.error, SolverError):
                warn(f"HiGHS failed ({attempt.error}), so the ordering is not proven: another highspy may do better")
            elif attempt.error is not None:
                raise attempt.error
            if attempt.result is not None:
                proof.improve(draft, part, *attempt.result)
        proof.finish(draft)
