"""The graphs on which the agents play."""

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol, TypeAlias

import numpy as np

from bridge.automata import Automaton, Budget
from bridge.automata.graph import leaving
from bridge.automata.minimize import equivalent_states
from bridge.problem.components import Components, System
from bridge.problem.components.plant import PlantTransition
from bridge.problem.components.redundant_commands import redundant_commands
from bridge.search.game.rules import Rules
from bridge.search.sat.listed_game import ListedGame, Winning, goal_flags, plant_events

REFUSED = -1
"""The target of an event that the plant could do, and that its agent has to disable: the dump state."""

Moves: TypeAlias = list[tuple[int, int]]
"""(label, target) pairs."""


class Graph(Protocol):
    @property
    def initial(self) -> int: ...
    @property
    def moves(self) -> Sequence[Moves] | Mapping[int, Moves]: ...


@dataclass(frozen=True, eq=False)
class Arena:
    initial: int
    moves: list[Moves]
    marked: list[bool]
    plant_states: list[int]
    plant_events: dict[int, int]
    """For each label that moves the plant, the plant's own."""
    events: tuple[str, ...]
    always: tuple[list[bool], ...] = ()
    reach: tuple[list[bool], ...] = ()
    """For each goal that must always stay within reach, and for each entry of `keep.reach`, its states."""
    has_merged_commands: bool = False
    must_send: frozenset[int] = frozenset()
    """The states in which `keep.prompt` demands that some command is enabled."""
    commands: frozenset[int] = frozenset()

    @cached_property
    def labels(self) -> frozenset[int]:
        """Those of moves that are not refused."""
        return frozenset(label for moves in self.moves for label, target in moves if target != REFUSED)

    @cached_property
    def enabling(self) -> dict[PlantTransition, list[int]]:
        """For each transition of the plant, the states where it can happen."""
        found: dict[PlantTransition, list[int]] = {}
        for state, moves in enumerate(self.moves):
            for label, target in moves:
                if target != REFUSED and label in self.plant_events:
                    transition = (self.plant_states[state], self.plant_events[label])
                    found.setdefault(transition, []).append(state)
        return found

    @cached_property
    def to_marked(self) -> dict[int, int]:
        return self.distances_to(state for state, marked in enumerate(self.marked) if marked)

    @cached_property
    def _predecessors(self) -> list[list[tuple[int, bool]]]:
        found: list[list[tuple[int, bool]]] = [[] for _ in self.moves]
        for state, moves in enumerate(self.moves):
            for label, target in moves:
                if target != REFUSED:
                    found[target].append((state, label in self.plant_events))
        return found

    @cached_property
    def ways(self) -> dict[int, tuple[int, int] | None]:
        """Each reachable state, breadth first, with the (state, label) that first led to it."""
        ways: dict[int, tuple[int, int] | None] = {self.initial: None}
        pending = [self.initial]
        for state in pending:
            for label, target in self.moves[state]:
                if target != REFUSED and target not in ways:
                    ways[target] = (state, label)
                    pending.append(target)
        return ways

    def way_to(self, state: int) -> list[int]:
        """The labels of a shortest path from the initial state."""
        labels = []
        while (arrival := self.ways[state]) is not None:
            state, label = arrival
            labels.append(label)
        return labels[::-1]

    def distances_to(self, goals: Iterable[int]) -> dict[int, int]:
        """The fewest plant events to a goal, where there is a way. Other events alone form no cycle."""
        distance = dict.fromkeys(goals, 0)
        pending = deque(distance)
        while pending:
            state = pending.popleft()
            for source, costs in self._predecessors[state]:
                through = distance[state] + costs
                if through < distance.get(source, through + 1):
                    distance[source] = through
                    (pending.append if costs else pending.appendleft)(source)
        return distance


def whole_arena(system: System, components: Components) -> Arena:
    """A composed plant as it is, with nothing refused. Its bad states lead nowhere and are not marked."""
    automaton = system.automaton
    return Arena(
        automaton.initial,
        _move_lists(automaton),
        (automaton.marked & ~automaton.forbidden).tolist(),
        system.plant_states.tolist(),
        plant_events(components),
        automaton.alphabet,
    )


def winning_arena(rules: Rules, system: System, winning: Winning, budget: Budget) -> tuple[Arena, ListedGame]:
    """W: the all-seeing agent's closed loop and what it refuses, with equivalent states and commands merged.

    Every solution's closed loop lies inside it, for M‖E‖S is one of the supervisors that agent could be.
    The game has the same states, and says what else is lost once one of them is.
    """
    components, plant, closed_loop = rules.components, system.automaton, winning.closed_loop
    alphabet, plant_states, urgent = components.alphabet, system.plant_states[winning.states], winning.urgent
    sources, possible = leaving(plant, winning.states)
    labels, width = plant.labels[possible], np.int64(len(plant.alphabet))
    dump = closed_loop.size
    targets = np.full(len(sources), dump)
    allowed = np.searchsorted(sources * width + labels, closed_loop.sources * width + closed_loop.labels)
    targets[allowed] = closed_loop.targets

    # A command that is never allowed is simply never sent, and needs no refusals.
    commands = plant.event_flags(alphabet.commands.values())
    useful = (~commands | (np.bincount(closed_loop.labels, minlength=len(commands)) > 0))[labels]
    completed = Automaton.from_numbers(
        "W", plant.alphabet, dump + 1, sources[useful], labels[useful], targets[useful],
        marked=np.append(closed_loop.marked, False), forbidden=[dump],
    )  # fmt: skip
    classes = equivalent_states(completed, np.append(2 * plant_states + urgent, 0), budget=budget)[:-1]
    _, members, class_of = np.unique(classes, return_index=True, return_inverse=True)
    sources, kept = leaving(completed, members)
    labels, targets = completed.labels[kept], np.append(class_of, REFUSED)[completed.targets[kept]]

    moves: list[Moves] = [[] for _ in members]
    copies = _copied_commands(
        sources.tolist(), labels.tolist(), targets.tolist(), np.flatnonzero(commands).tolist()
    )
    for source, label, target in zip(sources.tolist(), labels.tolist(), targets.tolist(), strict=True):
        if label not in copies:
            moves[source].append((label, target))
    own, initial, is_allowed = winning.states[members], int(class_of[closed_loop.initial]), targets != REFUSED
    merged = Automaton.from_numbers(
        "W", plant.alphabet, len(members), sources[is_allowed], labels[is_allowed], targets[is_allowed],
        initial=[initial], marked=closed_loop.marked[members],
    )  # fmt: skip
    goals = {goal: goal_flags(components, system, goal)[own].tolist() for goal in rules.goals[1:]}
    arena = Arena(
        initial,
        moves,
        merged.marked.tolist(),
        plant_states[members].tolist(),
        plant_events(components),
        plant.alphabet,
        tuple(flags for goal, flags in goals.items() if goal.recurs),
        tuple(flags for goal, flags in goals.items() if not goal.recurs),
        bool(copies) or bool(redundant_commands(components)),
        frozenset(np.flatnonzero(urgent[members]).tolist()),
        frozenset(np.flatnonzero(commands).tolist()),
    )
    return arena, ListedGame(rules, merged, system.watched_states[own], urgent[members])


class SupervisedPlant:
    """A plant under a policy, with the policy's disablements as refusals. Explored only as it is walked.

    This is the completed ME of Constraints 11 to 14. What the plant cannot do is no move at all, so M and E
    are free there; taking it for a disablement, as the paper does, would leave no decomposition.
    """

    def __init__(self, plant: Automaton, policy: Automaton, observable: Collection[str]) -> None:
        self._offsets = plant.offsets.tolist()
        self._labels, self._targets = plant.labels.tolist(), plant.targets.tolist()
        self._marked = plant.marked
        self._seen = plant.event_flags(observable).tolist()
        self._policy_rows, self.policy_size = policy.rows, policy.size
        self.initial = plant.initial * policy.size + policy.initial
        self.moves = _LazyMoves(self)

    def explored(self, budget: Budget) -> Iterator[tuple[int, Moves]]:
        """Each reachable pair of a plant state and a policy state, with its moves."""
        pending, seen = [self.initial], {self.initial, REFUSED}
        for count, pair in enumerate(pending):
            if not count % 4096:
                budget.check_time()
            moves = self.moves_from(pair)
            yield pair, moves
            for _, target in moves:
                if target not in seen:
                    seen.add(target)
                    pending.append(target)

    def reaches_marked(self, budget: Budget) -> bool:
        return any(self._marked[pair // self.policy_size] for pair, _ in self.explored(budget))

    def moves_from(self, pair: int) -> Moves:
        state, memory = divmod(pair, self.policy_size)
        row = self._policy_rows[memory]
        moves = []
        for transition in range(self._offsets[state], self._offsets[state + 1]):
            label = self._labels[transition]
            after = row.get(label) if self._seen[label] else memory
            moves.append(
                (label, REFUSED if after is None else self._targets[transition] * self.policy_size + after)
            )
        return moves


class _LazyMoves(dict[int, Moves]):
    def __init__(self, supervised: SupervisedPlant) -> None:
        self._moves_from = supervised.moves_from

    def __missing__(self, state: int) -> Moves:
        moves = self[state] = self._moves_from(state)
        return moves


def _copied_commands(
    sources: list[int], labels: list[int], targets: list[int], commands: list[int]
) -> set[int]:
    """The commands that do everywhere just what an earlier one does."""
    effects: dict[int, list[tuple[int, int]]] = {command: [] for command in commands}
    for source, label, target in zip(sources, labels, targets, strict=True):
        if label in effects:
            effects[label].append((source, target))
    first: dict[tuple[tuple[int, int], ...], int] = {}
    return {
        command for command, effect in effects.items() if first.setdefault(tuple(effect), command) != command
    }


def _move_lists(automaton: Automaton) -> list[Moves]:
    moves = list(zip(automaton.labels.tolist(), automaton.targets.tolist(), strict=True))
    return [moves[start:end] for start, end in pairwise(automaton.offsets.tolist())]
