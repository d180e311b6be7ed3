"""What an agent knows of the plant: the observer of the plant in step with its requirements.

By default the agent is all-seeing. It is told of every event but those that nobody can see or stop, and it is
not told which branch of a nondeterministic event was taken.
"""

from array import array
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from bridge.problem.components.plant import PlantTransition
from bridge.search.game.fixpoint import Ints
from bridge.search.game.rules import Rules

SILENT = -1
"""In place of a label, for the events that the agent is not told of. They stay within one estimate."""

SEND = -2
"""In place of a label, for sending a command."""

Restraint: TypeAlias = Literal["patient", "idle"] | None
"""For a plant too large to search whole: send commands only once nothing else can happen, or never."""

_Step: TypeAlias = tuple[int, int, int]
"""The place of a state among the members of an estimate, the state it leads to, and the transition's
number."""


class PlantMove(NamedTuple):
    number: int
    label: int
    target: int
    is_forced: bool


class Observations:
    """Estimates and moves are numbered as they are met, and the initial estimate is 0."""

    def __init__(self, rules: Rules, restraint: Restraint = None, *, knows_state: bool = False) -> None:
        """An agent that `knows_state` is told of every event and branch, and may enable any event."""
        self.rules, self.plant = rules, rules.plant
        self._restraint, self._knows_state = restraint, knows_state
        noticed = zip(rules.observable, rules.controllable, rules.intruder_sees, strict=True)
        silent = sum((not any(flags)) << label for label, flags in enumerate(noticed))
        self._silent, self._enabled = (0, -1) if knows_state else (silent, rules.commands.events)
        self.members: list[tuple[int, ...]] = []
        self.is_unsafe: list[bool] = []
        """These two lists have an entry for each estimate."""
        self.transitions: dict[PlantTransition, int] = {}
        self.links = array("q")
        """For each step of each move in turn: its places in the two estimates, and its transition's
        number."""
        self.link_offsets = [0]
        self._numbers: dict[tuple[int, ...], int] = {}
        self._moves: dict[int, list[PlantMove]] = {}
        self._sending: dict[int, PlantMove] = {}
        self._number(self.plant.initial)

    def is_silent(self, label: int) -> bool:
        return bool(self._silent >> label & 1)

    def moves(self, estimate: int) -> list[PlantMove]:
        if estimate not in self._moves:
            self._moves[estimate] = self._expanded(estimate)
        return self._moves[estimate]

    def sending(self, estimate: int) -> PlantMove:
        """The move by which a command is sent."""
        if estimate not in self._sending:
            steps = [(place, state, -1) for place, state in enumerate(self.members[estimate])]
            self._sending[estimate] = self._move(SEND, steps, estimate, False)
        return self._sending[estimate]

    def transition_labels(self) -> Ints:
        """The label of each numbered transition, and -1 for the number -1."""
        return np.array([*(label for _, label in self.transitions), -1])

    def _expanded(self, estimate: int) -> list[PlantMove]:
        plant, controllable = self.plant, self.rules.controllable
        members = self.members[estimate]
        if self._knows_state and len(members) > 1:
            branches = [((place, state, -1), self._number([state])) for place, state in enumerate(members)]
            return [self._move(SILENT, [step], target, True) for step, target in branches]
        steps: dict[int, list[_Step]] = {}
        transitions, silent, enabled = self.transitions, self._silent, self._enabled
        for place, state in enumerate(members):
            for label, targets in plant.moves(state).items():
                if not controllable[label] or enabled >> label & 1:
                    own = transitions.setdefault((plant.plant_states[state], label), len(transitions))
                    found = steps.setdefault(SILENT if silent >> label & 1 else label, [])
                    found += [(place, target, own) for target in targets]
        moves: list[PlantMove] = []
        for is_optional, label in sorted((label != SILENT and controllable[label], label) for label in steps):
            if is_optional and self._restraint and self._must_wait(estimate, moves):
                break
            target = estimate if label == SILENT else self._number([to for _, to, _ in steps[label]])
            moves.append(self._move(label, steps[label], target, not is_optional))
        return moves

    def _must_wait(self, estimate: int, moves: list[PlantMove]) -> bool:
        return self._restraint == "idle" or any(move.is_forced and move.target != estimate for move in moves)

    def _move(self, label: int, steps: list[_Step], target: int, is_forced: bool) -> PlantMove:
        members = self.members[target]
        if len(members) == 1:
            for place, _, own in steps:
                self.links.extend((place, 0, own))
        else:
            places = {state: place for place, state in enumerate(members)}
            for place, to, own in steps:
                self.links.extend((place, places[to], own))
        self.link_offsets.append(len(self.links) // 3)
        return PlantMove(len(self.link_offsets) - 2, label, target, is_forced)

    def _number(self, arrivals: Iterable[int]) -> int:
        plant, members = self.plant, set(arrivals)
        pending = list(members) if self._silent else []
        for state in pending:
            for label, targets in ({} if plant.is_unsafe[state] else plant.moves(state)).items():
                if self.is_silent(label):
                    pending += (new := set(targets) - members)
                    members |= new
        key = tuple(sorted(members))
        number = self._numbers.setdefault(key, len(self.members))
        if number == len(self.members):
            self.members.append(key)
            self.is_unsafe.append(any(plant.is_unsafe[state] for state in key))
        return number
