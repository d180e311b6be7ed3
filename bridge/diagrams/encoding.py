"""From automata, variables, guards and actions to a system on decision diagrams.

When an event happens, every automaton that knows it takes one of its edges, and all the conditions of those
edges must hold together. A variable that none of them primes keeps its value.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget
from bridge.automata.automaton import require_distinct
from bridge.diagrams.conditions import Conditions
from bridge.diagrams.order import variable_order
from bridge.diagrams.space import Diagram, Space
from bridge.diagrams.steps import Step
from bridge.diagrams.system import System
from importers.wmod.extended import Extension
from importers.wmod.graph import Edge
from importers.wmod.scope import ACCEPTING, FORBIDDEN
from importers.wmod.slots import Slot
from importers.wmod.terms import Operation, Reference, StepCondition, Term

# The ways in which some automata can take an event, by the names to which they give a next value.
_Moves: TypeAlias = Mapping[frozenset[str], Diagram]

_NO_EXTENSION = Extension()


def encode(
    plants: Sequence[Automaton],
    requirements: Sequence[Automaton] = (),
    budget: Budget = DEFAULT_BUDGET,
    *,
    extension: Extension = _NO_EXTENSION,
    together: Iterable[Collection[str]] = (),
    order: Sequence[str] | None = None,
) -> System:
    """The synchronous product. Each automaton is a variable of its name, whose values are its state numbers.

    `together` lists further groups of automata that should be near one another in the diagrams. `order`
    gives the whole order instead.
    """
    automata = [*plants, *requirements]
    names = extension.names_with(automata)
    require_distinct(names, "the model has two automata or variables")
    domains = extension.domains(automata)
    edges: dict[str, dict[str, list[Edge]]] = defaultdict(dict)
    for automaton in automata:
        for event in automaton.alphabet:
            edges[event][automaton.name] = []
        for edge in extension.edges_of(automaton):
            edges[edge.event][automaton.name].append(edge)
    if order is None:
        constant = [name for name in names if len(domains[name].values) < 2]
        groups = [*(group for own in edges.values() for group in _groups(own)), *together]
        order = [*constant, *variable_order([name for name in names if name not in constant], groups)]
    space = Space({name: len(domains[name].values) for name in order}, budget)
    with space.working_on("the model"):
        return _Encoder(Conditions(space, domains)).system(automata, len(plants), extension.variables, edges)


def _concerned(edges: Mapping[str, list[Edge]]) -> set[str]:
    """The automata that know an event, and all that their conditions on it mention."""
    return set(edges).union(*(each.names for own in edges.values() for e in own for each in e.conditions))


def _groups(edges: Mapping[str, list[Edge]]) -> Iterator[Collection[str]]:
    """What one event ties together. The parts of a long guard, such as an invariant, count by themselves."""
    parts: dict[frozenset[str], None] = {}

    def names_in(term: Term) -> frozenset[str]:
        if not isinstance(term, Operation):
            return frozenset([term.name] if isinstance(term, Reference) else [])
        names = frozenset().union(*map(names_in, term.operands))
        if term.symbol != "&" and 1 < len(names) < 4:
            parts[names] = None
        return names

    yield _concerned(edges)
    for owner, own in edges.items():
        for condition in dict.fromkeys(each for edge in own for each in edge.conditions):
            names_in(condition.term)
            if condition.written:
                parts[condition.names | {owner}] = None
    yield from parts


class _Encoder:
    def __init__(self, conditions: Conditions) -> None:
        self.conditions, self.space = conditions, conditions.space
        self._known: dict[StepCondition, tuple[Diagram, Diagram]] = {}

    def system(
        self,
        automata: Sequence[Automaton],
        plant_count: int,
        variables: Sequence[Slot],
        edges: Mapping[str, Mapping[str, list[Edge]]],
    ) -> System:
        space, plants = self.space, {each.name for each in automata[:plant_count]}
        steps, refused = {}, {}
        faults: list[tuple[StepCondition, Diagram]] = []
        for event, by_owner in edges.items():
            space.tick()
            # A guard may ask where an automaton will be, as in `A' == s`, but it cannot move the automaton.
            asked = {
                name
                for own in by_owner.values()
                for e in own
                for c in e.conditions
                for name in c.next_locations
            }
            moves = {owner: self._moves(owner, own, owner in asked) for owner, own in by_owner.items()}
            idle = {name: {frozenset([name]): space.unchanged(name)} for name in asked - set(moves)}
            relation, writes = self._joint([*moves.values(), *idle.values()])
            step = steps[event] = Step(space, relation, _concerned(by_owner), writes)
            if not plants.issuperset(moves):
                alone, written = self._joint([*(moves[n] for n in moves if n in plants), *idle.values()])
                refused[event] = alone.exists(space.cube(written, primed=True)) & ~step.enabled
            faults += self._faults(by_owner, step)

        def flagged(automaton: Automaton, flags: np.ndarray) -> Diagram:
            return space.among(automaton.name, np.flatnonzero(flags).tolist())

        initial = [space.among(each.name, each.initial_states) for each in automata]
        initial += [space.among(each.name, each.initial) for each in variables]
        marked = [flagged(each, each.marked) for each in automata]
        marked += [self._marking(each, ACCEPTING) for each in variables if ACCEPTING in each.markings]
        forbidden = [flagged(each, each.forbidden) for each in automata]
        forbidden += [self._marking(each, FORBIDDEN) for each in variables if FORBIDDEN in each.markings]
        return System(
            space,
            steps,
            space.all_of(initial),
            space.all_of(marked),
            space.any_of(forbidden),
            refused,
            faults,
        )

    def _moves(self, owner: str, edges: list[Edge], is_primed: bool) -> _Moves:
        space = self.space
        stays = not is_primed and all(edge.source == edge.target for edge in edges)
        cases: dict[frozenset[str], dict[int, Diagram]] = defaultdict(dict)
        for edge in edges:
            step = space.true if stays else space.value(owner, edge.target, primed=True)
            written = frozenset(() if stays else (owner,))
            for condition in edge.conditions:
                holds, fails = self._translated(condition)
                step, written = step & (holds | fails), written | condition.written
            own = cases[written]
            own[edge.source] = own[edge.source] | step if edge.source in own else step
        return {written: space.select(owner, own) for written, own in cases.items()}

    def _joint(self, parties: Iterable[_Moves]) -> tuple[Diagram, frozenset[str]]:
        """The relation in which each party takes one of its moves, and the names that it may change."""
        space = self.space
        joint: dict[frozenset[str], Diagram] = {frozenset(): space.true}
        for moves in parties:
            so_far, joint = joint, {}
            for written, relation in so_far.items():
                space.tick()
                for more, move in moves.items():
                    if (both := relation & move).satisfiable():
                        joint[written | more] = joint.get(written | more, space.false) | both
        writes = frozenset().union(*joint)
        relations = (
            space.all_of([relation, *map(space.unchanged, writes - own)]) for own, relation in joint.items()
        )
        return space.any_of(relations), writes

    def _translated(self, condition: StepCondition) -> tuple[Diagram, Diagram]:
        """Where it holds, and where it divides by zero."""
        if condition not in self._known:
            term = condition.term
            self._known[condition] = self.conditions.holds(term), self.conditions.divides_by_zero(term)
        return self._known[condition]

    def _faults(
        self, by_owner: Mapping[str, list[Edge]], step: Step
    ) -> Iterator[tuple[StepCondition, Diagram]]:
        """A division by zero matters only in a step that is otherwise possible."""
        space = self.space
        for owner, edges in by_owner.items():
            for edge in edges:
                for condition in edge.conditions:
                    if (fails := self._known[condition][1]).satisfiable():
                        others = [holds | also for holds, also in map(self._translated, edge.conditions)]
                        at = space.all_of([fails, *others, space.value(owner, edge.source), step.relation])
                        yield condition, at.exists(space.cube(step.reads, primed=True))

    def _marking(self, variable: Slot, proposition: str) -> Diagram:
        """A variable's markings are written about its primed value."""
        tests = self.space.any_of(self.conditions.holds(each.term) for each in variable.markings[proposition])
        return tests.substitute(self.space.renaming([variable.name], to_primed=False))
