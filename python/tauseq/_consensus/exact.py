"""Proving an order the best, or finding a better one, by branch and bound over the `relaxation`.

All costs are relative to the items' own order, so a saving is a negative cost.
"""

import contextlib
import graphlib
import heapq
import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from .relaxation import Integers, OutOfTime, Relaxation

# The first node of the heap has its bound raised in place. So the least bound is among this many nodes at the start of
# the heap: the first node and its two children in the heap.
_NODES_WITH_THE_LEAST_BOUND = 3


class Result(NamedTuple):
    order: list[int]  # The best order that has been found.
    most_saved: int  # It is proven that no order saves more than this.


class _Node(NamedTuple):
    """The set of all orders that agree with some fixed flips."""

    bound: int  # No order in the set costs less than this.
    serial_number: int  # Among nodes with equal bounds, the oldest is explored first.
    fixed_flips: dict[int, int]  # The value, 0 or 1, of each variable that is fixed.


def solve(highs: Any, margins: Integers, least_saving: int, seconds_left: Callable[[], float]) -> Iterator[Result]:
    """Yields the result so far, whenever it may have changed. A saving of less than `least_saving` does not count."""
    relaxation = Relaxation(highs, margins, seconds_left)
    search = _Search(relaxation, len(margins), least_saving)
    with contextlib.suppress(OutOfTime):
        while search.has_a_promising_node():
            yield from search.raise_first_bound()
            search.try_rounded_order()
            search.close_or_divide_first_node()
    yield search.result()


class _Search:
    """The state of the branch and bound. It always works on the first node of its heap."""

    def __init__(self, relaxation: Relaxation, item_count: int, least_saving: int) -> None:
        self._relaxation = relaxation
        self._least_saving = least_saving
        self._best_order = list(range(item_count))
        self._best_cost = 0
        self._serial_numbers = itertools.count()
        # A node stays on the heap until it is done, so that its bound counts if time runs out.
        self._heap = [_Node(relaxation.solve(), next(self._serial_numbers), fixed_flips={})]
        self._least_closed_bound = 0  # The least bound of the nodes that left the heap without being divided.

    def result(self) -> Result:
        open_bounds = [node.bound for node in self._heap[:_NODES_WITH_THE_LEAST_BOUND]]
        least_possible_cost = min(self._least_closed_bound, self._best_cost, *open_bounds)
        return Result(self._best_order, most_saved=-least_possible_cost)

    def has_a_promising_node(self) -> bool:
        """Returns whether any node may still hold a better order."""
        return len(self._heap) > 0 and self._beats_the_best(self._heap[0].bound)

    def raise_first_bound(self) -> Iterator[Result]:
        """Solves the relaxation of the first node again and again, and yields the result each time.

        Each round adds the triangles that the last solution broke. The rounds end when no triangle is broken, or when
        the bound rules the node out.
        """
        self._relaxation.fix(self._heap[0].fixed_flips)
        while True:
            node = self._heap[0]
            bound = max(self._relaxation.solve(), node.bound)
            self._heap[0] = node._replace(bound=bound)
            yield self.result()
            if not self._beats_the_best(bound):
                return
            has_added_triangles = self._relaxation.add_broken_triangles()
            if not has_added_triangles:
                return

    def try_rounded_order(self) -> None:
        """Keeps the order that is nearest to the relaxation's solution, if that order is the best so far."""
        order, cost = self._relaxation.rounded_order()
        if self._beats_the_best(cost):
            self._best_order = order.tolist()
            self._best_cost = cost

    def close_or_divide_first_node(self) -> None:
        """Takes the first node off the heap. If it may still hold a better order, its two halves take its place."""
        node = heapq.heappop(self._heap)
        variable = self._relaxation.most_doubtful_variable()
        if variable is None or not self._beats_the_best(node.bound):
            self._least_closed_bound = min(self._least_closed_bound, node.bound)
            return

        self._relaxation.drop_idle_triangles()
        for flip in (0, 1):
            fixed_flips = node.fixed_flips | {variable: flip}
            if _has_an_order(self._relaxation.arrows(fixed_flips)):
                half = _Node(node.bound, next(self._serial_numbers), fixed_flips)
                heapq.heappush(self._heap, half)

    def _beats_the_best(self, cost: int) -> bool:
        return cost <= self._best_cost - self._least_saving


def _has_an_order(arrows: list[tuple[int, int]]) -> bool:
    """Returns whether any order follows all the arrows. The solver is not asked, since its "infeasible" is no proof."""
    graph: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for earlier, later in arrows:
        graph.add(later, earlier)
    try:
        graph.prepare()
    except graphlib.CycleError:
        return False
    return True
