"""The plant, one state at a time. Whoever asks only this way never needs a large product built whole."""

from collections.abc import Collection
from typing import Protocol, TypeAlias

from bridge.problem.problem import Problem

Row: TypeAlias = dict[int, tuple[int, ...]]
"""For each label that a state enables, in rising order, the states that it may lead to."""


class PlantView(Protocol):
    """States are small numbers that mean something only to the view that gave them out."""

    alphabet: tuple[str, ...]
    initial: tuple[int, ...]
    is_whole: bool
    """Whether `problem.plant` is already built, and the states are its own numbers."""

    def moves(self, state: int) -> Row: ...
    def name(self, state: int) -> str: ...
    def is_marked(self, state: int) -> bool: ...
    def is_avoided(self, state: int) -> bool: ...
    def is_secret(self, state: int) -> bool: ...
    def demands_met(self, state: int) -> int:
        """A bit for each entry that the state fits: those of `keep.always` first, then of `keep.reach`."""

    def is_near(self, state: int, believed: Collection[int]) -> bool:
        """Whether an estimate is as close to the true state as `keep.near` asks."""


def plant_view(problem: Problem) -> PlantView:
    return _WholePlant(problem)


class _WholePlant:
    is_whole = True

    def __init__(self, problem: Problem) -> None:
        plant = problem.plant
        self.alphabet, self.initial = plant.alphabet, plant.initial_states
        self._problem, self._names = problem, plant.states
        self._marked: list[bool] = plant.marked.tolist()
        self._avoided: list[bool] = plant.forbidden.tolist()
        self._demands = (*problem.keep_always, *problem.keep_reach)
        self._rows: list[Row] = [{} for _ in range(plant.size)]
        for source, label, target in plant.numbered_transitions():
            row = self._rows[source]
            row[label] = (*row.get(label, ()), target)

    def moves(self, state: int) -> Row:
        return self._rows[state]

    def name(self, state: int) -> str:
        return self._names[state]

    def is_marked(self, state: int) -> bool:
        return self._marked[state]

    def is_avoided(self, state: int) -> bool:
        return self._avoided[state]

    def is_secret(self, state: int) -> bool:
        return state in self._problem.secret

    def demands_met(self, state: int) -> int:
        return sum(1 << place for place, demand in enumerate(self._demands) if state in demand.states)

    def is_near(self, state: int, believed: Collection[int]) -> bool:
        pairs = self._problem.keep_near
        return pairs is None or state in believed or any((state, each) in pairs for each in believed)
