"""The ways in which a problem that has an ordinary supervisor turns out to have no solution."""

from dataclasses import dataclass

from bridge.problem.components import Components, System
from bridge.search.covers.board import NoSolution
from bridge.search.covers.game import Game
from bridge.search.covers.ordinary import Ordinary
from bridge.search.sat.refutation import Refuted


@dataclass
class CoverGameLost(NoSolution):
    ordinary: Ordinary
    game: Game | None
    """None if the very start is lost."""
    is_listening: bool = False


@dataclass
class AllSeeingAgentLoses(NoSolution):
    system: System


@dataclass
class AgentsLose(NoSolution):
    system: System
    refuted: Refuted


@dataclass
class PartLoses(NoSolution):
    """The cover game is lost already on the abstraction to these components and requirements."""

    names: tuple[str, ...]
    components: Components
    finding: NoSolution
