"""The plant, one state at a time. Whoever asks only this way never needs a large product built whole."""

from collections.abc import Collection
from typing import Protocol

from bridge.problem.assembly import ComposedPlant
from bridge.problem.on_demand import OnDemandPlant, Row, by_component
from bridge.problem.problem import Problem

__all__ = ["PlantView", "Row", "plant_view"]


class PlantView(Protocol):
    """The plant, to be walked through one state at a time, so that a large product is never built.

    States are small numbers that mean something only to the view that gave them out. `initial` holds the
    initial states, and an event's label is its place in `alphabet`.
    """

    alphabet: tuple[str, ...]
    initial: tuple[int, ...]
    is_whole: bool
    """Whether `problem.plant` is already built, and the states are its own numbers."""
    has_avoided: bool
    """False only if no state is to be avoided."""
    is_deterministic: bool
    """True only if there is one initial state, and no label leads from a state to two."""

    def moves(self, state: int) -> Row:
        """For the label of each event that can happen in this state, the states that it may lead to."""

    def name(self, state: int) -> str:
        """The state's name, as results give it."""

    def parts_of(self, state: int) -> tuple[int, ...]:
        """The state of each of `problem.parts`."""

    def is_marked(self, state: int) -> bool:
        """Whether the plant's task is done in this state."""

    def is_avoided(self, state: int) -> bool:
        """Whether the plant must never enter this state."""

    def is_secret(self, state: int) -> bool:
        """Whether this state is to be hidden from the intruder."""

    def demands_met(self, state: int) -> int:
        """A bit for each entry that the state fits: those of `keep.always` first, then of `keep.reach`."""

    def is_near(self, state: int, believed: Collection[int]) -> bool:
        """Whether an estimate is as close to the true state as `keep.near` asks."""


def plant_view(problem: Problem) -> PlantView:
    """Return a new `PlantView` of the problem's plant."""
    named = by_component(problem)
    if named is None or named.blueprint.assembly.is_built:
        return _WholePlant(problem)
    return OnDemandPlant(named)


class _WholePlant:
    is_whole = True

    def __init__(self, problem: Problem) -> None:
        plant = problem.plant
        self.alphabet, self.initial = plant.alphabet, plant.initial_states
        self._problem, self._names = problem, plant.states
        self._marked: list[bool] = plant.marked.tolist()
        self._avoided: list[bool] = plant.forbidden.tolist()
        self._demands = (*problem.keep_always, *problem.keep_reach)
        self.has_avoided, self.is_deterministic = any(self._avoided), plant.nondeterminism is None
        self._offsets: list[int] = plant.offsets.tolist()
        self._labels: list[int] = plant.labels.tolist()
        self._targets: list[int] = plant.targets.tolist()
        self._rows: list[Row | None] = [None] * plant.size

    def moves(self, state: int) -> Row:
        row = self._rows[state]
        if row is None:
            row = self._rows[state] = {}
            for transition in range(self._offsets[state], self._offsets[state + 1]):
                label, target = self._labels[transition], self._targets[transition]
                row[label] = (*row[label], target) if label in row else (target,)
        return row

    def parts_of(self, state: int) -> tuple[int, ...]:
        plant = self._problem.plant
        return plant.blueprint.assembly.parts_of(state) if isinstance(plant, ComposedPlant) else ()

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
