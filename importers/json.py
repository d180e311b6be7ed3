"""Our own JSON format, which loses nothing."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from operator import itemgetter
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from bridge.automata import Automaton, Event, Model, Role
from bridge.common.errors import InputError
from bridge.common.files.tables import MODEL_FORMATS
from bridge.common.files.versioned import parse_versioned, require_shape
from importers.text import quoted, read_text


class _EventEntry(TypedDict):
    name: str
    controllable: NotRequired[bool]
    observable: NotRequired[bool]


class _AutomatonEntry(TypedDict):
    name: str
    role: NotRequired[Role]
    alphabet: list[str]
    states: list[str]
    initial: str | list[str] | None
    marked: list[str]
    forbidden: NotRequired[list[str]]
    transitions: list[Any]


class _Document(TypedDict):
    name: NotRequired[str]
    events: list[dict[str, Any]]
    automata: list[dict[str, Any]]


def read(path: Path) -> Model:
    document = parse_versioned(read_text(path), path, MODEL_FORMATS, Any)
    if "automata" not in document:
        raise InputError("this key is missing, so this is not a model file", path, "automata")
    require_shape(document, _Document, path)
    notes = dict.fromkeys(
        f"{path}: {part}: the unknown key {quoted(key)} is ignored"
        for part, shape in (("events", _EventEntry), ("automata", _AutomatonEntry))
        for position, entry in enumerate(document[part])
        for key in _unknown_keys(entry, shape, path, f"{part}[{position}]")
    )
    events = tuple(
        Event(entry["name"], entry.get("controllable", True), entry.get("observable", True))
        for entry in document["events"]
    )
    declared = {event.name for event in events}
    automata = []
    for position, entry in enumerate(document["automata"]):
        try:
            automata.append(_automaton(entry, declared))
        except InputError as error:
            place = f"automata[{position}].{error.place or ''}".rstrip(".")
            raise InputError(error.cause, path, place) from None
    name = document.get("name", path.stem)
    return Model(events, tuple(automata), name, tuple(notes), only_listed_commands=document["format"] == 2)


def _unknown_keys(entry: Mapping[str, Any], shape: type, path: Path, place: str) -> Iterator[str]:
    """Checks the entry. A key that looks like a missing one is an error: the default would misread it."""
    missing = [key for key in shape.__annotations__ if key not in entry]
    for key in entry:
        if key not in shape.__annotations__:
            for near in get_close_matches(key.lower(), missing, 1):
                raise InputError(f"unknown key; did you mean {near!r}?", path, f"{place}.{key}")
            yield key
    require_shape(entry, shape, path, place)


def _automaton(entry: _AutomatonEntry, declared: set[str]) -> Automaton:
    name, states, alphabet = entry["name"], entry["states"], entry["alphabet"]
    state_numbers = {state: number for number, state in enumerate(states)}
    event_numbers = {event: number for number, event in enumerate(alphabet)}
    for event in alphabet:
        if event not in declared:
            raise InputError(f"the event {quoted(event)} is not among the model's events", place="alphabet")

    def numbers(key: str, names: list[Any], known: dict[str, int], listed_in: str = "states") -> list[int]:
        try:
            return list(map(known.__getitem__, names))
        except (KeyError, TypeError):
            index = next(at for at, each in enumerate(names) if type(each) is not str or each not in known)
            stray = quoted(names[index]) if type(names[index]) is str else "something that is not a string"
            raise InputError(
                f"{stray} is not in the {listed_in} of {name!r}", place=f"{key}[{index}]"
            ) from None

    sources, events, targets = _columns(entry["transitions"])
    initial = entry["initial"]
    return Automaton.from_numbers(
        name,
        alphabet,
        states,
        numbers("transitions", sources, state_numbers),
        numbers("transitions", events, event_numbers, "alphabet"),
        numbers("transitions", targets, state_numbers),
        initial=numbers("initial", [initial] if isinstance(initial, str) else initial or [], state_numbers),
        marked=numbers("marked", entry["marked"], state_numbers),
        forbidden=numbers("forbidden", entry.get("forbidden", []), state_numbers),
        role=entry.get("role", "plant"),
    )


def _columns(triples: list[Any]) -> list[list[Any]]:
    if set(map(type, triples)) - {list} or set(map(len, triples)) - {3}:
        index = next(at for at, each in enumerate(triples) if type(each) is not list or len(each) != 3)
        raise InputError("expected [source, event, target]", place=f"transitions[{index}]")
    return [list(map(itemgetter(column), triples)) for column in range(3)]
