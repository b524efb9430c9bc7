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

Result = tuple[list[int], int]  # The best order found, and the most that any order can save.

_HEAP_TOP = 3  # The least bound is the first node's or, once that has been raised, one of its children's.


class _Node(NamedTuple):
    """The orders that agree with some fixed flips."""

    bound: int  # None of them costs less.
    number: int  # Breaks ties.
    fixed: dict[int, int]


def solve(highs: Any, margins: Integers, step: int, seconds_left: Callable[[], float]) -> Iterator[Result]:
    """Yields the result so far, whenever that may have changed. A saving of less than `step` does not count."""
    relaxation, numbers = Relaxation(highs, margins, seconds_left), itertools.count()
    best_order, best_cost = list(range(len(margins))), 0
    # A node stays on this heap until it is done, so that its bound counts if time runs out.
    waiting = [_Node(relaxation.solve(), next(numbers), {})]
    least_closed = 0  # The least bound of the nodes that were not divided.

    def could_gain(bound: int) -> bool:
        return bound <= best_cost - step

    def result() -> Result:
        return best_order, -min(least_closed, best_cost, *(node.bound for node in waiting[:_HEAP_TOP]))

    with contextlib.suppress(OutOfTime):
        while waiting and could_gain(waiting[0].bound):
            relaxation.fix(waiting[0].fixed)
            while True:
                waiting[0] = waiting[0]._replace(bound=max(relaxation.solve(), waiting[0].bound))
                yield result()
                if not could_gain(waiting[0].bound) or not relaxation.add_broken_triangles():
                    break
            order, cost = relaxation.rounded()
            if could_gain(cost):
                best_order, best_cost = order.tolist(), cost
            node, variable = heapq.heappop(waiting), relaxation.most_doubtful()
            if variable is None or not could_gain(node.bound):
                least_closed = min(least_closed, node.bound)
                continue
            relaxation.drop_idle_triangles()
            for fixed in (node.fixed | {variable: 0}, node.fixed | {variable: 1}):
                if _has_an_order(relaxation.arrows(fixed)):
                    heapq.heappush(waiting, _Node(node.bound, next(numbers), fixed))
    yield result()


def _has_an_order(arrows: list[tuple[int, int]]) -> bool:
    """Decided here, since a solver's "infeasible" is no proof."""
    graph: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for earlier, later in arrows:
        graph.add(later, earlier)
    try:
        graph.prepare()
    except graphlib.CycleError:
        return False
    return True
