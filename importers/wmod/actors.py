"""Actors: what takes part in a step. One is a whole automaton, or one condition that an event always has."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from bridge.automata import Role
from importers.wmod.graph import Component, Edge
from importers.wmod.terms import StepCondition, size_of


@dataclass(frozen=True, eq=False)
class GuardedMove:
    target: int
    conditions: tuple[StepCondition, ...]

    @cached_property
    def guards(self) -> list[StepCondition]:
        """The conditions that concern only the old values."""
        return [condition for condition in self.conditions if not condition.looks_ahead]

    @cached_property
    def size(self) -> int:
        return sum(size_of(condition.term) for condition in self.conditions)


@dataclass(frozen=True, eq=False)
class Actor:
    """`moves` goes by event and then source. An actor without a `location` is always at source 0."""

    owner: str
    role: Role
    location: str | None
    moves: dict[str, dict[int, list[GuardedMove]]]

    def conditions(self, event: str) -> Iterator[StepCondition]:
        for moves in self.moves[event].values():
            for move in moves:
                yield from move.conditions

    @property
    def is_guarded(self) -> bool:
        return any(True for event in self.moves for _ in self.conditions(event))

    def names(self, event: str) -> set[str]:
        """The slots that it reads or writes when the event happens."""
        own = set() if self.location is None else {self.location}
        return own.union(*{condition.names for condition in self.conditions(event)})

    @cached_property
    def uses(self) -> frozenset[str]:
        own = () if self.location is None else (self.location,)
        return frozenset(own).union(*map(self.names, self.moves))

    @cached_property
    def writes(self) -> frozenset[str]:
        own = () if self.location is None else (self.location,)
        return frozenset(own).union(
            *(each.written for event in self.moves for each in self.conditions(event))
        )


def whole_actor(component: Component) -> Actor:
    return _located(component, component.edges())


def split_actors(component: Component, is_tested: bool) -> list[Actor]:
    """A condition that every edge of an event carries does not depend on the location, so it stands alone.

    Then variables that have nothing to do with one another stay in separate automata. The location is needed
    only for the conditions that are left, or because some guard tests it.
    """
    automaton, edges = component.automaton, component.edges()
    always: dict[str, dict[StepCondition, None]] = {}
    for edge in edges:
        so_far = always.get(edge.event)
        always[edge.event] = {each: None for each in edge.conditions if so_far is None or each in so_far}
    actors = [
        Actor(automaton.name, automaton.role, None, {event: {0: [GuardedMove(0, (condition,))]}})
        for event, conditions in always.items()
        for condition in conditions
    ]
    rest = [
        edge._replace(conditions=tuple(each for each in edge.conditions if each not in always[edge.event]))
        for edge in edges
    ]
    if is_tested or any(edge.conditions for edge in rest):
        actors.append(_located(component, rest))
    return actors


def _located(component: Component, edges: list[Edge]) -> Actor:
    automaton = component.automaton
    moves: dict[str, dict[int, list[GuardedMove]]] = {
        event: defaultdict(list) for event in automaton.alphabet
    }
    for edge in edges:
        moves[edge.event][edge.source].append(GuardedMove(edge.target, edge.conditions))
    return Actor(automaton.name, automaton.role, automaton.name, moves)
