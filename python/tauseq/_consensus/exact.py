"""Proving an order the best, or finding a better one, by branch and bound over the `relaxation`.

All costs are relative to the items' own order, so a saving is a negative cost.
"""

import contextlib
import heapq
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .relaxation import Integers, OutOfTime, Relaxation


class _Node(NamedTuple):
    """The orders that agree with some fixed flips."""

    bound: int  # None of them costs less.
    number: int  # Breaks ties.
    fixed: dict[int, int]


def solve(highs: Any, margins: Integers, step: int, seconds_left: Callable[[], float]) -> tuple[list[int], int]:
    """The best order found, and the most that any order can save. A saving of less than `step` does not count."""
    relaxation, numbers = Relaxation(highs, margins, seconds_left), itertools.count()
    best_order, best_cost = np.arange(len(margins)), 0
    # A node stays on this heap until it is done, so that its bound counts if time runs out.
    waiting = [_Node(relaxation.solve() or 0, next(numbers), {})]
    least_closed = 0  # The least bound of the nodes that were not divided.

    def could_gain(bound: int) -> bool:
        return bound <= best_cost - step

    def tighten_first_node() -> bool:
        """Adds triangles until none is broken, or the node cannot gain. False if it has no order at all."""
        relaxation.fix(waiting[0].fixed)
        while (bound := relaxation.solve()) is not None:
            waiting[0] = waiting[0]._replace(bound=max(bound, waiting[0].bound))
            if not could_gain(waiting[0].bound) or not relaxation.add_broken_triangles():
                return True
        return False

    with contextlib.suppress(OutOfTime):
        while waiting and could_gain(waiting[0].bound):
            if not tighten_first_node():
                heapq.heappop(waiting)
                continue
            order, cost = relaxation.rounded()
            if could_gain(cost):
                best_order, best_cost = order, cost
            node, variable = heapq.heappop(waiting), relaxation.most_doubtful()
            if variable is None or not could_gain(node.bound):
                least_closed = min(least_closed, node.bound)
                continue
            relaxation.drop_idle_triangles()
            for flip in (0, 1):
                heapq.heappush(waiting, _Node(node.bound, next(numbers), node.fixed | {variable: flip}))
    return best_order.tolist(), -min(least_closed, best_cost, *(node.bound for node in waiting))
