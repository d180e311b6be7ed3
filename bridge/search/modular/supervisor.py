"""From the winning states to a small supervisor that has one command in each of its states."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

from bridge.automata.merging import PartialMachine, PartialState
from bridge.diagrams import Diagram
from bridge.problem.results.guarded import Choice, GuardedSupervisor, Knowledge, Node
from bridge.search.modular.guards import guard_between
from bridge.search.modular.policies import Policy
from bridge.search.modular.system import KNOWLEDGE, MEMBER
from bridge.search.modular.winning import Winning

_Row: TypeAlias = PartialState[Hashable, Hashable, Any]
"""One state of the supervisor's knowledge automaton, with only what can matter there.

It moves on ("choice", place), on ("report", event) and on ("other", is_controllable). It answers "choices"
with their guards, (place, event) with whether that choice has the event, and ("guard", event) with a guard.
"""


class Supervisors:
    """Every policy is safe and keeps the secret. Whether it meets the other goals is for the verifier."""

    def __init__(self, winning: Winning) -> None:
        self._system, self._states = winning.system, winning.system.knowledge.states
        space = self._space = winning.system.space
        self._good, self._reached = (space.exists(each, [MEMBER]) for each in (winning.good, winning.reached))
        self._between = cache(
            lambda allow, forbid: guard_between(space, allow, forbid, self._system.outside_names)
        )
        self._guards: dict[str, Diagram] = {}
        self._matters: dict[str, Diagram] = {}
        """For each event whose guard depends on the knowledge, the states in which it is possible."""
        with space.working_on("the guards"):
            self._guard_events(winning)

    def following(self, policy: Policy, *, merged: bool) -> GuardedSupervisor:
        """With `merged`, states are joined if they differ only in events that cannot happen there."""
        space, system = self._space, self._system
        with space.working_on("the guards"):
            machine = self._machine(policy)
            rows = machine.merged(space.budget, quickly=True) if merged else machine.states
            guards = self._guards | {event: self._joined_guard(event, rows) for event in self._matters}
            table = space.table(
                [*guards.values(), *(each for row in rows for each in row.answers["choices"])]
            )
        roots = iter(table.roots)
        numbered = {event: next(roots) for event in guards}
        places = {name: place for place, name in enumerate([KNOWLEDGE, *system.outside_names])}
        local = system.knowledge.inside.split.local_events
        knowledge = (
            Knowledge(
                tuple(
                    Choice(
                        frozenset(event for event in local if row.answers.get((place, event))),
                        next(roots),
                        row.after["choice", place],
                    )
                    for place in range(len(row.answers["choices"]))
                ),
                {event: row.after["report", event] for event in local if ("report", event) in row.after},
                row.after.get(("other", True), number),
                row.after.get(("other", False), number),
            )
            for number, row in enumerate(rows)
        )
        return GuardedSupervisor(
            tuple(knowledge),
            frozenset(local),
            tuple(system.network.automata[int(name)] for name in system.outside_names),
            numbered,
            tuple(Node(places[name], *rest) for name, *rest in table.nodes),
        )

    def _machine(self, policy: Policy) -> PartialMachine[Hashable, Hashable, Any]:
        machine = PartialMachine[Hashable, Hashable, Any]()
        keys = [(0, 0)]

        def number(key: tuple[int, int]) -> int:
            if (found := machine.number(key)) == len(keys):
                keys.append(key)
            return found

        for at, turn in keys:
            self._space.tick()
            row, state = machine[at, turn], self._states[at]
            choices = self._choices(at, policy.ranking(at, turn))
            row.answers["choices"] = tuple(choices.values())
            for place, target in enumerate(choices):
                row.after["choice", place] = number((target, turn))
                command = self._states[target].command or frozenset()
                row.answers |= {
                    (place, event): event in command for event in sorted(state.possible | command)
                }
            for report, target in state.after.items():
                if self._states[target].is_amid_round or self._is_reached(target):
                    row.after["report", report] = number((target, policy.turn_after(turn)))
            for kind, target in state.after_other.items():
                if self._system.foreign[kind] and self._is_reached(target):
                    row.after["other", kind] = number((target, turn))
            for event, where in self._matters.items() if state.command is not None else ():
                if self._at(where, at).satisfiable():
                    row.answers["guard", event] = self._at(self._guards[event], at)
        return machine

    def _choices(self, state: int, ranking: Sequence[int]) -> Mapping[int, Diagram]:
        """The targets of the choices that are ever taken, each with its guard."""
        choices, undecided = {}, self._at(self._reached, state)
        for target in ranking:
            is_safe = self._at(self._good, target)
            if (undecided & is_safe).satisfiable():
                choices[target] = self._between(undecided & is_safe, undecided & ~is_safe)
                undecided &= ~is_safe
        return choices

    def _guard_events(self, winning: Winning) -> None:
        space, system, knowledge = self._space, self._system, self._system.knowledge
        commanded = system.nodes(source for source, _ in knowledge.other[True])
        local = {event: system.nodes(each for each, _ in own) for event, own in knowledge.guarded.items()}
        for event, sources in (dict.fromkeys(system.foreign[True], commanded) | local).items():
            possible = winning.reached & sources & system.possible[event]
            is_safe = system.before(event, winning.good)
            allow, forbid = (space.exists(possible & each, [MEMBER]) for each in (is_safe, ~is_safe))
            if allow.satisfiable():
                guard = guard_between(space, allow, forbid, [KNOWLEDGE, *system.outside_names])
                self._guards[event] = guard
                if space.exists(guard, [KNOWLEDGE]) != guard:
                    self._matters[event] = space.exists(allow | forbid, system.outside_names)

    def _joined_guard(self, event: str, rows: Sequence[_Row]) -> Diagram:
        """The event's guard over the supervisor's own numbers for the states of its knowledge."""
        space, question = self._space, ("guard", event)
        cases = {number: row.answers[question] for number, row in enumerate(rows) if question in row.answers}
        allow = space.select(KNOWLEDGE, cases)
        return guard_between(space, allow, space.among(KNOWLEDGE, cases) & ~allow, [KNOWLEDGE])

    def _is_reached(self, state: int) -> bool:
        return self._at(self._reached, state).satisfiable()

    def _at(self, states: Diagram, state: int) -> Diagram:
        """The outside states that go with one state of the knowledge."""
        return self._space.exists(states & self._space.value(KNOWLEDGE, state), [KNOWLEDGE])
