"""What an all-seeing agent knows of the plant: the observer of the plant with its requirements.

The agent is told of every event but those that nobody can see or stop, and not which branch was taken.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from bridge.problem.components.plant import PlantTransition, WatchedPlant
from bridge.search.covers.powers import Powers

SILENT = -1
"""In place of a label, for the events that the agent is not told of. They stay within one estimate."""

SEND = -2
"""In place of a label, for sending a command."""

Restraint: TypeAlias = Literal["patient", "idle"] | None
"""For a plant too large to search whole: send commands only once nothing else can happen, or never."""


@dataclass(frozen=True, slots=True)
class PlantMove:
    number: int
    label: int
    target: int
    is_forced: bool


class Observations:
    """Estimates are numbered as they are met, and the initial one is 0."""

    def __init__(self, plant: WatchedPlant, powers: Powers, seen: list[bool], restraint: Restraint) -> None:
        self.plant, self._powers, self._restraint = plant, powers, restraint
        self._silent = [
            not (observable or controllable or noticed)
            for observable, controllable, noticed in zip(
                powers.observable, powers.controllable, seen, strict=True
            )
        ]
        self._has_silent = any(self._silent)
        self.members: list[tuple[int, ...]] = []
        self.is_unsafe: list[bool] = []
        self._numbers: dict[tuple[int, ...], int] = {}
        self._moves: dict[int, list[PlantMove]] = {}
        self._sending: dict[int, PlantMove] = {}
        self.transitions: dict[PlantTransition, int] = {}
        self.links: list[tuple[int, int, int]] = []
        """Of all moves in turn: (place in the source's members, in the target's, the transition's number)."""
        self.link_offsets = [0]
        self.labels: list[int] = []
        """Of each move."""
        self._number(plant.initial)

    def is_silent(self, label: int) -> bool:
        return self._silent[label]

    def moves(self, estimate: int) -> list[PlantMove]:
        if estimate not in self._moves:
            self._moves[estimate] = self._expanded(estimate)
        return self._moves[estimate]

    def sending(self, estimate: int) -> PlantMove:
        """The move by which a command is sent. The plant stays where it is."""
        if estimate not in self._sending:
            self._sending[estimate] = PlantMove(len(self.labels), SEND, estimate, False)
            self.labels.append(SEND)
            self.links += [(place, place, SEND) for place in range(len(self.members[estimate]))]
            self.link_offsets.append(len(self.links))
        return self._sending[estimate]

    def _expanded(self, estimate: int) -> list[PlantMove]:
        plant, powers = self.plant, self._powers
        steps: dict[int, list[tuple[int, int, int]]] = {}
        for place, state in enumerate(self.members[estimate]):
            for label, targets in plant.moves(state).items():
                if powers.commandable >> label & 1 or not powers.controllable[label]:
                    own = self.transitions.setdefault(
                        (plant.plant_states[state], label), len(self.transitions)
                    )
                    found = steps.setdefault(SILENT if self._silent[label] else label, [])
                    found += [(place, target, own) for target in targets]
        moves: list[PlantMove] = []
        forced = {label for label in steps if label == SILENT or not powers.controllable[label]}
        may_command = self._restraint is None
        for label in sorted(steps, key=lambda label: (label not in forced, label)):
            if (
                label not in forced
                and not may_command
                and (
                    self._restraint == "idle"
                    or any(move.is_forced and move.target != estimate for move in moves)
                )
            ):
                break
            target = estimate if label == SILENT else self._number([to for _, to, _ in steps[label]])
            members = self.members[target]
            places = {state: place for place, state in enumerate(members)}
            self.links += [(place, places[to], own) for place, to, own in steps[label]]
            self.link_offsets.append(len(self.links))
            moves.append(PlantMove(len(self.labels), label, target, label in forced))
            self.labels.append(label)
        return moves

    def _number(self, arrivals: list[int] | tuple[int, ...]) -> int:
        plant, members = self.plant, set(arrivals)
        pending = list(members) if self._has_silent else []
        for state in pending:
            for label, targets in ({} if plant.is_unsafe[state] else plant.moves(state)).items():
                if self._silent[label]:
                    pending += (new := set(targets) - members)
                    members |= new
        key = tuple(sorted(members))
        number = self._numbers.setdefault(key, len(self.members))
        if number == len(self.members):
            self.members.append(key)
            self.is_unsafe.append(any(plant.is_unsafe[state] for state in key))
        return number
