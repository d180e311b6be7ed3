"""The [plant] table, when the plant is typed into it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bridge.automata import Automaton, Numbers
from bridge.problem.table import Table, hint, shown


@dataclass(frozen=True)
class Plant:
    """All that the [plant] table says. `named` and `files` are as in `Source`."""

    automaton: Automaton
    secret: frozenset[int]
    controllable: frozenset[str]
    unobservable: frozenset[str]
    components: tuple[Automaton, ...]
    parts: Numbers
    requirements: tuple[Automaton, ...] = ()
    named: Mapping[str, Path] = field(default_factory=dict)
    files: Mapping[Path, bytes] = field(default_factory=dict)


def typed_plant(table: Table) -> Plant:
    for key in ("components", "requirements"):
        if key in table:
            raise table.error(key, "this picks automata out of model files, so it needs plant.file")
    table.require("transitions", "[source, event, target] triples, or name a model file in plant.file")
    table.require("initial", "the state that the plant starts in")
    table.require("secret", "the states that the intruder must never be sure of")
    table.require("controllable", "the events that the supervisor can prevent, or [] for none")
    triples = _triples(table)
    events = _declared(table, "events", "event", triples, slice(1, 2))
    states = _declared(table, "states", "state", triples, slice(0, 3, 2))
    initial = table.values["initial"]
    starts = initial if isinstance(initial, list | tuple) else [initial]
    if not starts:
        raise table.error("initial", "the list is empty; name a state that the plant may start in")
    if not states and "states" not in table:
        states = dict.fromkeys(table.name("initial", start, "state") for start in starts)
    automaton = Automaton.from_names(
        "G",
        triples,
        [table.known("initial", start, "state", states) for start in starts],
        table.names("marked", "state", states) if "marked" in table else states,
        states=states,
        alphabet=events,
        forbidden=table.names("avoid", "state", states),
    )
    choice = replace(automaton, initial_states=()).nondeterminism
    if choice is not None:
        table.warn("transitions", f"the plant is nondeterministic: {choice}; nobody sees which is taken")
    return Plant(
        automaton,
        frozenset(automaton.number_of[state] for state in table.names("secret", "state", states)),
        frozenset(table.names("controllable", "event", events)),
        frozenset(table.names("unobservable", "event", events)),
        (automaton,),
        np.arange(automaton.size, dtype=np.int32).reshape(-1, 1),
    )


def _triples(table: Table) -> list[tuple[str, str, str]]:
    triples = []
    entries = table.items("transitions", table.values["transitions"], "[source, event, target] triples")
    for count, entry in enumerate(entries, 1):
        key = f"transitions, entry {count}"
        if not isinstance(entry, list | tuple) or len(entry) != 3:
            raise table.error(key, f"expected [source, event, target], not {shown(entry)}")
        source, event, target = entry
        triples.append(
            (
                table.name(key, source, "state"),
                table.name(key, event, "event"),
                table.name(key, target, "state"),
            )
        )
    return triples


def _declared(
    table: Table, key: str, kind: str, triples: list[tuple[str, str, str]], columns: slice
) -> dict[str, None]:
    """The names at `key`, which must cover the transitions; without the key, those on the transitions."""
    if key not in table:
        used = dict.fromkeys(name for triple in triples for name in triple[columns])
        if all(name.isascii() and name.isdigit() for name in used):
            return dict.fromkeys(sorted(used, key=lambda name: (len(name), name)))
        return used
    declared = dict.fromkeys(table.names(key, kind))
    for count, triple in enumerate(triples, 1):
        for name in triple[columns]:
            if name not in declared:
                raise table.error(
                    f"transitions, entry {count}",
                    f"unknown {kind} {name!r}, which plant.{key} does not list; {hint(name, declared, kind)}",
                )
    return declared
