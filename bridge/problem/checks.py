"""The checks of each field of a `Problem`. They name the field, for a problem that is built in Python.

A problem file is checked by its readers first, whose messages name the key in the file.
"""

from collections.abc import Collection, Iterable, Mapping, Set
from itertools import chain
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, observer
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted
from bridge.problem.assembly import ComposedPlant, SelectedPairs, Selection, conditions_of
from bridge.problem.table import alternatives, hint, shown

Kind = TypeVar("Kind")


def fault(field: str, cause: str) -> InputError:
    return InputError(cause, place=f"Problem.{field}")


def of_type(field: str, value: object, kind: type[Kind]) -> Kind:
    if not isinstance(value, kind):
        raise fault(field, f"expected {kind.__name__}, not {shown(value)}")
    return value


def one_of(field: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise fault(field, f"expected {alternatives(choices)}, not {shown(value)}")


def positive(field: str, value: object) -> int:
    if not _is_whole(type(value)) or value < 1:  # type: ignore[operator]
        raise fault(field, f"expected a whole number of 1 or more, not {shown(value)}")
    return int(value)  # type: ignore[call-overload, no-any-return]


def members(field: str, values: object) -> Collection[Any]:
    """A string is no collection here: its letters would pass for events."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise fault(field, f"expected a set, a list or a tuple, not {shown(values)}")
    return values if isinstance(values, frozenset | tuple) else tuple(values)


def state_numbers(field: str, states: object, plant: Automaton) -> Set[int]:
    assembly = plant.blueprint.assembly if isinstance(plant, ComposedPlant) else None
    if assembly and isinstance(states, frozenset | Selection) and conditions_of(states, assembly) is not None:
        return states
    given = members(field, states)
    kinds = set(map(type, given))
    if not all(map(_is_whole, kinds)) or (given and not 0 <= min(given) <= max(given) < plant.size):
        stray = next(each for each in given if not _is_whole(type(each)) or not 0 <= each < plant.size)
        advice = "; plant.number_of gives the number for a name" if isinstance(stray, str) else ""
        raise fault(
            field, f"{shown(stray)} is not the number of a state, which is 0 to {plant.size - 1}{advice}"
        )
    return given if isinstance(given, frozenset) and kinds <= {int} else frozenset(map(int, given))


def state_pairs(field: str, pairs: object, plant: Automaton) -> Set[tuple[int, int]]:
    if isinstance(pairs, SelectedPairs):
        for states in chain.from_iterable(pairs.entries):
            state_numbers(field, states, plant)
        return pairs
    given = members(field, pairs)
    kinds = set(map(type, given))
    if not kinds <= {tuple, list} or not set(map(len, given)) <= {2}:
        stray = next(each for each in given if type(each) not in (tuple, list) or len(each) != 2)
        raise fault(field, f"expected pairs (true, believed) of states' numbers, not {shown(stray)}")
    state_numbers(field, chain.from_iterable(given), plant)
    if isinstance(given, frozenset):
        return given
    return frozenset((int(true), int(believed)) for true, believed in given)


def as_language(requirement: Automaton, notes: list[str], budget: Budget = DEFAULT_BUDGET) -> Automaton:
    """The requirement, deterministic. A word that may lead to a forbidden state is forbidden."""
    if requirement.nondeterminism is None:
        return requirement
    notes.append(
        f"requirement {requirement.name!r} is nondeterministic: {requirement.nondeterminism}; "
        "it was determinized, and so allows what any of its branches allows"
    )
    lost = requirement.forbidden
    return observer(requirement, requirement.alphabet, requirement.name, lost=lost, budget=budget).automaton


def checked_requirements(given: object, plant: Automaton, notes: list[str]) -> tuple[Automaton, ...]:
    requirements = [of_type("requirements", each, Automaton) for each in members("requirements", given)]
    for requirement in requirements:
        known_events(f"requirements[{requirement.name!r}]", requirement.alphabet, plant)
    return tuple(as_language(requirement, notes) for requirement in requirements)


def checked_path(path: object) -> Path | None:
    if path is None or isinstance(path, Path):
        return path
    return Path(path) if isinstance(path, str | PathLike) else of_type("path", path, Path)


def _is_whole(kind: type) -> bool:
    return kind is not bool and issubclass(kind, Integral)


def known_events(field: str, events: object, plant: Automaton) -> frozenset[str]:
    given, known = members(field, events), plant.label_of
    for event in given:
        if not isinstance(event, str):
            raise fault(field, f"expected the name of an event as a string, not {shown(event)}")
        if event not in known:
            raise fault(field, f"unknown event {event!r}; {hint(event, known, 'event')}")
    return frozenset(given)


def observable_events(
    field: str, events: object, plant: Automaton, unobservable: frozenset[str]
) -> frozenset[str]:
    given = known_events(field, events, plant)
    if given & unobservable:
        raise fault(field, f"it cannot hold the unobservable {quoted(sorted(given & unobservable))}")
    return given


def checked_sensors(
    sensors: object, plant: Automaton, unobservable: frozenset[str]
) -> dict[str, frozenset[str]]:
    if not isinstance(sensors, Mapping):
        raise fault("sensors", f"expected a dictionary of each sensor's events, not {shown(sensors)}")
    checked = {}
    sensor_of: dict[str, str] = {}
    for sensor, events in sensors.items():
        if not isinstance(sensor, str) or not sensor:
            raise fault("sensors", f"{shown(sensor)} cannot name a sensor; use a non-empty string")
        field = f"sensors[{sensor!r}]"
        checked[sensor] = observable_events(field, events, plant, unobservable)
        if not checked[sensor]:
            raise fault(field, "this sensor has no event")
        for event in checked[sensor]:
            if sensor_of.setdefault(event, sensor) != sensor:
                raise fault(field, f"event {event!r} belongs to the sensor {sensor_of[event]!r} too")
    return checked


def checked_commands(
    field: str, commands: object, plant: Automaton, allowed: Collection[str]
) -> frozenset[frozenset[str]]:
    given = members(field, commands)
    if not set(map(type, given)) <= {frozenset}:
        given = [known_events(field, command, plant) for command in given]
    if not all(given):
        raise fault(field, "a command is empty; to allow nothing, the supervisor sends no command")
    uncontrollable = known_events(field, frozenset().union(*given), plant).difference(allowed)
    if uncontrollable:
        raise fault(field, f"a command cannot hold the uncontrollable {quoted(sorted(uncontrollable))}")
    return frozenset(given)


def chosen_from(field: str, values: object, choices: Collection[str]) -> frozenset[Any]:
    given = members(field, values)
    for value in given:
        one_of(field, value, sorted(choices))
    return frozenset(given)


def checked_reports(
    reports: object, plant: Automaton, unobservable: frozenset[str]
) -> dict[str, frozenset[tuple[str, ...]]]:
    """As in a problem file, the name of an event may stand for the word of that one event."""
    if not isinstance(reports, Mapping):
        raise fault("edit_reports", f"expected a dictionary of each event's words, not {shown(reports)}")
    observable_events("edit_reports", reports.keys(), plant, unobservable)
    checked = {}
    for event, given in reports.items():
        field = f"edit_reports[{event!r}]"
        words = [(word,) if isinstance(word, str) else word for word in members(field, given)]
        for word in words:
            if not isinstance(word, list | tuple):
                raise fault(field, f"expected a word, as a tuple of events, not {shown(word)}")
            observable_events(field, word, plant, unobservable)
        checked[event] = frozenset(map(tuple, words))
    return checked
