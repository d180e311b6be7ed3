"""A controller's tables as three automata over the extended alphabet, for the verifier."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import TypeVar

from bridge.automata import Automaton, Budget, Word, explore
from bridge.output.controller.tables import EditTable, MaskTable, SupervisorTable
from bridge.problem import Problem
from bridge.problem.alphabet import Alphabet, ControlConstraint
from bridge.problem.results.solution import Solution

Key = TypeVar("Key", bound=Hashable)


def as_solution(
    problem: Problem, mask: MaskTable, edit: EditTable, supervisor: SupervisorTable, budget: Budget
) -> Solution:
    """Where the code would refuse an event, the automaton goes to a state that blocks, and fails a check."""
    alphabet = Alphabet(problem, commands={command for row in supervisor.commands for command in row})
    return Solution.over(
        alphabet,
        _mask(mask, alphabet, budget),
        _edit(edit, alphabet, budget),
        _supervisor(supervisor, alphabet, budget),
    )


def _mask(table: MaskTable, alphabet: Alphabet, budget: Budget) -> Automaton:
    sensors = list(alphabet.sensor_on)

    def row(key: tuple[int, int]) -> dict[str, tuple[int, int]]:
        state, settled = key
        if settled == len(sensors):
            return {alphabet.happened[event]: (to, 0) for event, to in table.after[state].items()}
        switch = alphabet.sensor_off if sensors[settled] in table.off[state] else alphabet.sensor_on
        return {switch[sensors[settled]]: (state, settled + 1)}

    return _automaton("mask", alphabet.mask, (0, 0), row, budget)


def _edit(table: EditTable, alphabet: Alphabet, budget: Budget) -> Automaton:
    def row(key: tuple[int, Word]) -> dict[str, tuple[int, Word]]:
        state, to_do = key
        if to_do:
            return {to_do[0]: (state, to_do[1:])}
        found = {}
        for event, to in table.after[state].items():
            reports = table.altered[state].get(event, (event,))
            sent = [alphabet.sent[each] for each in (reports if event in alphabet.sent else reports[1:])]
            found[alphabet.happened[event]] = (to, (*sent, alphabet.stop))
        return found

    start: tuple[int, Word] = (0, ())
    return _automaton("edit", alphabet.edit, start, row, budget)


def _supervisor(table: SupervisorTable, alphabet: Alphabet, budget: Budget) -> Automaton:
    def row(state: int) -> dict[str, int]:
        reports = {alphabet.received[event]: to for event, to in table.after[state].items()}
        return reports | {alphabet.commands[command]: to for command, to in table.commands[state].items()}

    return _automaton("supervisor", alphabet.supervisor, 0, row, budget)


def _automaton(
    name: str, powers: ControlConstraint, start: Key, row: Callable[[Key], Mapping[str, Key]], budget: Budget
) -> Automaton:
    events = sorted(powers.observable)
    label_of = {event: label for label, event in enumerate(events)}
    refused: dict[int, Key | None] = {
        label_of[event]: None for event in events if event not in powers.controllable
    }

    def successors(key: Key | None) -> list[tuple[int, Key | None]]:
        defined = {} if key is None else row(key)
        own = {label_of[event]: target for event, target in defined.items() if event in label_of}
        return list((refused | own).items())

    first: Key | None = start
    explored = explore(name, events, first, successors, marked=lambda key: key is not None, budget=budget)
    return replace(explored.automaton, role="supervisor")
