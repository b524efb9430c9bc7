"""The linear relaxation of ordering some items, solved by HiGHS.

The items start in a good order. Each pair i < j has a variable from 0 to 1: how far it is *flipped*, at the cost of
its margin. Flips make an order exactly if no three items form a cycle: 0 ≤ x(i,j) + x(j,k) − x(i,k) ≤ 1. There are
far too many such *triangles*, so only those are added that a solution breaks, and only their pairs are variables.

HiGHS works in floats and within tolerances, so its objective proves nothing. But any multipliers for the triangles
give a true bound, which is worked out here in integers from the ones that it finds.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

_SIGNS = np.array([1, 1, -1])  # Of a triangle's pairs ij, jk and ik.
_GRID_BITS = 57  # Margins are less than 2 to this power, as src/questions/consensus/proof.rs makes them.
_SCALE = 2.0 ** (21 - _GRID_BITS)  # Brings the greatest cost to 10⁶, where the solver's tolerance is its last bit.
_TIE_SCALE = 2.0 ** (-12 - _GRID_BITS)  # Brings a margin so far below one flip that it only breaks ties.
_MOST_SUM = 2.0**62  # Leaves room for a cost in an int64.
_TOLERANCE = 1e-6  # In flips: a variable this near to 0 or 1 is whole.
_SLACK = 1e-4  # In flips: a triangle must be broken by this much, or have this much to spare.
_MOST_NEW_TRIANGLES = 20_000
# Between two looks at the clock: the solver's iterations times its triangles, and the cells that a scan reads.
_WORK = 2_000_000
_FEWEST_ITERATIONS = 20
_CELLS = 1 << 21


class OutOfTime(Exception):
    pass


class SolverError(Exception):
    """HiGHS ended in a way that it should not: each problem that it gets has a solution."""


class Relaxation:
    def __init__(self, highs: Any, margins: Integers, seconds_left: Callable[[], float]) -> None:
        self._margins, self._seconds_left = margins, seconds_left
        self._statuses, self._error = highs.HighsModelStatus, highs.HighsStatus.kError
        # How far each item is before each other. A pair that is no variable goes by its margin.
        is_flipped, is_kept = np.triu(margins < 0), np.triu(margins >= 0, 1)
        self.before = (is_kept | is_flipped.T).astype(np.float32)
        self._loose_cost = _exact_sum(margins[is_flipped])  # Of the pairs that are no variables.
        self._variables: dict[int, int] = {}  # By their pairs' places in the matrix.
        self._pairs: list[int] = []  # The other way round.
        self.costs = np.empty(0, np.int64)
        self.flips = np.empty(0)
        self._fixed: dict[int, int] = {}
        self._triangles = np.empty((0, 3), np.int64)  # The variables of each.
        self._solver = highs.Highs()
        options = {"output_flag": False, "presolve": "off", "dual_feasibility_tolerance": 1e-10, "threads": 1}
        for name, value in options.items():
            self._solver.setOptionValue(name, value)

    def _check_time(self) -> None:
        if self._seconds_left() <= 0:
            raise OutOfTime

    def fix(self, fixed: dict[int, int]) -> None:
        """Holds these variables at 0 or 1, and frees all others."""
        for variable in self._fixed.keys() | fixed.keys():
            self._solver.changeColBounds(variable, fixed.get(variable, 0), fixed.get(variable, 1))
        self._fixed = fixed

    def arrows(self, fixed: dict[int, int]) -> list[tuple[int, int]]:
        """For each fixed flip, the item that it puts first and the other."""
        pairs = [divmod(self._pairs[variable], len(self._margins)) for variable in fixed]
        return [(j, i) if flip else (i, j) for (i, j), flip in zip(pairs, fixed.values(), strict=True)]

    def solve(self) -> int:
        """Updates `flips` and `before`, and returns a proven bound on the cost."""
        if not len(self._triangles):
            return self._loose_cost
        if self._run() != self._statuses.kOptimal:
            self._solver.clearSolver()  # Trouble with rounding mostly comes from the last basis.
            if (status := self._run()) != self._statuses.kOptimal:
                raise SolverError(self._solver.modelStatusToString(status))
        solution = self._solver.getSolution()
        self.flips = np.clip(solution.col_value, 0, 1)
        first, second = np.divmod(self._pairs, len(self._margins))
        self.before[first, second], self.before[second, first] = 1 - self.flips, self.flips
        return self._bound(np.nan_to_num(solution.row_dual))

    def _run(self) -> Any:
        """Returns the solver's status."""
        self._solver.setOptionValue("simplex_iteration_limit", max(_WORK // len(self._triangles), _FEWEST_ITERATIONS))
        while True:
            self._check_time()
            has_failed = self._solver.run() == self._error
            status = self._statuses.kSolveError if has_failed else self._solver.getModelStatus()
            if status != self._statuses.kIterationLimit:
                return status

    def _bound(self, duals: NDArray[np.float64]) -> int:
        """Each triangle's multiplier moves cost onto its pairs, and each pair then takes its cheaper end."""
        # Multipliers whose sums could overflow are of no use, and those of 0 give a true bound too.
        sizes = np.bincount(self._triangles.ravel(), np.repeat(np.abs(duals) / _SCALE, 3))
        if sizes.max() >= _MOST_SUM:
            duals = np.zeros_like(duals)
        multipliers = (duals / _SCALE).round().astype(np.int64)
        reduced = self.costs.copy()
        np.subtract.at(reduced, self._triangles, multipliers[:, None] * _SIGNS)
        flips = (reduced < 0).astype(np.int64)
        flips[list(self._fixed)] = list(self._fixed.values())
        return self._loose_cost + _exact_sum(multipliers[multipliers < 0]) + _exact_sum(reduced[flips == 1])

    def add_broken_triangles(self) -> bool:
        """Adds, for each flipped pair, the triangle through it that is broken most. False if there is none."""
        found: list[Integers] = []
        n, count = len(self._margins), 0
        flipped = np.argwhere(np.tril(self.before) > _TOLERANCE)
        step = 1 + _CELLS // n
        for start in range(0, len(flipped), step):
            self._check_time()
            last, first = flipped[start : start + step].T
            # The way from the first item to the last through each other, which the flip closes to a cycle.
            ways = self.before[first] + 1 - self.before[last]
            ways[np.arange(len(last)), last] = 0
            # Among equals, the way that is dearest to break gives the best bound.
            strength = np.minimum(self._margins[first], -self._margins[last]) * _TIE_SCALE
            middle = (ways + strength).argmax(axis=1)
            is_broken = ways[np.arange(len(last)), middle] + self.before[last, first] > 2 + _SLACK
            found.append(np.column_stack([first, middle, last])[is_broken])
            count += len(found[-1])
            if count >= _MOST_NEW_TRIANGLES:
                break
        if count:
            self._add(np.unique(np.sort(np.concatenate(found)), axis=0))
        return bool(count)

    def _add(self, triples: Integers) -> None:
        pairs = triples[:, [0, 1, 0]] * len(self._margins) + triples[:, [1, 2, 2]]
        new = [pair for pair in np.unique(pairs).tolist() if pair not in self._variables]
        self._variables.update({pair: len(self.costs) + index for index, pair in enumerate(new)})
        self._pairs += new
        costs, nothing = self._margins.ravel()[new], np.empty(0, np.int32)
        self.costs = np.concatenate([self.costs, costs])
        self._loose_cost -= _exact_sum(costs[costs < 0])
        self._solver.addCols(
            len(new), costs * _SCALE, np.zeros(len(new)), np.ones(len(new)), 0, nothing, nothing, np.empty(0)
        )

        variables, count = np.array([self._variables[pair] for pair in pairs.ravel().tolist()], np.int32), len(triples)
        self._triangles = np.concatenate([self._triangles, variables.reshape(-1, 3)])
        starts, signs = np.arange(0, 3 * count, 3, dtype=np.int32), np.tile(_SIGNS, count).astype(float)
        self._solver.addRows(count, np.zeros(count), np.ones(count), 3 * count, starts, variables, signs)

    def most_doubtful(self) -> int | None:
        """The variable with the most cost between its value and a whole one. None if all are whole."""
        doubts = np.minimum(self.flips, 1 - self.flips)
        is_doubtful = doubts > _TOLERANCE
        return int(np.where(is_doubtful, doubts * np.abs(self.costs), -1).argmax()) if is_doubtful.any() else None

    def drop_idle_triangles(self) -> None:
        """Removes those that the last solution has room to spare in. They return if they are broken again."""
        sums = self.flips[self._triangles] @ _SIGNS
        idle = np.flatnonzero((sums > _SLACK) & (sums < 1 - _SLACK))
        if len(idle):
            self._solver.deleteRows(len(idle), idle.astype(np.int32))
            self._triangles = np.delete(self._triangles, idle, axis=0)

    def rounded(self) -> tuple[Integers, int]:
        """The order nearest to the solution, and its cost."""
        order = np.argsort(self.before.sum(axis=0, dtype=np.float64), kind="stable")
        places = np.argsort(order)
        return order, _exact_sum(self._margins[np.triu(places[:, None] > places)])


def _exact_sum(values: Integers) -> int:
    """In two halves, which cannot overflow."""
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFF_FFFF).sum())
