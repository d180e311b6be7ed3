"""Puts back what a format could not hold, from the tables that `exporters` leaves beside a file.

A file's own table is trusted in full only while its checksum fits. Once another program has changed the
file, its events still mean the same, but its states may be anything.
"""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from bridge.automata import Automaton, Event, Model, over_alphabet
from bridge.errors import InputError
from importers.detect import LABEL_TABLE, TABLE_SUFFIX, Format
from importers.json import role_of
from importers.json_fields import Fields, read_document
from importers.text import read_bytes, read_text

_VERSION = 1
_STALE = "so only event names are restored"


def restore(model: Model, path: Path, found: Format) -> Model:
    own = _beside(path, path.name + TABLE_SUFFIX)
    shared = _beside(path, LABEL_TABLE) if found.tct else None
    table = None
    if own is not None:
        table = read_document(own, _VERSION)
        if table.get("checksum", str) == _checksum(path, found):
            try:
                return _restored(replace(model, files=(*model.files, own)), table)
            except InputError as error:
                raise InputError(error.cause, own, error.place) from None
        if not path.with_name(path.name + TABLE_SUFFIX).exists():
            # It belongs to a file whose name differs in case.
            table = None
        else:
            note = f"{path} has changed since {own.name} was written, {_STALE}"
            model = replace(model, notes=(*model.notes, note), files=(*model.files, own))
    if shared is not None:
        return _with_event_names(replace(model, files=(*model.files, shared)), _labels(shared, path), found)
    return model if table is None else _with_event_names(model, _events(table), found)


def is_restored(model: Model) -> bool:
    """Whether a file's own table is there and still fits it, and so has given each automaton's alphabet."""
    has_table = any(file.name.lower().endswith(TABLE_SUFFIX) for file in model.files)
    return has_table and not any(note.endswith(_STALE) for note in model.notes)


def _beside(path: Path, name: str) -> Path | None:
    """Files that have been through Windows may have changed their case."""
    exact = path.with_name(name)
    try:
        if exact.is_file():
            return exact
        return min(
            (each for each in path.parent.iterdir() if each.name.lower() == name.lower()), default=None
        )
    except OSError:
        return None


def _checksum(path: Path, found: Format) -> str:
    """Blind to what saving a text file again can change. `exporters.name_table` computes the same."""
    if found.binary:
        return hashlib.sha256(read_bytes(path)).hexdigest()
    text = re.sub(r"\A<\?xml.*?\?>", "", read_text(path))
    return hashlib.sha256("\n".join(filter(None, map(str.strip, text.split("\n")))).encode()).hexdigest()


def _events(table: Fields) -> dict[str, Event]:
    return {entry.get("written", str): _event(entry) for entry in table.objects("events")}


def _event(entry: Fields) -> Event:
    return Event(entry.get("name", str), entry.get("controllable", bool), entry.get("observable", bool))


def _labels(table_path: Path, path: Path) -> dict[str, Event]:
    """The folder's labels, except those given out after the file was made: there they mean something else."""
    table = read_document(table_path, _VERSION)
    entries = list(table.objects("events"))
    known = {entry.get("sha256", str): entry.get("events", int) for entry in table.objects("older_files")}
    if known:
        entries = entries[: known.get(hashlib.sha256(read_bytes(path)).hexdigest())]
    return {str(entry.get("label", int)): _event(entry) for entry in entries}


def _with_event_names(model: Model, listed: dict[str, Event], found: Format) -> Model:
    """Flags that the file itself holds are the file's to change."""
    events = {}
    for event in model.events:
        entry = listed.get(event.name, event)
        events[event.name] = Event(entry.name, event.controllable, (entry if found.tct else event).observable)
    if len({event.name for event in events.values()}) < len(events):
        note = f"{model.files[0]}: {model.files[-1].name} would give two events one name, so it is not used"
        return replace(model, notes=(*model.notes, note))
    notes = model.notes
    unlisted = [name for name in events if name not in listed]
    if found.tct and 0 < len(unlisted) < len(events):
        notes += (f"{model.files[0]}: {model.files[-1].name} has no name for label {', '.join(unlisted)}",)
    automata = tuple(_renamed(automaton, events) for automaton in model.automata)
    return replace(model, events=tuple(events.values()), automata=automata, notes=notes)


def _renamed(automaton: Automaton, events: dict[str, Event]) -> Automaton:
    return replace(automaton, alphabet=tuple(events[event].name for event in automaton.alphabet))


def _restored(model: Model, table: Fields) -> Model:
    events, entries = _events(table), list(table.objects("automata"))
    if len(entries) != len(model.automata) or any(event.name not in events for event in model.events):
        raise InputError("the table does not list the automata and events of its file")
    automata = tuple(
        _restored_automaton(_renamed(automaton, events), entry)
        for automaton, entry in zip(model.automata, entries, strict=True)
    )
    return replace(model, events=tuple(events.values()), automata=automata, name=table.get("name", str))


def _restored_automaton(automaton: Automaton, entry: Fields) -> Automaton:
    alphabet = entry.strings("alphabet")
    if not automaton.event_flags(alphabet)[automaton.labels].all():
        raise entry.error("alphabet", "an event of the file's transitions is missing")
    automaton = over_alphabet(automaton, alphabet)

    def numbers(key: str, written: Iterable[str]) -> list[int]:
        try:
            return [automaton.number_of[state] for state in written]
        except KeyError as unknown:
            raise entry.error(key, f"the file has no state {unknown.args[0]!r}") from None

    states = automaton.states
    if renamed := entry.get("states", dict):
        if set(map(type, renamed.values())) != {str}:
            raise entry.error("states", "expected a string for each state")
        states = tuple(renamed.get(state, state) for state in states)
    forbidden = automaton.forbidden.copy()
    forbidden[numbers("forbidden", entry.strings("forbidden", []))] = True
    initial = automaton.initial_states
    if "initial" in entry.content:
        initial = tuple(sorted(set(numbers("initial", entry.strings("initial")))))
    return replace(
        automaton,
        name=entry.get("name", str),
        role=role_of(entry),
        states=states,
        initial_states=initial,
        forbidden=forbidden,
    )
