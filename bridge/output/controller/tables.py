"""A controller as tables over the plant's own events.

Each table has a row for each state, and starts in state 0. What a row lacks cannot happen in that state.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import TypeAlias

from bridge.automata import Word
from bridge.common.errors.phrases import counted, listed, visible
from bridge.problem import Command, PlantView, Problem
from bridge.problem.results.solution import Solution

LATE_COMMANDS = (
    "this controller needs late commands, and so will not work when installed: if each command is sent at "
    "once, the plant blocks or misses a demand of [keep]"
)

Places: TypeAlias = Sequence[Mapping[str, Set[int]]]
"""For each state, and each sensor or event that it decides on: where the plant can be when that matters."""


@dataclass(frozen=True)
class MaskTable:
    after: Sequence[Mapping[str, int]]
    off: Sequence[frozenset[str]]
    places: Places


@dataclass(frozen=True)
class EditTable:
    after: Sequence[Mapping[str, int]]
    altered: Sequence[Mapping[str, Word]]
    """All that is reported for each event that is not simply passed on."""
    places: Places


@dataclass(frozen=True)
class SupervisorTable:
    """In every state, a command is sent only if the supervisor was told of an event since the last one."""

    after: Sequence[Mapping[str, int]]
    commands: Sequence[Mapping[Command, int]]
    """The largest first, each with the state that sending it leads to."""
    places: Places

    @property
    def all_commands(self) -> list[Command]:
        return largest_first({command for row in self.commands for command in row})


@dataclass(frozen=True, eq=False)
class Cover:
    """The mask and the edit function of a controller."""

    problem: Problem
    plant: PlantView
    mask: MaskTable
    edit: EditTable

    @property
    def sizes(self) -> dict[str, int]:
        return {"mask": len(self.mask.after), "edit": len(self.edit.after)}


@dataclass(frozen=True, eq=False)
class Controller(Cover):
    """Only `build_controller` makes one, and only after the verifier has passed it."""

    supervisor: SupervisorTable
    solution: Solution
    """The same three parts as automata, just as they were verified."""
    kept: int
    """How many transitions of the plant stay possible."""
    lost: Sequence[tuple[str, str, str]] = ()
    """Those that the solution keeps and this does not, since its mask and edit function have no choice."""
    is_best: bool = True
    """False if the search for choices that lose nothing was cut short."""
    needs_late_commands: bool = False
    """Whether it misses a goal when every command is sent before the plant's next event."""
    weaker_against: Sequence[str] = ()
    """The items of `intruder.knows` that the solution holds against, and this controller does not."""

    @property
    def sizes(self) -> dict[str, int]:
        return super().sizes | {"supervisor": len(self.supervisor.after)}

    def supervisor_states(self, rounds: Iterable[tuple[Word, Command | None]]) -> Iterator[int]:
        """The supervisor's state after each round, given what it received and what it then sent."""
        state = 0
        for news, command in rounds:
            for event in news:
                state = self.supervisor.after[state][event]
            state = state if command is None else self.supervisor.commands[state][command]
            yield state

    def cautions(self, most_lost: int) -> list[str]:
        """What the engineer who installs it must know, the gravest first."""
        cautions = [LATE_COMMANDS] if self.needs_late_commands else []
        cautions += [
            f"the solution holds against an intruder who knows the {item}, but this controller does not, "
            f'because its choices are fixed; add "{item}" to intruder.knows to demand it'
            for item in self.weaker_against
        ]
        if any(len(offer) > 1 for offer in self.supervisor.commands):
            cautions.append(
                "in some states the supervisor offers several commands; each is safe, but the plant may need "
                "all of them, so choose among them at random or in turn"
            )
        return [*cautions, *self.losses(most_lost)]

    def losses(self, most: int) -> list[str]:
        """A warning, if there is cause for one, that names up to `most` transitions."""
        if not self.lost:
            return []
        names = [visible(f"{source} -{event}-> {target}") for source, event, target in self.lost]
        hope = "no choice keeps all" if self.is_best else "the search for better choices was cut short"
        return [
            f"with one choice in each state of the mask and the edit function, the plant loses "
            f"{counted(len(names), 'transition')} that the solution keeps ({hope}): {listed(names, most)}"
        ]


def received(problem: Problem, event: str, reports: Word) -> Word:
    """What the supervisor is told of an observed event, for which the edit function gave these reports."""
    return (event,) if problem.receives == "truth" else reports


def largest_first(commands: Set[Command]) -> list[Command]:
    return sorted(commands, key=lambda command: (-len(command), sorted(command)))
