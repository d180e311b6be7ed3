"""Puts back what a format could not hold, from the tables that `exporters` leaves beside a file.

A file's own table is trusted in full only while its checksum fits. Once another program has changed the
file, its events still mean the same, but its states may be anything.
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from bridge.automata import Automaton, Event, Model, keep_states, over_alphabet
from bridge.common.errors import InputError
from bridge.common.files.formats import Format
from bridge.common.files.tables import (
    LABEL_TABLE,
    LABEL_TABLE_FORMAT,
    MODEL_FORMATS,
    NAME_TABLE_SUFFIX,
    LabelTable,
    ListedAutomaton,
    ListedEvent,
    NameTable,
    table_checksum,
    table_path,
)
from bridge.common.files.versioned import parse_versioned
from importers.text import read_bytes, read_text

_STALE = "so only event names are restored"


def restore(model: Model, path: Path, found: Format) -> Model:
    own = _beside(path, table_path(path).name)
    shared = _beside(path, LABEL_TABLE) if found.tct else None
    listed = None
    if own is not None:
        table: NameTable = parse_versioned(read_text(own), own, MODEL_FORMATS, NameTable)
        with_table = replace(model, files=(*model.files, own), only_listed_commands=table["format"] == 2)
        if table["checksum"] == table_checksum(read_bytes(path) if found.binary else read_text(path)):
            try:
                return _restored(with_table, table)
            except InputError as error:
                raise InputError(error.cause, own, error.place) from None
        # Otherwise it belongs to a file whose name differs in case.
        if table_path(path).exists():
            note = f"{path} has changed since {own.name} was written, {_STALE}"
            model, listed = replace(with_table, notes=(*model.notes, note)), _events(table)
    if shared is not None:
        return _with_event_names(replace(model, files=(*model.files, shared)), _labels(shared, path), found)
    return model if listed is None else _with_event_names(model, listed, found)


def is_restored(model: Model) -> bool:
    """Whether a file's own table is there and still fits it, and so has given each automaton's alphabet."""
    has_table = any(file.name.lower().endswith(NAME_TABLE_SUFFIX) for file in model.files)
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


def _events(table: NameTable) -> dict[str, Event]:
    return {entry["written"]: _event(entry) for entry in table["events"]}


def _event(entry: ListedEvent) -> Event:
    return Event(entry["name"], entry["controllable"], entry["observable"])


def _labels(shared: Path, path: Path) -> dict[str, Event]:
    """The folder's labels, except those given out after the file was made: there they mean something else."""
    table: LabelTable = parse_versioned(read_text(shared), shared, [LABEL_TABLE_FORMAT], LabelTable)
    entries = table["events"]
    if known := {entry["sha256"]: entry["events"] for entry in table["older_files"]}:
        entries = entries[: known.get(table_checksum(read_bytes(path)))]
    return {str(entry["label"]): _event(entry) for entry in entries}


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


def _restored(model: Model, table: NameTable) -> Model:
    events, entries = _events(table), table["automata"]
    # A module with guards lists no automata, because flattening it changes them.
    fits = len(entries) in (0, len(model.automata))
    if not fits or any(event.name not in events for event in model.events):
        raise InputError("the table does not list the automata and events of its file")
    automata = [_renamed(automaton, events) for automaton in model.automata]
    for position, entry in enumerate(entries):
        automata[position] = _restored_automaton(automata[position], entry, f"automata[{position}]")
    return replace(model, events=tuple(events.values()), automata=tuple(automata), name=table["name"])


def _restored_automaton(automaton: Automaton, entry: ListedAutomaton, place: str) -> Automaton:
    if not automaton.event_flags(entry["alphabet"])[automaton.labels].all():
        raise InputError("an event of the file's transitions is missing", place=f"{place}.alphabet")
    automaton = over_alphabet(automaton, entry["alphabet"])

    def numbers(key: str, written: Iterable[str]) -> list[int]:
        try:
            return [automaton.number_of[state] for state in written]
        except KeyError as unknown:
            raise InputError(f"the file has no state {unknown.args[0]!r}", place=f"{place}.{key}") from None

    if "alphabet_state" in entry:
        is_own = np.ones(automaton.size, dtype=bool)
        is_own[numbers("alphabet_state", [entry["alphabet_state"]])] = False
        automaton = keep_states(automaton, is_own)
    states = automaton.states
    if renamed := entry["states"]:
        states = tuple(renamed.get(state, state) for state in states)
    forbidden = automaton.forbidden.copy()
    forbidden[numbers("forbidden", entry.get("forbidden", []))] = True
    initial = automaton.initial_states
    if "initial" in entry:
        initial = tuple(sorted(set(numbers("initial", entry["initial"]))))
    return replace(
        automaton,
        name=entry["name"],
        role=entry.get("role", "plant"),
        states=states,
        initial_states=initial,
        forbidden=forbidden,
    )
