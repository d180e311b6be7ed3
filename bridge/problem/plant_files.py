"""The [plant] table, when the plant comes from model files. Its keys override what the files say."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bridge.automata import Automaton, Budget, Flags, Model, Numbers, explore_product, lifted, over_alphabet
from bridge.errors.phrases import quoted
from bridge.problem.plant import Plant
from bridge.problem.selection import initial_states, selected_states
from bridge.problem.table import Table, shown
from importers import read_model
from importers.detect import format_of
from importers.merge import merge
from importers.name_table import is_restored
from importers.text import read_bytes


def plant_from_files(table: Table, folder: Path, budget: Budget) -> Plant:
    for key in ("transitions", "states"):
        if key in table:
            raise table.error(key, f"give either plant.file or plant.{key}, not both")
    table.require("secret", "the states that the intruder must never be sure of")
    named = _named_files(table, folder)
    models = [read_model(path) for path in named.values()]
    model = merge(models)
    files = {_absolute(path): read_bytes(path) for path in model.files}
    table.notes.extend(model.notes)

    components, requirements = _picked(table, model)
    if "initial" in table:
        components = initial_states(table, components)
    for automaton in (*components, *requirements):
        _require_usable(table, automaton)
    plant, parts = _composed(components, budget)
    origins = [origin for origin in models for _ in origin.automata]
    bare = {each.name for each, origin in zip(model.automata, origins, strict=True) if _is_bare_tct(origin)}
    plant = _with_free_events(table, plant, [each for each in requirements if each.name not in bare])
    plant = over_alphabet(plant, _alphabet(table, plant))
    if "marked" in table:
        plant = replace(plant, marked=selected_states(table, "marked", components, parts))
    if "avoid" in table:
        plant = replace(plant, forbidden=_avoided(table, plant, components, parts))
    unobservable = {event.name for event in model.events} - model.observable
    return Plant(
        plant,
        frozenset(np.flatnonzero(selected_states(table, "secret", components, parts)).tolist()),
        _events(table, "controllable", plant, model.controllable),
        _events(table, "unobservable", plant, unobservable),
        tuple(components),
        parts,
        tuple(_over_plant_events(table, each, plant, each.name in bare) for each in requirements),
        {entry: _absolute(path) for entry, path in named.items()},
        files,
    )


def _absolute(path: Path) -> Path:
    # A link keeps its own name and folder, since that is where its name table is looked for.
    return path.parent.resolve() / path.name


def _named_files(table: Table, folder: Path) -> dict[str, Path]:
    value = table.values["file"]
    named: dict[str, Path] = {}
    for entry in [value] if isinstance(value, str | os.PathLike) else table.items("file", value, "files"):
        if not isinstance(entry, str | os.PathLike) or not str(entry) or "\0" in str(entry):
            raise table.error("file", f"expected the name of a model file, not {shown(entry)}")
        # A problem written on Windows must read anywhere.
        path = folder / str(entry).replace("\\", "/")
        if not path.is_file():
            raise table.error("file", f"there is no file {path}; a name is relative to the problem file")
        if _absolute(path) in map(_absolute, named.values()):
            raise table.error("file", f"{str(entry)!r} is listed twice")
        named[str(entry)] = path
    if not named:
        raise table.error("file", "the list is empty; name a model file")
    return named


def _picked(table: Table, model: Model) -> tuple[list[Automaton], list[Automaton]]:
    """The plant's components and the requirements: those that the keys name, or else by role."""
    automata = {automaton.name: automaton for automaton in model.automata}
    components = table.names("components", "automaton", automata)
    requirements = table.names("requirements", "automaton", automata)
    for name in components:
        if name in requirements:
            raise table.error("requirements", f"{name!r} is in plant.components too; it cannot be both")
    rest = [each for each in model.automata if each.name not in (*components, *requirements)]
    if "components" not in table:
        components = [each.name for each in rest if each.role == "plant"]
    if "requirements" not in table:
        requirements = [each.name for each in rest if each.role == "requirement"]
    if not components:
        raise table.error(
            "components", f"no automaton is left to be the plant; name some of {quoted(automata) or 'none'}"
        )
    supervisors = [each.name for each in rest if each.role == "supervisor"]
    if supervisors and "components" not in table and "requirements" not in table:
        table.warn(
            "file", f"supervisors are neither plant nor requirement, so left out: {quoted(supervisors)}"
        )
    return [automata[name] for name in components], [automata[name] for name in requirements]


def _require_usable(table: Table, automaton: Automaton) -> None:
    if automaton.is_empty:
        raise table.error("file", f"automaton {automaton.name!r} has no initial state")
    if automaton.nondeterminism is not None:
        raise table.error(
            "file",
            f"automaton {automaton.name!r} is nondeterministic: {automaton.nondeterminism}. Synthesis needs "
            "one next state for each event; model the choice with unobservable events of its own",
        )


def _composed(components: Sequence[Automaton], budget: Budget) -> tuple[Automaton, Numbers]:
    """The plant, and for each of its states a row with the state of each component."""
    if len(components) == 1:
        plant = replace(components[0], name="G", role="plant")
        return plant, np.arange(plant.size, dtype=np.int32).reshape(-1, 1)
    explored = explore_product(components, "the plant G", budget=budget)
    return replace(explored.automaton, name="G"), np.array(explored.keys, dtype=np.int32)


def _alphabet(table: Table, plant: Automaton) -> Sequence[str]:
    if "events" not in table:
        return plant.alphabet
    events = table.names("events", "event")
    used = [plant.alphabet[label] for label in np.unique(plant.labels).tolist()]
    missing = [event for event in used if event not in events]
    if missing:
        raise table.error("events", f"the plant has transitions on {quoted(missing)}, so list these too")
    return events


def _avoided(table: Table, plant: Automaton, components: Sequence[Automaton], parts: Numbers) -> Flags:
    avoided = selected_states(table, "avoid", components, parts)
    allowed = plant.names_of(plant.forbidden & ~avoided)
    if allowed:
        table.warn("avoid", f"this replaces the file's forbidden states, and so allows {quoted(allowed)}")
    return avoided


def _events(table: Table, key: str, plant: Automaton, in_file: Iterable[str]) -> frozenset[str]:
    events = table.names(key, "event", plant.label_of) if key in table else in_file
    return frozenset(events).intersection(plant.alphabet)


def _is_bare_tct(model: Model) -> bool:
    """A TCT file states no alphabet, unless the table of its own that we write beside it does."""
    return format_of(model.files[0]).tct and not is_restored(model)


def _with_free_events(table: Table, plant: Automaton, requirements: Sequence[Automaton]) -> Automaton:
    """As in any synchronous product, an event that moves a requirement but is in no component is free."""
    free = dict.fromkeys(
        each.alphabet[label]
        for each in requirements
        for label in np.unique(each.labels[each.sources != each.targets]).tolist()
        if each.alphabet[label] not in plant.label_of
    )
    if not free:
        return plant
    table.warn("file", f"only requirements have {quoted(free)}, so the plant may do these at any time")
    return lifted(plant, (*plant.alphabet, *free))


def _over_plant_events(table: Table, requirement: Automaton, plant: Automaton, as_tct: bool) -> Automaton:
    """TCT takes an event that a specification never mentions as disabled; every other tool, as free."""
    events = [event for event in plant.alphabet if as_tct or event in requirement.label_of]
    unmentioned = [event for event in events if event not in requirement.label_of]
    if unmentioned:
        table.warn(
            "requirements",
            f"{requirement.name!r} never mentions {quoted(unmentioned)}, and so disables them, as in TCT; "
            "self-loop them to allow them",
        )
    return replace(over_alphabet(requirement, events), role="requirement")
