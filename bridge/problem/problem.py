"""A privacy problem, once read and checked."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from bridge.automata import Automaton

Command: TypeAlias = frozenset[str]
Marking: TypeAlias = Literal["idle", "any"]
EditAction: TypeAlias = Literal["delete", "insert", "replace"]
NotionName: TypeAlias = Literal["current-state", "initial-state", "k-step", "infinite-step"]

EDIT_ACTIONS: frozenset[EditAction] = frozenset(get_args(EditAction))


@dataclass(frozen=True)
class Notion:
    """The [opacity] table: what the intruder must never be sure of."""

    name: NotionName = "current-state"
    k: int | None = None
    strong: bool = False

    def __str__(self) -> str:
        if self.name in ("current-state", "initial-state"):
            return f"{self.name} opacity"
        return f"{'strong' if self.strong else 'weak'} {self.k or 'infinite'}-step opacity"


@dataclass(frozen=True)
class Demand:
    """One entry of `keep.reach` or `keep.always`."""

    entry: str
    """As the user wrote it, for messages."""
    states: Set[int]


@dataclass(frozen=True)
class Source:
    """What a problem was read from, byte for byte, so that an archive holds what was really solved."""

    content: bytes
    named: Mapping[str, Path]
    """Each entry of `plant.file`, and the absolute path that it stands for."""
    files: Mapping[Path, bytes]
    """Those files, with the sibling modules and name tables that they need."""


@dataclass(frozen=True, eq=False)
class Problem:
    """All events are named as in the plant. `read_problem` builds one from a file."""

    name: str
    plant: Automaton
    """G. Its forbidden states are the ones to avoid."""
    secret: frozenset[int]
    """Q_sec, as numbers of the plant's states."""
    controllable: frozenset[str]
    intruder_observes: frozenset[str]
    """Σ_o,I."""
    unobservable: frozenset[str] = frozenset()
    requirements: tuple[Automaton, ...] = ()
    """Further limits on the plant, over its events. The intruder does not know them."""
    sensors: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """Each maskable sensor's events, Σ_s^i."""
    editable: frozenset[str] = frozenset()
    """Σ_s,E."""
    edit_observes: frozenset[str] | None = None
    """Σ_o,E. None stands for all observable events."""
    edit_bound: int = 1
    """U, the most events that are reported for one that happened."""
    commands: frozenset[Command] | None = None
    """Γ. None stands for every non-empty set of controllable events."""
    marking: Marking = "idle"
    heard_commands: frozenset[Command] | None = None
    """Γ_o before `unheard_commands` are taken out. None stands for all commands."""
    unheard_commands: frozenset[Command] = frozenset()
    path: Path | None = None
    """The file that it was read from."""
    notes: tuple[str, ...] = ()
    """Warnings from reading it."""
    notion: Notion = Notion()
    edit_may: frozenset[EditAction] = EDIT_ACTIONS
    keep_reach: tuple[Demand, ...] = ()
    keep_always: tuple[Demand, ...] = ()
    keep_near: Set[tuple[int, int]] | None = None
    """(true, believed) pairs of the plant's states. None asks nothing; an empty set, for the truth."""
    source: Source | None = field(default=None, init=False, repr=False)
    """Not an argument, so a copy varied by `dataclasses.replace` is never archived as the original."""

    @property
    def observable(self) -> frozenset[str]:
        return frozenset(self.plant.alphabet) - self.unobservable

    @property
    def has_keep(self) -> bool:
        return bool(self.keep_reach or self.keep_always) or self.keep_near is not None

    def intruder_hears(self, command: Command) -> bool:
        listed = self.heard_commands is None or command in self.heard_commands
        return listed and command not in self.unheard_commands
