"""The plant under a solution whose supervisor is not listed, one event at a time."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from bridge.automata import Word
from bridge.output.controller.tables import received
from bridge.output.report.stepper import Stepper
from bridge.output.report.story import Story, components_of, tell
from bridge.problem import Command
from bridge.problem.alphabet.command_names import CommandNames
from bridge.problem.alphabet.commands import is_listable
from bridge.problem.results.guarded import SupervisorState
from bridge.problem.results.modular_solution import ModularSolution

# The intruder's estimate may hold every combination of the components that it does not see.
_MOST_BELIEVED = 4_000
_MOST_STATES_SEARCHED = 3_000


class Position(NamedTuple):
    place: int
    """The state of the plant in step with its requirements."""
    round: Word
    """What the mask and the edit function have yet to do, in the extended alphabet."""
    mask: int
    edit: int
    supervisor: SupervisorState
    command: Command | None


class GuardedStepper(Stepper[Position]):
    """In each round the mask acts first, sensor by sensor, and then the edit function."""

    most_searched = _MOST_STATES_SEARCHED

    def __init__(self, solution: ModularSolution) -> None:
        problem, self._tables = solution.problem, solution.tables
        # Where commands are too many to list, each is named when it is first sent.
        self.components = components_of(problem, None if is_listable(problem) else ())
        self._alphabet = alphabet = self.components.alphabet
        self._command_names = CommandNames(problem.controllable, alphabet.label_of)
        self._switches = [
            tuple(
                (alphabet.sensor_off if each in off else alphabet.sensor_on)[each]
                for each in alphabet.sensor_on
            )
            for off in self._tables.mask.off
        ]
        self._hidden = [
            frozenset[str]().union(*(problem.sensors[each] for each in off)) for off in self._tables.mask.off
        ]
        # The solution was verified against an intruder who sees all that is not local, so where the real one
        # could believe too much, that one is shown.
        unseen = problem.observable - problem.intruder_observes - self._tables.supervisor.local_events
        in_doubt = prod(each.size for each in problem.parts if not unseen.isdisjoint(each.alphabet))
        self._also_seen = unseen if in_doubt > _MOST_BELIEVED else frozenset()
        self.initial = [
            Position(place, self._switches[0], 0, 0, self._tables.supervisor.initial, None)
            for place in self.components.plant.initial
        ]

    def knows(self, name: str) -> bool:
        is_partial = self._alphabet.is_partial
        return name in self._alphabet or (is_partial and self._command_names.command(name) is not None)

    def moves(self, state: Position) -> list[tuple[str, Position]]:
        if state.round:
            return [(state.round[0], state._replace(round=state.round[1:]))]
        problem, plant = self.components.problem, self.components.plant
        found = []
        for label, targets in plant.moves(state.place).items():
            event = plant.view.alphabet[label]
            is_enabled = event not in problem.controllable or event in (state.command or ())
            if is_enabled and (step := self._after(state, event)) is not None:
                found += [(step[0], step[1]._replace(place=target)) for target in targets]
        decision = self._tables.supervisor.decide(state.supervisor) if state.command is None else None
        if decision is not None:
            command, after = decision
            name = self._alphabet.commands.get(command) or self._command_names.name(command)
            found.append((name, state._replace(supervisor=after, command=command)))
        return found

    def is_done(self, state: Position) -> bool:
        is_idle = state.command is None or self.components.problem.marking == "any"
        return self.components.plant.is_marked[state.place] and not state.round and is_idle

    def told(self, word: Word, end: Position | None) -> Story:
        components = self.components.over(word) if self._alphabet.is_partial else self.components
        return tell(
            components,
            word,
            end=None if end is None else end.place,
            most_believed=_MOST_BELIEVED,
            also_seen=self._also_seen,
        )

    def agents_refusal(self, readings: Sequence[str], state: Position) -> str:
        if state.round:
            return f"the mask and the edit function go on with {state.round[0]!r}"
        if readings[0] not in self._alphabet.plant_events:
            return "the solution does not allow it here"
        event = str(self._alphabet[readings[0]].of)
        for sensor, events in self.components.problem.sensors.items():
            if event in events and (step := self._after(state, event)) and step[0] not in readings:
                return f"the sensor {sensor!r} is {'off' if event in self._hidden[state.mask] else 'on'}"
        return "the supervisor does not enable it here"

    def _after(self, state: Position, event: str) -> tuple[str, Position] | None:
        """The event's name in the extended alphabet, and all that it changes apart from the plant's state."""
        problem, alphabet, tables = self.components.problem, self._alphabet, self._tables
        if event in self._hidden[state.mask]:
            return alphabet.masked[event], state
        name = alphabet.happened[event]
        if event in problem.unobservable:
            return name, state
        mask, (reports, edit) = tables.mask.after(state.mask, event), tables.edit.answer(state.edit, event)
        supervisor = state.supervisor
        for news in received(problem, event, reports):
            if (after := tables.supervisor.after(supervisor, news)) is None:
                return None
            supervisor = after
        sent = [alphabet.sent[each] for each in (reports if event in problem.editable else reports[1:])]
        editing = (*sent, alphabet.stop) if name in alphabet.edit.observable else ()
        return name, Position(state.place, (*self._switches[mask], *editing), mask, edit, supervisor, None)
