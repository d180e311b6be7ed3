"""Naming states of a plant that has several components.

A key lists entries, and takes the states that fit any of them. An entry is "Robot.vault", a bare "vault"
if only one component has such a state, or a table {Robot = "vault", Door = ["open", "ajar"]} whose
parts must all hold.
"""

from collections.abc import Mapping, Sequence

from bridge.automata import Automaton
from bridge.common.errors.phrases import quoted
from bridge.problem.assembly import Assembly, Condition, Selection
from bridge.problem.table import Table, hint, is_list, shown


def entries_at(table: Table, key: str) -> Sequence[object]:
    """None if the key is absent."""
    value = table.values.get(key, ())
    if not isinstance(value, Mapping):
        return table.items(key, value, "states")
    if len(value) > 1:
        raise table.error(
            key,
            "a bare table of several components could mean either or both; write "
            '[{A = "x"}, {B = "y"}] for either, or [{A = "x", B = "y"}] for both at once',
        )
    return [value]


def selected(table: Table, key: str, entries: Sequence[object], assembly: Assembly) -> Selection:
    """The states that fit any of `entries`, which were found at `key`."""
    conditions = [_condition(table, key, entry, assembly.components) for entry in entries]
    if assembly.is_built and len(assembly.components) > 1:
        for entry, condition in zip(entries, conditions, strict=True):
            table.budget.check_time()
            if not assembly.flags([condition]).any():
                table.warn(key, f"no state that the plant can reach fits {shown(entry)}")
    return Selection(assembly, conditions)


def starts(table: Table, components: Sequence[Automaton]) -> list[Condition]:
    """For each entry of `plant.initial`, where every component starts: as the entry says, or as it does."""
    conditions: list[Condition] = [{}]
    if "initial" in table:
        entries = table.one_or_more("initial", "a state that the plant may start in")
        conditions = [_condition(table, "initial", entry, components) for entry in entries]
    if len({frozenset(condition) for condition in conditions}) > 1:
        table.warn("initial", 'each entry is a start of its own; for one start, write {A = "x", B = "y"}')
    for place, component in enumerate(components):
        if component.is_empty and not all(place in condition for condition in conditions):
            raise table.error("file", f"automaton {component.name!r} has no initial state")
    own = {place: component.initial_states for place, component in enumerate(components)}
    return [{**own, **condition} for condition in conditions]


def entry_text(entry: object) -> str:
    """An entry that was read without error, as a message shows it."""
    if isinstance(entry, Mapping):
        return " and ".join(
            f"{name}.({entry_text(states)})"
            if is_list(states) and len(states) > 1
            else f"{name}.{entry_text(states)}"
            for name, states in entry.items()
        )
    return " or ".join(map(entry_text, entry)) if is_list(entry) else str(entry)


def _condition(table: Table, key: str, entry: object, components: Sequence[Automaton]) -> Condition:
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
        condition[place] = sorted({numbers[table.known(where, state, "state", numbers)] for state in names})
    return condition


def _named_state(table: Table, key: str, name: str, components: Sequence[Automaton]) -> Condition:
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
