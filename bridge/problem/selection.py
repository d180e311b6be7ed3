"""Naming states of a plant that has several components.

A key lists entries, and takes the states that fit any of them. An entry is "Robot.vault", a bare "vault"
if only one component has such a state, or a table {Robot = "vault", Door = ["open", "ajar"]} whose
parts must all hold.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from bridge.automata import Automaton, Flags, Numbers
from bridge.errors.phrases import quoted
from bridge.problem.table import Table, hint, shown

_Condition: TypeAlias = dict[int, list[int]]
"""A component's place -> the states that it may be in."""


def selected_states(table: Table, key: str, components: Sequence[Automaton], parts: Numbers) -> Flags:
    """`parts` has a row for each state of the plant, with the state of each component."""
    value = table.values[key]
    if isinstance(value, Mapping) and len(value) > 1:
        raise table.error(
            key,
            "a bare table of several components could mean either or both; write "
            '[{A = "x"}, {B = "y"}] for either, or [{A = "x", B = "y"}] for both at once',
        )
    entries = [value] if isinstance(value, Mapping) else table.items(key, value, "states")
    return fitting_states(table, key, entries, components, parts)


def entry_text(entry: object) -> str:
    if not isinstance(entry, Mapping):
        return str(entry)
    return " and ".join(f"{component}.{states}" for component, states in entry.items())


def fitting_states(
    table: Table, key: str, entries: Sequence[object], components: Sequence[Automaton], parts: Numbers
) -> Flags:
    selected = np.zeros(len(parts), dtype=bool)
    named_states = []
    for entry in entries:
        condition = _condition(table, key, entry, components)
        if len(components) == 1:
            named_states += condition[0]
            continue
        fits = np.all([np.isin(parts[:, place], states) for place, states in condition.items()], axis=0)
        if not fits.any():
            table.warn(key, f"no state that the plant can reach fits {shown(entry)}")
        selected |= fits
    selected[named_states] = True
    return selected


def initial_states(table: Table, components: Sequence[Automaton]) -> list[Automaton]:
    """The components, each started where `plant.initial` says, or else where its file says."""
    started = list(components)
    for place, states in _condition(table, "initial", table.values["initial"], components).items():
        if len(states) != 1:
            raise table.error("initial", f"component {components[place].name!r} needs one initial state")
        started[place] = replace(components[place], initial_states=(states[0],))
    return started


def _condition(table: Table, key: str, entry: object, components: Sequence[Automaton]) -> _Condition:
    if not isinstance(entry, Mapping):
        return _named_state(table, key, table.name(key, entry, "state"), components)
    if not entry:
        raise table.error(key, 'an empty table names no state; write {Component = "state"}')
    places = {component.name: place for place, component in enumerate(components)}
    condition = {}
    for name, states in entry.items():
        place = places[table.known(key, name, "component", places)]
        numbers = components[place].number_of
        where = f"{key}, component {name!r}"
        names = [states] if isinstance(states, str | int) else table.items(where, states, "states")
        if not names:
            raise table.error(where, "the list holds no state; leave the component out to allow any")
        condition[place] = [numbers[table.known(where, state, "state", numbers)] for state in names]
    return condition


def _named_state(table: Table, key: str, name: str, components: Sequence[Automaton]) -> _Condition:
    if len(components) == 1 and name in components[0].number_of:
        return {0: [components[0].number_of[name]]}
    readings = [
        (place, state)
        for place, component in enumerate(components)
        for state in dict.fromkeys((name, name.removeprefix(f"{component.name}.")))
        if state in component.number_of
    ]
    if len(readings) > 1:
        meanings = quoted(f"{components[place].name}.{state}" for place, state in readings)
        raise table.error(key, f'state {name!r} could be any of {meanings}; write {{Component = "state"}}')
    if not readings:
        known = [
            state if len(components) == 1 else f"{component.name}.{state}"
            for component in components
            for state in component.states
        ]
        raise table.error(key, f"unknown state {name!r}; {hint(name, known, 'state')}")
    place, state = readings[0]
    return {place: [components[place].number_of[state]]}
