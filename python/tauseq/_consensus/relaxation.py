"""The linear relaxation of ordering some items, solved by HiGHS.

The items start in a good order. The *margin* of i over j is what it costs to put j before i, in place of i before j.
Each pair i < j has a variable from 0 to 1, which says how far the pair is *flipped*, at the cost of its margin.

Flips make an order exactly if no three items i < j < k form a cycle: 0 ≤ x(i,j) + x(j,k) − x(i,k) ≤ 1. There are far
too many such *triangles*, so a triangle is added only when a solution breaks it. Only the pairs of the added triangles
are variables. Every other pair is *loose*: it is flipped if its margin is negative, and otherwise not.

HiGHS works in floats and within tolerances, so its objective proves nothing. But any multipliers for the triangles
give a true bound. This module takes the multipliers that HiGHS finds, and works their bound out in integers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

# The signs of x(i,j), x(j,k) and x(i,k) in the sum of a triangle.
_TRIANGLE_SIGNS = np.array([1, 1, -1])
# The three pairs around a cycle are each "before" by at most 1. In an order, they add up to no more than this.
_MOST_AROUND_A_CYCLE = 2

# Every margin is less than 2 to this power, as src/questions/consensus/proof.rs makes them.
_GRID_BITS = 57
# This factor brings the greatest cost to about 10⁶, where the solver's tolerance is the last bit of a float.
_SOLVER_COST_SCALE = 2.0 ** (21 - _GRID_BITS)
# This factor brings a margin so far below one flip that it only breaks ties.
_TIE_BREAK_SCALE = 2.0 ** (-12 - _GRID_BITS)
# The multipliers on one variable must add up to less than this, which leaves room for its cost in an int64.
_MULTIPLIER_SUM_LIMIT = 2.0**62

# A flip that is this near to 0 or 1 counts as whole.
_WHOLE_FLIP_TOLERANCE = 1e-6
# A triangle is added only if it is broken by this many flips, and dropped only if it has this many to spare.
_TRIANGLE_SLACK = 1e-4
# A scan stops once it has found this many broken triangles. More would take fewer rounds, but slow each round down.
_ENOUGH_NEW_TRIANGLES = 20_000

# Between two looks at the clock, the solver's iterations times its triangles come to about this number.
_SOLVER_WORK_BETWEEN_LOOKS = 2_000_000
# However many triangles there are, the solver gets this many iterations at a time, so that it makes headway.
_FEWEST_ITERATIONS_BETWEEN_LOOKS = 20
# Between two looks at the clock, the scan for broken triangles tries about this many triangles.
_TRIANGLES_SCANNED_BETWEEN_LOOKS = 1 << 21

_SOLVER_OPTIONS = {"output_flag": False, "presolve": "off", "dual_feasibility_tolerance": 1e-10, "threads": 1}


class OutOfTime(Exception):
    """The deadline has passed, or the attempt was told to stop."""


class SolverError(Exception):
    """HiGHS ended in a way that it should not, since each problem that it gets has a solution."""


class Relaxation:
    """The triangles that have been added so far, and the latest solution under them."""

    def __init__(self, highs: Any, margins: Integers, seconds_left: Callable[[], float]) -> None:
        self._margins = margins
        self._item_count = len(margins)
        self._seconds_left = seconds_left

        # At first, every pair is loose.
        is_flipped = np.triu(margins < 0)
        is_kept = np.triu(margins >= 0, 1)
        self._before = (is_kept | is_flipped.T).astype(np.float32)  # How far item i is before item j, at [i, j].
        self._loose_cost = _exact_sum(margins[is_flipped])  # The total cost of the loose pairs.

        # A pair is known by its *cell*, which is its position in the flattened matrix of margins.
        self._variable_of_cell: dict[int, int] = {}
        self._cells: list[int] = []  # The cell of each variable.
        self._costs = np.empty(0, np.int64)  # The margin of each variable.
        self._flips = np.empty(0)  # The value of each variable in the latest solution.
        self._fixed_flips: dict[int, int] = {}  # The value, 0 or 1, of each variable that is fixed.
        self._triangles = np.empty((0, 3), np.int64)  # The three variables of each triangle.

        self._statuses = highs.HighsModelStatus
        self._failed_run = highs.HighsStatus.kError
        self._solver = highs.Highs()
        for name, value in _SOLVER_OPTIONS.items():
            self._solver.setOptionValue(name, value)

    def _check_time(self) -> None:
        if self._seconds_left() <= 0:
            raise OutOfTime

    def fix(self, fixed_flips: dict[int, int]) -> None:
        """Holds each variable of `fixed_flips` at its value, and frees all other variables."""
        for variable in self._fixed_flips.keys() | fixed_flips.keys():
            if variable in fixed_flips:
                self._solver.changeColBounds(variable, fixed_flips[variable], fixed_flips[variable])
            else:
                self._solver.changeColBounds(variable, 0, 1)
        self._fixed_flips = fixed_flips

    def arrows(self, fixed_flips: dict[int, int]) -> list[tuple[int, int]]:
        """Returns, for each fixed flip, the item that the flip puts earlier and the item that it puts later."""
        arrows = []
        for variable, flip in fixed_flips.items():
            i, j = divmod(self._cells[variable], self._item_count)
            arrows.append((j, i) if flip == 1 else (i, j))
        return arrows

    def solve(self) -> int:
        """Finds a new solution, and returns a proven bound on the cost of the orders that have the fixed flips."""
        if len(self._triangles) == 0:
            return self._loose_cost

        status = self._run_solver()
        if status != self._statuses.kOptimal:
            # Trouble with rounding mostly comes from the last basis, so the second try starts without a basis.
            self._solver.clearSolver()
            status = self._run_solver()
        if status != self._statuses.kOptimal:
            raise SolverError(self._solver.modelStatusToString(status))

        solution = self._solver.getSolution()
        self._flips = np.clip(solution.col_value, 0, 1)
        i, j = np.divmod(self._cells, self._item_count)
        self._before[i, j] = 1 - self._flips
        self._before[j, i] = self._flips

        multipliers = self._whole_multipliers(np.nan_to_num(solution.row_dual))
        return self._proven_bound(multipliers)

    def _run_solver(self) -> Any:
        """Runs the solver to its end, with a look at the clock every few iterations. Returns the solver's status."""
        iterations = max(_SOLVER_WORK_BETWEEN_LOOKS // len(self._triangles), _FEWEST_ITERATIONS_BETWEEN_LOOKS)
        self._solver.setOptionValue("simplex_iteration_limit", iterations)
        while True:
            self._check_time()
            outcome = self._solver.run()
            if outcome == self._failed_run:
                return self._statuses.kSolveError
            status = self._solver.getModelStatus()
            if status != self._statuses.kIterationLimit:
                return status

    def _whole_multipliers(self, duals: NDArray[np.float64]) -> Integers:
        """Returns a multiplier for each triangle: the solver's dual value, rounded to the grid of the margins."""
        multipliers = duals / _SOLVER_COST_SCALE
        sizes = np.repeat(np.abs(multipliers), 3)  # Each triangle weighs on three variables.
        sums_by_variable = np.bincount(self._triangles.ravel(), weights=sizes)
        if sums_by_variable.max() >= _MULTIPLIER_SUM_LIMIT:
            # Multipliers whose sums could overflow are of no use, and multipliers of 0 give a true bound too.
            return np.zeros(len(duals), np.int64)
        return multipliers.round().astype(np.int64)

    def _proven_bound(self, multipliers: Integers) -> int:
        """Splits the cost into parts by the `multipliers`, and adds up the least that each part can be."""
        # Each triangle takes over its multiplier times its sum, which is then taken off the costs of its variables.
        reduced_costs = self._costs.copy()
        np.subtract.at(reduced_costs, self._triangles, multipliers[:, None] * _TRIANGLE_SIGNS)

        # The sum of a triangle is from 0 to 1, so only a negative multiplier can lower the cost.
        least_of_triangles = _exact_sum(multipliers[multipliers < 0])

        # Each variable takes its cheaper end, unless it is fixed.
        is_flipped = reduced_costs < 0
        for variable, flip in self._fixed_flips.items():
            is_flipped[variable] = flip == 1
        least_of_variables = _exact_sum(reduced_costs[is_flipped])

        return self._loose_cost + least_of_triangles + least_of_variables

    def add_broken_triangles(self) -> bool:
        """Adds, for each flipped pair, the triangle through the pair that is broken most. Returns False if none is."""
        flipped_pairs = np.argwhere(np.tril(self._before) > _WHOLE_FLIP_TOLERANCE)
        pairs_at_once = 1 + _TRIANGLES_SCANNED_BETWEEN_LOOKS // self._item_count
        batches: list[Integers] = []
        cycle_count = 0
        for start in range(0, len(flipped_pairs), pairs_at_once):
            self._check_time()
            cycles = self._worst_cycles(flipped_pairs[start : start + pairs_at_once])
            batches.append(cycles)
            cycle_count += len(cycles)
            if cycle_count >= _ENOUGH_NEW_TRIANGLES:
                break
        if cycle_count == 0:
            return False

        # A triangle has its items in ascending order, and may have been found through more than one of its pairs.
        triples = np.sort(np.concatenate(batches), axis=1)
        self._add_triangles(np.unique(triples, axis=0))
        return True

    def _worst_cycles(self, flipped_pairs: NDArray[np.intp]) -> Integers:
        """Returns the items (first, middle, last) of the worst cycle through each flipped pair that is in a cycle.

        Each of the `flipped_pairs` is (last, first): the solution puts `last` at least partly before `first`. That
        closes a cycle with any `middle` item that is after `first` and before `last`.
        """
        last, first = flipped_pairs.T
        each_pair = np.arange(len(flipped_pairs))
        # For each pair and each middle item, this adds how far first is before middle and middle is before last.
        ways = self._before[first] + 1 - self._before[last]
        ways[each_pair, last] = 0  # The item `last` cannot be its own middle.

        # Among equal ways, the way that is dearest to break gives the best bound.
        costs_to_break = np.minimum(self._margins[first], -self._margins[last])
        middle = (ways + costs_to_break * _TIE_BREAK_SCALE).argmax(axis=1)

        around_the_cycle = ways[each_pair, middle] + self._before[last, first]
        is_broken = around_the_cycle > _MOST_AROUND_A_CYCLE + _TRIANGLE_SLACK
        broken_cycles: Integers = np.column_stack([first, middle, last])[is_broken]
        return broken_cycles

    def _add_triangles(self, triples: Integers) -> None:
        """Adds a row to the solver for each triple of items i < j < k."""
        i, j, k = triples.T
        cells = np.column_stack([i * self._item_count + j, j * self._item_count + k, i * self._item_count + k])
        self._add_variables([cell for cell in np.unique(cells).tolist() if cell not in self._variable_of_cell])

        variables = np.array([self._variable_of_cell[cell] for cell in cells.ravel().tolist()], np.int32)
        self._triangles = np.concatenate([self._triangles, variables.reshape(-1, 3)])

        # HiGHS takes the entries of all the rows end to end, with the position at which each row starts.
        row_count = len(triples)
        lower_limits = np.zeros(row_count)
        upper_limits = np.ones(row_count)
        row_starts = np.arange(0, len(variables), 3, dtype=np.int32)
        signs = np.tile(_TRIANGLE_SIGNS, row_count).astype(float)
        self._solver.addRows(row_count, lower_limits, upper_limits, len(variables), row_starts, variables, signs)

    def _add_variables(self, cells: list[int]) -> None:
        """Turns the loose pairs at `cells` into variables, each with a column in the solver."""
        for variable, cell in enumerate(cells, start=len(self._cells)):
            self._variable_of_cell[cell] = variable
        self._cells += cells
        costs = self._margins.ravel()[cells]
        self._costs = np.concatenate([self._costs, costs])
        self._loose_cost -= _exact_sum(costs[costs < 0])

        # The columns start without entries, which come with the rows.
        count = len(cells)
        lower_limits = np.zeros(count)
        upper_limits = np.ones(count)
        no_indices = np.empty(0, np.int32)
        no_entries = np.empty(0)
        solver_costs = costs * _SOLVER_COST_SCALE
        self._solver.addCols(count, solver_costs, lower_limits, upper_limits, 0, no_indices, no_indices, no_entries)

    def most_doubtful_variable(self) -> int | None:
        """Returns the variable with the most cost between its value and a whole value, or None if all are whole."""
        distances_from_whole = np.minimum(self._flips, 1 - self._flips)
        is_doubtful = distances_from_whole > _WHOLE_FLIP_TOLERANCE
        if not is_doubtful.any():
            return None
        costs_at_stake = distances_from_whole * np.abs(self._costs)
        costs_at_stake[~is_doubtful] = -1  # A whole variable must lose even to a doubtful variable that costs nothing.
        return int(costs_at_stake.argmax())

    def drop_idle_triangles(self) -> None:
        """Removes the triangles in which the latest solution has room to spare. They come back if they are broken."""
        sums = self._flips[self._triangles] @ _TRIANGLE_SIGNS
        is_idle = (sums > _TRIANGLE_SLACK) & (sums < 1 - _TRIANGLE_SLACK)
        idle_rows = np.flatnonzero(is_idle)
        if len(idle_rows):
            self._solver.deleteRows(len(idle_rows), idle_rows.astype(np.int32))
            self._triangles = np.delete(self._triangles, idle_rows, axis=0)

    def rounded_order(self) -> tuple[Integers, int]:
        """Returns the order that is nearest to the latest solution, and the cost of that order."""
        items_before_each = self._before.sum(axis=0, dtype=np.float64)
        order = np.argsort(items_before_each, kind="stable")
        places = np.argsort(order)
        is_flipped = np.triu(places[:, None] > places)
        return order, _exact_sum(self._margins[is_flipped])


def _exact_sum(values: Integers) -> int:
    """Returns the sum without overflow, by adding up the high and the low 32 bits of the values separately."""
    sum_of_high_halves = int((values >> 32).sum())
    sum_of_low_halves = int((values & 0xFFFF_FFFF).sum())
    return (sum_of_high_halves << 32) + sum_of_low_halves
