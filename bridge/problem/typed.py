"""Automata that are typed into the problem file: the plant itself, a component or a requirement."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from bridge.automata import Automaton, Role, reachable
from bridge.common.errors.phrases import quoted
from bridge.problem.patterns import EventLists
from bridge.problem.table import Table, hint, shown


@dataclass
class Listed:
    """What `plant.components` or `plant.requirements` holds."""

    picked: list[object] | None = None
    """Names of automata in model files. None leaves it to their roles."""
    tables: list[tuple[str, Table]] = field(default_factory=list)
    """The name and the table of each automaton that is typed in."""

    def typed(self, role: Role, lists: EventLists | None = None) -> list[tuple[Automaton, Table]]:
        return [(typed_automaton(table, name, role, lists), table) for name, table in self.tables]


def listed_automata(plant: Table, key: str) -> Listed:
    """Tables by name, as in [plant.components.Robot], or a list of names and of tables with a `name`."""
    if key not in plant:
        return Listed()
    value = plant.values[key]
    tables: list[tuple[str, Mapping[str, object]]] = []
    picked: list[object] = []
    if isinstance(value, Mapping):
        for name, values in value.items():
            if not isinstance(values, Mapping):
                raise plant.error(
                    f"{key}.{name}", f"each automaton has its own table, as in [plant.{key}.NAME]"
                )
            tables.append((plant.name(key, name, "automaton"), values))
    else:
        for place, entry in plant.entries(key, "automaton names"):
            if not isinstance(entry, Mapping):
                picked.append(entry)
            elif "name" not in entry:
                raise plant.error(place, 'this automaton has no name; add name = "..."')
            else:
                values = {each: entry[each] for each in entry if each != "name"}
                tables.append((plant.name(place, entry["name"], "automaton"), values))
    typed = [(name, plant.automaton_table(f"{key}.{name}", values)) for name, values in tables]
    return Listed(picked if picked or not (typed or isinstance(value, Mapping)) else None, typed)


def typed_automaton(table: Table, name: str, role: Role, lists: EventLists | None = None) -> Automaton:
    """A requirement's `events` are the plant's, so with `lists` they may be given by patterns."""
    if lists is not None and "events" in table:
        table = replace(table, values={**table.values, "events": lists.at(table, "events")})
    table.require("transitions", "[source, event, target] triples")
    table.require("initial", "the state that it starts in")
    triples = _triples(table)
    events = _declared(table, "events", "event", triples, slice(1, 2))
    states = _declared(table, "states", "state", triples, slice(0, 3, 2))
    starts = table.one_or_more("initial", "a state that it may start in")
    if not states and "states" not in table:
        states = dict.fromkeys(table.name("initial", start, "state") for start in starts)
    automaton = Automaton.from_names(
        name,
        triples,
        [table.known("initial", start, "state", states) for start in starts],
        table.names("marked", "state", states) if "marked" in table else states,
        states=states,
        alphabet=events,
        forbidden=table.names("avoid", "state", states),
        role=role,
    )
    choice = replace(automaton, initial_states=()).nondeterminism
    if choice is not None and role == "plant":
        table.warn("transitions", f"the plant is nondeterministic: {choice}; nobody sees which is taken")
    # A misspelt state on one transition is a new state, and shows only in what can no longer be reached.
    unreached = automaton.names_of(~reachable(automaton))
    if unreached:
        who = "the plant" if table.place == "plant" else repr(name)
        table.warn("transitions", f"{who} can never reach {quoted(unreached)}")
    return automaton


def _triples(table: Table) -> list[tuple[str, str, str]]:
    triples = []
    for key, entry in table.entries("transitions", "[source, event, target] triples"):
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
                    f"unknown {kind} {name!r}, which {table.place}.{key} does not list; "
                    + hint(name, declared, kind),
                )
    return declared
