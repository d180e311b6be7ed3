"""Does the plant leak its secret with no mask, no edit function, and any command free to be sent?"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from heapq import heappop, heappush
from typing import Any, TypeAlias

from bridge.automata import DEFAULT_BUDGET, Budget, Word
from bridge.automata.product import StateTuple, product_successors
from bridge.components import Components
from bridge.problem import Problem

_Estimate: TypeAlias = frozenset[StateTuple]

_MEMBERS_BETWEEN_CHECKS = 5_000


@dataclass(frozen=True)
class Leak:
    """An observation after which the intruder is sure of the secret. Events have the plant's names."""

    observation: Word
    """The events that it saw."""
    overheard: tuple[str | Word, ...]
    """The same, with the commands that it heard in between, each as a tuple of events."""
    estimate: tuple[str, ...]
    """The states that it then thinks possible, which are all secret."""
    plant_did: Word
    """A run of the plant that gives this observation."""


def find_leak(problem: Problem, *, budget: Budget = DEFAULT_BUDGET) -> Leak | None:
    """The leak with the fewest events seen, then the fewest commands heard; None if the plant is opaque."""
    system = _Unprotected(problem, budget)
    start = system.unseen_reach([system.initial])
    # Dijkstra's search over estimates. The count breaks ties in the order of discovery.
    queue = [((0, 0), 0, start)]
    best = {start: (0, 0)}
    came_from: dict[_Estimate, tuple[_Estimate, int]] = {}
    count = 0
    while queue:
        (events, commands), _, estimate = heappop(queue)
        if (events, commands) > best[estimate]:
            continue
        if all(state in problem.secret for state, _ in estimate):
            return system.leak(estimate, _labels_to(estimate, came_from))
        budget.growing("the intruder", len(best))
        for label, after in system.observations(estimate):
            cost = (events, commands + 1) if label in system.heard else (events + 1, commands)
            if after not in best or cost < best[after]:
                count += 1
                best[after], came_from[after] = cost, (estimate, label)
                heappush(queue, (cost, count, after))
    return None


def hearing(problem: Problem, *, commands: bool) -> Problem:
    """The problem with an intruder who hears every command, or none."""
    return replace(problem, heard_commands=None if commands else frozenset(), unheard_commands=frozenset())


def leak_as_json(leak: Leak | None) -> dict[str, Any]:
    if leak is None:
        return {"opaque": True, **dict.fromkeys(("observation", "overheard", "estimate", "plant_did"))}
    return {
        "opaque": False,
        "observation": list(leak.observation),
        "overheard": [each if isinstance(each, str) else list(each) for each in leak.overheard],
        "estimate": list(leak.estimate),
        "plant_did": list(leak.plant_did),
    }


def _labels_to(estimate: _Estimate, came_from: dict[_Estimate, tuple[_Estimate, int]]) -> list[int]:
    labels = []
    while estimate in came_from:
        estimate, label = came_from[estimate]
        labels.append(label)
    return labels[::-1]


class _Unprotected:
    """G‖CE, explored on demand. It is also just what the intruder believes in."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        problem = replace(problem, sensors={}, editable=frozenset(), requirements=())
        if problem.commands is None and problem.heard_commands == frozenset():
            # Unheard, the command that allows everything stands for all the others, however many they are.
            problem = replace(problem, commands=frozenset([problem.controllable]) - {frozenset()})
        components = Components(problem, budget)
        alphabet = components.alphabet
        label_of = {event: label for label, event in enumerate(alphabet.names)}
        parts = (components.plant.automaton, components.command_execution)
        self._states, self._budget = problem.plant.states, budget
        self._member_count = 0
        self._successors = cache(product_successors(parts, alphabet.names))
        self._events = {label_of[name]: event for event, name in alphabet.happened.items()}
        self.initial: StateTuple = tuple(part.initial for part in parts)
        self.heard = {
            label_of[name]: tuple(sorted(command))
            for command, name in alphabet.commands.items()
            if problem.intruder_hears(command)
        }
        self._noticed = {label_of[alphabet.happened[event]] for event in problem.intruder_observes}
        self._noticed.update(self.heard)

    def observations(self, estimate: _Estimate) -> list[tuple[int, _Estimate]]:
        arrivals: dict[int, list[StateTuple]] = {}
        for member in estimate:
            for label, target in self._successors(member):
                if label in self._noticed:
                    arrivals.setdefault(label, []).append(target)
        return [(label, self.unseen_reach(arrivals[label])) for label in sorted(arrivals)]

    def unseen_reach(self, arrivals: Iterable[StateTuple]) -> _Estimate:
        members = set(arrivals)
        pending = list(members)
        for member in pending:
            for label, target in self._successors(member):
                if label not in self._noticed and target not in members:
                    members.add(target)
                    pending.append(target)
            self._member_count += 1
            if not self._member_count % _MEMBERS_BETWEEN_CHECKS:
                self._budget.check_time()
                self._budget.check_size(
                    "the intruder", self._successors.cache_info().currsize, self._member_count
                )
        return frozenset(members)

    def leak(self, estimate: _Estimate, labels: list[int]) -> Leak:
        return Leak(
            tuple(self._events[label] for label in labels if label in self._events),
            tuple(self.heard[label] if label in self.heard else self._events[label] for label in labels),
            tuple(self._states[state] for state in sorted({state for state, _ in estimate})),
            self._run_giving(labels),
        )

    def _run_giving(self, labels: list[int]) -> Word:
        """A breadth-first search over (state, how much of the observation is behind it)."""
        nodes = [(self.initial, 0)]
        arrivals: list[tuple[int, int]] = [(0, -1)]
        met = set(nodes)
        at = 0
        while nodes[at][1] < len(labels):
            member, done = nodes[at]
            for label, target in self._successors(member):
                node = (target, done + (label in self._noticed))
                if node not in met and (label == labels[done] or label not in self._noticed):
                    met.add(node)
                    nodes.append(node)
                    arrivals.append((at, label))
            at += 1
        run = []
        while at:
            at, label = arrivals[at]
            run.append(label)
        return tuple(self._events[label] for label in reversed(run) if label in self._events)
