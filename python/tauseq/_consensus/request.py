"""What both kinds of consensus share: their options, and the way from a draft to the result."""

import importlib
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from time import monotonic
from types import ModuleType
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

# A wait for the solver is cut into pieces of this length, since Ctrl-C does not end a wait on every system.
_SECONDS_BETWEEN_LOOKS_FOR_CTRL_C = 0.05
# Most proofs are done within this time, and need no annealing.
_SECONDS_BEFORE_ANNEALING = 0.05
# With more time left than this, which is some thirty years, there is no deadline to anneal towards.
_MOST_SECONDS_OF_A_DEADLINE = 1e9


class Request:
    """The options of one call. The time limit runs from the moment that the request is made."""

    def __init__(self, weights: Elements | None, exact: bool, time_limit: float | None) -> None:
        self._deadline = math.inf
        if time_limit is not None:
            _check_time_limit(time_limit)
            if exact:
                self._deadline = monotonic() + time_limit
            else:
                warn("the default search counts its steps and ignores time_limit: pass exact=True too, or leave it out")
        self._weights = weights
        self._highs = _import_highs() if exact else None

    def seconds_left(self) -> float:
        return self._deadline - monotonic()

    def weights(self, inputs: Collection, plural: str) -> list[float]:
        """Returns a checked weight for each of the `inputs`. A message calls the inputs `plural`, such as "rows"."""
        count = len(inputs)
        if count == 0:
            raise ValueError(f"there are no {plural}, but a consensus needs at least one input")
        if self._weights is None:
            return [1.0] * count
        if isinstance(self._weights, Mapping) or callable(self._weights):
            raise TypeError(f"weights must list one number for each of the {plural}, in their order")

        container, index = unwrapped_with_index(self._weights, "weights")
        [column] = containers.read_all([container], lambda _: "weights", "pass one number for each row")
        weights = column.elements()
        if len(weights) != count:
            raise ValueError(f"weights has {len(weights)} numbers, but needs one for each of the {count} {plural}")
        check_indexes([(plural, inputs.titles), ("weights", index)], is_xarray(self._weights))
        return [as_number(weight, partial(inputs.name, position)) for position, weight in enumerate(weights)]

    def finish(
        self, draft: _core.ConsensusDraft, list_items: Callable[[], Sequence[Any]]
    ) -> tuple[Consensus, list[int]]:
        """Returns the result, and its ordering as positions. `list_items` returns the item at each position."""
        if self._highs is not None:
            self._prove(draft)
        order, distance, distances, lower_bound, optimal, flat_places = draft.finish()
        if math.isinf(distance):
            raise ValueError("with these weights the total distance is too large for a float: scale them down")

        items = list_items()
        ordering = [items[position] for position in order]
        # Each item has a first and a last place, unless time ran out before the places were found.
        has_places = len(flat_places) == 2 * len(order)
        places = flat_places.reshape(len(order), 2) if has_places else None
        result = Consensus(ordering, distance, distances.view(np.int64), lower_bound, optimal, places)
        return result, order

    def _prove(self, draft: _core.ConsensusDraft) -> None:
        """Hands each part of `draft` whose order is not yet proven to the solver, for as long as there is time."""
        proof = _core.ConsensusProof(draft)
        for part in proof.open_parts():
            if self.seconds_left() <= 0:
                break
            problem = proof.on_grid(draft, part)
            if problem is None:  # Time ran out while the margins were worked out.
                break
            flat_margins, least_saving = problem
            item_count = math.isqrt(len(flat_margins))
            margins = flat_margins.reshape(-1, item_count)

            with Attempt(self._highs, margins, least_saving, self.seconds_left) as attempt:
                self._anneal_during(attempt, proof, draft)
            if isinstance(attempt.error, SolverError):
                warn(f"HiGHS failed ({attempt.error}), so the ordering is not proven: another highspy may do better")
            elif attempt.error is not None:
                raise attempt.error
            result = attempt.result
            if result is not None:
                proof.improve(draft, part, result.order, result.most_saved)
        proof.finish(draft)

    def _anneal_during(self, attempt: Attempt, proof: _core.ConsensusProof, draft: _core.ConsensusDraft) -> None:
        """Anneals until `attempt` ends or time runs out, so that time which buys no proof improves the ordering."""
        seconds_to_wait = min(_SECONDS_BEFORE_ANNEALING, self.seconds_left())
        while self.seconds_left() > 0:
            has_ended = attempt.wait_for_end(seconds_to_wait)
            if has_ended:
                return
            proof.anneal(draft)
            # Without a deadline, `anneal` returns at once, and the loop must wait so as not to spin.
            has_deadline = self.seconds_left() <= _MOST_SECONDS_OF_A_DEADLINE
            seconds_to_wait = 0 if has_deadline else _SECONDS_BETWEEN_LOOKS_FOR_CTRL_C


def _check_time_limit(time_limit: float) -> None:
    if not isinstance(time_limit, numbers.Real):
        raise TypeError(f"time_limit must be a number of seconds, or None, not {shown(time_limit)}")
    if not time_limit >= 0:  # NaN fails every comparison, so `not` refuses it.
        raise ValueError(f"time_limit must be 0 or more seconds, not {shown(time_limit)}")


def _import_highs() -> ModuleType:
    try:
        return importlib.import_module("highspy")
    except ImportError as error:
        raise missing_extra("exact=True", "highspy", "exact") from error
