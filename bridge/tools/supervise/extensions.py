"""Variables and guards when the automata that they belong to are merged, renamed or picked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from bridge.automata import Automaton, Event, Model
from bridge.common.errors import InputError
from importers.merge import merge
from importers.wmod.extended import Extension
from importers.wmod.terms import Operation, Reference, StepCondition, Term


def renamed(extension: Extension, names: Mapping[str, str], event_prefix: str = "") -> Extension:
    """With other names for some automata and variables, and the prefix before each event."""

    def term(old: Term) -> Term:
        if isinstance(old, Operation):
            return Operation(old.symbol, tuple(map(term, old.operands)))
        return replace(old, name=names.get(old.name, old.name)) if isinstance(old, Reference) else old

    @cache
    def condition(old: StepCondition) -> StepCondition:
        return StepCondition(term(old.term), old.origin)

    variables = [
        replace(
            each,
            name=names.get(each.name, each.name),
            markings={key: list(map(condition, tests)) for key, tests in each.markings.items()},
        )
        for each in extension.variables
    ]
    edges = {
        names.get(owner, owner): [
            edge._replace(event=event_prefix + edge.event, conditions=tuple(map(condition, edge.conditions)))
            for edge in own
        ]
        for owner, own in extension.edges.items()
    }
    return Extension(variables, edges)


def joint_extension(files: Sequence[tuple[Model, Extension]]) -> Extension:
    """The extension of the merged model. As in flattening, each file's variables are its own."""
    if len(files) == 1 or not any(extension for _, extension in files):
        return replace(files[0][1], module=None)
    # Only the names matter here, and the files' flags are reconciled elsewhere.
    flagless = [replace(model, events=tuple(Event(e.name) for e in model.events)) for model, _ in files]
    merged = [each.name for each in merge(flagless).automata]
    taken, new_names, parts = set(merged), iter(merged), []
    for model, extension in files:
        names = {automaton.name: next(new_names) for automaton in model.automata}
        for variable in extension.variables:
            name = variable.name
            while name in taken:
                name += "_"
            names[variable.name] = name
            taken.add(name)
        parts.append(renamed(extension, names))
    variables = [variable for part in parts for variable in part.variables]
    return Extension(variables, {owner: edges for part in parts for owner, edges in part.edges.items()})


def extension_of(automata: Sequence[Automaton], whole: Extension) -> Extension:
    """The part that concerns these automata. They must not depend on one that is left out."""
    chosen = {automaton.name for automaton in automata}
    variables = {variable.name for variable in whole.variables}
    edges = {owner: own for owner, own in whole.edges.items() if owner in chosen}
    writers = {
        name: owner
        for owner, own in whole.edges.items()
        if owner not in chosen
        for edge in own
        for condition in edge.conditions
        for name in condition.written
    }
    used: set[str] = set()
    for owner, own in edges.items():
        for condition in (condition for edge in own for condition in edge.conditions):
            for name in sorted(condition.names - chosen - used):
                if name not in variables or name in writers:
                    tie = f"uses {name!r}, which is set by" if name in variables else "tests the state of"
                    raise InputError(
                        f"{owner!r} {tie} {writers.get(name, name)!r}, which is left out; "
                        "pick that automaton too with --use",
                        condition.origin.path,
                    )
                used.add(name)
    kept = [each for each in whole.variables if each.name in used or each.name not in writers]
    return Extension(kept, edges)
