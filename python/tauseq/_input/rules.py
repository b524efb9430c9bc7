"""What all the steps of one labelling must agree on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from .._base.options import Algorithm
from .canonical import Canonical

# With an algorithm as the purpose, the labels only tell which elements are equal. With "order", the labels are also
# ordered as the elements are. "rank" is the same as "order", except that its errors have advice for rank vectors.
Purpose: TypeAlias = Algorithm | Literal["order", "rank"]


def sorts(purpose: Purpose) -> bool:
    """Returns whether `purpose` calls for labelling by sorting, and not by hashing."""
    return purpose not in ("auto", "hash")


@dataclass
class Rules:
    purpose: Purpose
    workers: int
    name: Callable[[int], str]  # Gives what a message calls the sequence at an index.
    days_are_instants: Callable[[], bool]  # Says whether a date is the same as its midnight.

    @property
    def sorts(self) -> bool:
        return sorts(self.purpose)

    @property
    def needs_order(self) -> bool:
        """Whether the labels must be ordered as the elements are. To find equal elements, any order would do."""
        return self.purpose in ("order", "rank")

    @cached_property
    def canonical(self) -> Canonical:
        return Canonical(days_are_instants=self.days_are_instants, needs_order=self.needs_order)
