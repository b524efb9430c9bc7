"""What all the steps of one labelling must agree on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from .._base.options import Algorithm
from .canonical import Canonical

# An algorithm; or "order", for labels that are ordered as the elements are; or "rank", which is "order" with
# the advice for rank vectors in its errors.
Purpose: TypeAlias = Algorithm | Literal["order", "rank"]


def sorts(purpose: Purpose) -> bool:
    return purpose not in ("auto", "hash")


@dataclass
class Rules:
    purpose: Purpose
    workers: int
    name: Callable[[int], str]  # What to call each sequence in a message.
    days_are_instants: Callable[[], bool]  # As in `Canonical`.

    @property
    def sorts(self) -> bool:
        return sorts(self.purpose)

    @property
    def needs_order(self) -> bool:
        return self.purpose in ("order", "rank")

    @cached_property
    def canonical(self) -> Canonical:
        return Canonical(days_are_instants=self.days_are_instants, needs_order=self.needs_order)
