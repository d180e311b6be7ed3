"""The [plant] table. The plant and its requirements are typed in, or read from model files.

The keys of the table override what the files say.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bridge.automata import Automaton, Model, over_alphabet
from bridge.automata.graph import distinct
from bridge.common.errors import StateLimitError
from bridge.common.errors.phrases import quoted
from bridge.problem.assembly import Assembly, Blueprint, Condition
from bridge.problem.checks import as_language
from bridge.problem.patterns import EventLists, matching
from bridge.problem.plant_files import ModelFiles, model_files
from bridge.problem.selection import entries_at, selected, starts
from bridge.problem.table import Table, hint
from bridge.problem.typed import Listed, listed_automata, typed_automaton


@dataclass(frozen=True)
class Plant:
    """All that the [plant] table says."""

    automaton: Automaton
    assembly: Assembly
    secret: frozenset[int]
    controllable: frozenset[str]
    unobservable: frozenset[str]
    requirements: tuple[Automaton, ...]
    files: ModelFiles
    lists: EventLists


def read_plant(table: Table, folder: Path) -> Plant:
    parts = listed_automata(table, "components")
    rules = listed_automata(table, "requirements")
    _require_one_source(table, parts, rules)
    files = model_files(table, folder)
    model = files.model
    _require_distinct_names(model, [*parts.tables, *rules.tables])
    typed_parts = parts.typed("plant")
    if "file" in table or typed_parts:
        components, requirements = _picked(table, model, parts, rules)
        components += [component for component, _ in typed_parts]
        blueprint = _blueprint(
            table, components, [each for each in requirements if each.name not in files.bare]
        )
        plant, assembly = blueprint.plant(), blueprint.assembly
    else:
        plant, requirements = typed_automaton(table, "G", "plant"), []
        assembly = Assembly([plant], [{0: plant.initial_states}], table.budget)
    for component, own in typed_parts:
        _warn_of_patterns(own, component, plant)
    typed_rules = rules.typed("requirement", EventLists(plant.label_of, assembly.components))
    for requirement, own in typed_rules:
        _require_plant_events(own, requirement, plant)
    requirements += [requirement for requirement, _ in typed_rules]
    typed = [*typed_parts, *typed_rules]
    _require_control_stated(table, model, typed)
    unobservable = {event.name for event in model.events} - model.observable
    lists = EventLists(plant.label_of, (*assembly.components, *requirements))
    return Plant(
        plant,
        assembly,
        selected(table, "secret", entries_at(table, "secret"), assembly).settled(),
        _events(table, "controllable", lists, model.controllable, typed),
        _events(table, "unobservable", lists, unobservable, typed),
        tuple(_over_plant_events(table, each, plant, each.name in files.bare) for each in requirements),
        files,
        lists,
    )


def _require_one_source(table: Table, parts: Listed, rules: Listed) -> None:
    other = "file" if "file" in table else "components" if parts.tables else None
    for key in ("transitions", "states"):
        if other and key in table:
            raise table.error(key, f"give either plant.{other} or plant.{key}, not both")
    for key, listed in (("components", parts), ("requirements", rules)):
        if listed.picked and "file" not in table:
            raise table.error(
                key,
                "this picks automata out of model files, so it needs plant.file; "
                f"to type one in, give it a table [plant.{key}.NAME]",
            )
    if not other:
        table.require(
            "transitions",
            "[source, event, target] triples, tables [plant.components.NAME], or a model file in plant.file",
        )
    table.require("secret", "the states that the intruder must never be sure of")


def _require_distinct_names(model: Model, typed: Iterable[tuple[str, Table]]) -> None:
    taken = {automaton.name for automaton in model.automata}
    for name, table in typed:
        if name in taken:
            raise table.error("", f"another automaton is named {name!r} too; rename this one")
        taken.add(name)


def _picked(
    table: Table, model: Model, parts: Listed, rules: Listed
) -> tuple[list[Automaton], list[Automaton]]:
    """The files' components and requirements: those that the keys name, or else those of that role."""
    automata = {automaton.name: automaton for automaton in model.automata}
    components, requirements = (
        list(dict.fromkeys(table.known(key, name, "automaton", automata) for name in listed.picked or ()))
        for key, listed in (("components", parts), ("requirements", rules))
    )
    for name in components:
        if name in requirements:
            raise table.error("requirements", f"{name!r} is in plant.components too; it cannot be both")
    rest = [each for each in model.automata if each.name not in (*components, *requirements)]
    if parts.picked is None:
        components = [each.name for each in rest if each.role == "plant"]
    if rules.picked is None:
        requirements = [each.name for each in rest if each.role == "requirement"]
    if not components and not parts.tables:
        raise table.error(
            "components", f"no automaton is left to be the plant; name some of {quoted(automata) or 'none'}"
        )
    for name in requirements:
        if automata[name].is_empty:
            raise table.error("file", f"automaton {name!r} has no initial state")
    supervisors = [each.name for each in rest if each.role == "supervisor"]
    if supervisors and parts.picked is None and rules.picked is None:
        table.warn(
            "file", f"supervisors are neither plant nor requirement, so left out: {quoted(supervisors)}"
        )
    return (
        [automata[name] for name in components],
        [automata[name] for name in requirements],
    )


def _blueprint(table: Table, components: Sequence[Automaton], requirements: Sequence[Automaton]) -> Blueprint:
    assembly = Assembly(components, starts(table, components), table.budget)
    own = dict.fromkeys(event for each in components for event in each.alphabet)
    # As in any synchronous product, an event that moves a requirement but is in no component is free.
    free = dict.fromkeys(
        each.alphabet[label]
        for each in requirements
        for label in distinct(each.labels[each.sources != each.targets]).tolist()
        if each.alphabet[label] not in own
    )
    if free:
        table.warn("file", f"only requirements have {quoted(free)}, so the plant may do these at any time")
    alphabet = _listed_events(table, assembly, own, free) if "events" in table else (*own, *free)
    marked: Sequence[Condition] = [
        {place: np.flatnonzero(each.marked).tolist() for place, each in enumerate(components)}
    ]
    if "marked" in table:
        marked = selected(table, "marked", entries_at(table, "marked"), assembly).conditions
    return Blueprint(assembly, alphabet, tuple(free), marked, _avoided(table, assembly))


def _listed_events(
    table: Table, assembly: Assembly, own: Iterable[str], free: Iterable[str]
) -> tuple[str, ...]:
    events = dict.fromkeys(table.names("events", "event"))
    missing = [event for event in own if event not in events]
    if missing:
        try:
            product = assembly.product
        except StateLimitError:
            raise table.error("events", f"the components have {quoted(missing)}, so list these too") from None
        used = {product.alphabet[label] for label in distinct(product.labels).tolist()}
        missing = [event for event in missing if event in used]
    missing += [event for event in free if event not in events]
    if missing:
        raise table.error("events", f"the plant has transitions on {quoted(missing)}, so list these too")
    return tuple(events)


def _avoided(table: Table, assembly: Assembly) -> Sequence[Condition]:
    components = assembly.components
    forbidden = {place: np.flatnonzero(each.forbidden).tolist() for place, each in enumerate(components)}
    own: list[Condition] = [{place: states} for place, states in forbidden.items() if states]
    if "avoid" not in table:
        return own
    avoided = selected(table, "avoid", entries_at(table, "avoid"), assembly).conditions
    if assembly.is_built:
        allowed = assembly.product.names_of(assembly.flags(own) & ~assembly.flags(avoided))
    else:
        allowed = [
            f"{components[place].name}.{components[place].states[state]}"
            for place, states in forbidden.items()
            for state in states
            if not any(len(each) == 1 and state in each.get(place, ()) for each in avoided)
        ]
    if allowed:
        table.warn(
            "avoid", f"this replaces the components' forbidden states, and so allows {quoted(allowed)}"
        )
    return avoided


def _require_plant_events(table: Table, requirement: Automaton, plant: Automaton) -> None:
    for event in requirement.alphabet:
        if event not in plant.label_of:
            advice = _pattern_advice(event, plant) or hint(event, plant.label_of, "event")
            raise table.error("", f"the plant has no event {event!r}; {advice}")


def _warn_of_patterns(table: Table, component: Automaton, plant: Automaton) -> None:
    for event in component.alphabet:
        if advice := _pattern_advice(event, plant):
            table.warn("transitions", f"{event!r} is read as the name of one event; {advice}")


def _pattern_advice(event: str, plant: Automaton) -> str:
    """What to write in place of a transition's event that looks like a pattern for other events."""
    # A question mark alone is no sign of a pattern, because inputs are often named like `send?`.
    others = [each for each in matching(event, plant.alphabet) if each != event] if "*" in event else []
    return f"a transition takes no pattern, so write one for each of {quoted(others)}" if others else ""


def _require_control_stated(table: Table, model: Model, typed: Sequence[tuple[Automaton, Table]]) -> None:
    if "file" not in table and not any("controllable" in own for _, own in typed):
        table.require("controllable", "the events that the supervisor can prevent, or [] for none")
    if "file" not in table or "controllable" in table:
        return
    declared = {event.name for event in model.events}
    for automaton, own in typed:
        new = [event for event in automaton.alphabet if event not in declared]
        if new and automaton.role == "plant" and "controllable" not in own:
            own.warn("controllable", f"no model file has {quoted(new)}; list here any that are controllable")


def _events(
    table: Table,
    key: str,
    lists: EventLists,
    in_file: Iterable[str],
    typed: Iterable[tuple[Automaton, Table]],
) -> frozenset[str]:
    events = set(lists.at(table, key) if key in table else in_file)
    for automaton, own in typed:
        # A key of [plant] that is written below an automaton's table lands in that table, and still counts.
        # A pattern there stands only for events of that automaton.
        events.update(lists.only(automaton.label_of, automaton.name).at(own, key))
    return frozenset(events).intersection(lists.alphabet)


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
    requirement = replace(over_alphabet(requirement, events), role="requirement")
    return as_language(requirement, table.notes, table.budget)
