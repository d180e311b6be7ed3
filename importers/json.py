"""Our own JSON format, which loses nothing."""

from operator import itemgetter
from pathlib import Path
from typing import Any, cast, get_args

from bridge.automata import Automaton, Event, Model, Role
from bridge.errors import InputError
from importers.json_fields import Fields, read_document
from importers.text import quoted

_VERSION = 1
_KEYS = {
    "events": ("name", "controllable", "observable"),
    "automata": ("name", "role", "alphabet", "states", "initial", "marked", "forbidden", "transitions"),
}


def read(path: Path) -> Model:
    document = read_document(path, _VERSION)
    if "automata" not in document.content:
        raise document.error("automata", "this key is missing, so this is not a model file")
    notes = dict.fromkeys(
        f"{path}: {part}: the unknown key {quoted(key)} is ignored"
        for part, known in _KEYS.items()
        for entry in document.objects(part)
        for key in entry.unknown_keys(known)
    )
    events = tuple(map(_event, document.objects("events")))
    declared = {event.name for event in events}
    automata = tuple(_automaton(entry, declared) for entry in document.objects("automata"))
    return Model(events, automata, document.get("name", str, path.stem), tuple(notes))


def role_of(entry: Fields) -> Role:
    role = entry.get("role", str, "plant")
    if role not in get_args(Role):
        raise entry.error("role", f"expected plant, requirement or supervisor, not {quoted(role)}")
    return cast(Role, role)


def _event(entry: Fields) -> Event:
    return Event(
        entry.get("name", str), entry.get("controllable", bool, True), entry.get("observable", bool, True)
    )


def _automaton(entry: Fields, declared: set[str]) -> Automaton:
    name, states, alphabet = entry.get("name", str), entry.strings("states"), entry.strings("alphabet")
    state_numbers = {state: number for number, state in enumerate(states)}
    event_numbers = {event: number for number, event in enumerate(alphabet)}
    for event in alphabet:
        if event not in declared:
            raise entry.error("alphabet", f"the event {quoted(event)} is not among the model's events")

    def numbers(key: str, names: list[Any], known: dict[str, int], listed_in: str = "states") -> list[int]:
        try:
            return list(map(known.__getitem__, names))
        except (KeyError, TypeError):
            index = next(at for at, each in enumerate(names) if type(each) is not str or each not in known)
            stray = quoted(names[index]) if type(names[index]) is str else "something that is not a string"
            raise entry.error(f"{key}[{index}]", f"{stray} is not in the {listed_in} of {name!r}") from None

    sources, events, targets = _columns(entry)
    columns = (
        numbers("transitions", sources, state_numbers),
        numbers("transitions", events, event_numbers, "alphabet"),
        numbers("transitions", targets, state_numbers),
    )
    initial = numbers("initial", _initial_states(entry), state_numbers)
    marked = numbers("marked", entry.strings("marked"), state_numbers)
    forbidden = numbers("forbidden", entry.strings("forbidden", []), state_numbers)
    role = role_of(entry)
    try:
        return Automaton.from_numbers(
            name, alphabet, states, *columns, initial=initial, marked=marked, forbidden=forbidden, role=role
        )
    except InputError as error:
        raise InputError(error.cause, entry.path, entry.place) from None


def _columns(entry: Fields) -> list[list[Any]]:
    triples = entry.get("transitions", list)
    if set(map(type, triples)) - {list} or set(map(len, triples)) - {3}:
        index = next(at for at, each in enumerate(triples) if type(each) is not list or len(each) != 3)
        raise entry.error(f"transitions[{index}]", "expected [source, event, target]")
    return [list(map(itemgetter(column), triples)) for column in range(3)]


def _initial_states(entry: Fields) -> list[str]:
    initial = entry.content.get("initial", "")
    if initial is None:
        return []
    return entry.strings("initial") if isinstance(initial, list) else [entry.get("initial", str)]
