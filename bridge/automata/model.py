"""A set of automata with their events: what every file format is read into and written from."""

from dataclasses import dataclass
from pathlib import Path

from bridge.automata.automaton import Automaton, require_distinct
from bridge.common.errors import InputError


@dataclass(frozen=True)
class Event:
    """An event of a model, with whether a supervisor can disable it and whether a supervisor can see it."""

    name: str
    controllable: bool = True
    observable: bool = True


@dataclass(frozen=True, eq=False)
class Model:
    """Automata together with their events, as a model file holds them.

    `events` declares every event of every automaton, and may declare more. A reader leaves its warnings in
    `notes`, and lists in `files` every file that it opened, starting with the main one.
    """

    events: tuple[Event, ...]
    automata: tuple[Automaton, ...]
    name: str = "model"
    notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    only_listed_commands: bool = False
    """Of a solution: a command that is not among `events` is never sent."""

    def __post_init__(self) -> None:
        require_distinct([event.name for event in self.events], "the model has two events")
        require_distinct([automaton.name for automaton in self.automata], "the model has two automata")
        declared = {event.name for event in self.events}
        for automaton in self.automata:
            for event in automaton.alphabet:
                if event not in declared:
                    raise InputError(f"automaton {automaton.name!r} uses the undeclared event {event!r}")

    @property
    def controllable(self) -> frozenset[str]:
        """The names of the controllable events."""
        return frozenset(event.name for event in self.events if event.controllable)

    @property
    def observable(self) -> frozenset[str]:
        """The names of the observable events."""
        return frozenset(event.name for event in self.events if event.observable)

    def automaton(self, name: str) -> Automaton:
        """The automaton of this name. If there is none, InputError is raised."""
        for automaton in self.automata:
            if automaton.name == name:
                return automaton
        known = ", ".join(repr(automaton.name) for automaton in self.automata) or "none"
        raise InputError(f"no automaton is named {name!r}; it has {known}", next(iter(self.files), None))
