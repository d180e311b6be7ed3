"""The extended alphabet, and which of its events each agent controls and sees (section III of the paper)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from bridge.automata import DEFAULT_BUDGET, Budget, Event
from bridge.problem import Command, Problem
from bridge.problem.alphabet.command_names import CommandNames, identifier
from bridge.problem.alphabet.commands import all_commands, is_listable, smallest_first

Kind: TypeAlias = Literal[
    "plant", "sensed", "masked", "sent", "sensor_on", "sensor_off", "command", "stop", "decode"
]


@dataclass(frozen=True)
class ExtendedEvent:
    """`of` is the plant event, the sensor, a command's sorted events, or None."""

    name: str
    kind: Kind
    of: str | tuple[str, ...] | None

    def as_json(self) -> dict[str, object]:
        return {
            "name": self.name,
            "kind": self.kind,
            "of": list(self.of) if isinstance(self.of, tuple) else self.of,
        }


@dataclass(frozen=True)
class ControlConstraint:
    """What an agent may disable, and what it sees. It sees all that it controls."""

    controllable: frozenset[str]
    observable: frozenset[str]

    def __or__(self, other: "ControlConstraint") -> "ControlConstraint":
        return ControlConstraint(self.controllable | other.controllable, self.observable | other.observable)


class Alphabet:
    """Names are part of the stored format: a run folder is checked against the names made here."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget = DEFAULT_BUDGET,
        *,
        commands: Iterable[Command | str] | None = None,
    ) -> None:
        """By default the alphabet has every command. With `commands`, it has only those.

        A command may be given by its events or by its name. A name that no command has is passed over.
        """
        self.is_partial = commands is not None
        self._events: dict[str, ExtendedEvent] = {}
        maskable = sorted(frozenset().union(*problem.sensors.values()))
        plain = sorted(set(problem.plant.alphabet).difference(maskable))
        # A plant event whose name is already legal keeps it, whatever else would like that name.
        self._kept = {event for event in plain if event == identifier(event)}

        self.happened = {event: self._add(event, "plant", event) for event in plain}
        """Plant event -> σ, or σ^on if it is maskable."""
        self.masked: dict[str, str] = {}
        """Maskable plant event -> σ^off."""
        for event in maskable:
            self.happened[event] = self._add(f"{event}_on", "sensed", event)
            self.masked[event] = self._add(f"{event}_off", "masked", event)
        self.sent = {event: self._add(f"{event}_sent", "sent", event) for event in sorted(problem.editable)}
        """Editable plant event -> σ^#."""
        self.stop = self._add("stop", "stop", None)
        self.sensor_on: dict[str, str] = {}
        self.sensor_off: dict[str, str] = {}
        for sensor in sorted(problem.sensors):
            self.sensor_on[sensor] = self._add(f"{sensor}_on", "sensor_on", sensor)
            self.sensor_off[sensor] = self._add(f"{sensor}_off", "sensor_off", sensor)
        self.commands = self._add_commands(problem, commands, budget)
        self.decode = self._add("decode", "decode", None)

        self.names = tuple(self._events)
        self.events = tuple(self._events.values())
        self.label_of = {name: label for label, name in enumerate(self.names)}
        self.plant_events = self.of_kind("plant", "sensed", "masked")
        """The alphabet of the relabelled plant."""
        self.switches = self.of_kind("sensor_on", "sensor_off")
        self.reported = self.happened | self.sent
        """Plant event -> the event that the intruder takes for it."""
        self.received = self.happened if problem.receives == "truth" else self.reported
        """Plant event -> the event that the supervisor takes for it."""

        edit_observes = problem.observable if problem.edit_observes is None else problem.edit_observes
        self.mask = _constraint(self.switches, (self.happened[event] for event in problem.observable))
        self.edit = _constraint(
            (*self.sent.values(), self.stop), (self.happened[event] for event in edit_observes)
        )
        self.supervisor = _constraint(
            self.commands.values(), (self.received[event] for event in problem.observable)
        )

    def __getitem__(self, name: str) -> ExtendedEvent:
        return self._events[name]

    def __contains__(self, name: str) -> bool:
        return name in self._events

    @property
    def together(self) -> ControlConstraint:
        """All that any of the three agents controls or sees."""
        return self.mask | self.edit | self.supervisor

    def as_events(self) -> tuple[Event, ...]:
        """For a model file, flagged controllable or observable where one of the agents finds it so."""
        together = self.together
        return tuple(
            Event(name, name in together.controllable, name in together.observable) for name in self.names
        )

    def of_kind(self, *kinds: Kind) -> tuple[str, ...]:
        return tuple(event.name for event in self.events if event.kind in kinds)

    def _add_commands(
        self, problem: Problem, wanted: Iterable[Command | str] | None, budget: Budget
    ) -> dict[Command, str]:
        if wanted is None or is_listable(problem):
            named = {}
            for command in all_commands(problem, budget):
                events = tuple(sorted(command))
                named[command] = self._add("_".join(("cmd", *events)), "command", events)
            if wanted is not None:
                chosen = set(wanted)
                for command in [each for each, name in named.items() if chosen.isdisjoint((each, name))]:
                    del self._events[named.pop(command)]
            return named
        names = CommandNames(problem.controllable, self._events)
        found: dict[Command, str] = {}
        for each in wanted:
            if not isinstance(each, str):
                found.setdefault(each, names.name(each))
            elif (meant := names.command(each)) is not None:
                found.setdefault(meant, each)
        named = {command: found[command] for command in sorted(found, key=smallest_first)}
        for command, name in named.items():
            self._events[name] = ExtendedEvent(name, "command", tuple(sorted(command)))
        return named

    def _add(self, wish: str, kind: Kind, of: str | tuple[str, ...] | None) -> str:
        name = stem = identifier(wish)
        if not (kind == "plant" and wish in self._kept):
            copy = 1
            while name in self._events or name in self._kept:
                copy += 1
                name = f"{stem}_{copy}"
        self._events[name] = ExtendedEvent(name, kind, of)
        return name


def _constraint(controls: Iterable[str], also_sees: Iterable[str]) -> ControlConstraint:
    controllable = frozenset(controls)
    return ControlConstraint(controllable, controllable.union(also_sees))
