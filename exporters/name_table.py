"""Fits a model to a format, and keeps what does not fit in a table beside the file."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bridge.automata import Automaton, Event, LazyNames, Model, Numbers
from bridge.common.files.tables import model_format, table_checksum, table_path
from exporters.capacity import Capacity, respelt
from exporters.rows import write_text

_NAMES_IN_A_NOTE = 5
_ALPHABET_STATE = "blocked_events"
_as_json = json.JSONEncoder(ensure_ascii=False).encode


@dataclass(frozen=True)
class Fitted:
    """`table` is None when the file alone says everything."""

    model: Model
    table: dict[str, object] | None
    notes: tuple[str, ...]


def fit(
    model: Model,
    capacity: Capacity,
    path: Path,
    labels: Mapping[str, int] | None,
    *,
    needs_table: bool = False,
) -> Fitted:
    names = [event.name for event in model.events]
    spelt = respelt(names, capacity.event_name) if labels is None else [str(labels[name]) for name in names]
    written = dict(zip(names, spelt, strict=True))
    titles = [automaton.name for automaton in model.automata]
    new_titles = [path.stem] if capacity.automaton_name is None else respelt(titles, capacity.automaton_name)
    reserved = () if capacity.states_named_as_automata else frozenset(new_titles)
    automata, entries = [], []
    for automaton, title in zip(model.automata, new_titles, strict=True):
        fitted, entry = _fit_states(automaton, capacity, reserved)
        automata.append(
            replace(fitted, name=title, alphabet=tuple(map(written.__getitem__, fitted.alphabet)))
        )
        entries.append(entry)
    losses = _losses(model, capacity)
    needs_table |= (
        bool(losses)
        or model.only_listed_commands
        or (not capacity.unused_events and any(each.alphabet and not each.size for each in model.automata))
        or spelt != names
        or new_titles != titles
        or any(entry["states"] or "alphabet_state" in entry for entry in entries)
        or (not capacity.roles and any(automaton.role != "plant" for automaton in model.automata))
    )
    table: dict[str, object] = {
        "format": model_format(model.only_listed_commands),
        # For people: the format's number says the same.
        **({"only_listed_commands": True} if model.only_listed_commands else {}),
        "name": model.name,
        "events": [{"written": written[event.name], **vars(event)} for event in model.events],
        "automata": entries,
    }
    events = tuple(Event(written[each.name], each.controllable, each.observable) for each in model.events)
    notes = [f"{path.name} cannot hold {loss}; only {table_path(path).name} keeps this" for loss in losses]
    if labels is not None and "alphabet_state" in entries[0]:
        notes.append(
            f"{path.name} has an extra, unreachable state, {entries[0]['alphabet_state']}, that self-loops "
            "the events without a transition, so that Sync blocks them; Trim would remove it"
        )
    return Fitted(
        Model(events, tuple(automata), capacity.model_name(model.name)),
        table if needs_table else None,
        tuple(notes),
    )


def write_table(table: Mapping[str, object], path: Path, binary: bool) -> None:
    """Beside the finished file at `path`."""
    data = path.read_bytes()
    write_json(table_path(path), {**table, "checksum": table_checksum(data if binary else data.decode())})


def write_json(path: Path, content: Mapping[str, object]) -> None:
    """One line for each key and for each item of a list, so that a person can look things up."""

    def laid_out(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(_as_json, value)) + "]"
        return _as_json(value)

    write_text(
        path, ["{", ",\n ".join(f'"{key}": {laid_out(value)}' for key, value in content.items()), "}\n"]
    )


def initial_first(automaton: Automaton) -> Automaton:
    """The same automaton, with its first initial state moved to the front."""
    if not automaton.initial_states or automaton.initial_states[0] == 0:
        return automaton
    first, names = automaton.initial_states[0], automaton.states
    old = np.arange(automaton.size, dtype=np.int32)
    old[: first + 1] = np.roll(old[: first + 1], 1)
    new = np.argsort(old).astype(np.int32)
    return replace(
        automaton,
        states=LazyNames(automaton.size, lambda state: names[int(old[state])]),
        initial_states=(0, *automaton.initial_states[1:]),
        marked=automaton.marked[old],
        forbidden=automaton.forbidden[old],
        sources=new[automaton.sources],
        targets=new[automaton.targets],
    )


def _fit_states(
    automaton: Automaton, capacity: Capacity, reserved: Collection[str]
) -> tuple[Automaton, dict[str, object]]:
    if not capacity.any_initial_states:
        automaton = initial_first(automaton)
    names = list(automaton.states)
    is_numbered = capacity.highest_label is not None
    spelt = list(map(str, range(len(names)))) if is_numbered else respelt(names, capacity.state_name)
    if clashes := set(reserved).intersection(spelt):
        spelt, taken = list(spelt), {*spelt, *reserved}
        for clash in sorted(clashes):
            spelt[spelt.index(clash)] = free = _apart_from(taken, clash)
            taken.add(free)
    renamed = (
        {} if spelt == names else {new: old for new, old in zip(spelt, names, strict=True) if new != old}
    )
    entry: dict[str, object] = {
        "name": automaton.name,
        "role": automaton.role,
        "alphabet": automaton.alphabet,
        "states": renamed,
    }
    # The names are known to be distinct, so they need no second check.
    fitted = replace(automaton, states=LazyNames(len(spelt), spelt.__getitem__))
    if not capacity.forbidden_states and automaton.forbidden.any():
        entry["forbidden"] = fitted.names_of(fitted.forbidden)
    if not capacity.any_initial_states and automaton.size and len(automaton.initial_states) != 1:
        entry["initial"] = [spelt[state] for state in automaton.initial_states]
        fitted = replace(fitted, initial_states=(0,))
    if not capacity.unused_events and automaton.size and len(unused := _unused_labels(automaton)):
        name = str(len(spelt)) if is_numbered else _apart_from({*spelt, *reserved}, _ALPHABET_STATE)
        entry["alphabet_state"] = name
        fitted = _with_alphabet_state(fitted, [*spelt, name], unused)
    return fitted, entry


def _apart_from(taken: Collection[str], name: str) -> str:
    while name in taken:
        name += "_"
    return name


def _unused_labels(automaton: Automaton) -> Numbers:
    uses = np.bincount(automaton.labels, minlength=len(automaton.alphabet))
    return np.flatnonzero(uses == 0).astype(np.int32)


def _with_alphabet_state(automaton: Automaton, names: list[str], unused: Numbers) -> Automaton:
    """A tool that takes the alphabet from the transitions would leave these events free in a product."""
    state = np.full(len(unused), automaton.size, dtype=np.int32)
    return replace(
        automaton,
        states=LazyNames(len(names), names.__getitem__),
        marked=np.append(automaton.marked, automaton.marked.all()),
        forbidden=np.append(automaton.forbidden, False),
        sources=np.concatenate((automaton.sources, state)),
        labels=np.concatenate((automaton.labels, unused)),
        targets=np.concatenate((automaton.targets, state)),
    )


def _losses(model: Model, capacity: Capacity) -> list[str]:
    """What the format's own tool will not know, apart from names and roles."""
    losses = []

    def lose(what: str, names: list[str]) -> None:
        if names:
            more = f" and {len(names) - _NAMES_IN_A_NOTE} more" if len(names) > _NAMES_IN_A_NOTE else ""
            losses.append(f"{what} ({', '.join(map(repr, names[:_NAMES_IN_A_NOTE]))}{more})")

    if not capacity.observability:
        lose("that events are unobservable", [event.name for event in model.events if not event.observable])
    if not capacity.spare_events:
        owned = {event for automaton in model.automata for event in automaton.alphabet}
        lose("events of no automaton", [event.name for event in model.events if event.name not in owned])
    for automaton in model.automata:
        if not capacity.forbidden_states:
            lose("that states are forbidden", automaton.names_of(automaton.forbidden))
        if not capacity.any_initial_states:
            lose(
                "further initial states", [automaton.states[state] for state in automaton.initial_states[1:]]
            )
            if automaton.size and automaton.is_empty:
                losses.append("that no state is initial: its tool will start from the first")
    return losses
