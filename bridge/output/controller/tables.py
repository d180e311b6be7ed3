"""A controller as tables over the plant's own events.

Each table has a row for each state, and starts in state 0. What a row lacks cannot happen in that state.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from typing import TypeAlias

from bridge.automata import Word
from bridge.common.errors.phrases import counted, listed, visible
from bridge.problem import Command, PlantView, Problem
from bridge.problem.results.solution import Solution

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
    """Whatever the state, a command is sent only if a report has come since the last one."""

    after: Sequence[Mapping[str, int]]
    commands: Sequence[Mapping[Command, int]]
    """The largest first, each with the state that sending it leads to."""
    places: Places

    @property
    def all_commands(self) -> list[Command]:
        return largest_first({command for row in self.commands for command in row})


@dataclass(frozen=True, eq=False)
class Controller:
    """Only `build_controller` makes one, and only after the verifier has passed it."""

    problem: Problem
    plant: PlantView
    mask: MaskTable
    edit: EditTable
    supervisor: SupervisorTable
    solution: Solution
    """The same three parts as automata, just as they were verified."""
    kept: int
    """How many transitions of the plant stay possible."""
    lost: Sequence[tuple[str, str, str]] = ()
    """Those that the solution keeps and this does not, since its mask and edit function have no choice."""
    is_best: bool = True
    """False if the search for choices that lose nothing was cut short."""

    @property
    def sizes(self) -> dict[str, int]:
        return {
            "mask": len(self.mask.after),
            "edit": len(self.edit.after),
            "supervisor": len(self.supervisor.after),
        }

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


def largest_first(commands: Set[Command]) -> list[Command]:
    return sorted(commands, key=lambda command: (-len(command), sorted(command)))
