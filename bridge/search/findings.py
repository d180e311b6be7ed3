"""The ways in which the search finds that a problem has no solution. The proof checker has the last word."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bridge.problem.components import Components, System

if TYPE_CHECKING:
    from bridge.search.game.board import Board
    from bridge.search.game.cover_game import Game
    from bridge.search.game.ordinary import Ordinary
    from bridge.search.sat.refutation import Refuted


class NoSolution(Exception):
    """Each kind holds the evidence from which a certificate and a conflict are made."""


@dataclass
class NoOrdinarySupervisor(NoSolution):
    board: "Board | None"
    """None if the very start is unsafe."""


@dataclass
class CoverGameLost(NoSolution):
    ordinary: "Ordinary"
    game: "Game | None"
    """None if the very start is lost."""
    is_listening: bool = False


@dataclass
class LiesAreKnown(NoSolution):
    """The cover game is lost against an intruder who knows which of its plays a solution could make."""

    is_listening: bool


@dataclass
class AllSeeingAgentLoses(NoSolution):
    system: System


@dataclass
class AgentsLose(NoSolution):
    system: System
    refuted: "Refuted"


@dataclass
class PartLoses(NoSolution):
    """The cover game is lost already on the abstraction to these components and requirements."""

    names: tuple[str, ...]
    components: Components
    finding: NoSolution
