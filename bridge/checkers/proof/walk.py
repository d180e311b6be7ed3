"""Breadth-first search within the budget, as every part of the checker does it."""

from collections.abc import Hashable, Iterable, Iterator, Sized
from typing import Generic, TypeVar

from bridge.automata import Budget

Item = TypeVar("Item", bound=Hashable)

_ITEMS_BETWEEN_CHECKS = 64


class Walk(Generic[Item]):
    """Items are numbered as they are met. A loop over the walk also visits those that are met on the way."""

    def __init__(self, starts: Iterable[Item], budget: Budget, steps: Sized = ()) -> None:
        """`steps` is the caller's growing list of transitions, which counts against the budget too."""
        self.items = list(dict.fromkeys(starts))
        self._numbers = {item: number for number, item in enumerate(self.items)}
        self._budget, self._steps = budget, steps

    def number(self, item: Item) -> int:
        number = self._numbers.setdefault(item, len(self.items))
        if number == len(self.items):
            self.items.append(item)
        return number

    def __iter__(self) -> Iterator[Item]:
        for count, item in enumerate(self.items, 1):
            if not count % _ITEMS_BETWEEN_CHECKS:
                self._budget.growing("the proof", len(self.items), len(self._steps))
            yield item
