"""From the winning states to a supervisor that sends one command in each of its states."""

from collections.abc import Sequence
from functools import cache

from bridge.diagrams import Diagram, Step
from bridge.problem.results.guarded import Choice, GuardedSupervisor, Knowledge, Node
from bridge.search.modular.guards import guard_between
from bridge.search.modular.policies import Policy
from bridge.search.modular.system import KNOWLEDGE, MEMBER
from bridge.search.modular.winning import Winning

_NOWHERE = (-1, 0)
"""Stands for the knowledge after an event that cannot happen."""


class Supervisors:
    def __init__(self, winning: Winning) -> None:
        self._winning, self._system, self._space = winning, winning.system, winning.system.space
        self._states = winning.system.knowledge.states
        space = self._space
        self._good, self._reached = (space.exists(each, [MEMBER]) for each in (winning.good, winning.reached))
        self._between = cache(
            lambda allow, forbid: guard_between(space, allow, forbid, self._system.outside_names)
        )

    def is_reached(self, state: int) -> bool:
        return self._at(self._reached, state).satisfiable()

    def following(self, policy: Policy) -> GuardedSupervisor:
        """Every policy is safe and keeps the secret. Whether it meets the other goals is for the verifier."""
        space, system = self._space, self._system
        keys, numbers = [(0, 0)], {(0, 0): 0}

        def number(key: tuple[int, int]) -> int:
            if numbers.setdefault(key, len(keys)) == len(keys):
                keys.append(key)
            return numbers[key]

        rows: list[tuple[list[tuple[int, Diagram]], dict[str, int], list[int]]] = []
        with space.working_on("the guards"):
            for own, (at, turn) in enumerate(keys):
                space.tick()
                if (at, turn) == _NOWHERE:
                    rows.append(([], {}, [own, own]))
                    continue
                state = self._states[at]
                choices = [
                    (number((to, turn)), guard) for to, guard in self._choices(at, policy.ranking(at, turn))
                ]
                after = {
                    report: number((to, policy.turn_after(turn)))
                    for report, to in state.after.items()
                    if self._states[to].is_amid_round or self.is_reached(to)
                }
                others = []
                for kind in (True, False):
                    to = state.after_other.get(kind)
                    if not system.foreign[kind] or (kind and state.command is None):
                        others.append(own)
                    else:
                        others.append(
                            number(_NOWHERE if to is None or not self.is_reached(to) else (to, turn))
                        )
                rows.append((choices, after, others))
            guards = self._event_guards(keys)
            table = space.table([*guards.values(), *(guard for row in rows for _, guard in row[0])])
        roots = iter(table.roots)
        places = {name: place for place, name in enumerate([KNOWLEDGE, *system.outside_names])}
        numbered = {event: next(roots) for event in guards}
        return GuardedSupervisor(
            tuple(
                Knowledge(
                    tuple(
                        Choice(self._states[keys[to][0]].command or frozenset(), next(roots), to)
                        for to, _ in choices
                    ),
                    after,
                    *others,
                )
                for choices, after, others in rows
            ),
            frozenset(system.knowledge.inside.split.local_events),
            tuple(system.network.automata[int(name)] for name in system.outside_names),
            numbered,
            tuple(Node(places[name], *rest) for name, *rest in table.nodes),
        )

    def _choices(self, state: int, ranking: Sequence[int]) -> list[tuple[int, Diagram]]:
        choices, undecided = [], self._at(self._reached, state)
        for target in ranking:
            is_safe = self._at(self._good, target)
            if (undecided & is_safe).satisfiable():
                choices.append((target, self._between(undecided & is_safe, undecided & ~is_safe)))
                undecided &= ~is_safe
        return choices

    def _event_guards(self, keys: Sequence[tuple[int, int]]) -> dict[str, Diagram]:
        """Over the supervisor's own numbers for the states of its knowledge."""
        space, system, knowledge = self._space, self._system, self._system.knowledge
        targets: dict[int, Diagram] = {}
        for own, (at, _) in enumerate(keys):
            if at >= 0 and self._states[at].command is not None:
                targets[at] = targets.get(at, space.false) | space.value(KNOWLEDGE, own, primed=True)
        renumbering = Step(space, space.select(KNOWLEDGE, targets), [KNOWLEDGE], [KNOWLEDGE])
        reached, guards = self._winning.reached & renumbering.enabled, {}
        commanded = reached & system.nodes(source for source, _ in knowledge.other[True])
        sources = {
            event: reached & system.nodes(each for each, _ in own) for event, own in knowledge.guarded.items()
        }
        for event, states in (dict.fromkeys(system.foreign[True], commanded) | sources).items():
            possible, is_safe = states & system.possible[event], system.before(event, self._winning.good)
            allow, forbid = (
                renumbering.after(space.exists(possible & each, [MEMBER])) for each in (is_safe, ~is_safe)
            )
            if allow.satisfiable():
                guards[event] = guard_between(space, allow, forbid, [KNOWLEDGE, *system.outside_names])
        return guards

    def _at(self, states: Diagram, state: int) -> Diagram:
        """The outside states that go with one state of the knowledge."""
        return self._space.exists(states & self._space.value(KNOWLEDGE, state), [KNOWLEDGE])
