"""Proving an order the best, or finding a better one, by branch and bound over the `relaxation`."""

import contextlib
import heapq
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from .relaxation import TOLERANCE, Integers, OutOfTime, Relaxation


def solve(highs: Any, margins: Integers, step: int, seconds_left: Callable[[], float]) -> tuple[list[int], int]:
    """The best order found, and the most that any order can save against the items' own.

    Costs are relative to that order, and a saving of less than `step` does not count.
    """
    relaxation = Relaxation(highs, margins, seconds_left)
    order, least, numbers = np.arange(len(margins)), 0, itertools.count()
    # Each node is a bound, a number that breaks ties, and its fixed flips. The first is the one at work.
    nodes: list[tuple[int, int, dict[int, int]]] = [(relaxation.solve() or 0, next(numbers), {})]
    closed = 0  # The least bound of the nodes that are done.
    with contextlib.suppress(OutOfTime):
        while nodes and nodes[0][0] <= least - step:
            bound, number, fixed = heapq.heappop(nodes)
            relaxation.fix(fixed)
            try:
                while (found := relaxation.solve()) is not None:
                    bound = max(bound, found)
                    if bound > least - step or not relaxation.add_broken_triangles():
                        break
            except OutOfTime:
                nodes.append((bound, number, fixed))
                raise
            if found is None:
                continue
            candidate, cost = relaxation.rounded()
            if cost <= least - step:
                order, least = candidate, cost
            doubts = np.minimum(relaxation.flips, 1 - relaxation.flips)
            if bound > least - step or not (doubts > TOLERANCE).any():
                closed = min(closed, bound)
                continue
            variable = int((doubts * np.abs(relaxation.costs) + (doubts > TOLERANCE)).argmax())
            relaxation.drop_idle_triangles()
            for flip in (0, 1):
                heapq.heappush(nodes, (bound, next(numbers), fixed | {variable: flip}))
    return order.tolist(), -min([closed, least, *(node[0] for node in nodes)])
