"""Format 3 of `solution.json`: the tables of a solution whose supervisor is not listed."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict

from bridge.automata import Automaton
from bridge.common.errors import InputError
from bridge.common.files.versioned import parse_versioned
from bridge.problem import Problem
from bridge.problem.results.guarded import (
    Choice,
    EditTable,
    GuardedSupervisor,
    Knowledge,
    MaskTable,
    Node,
    Tables,
)
from bridge.problem.results.modular_solution import ModularSolution
from bridge.problem.table import hint
from importers.text import read_text

TABLES_FORMAT = 3


class _MaskState(TypedDict):
    off: list[str]
    after: dict[str, int]


class _Rule(TypedDict):
    reports: list[str]
    target: int


class _Choice(TypedDict):
    events: list[str]
    guard: int
    target: int


class _Knowledge(TypedDict):
    choices: list[_Choice]
    after: dict[str, int]
    after_guarded: int
    after_other: int


class _Copy(TypedDict):
    name: str
    role: Literal["plant", "requirement"]
    alphabet: list[str]
    states: list[str]
    initial: int
    after: list[dict[str, int]]


class _Document(TypedDict):
    format: int
    mask: list[_MaskState]
    edit: list[dict[str, _Rule]]
    local_events: list[str]
    knowledge: list[_Knowledge]
    copies: list[_Copy]
    guards: dict[str, int]
    nodes: list[list[int]]


def write_tables(tables: Tables, path: Path) -> None:
    """Each state, copy and node gets a line of its own."""
    mask, edit, supervisor = tables.mask, tables.edit, tables.supervisor
    mask_states: list[_MaskState] = [{"off": sorted(off), "after": {}} for off in mask.off]
    for (state, event), target in sorted(mask.moves.items()):
        mask_states[state]["after"][event] = target
    edit_states: list[dict[str, _Rule]] = [{} for _ in range(edit.size)]
    for (state, event), (word, target) in sorted(edit.rules.items()):
        edit_states[state][event] = {"reports": list(word), "target": target}
    document: _Document = {
        "format": TABLES_FORMAT,
        "mask": mask_states,
        "edit": edit_states,
        "local_events": sorted(supervisor.local_events),
        "knowledge": [
            {
                "choices": [
                    {"events": sorted(events), "guard": guard, "target": target}
                    for events, guard, target in row.choices
                ],
                "after": dict(sorted(row.after.items())),
                "after_guarded": row.after_guarded,
                "after_other": row.after_other,
            }
            for row in supervisor.knowledge
        ],
        "copies": [
            {
                "name": copy.name,
                "role": "requirement" if copy.role == "requirement" else "plant",
                "alphabet": list(copy.alphabet),
                "states": list(copy.states),
                "initial": copy.initial,
                "after": [{copy.alphabet[label]: to for label, to in row.items()} for row in copy.rows],
            }
            for copy in supervisor.copies
        ],
        "guards": dict(sorted(supervisor.guards.items())),
        "nodes": [list(node) for node in supervisor.nodes],
    }
    parts = (f'"{key}": {_lines(value)}' for key, value in document.items())
    path.write_bytes(("{" + ",\n ".join(parts) + "}\n").encode())


def _lines(value: object) -> str:
    if isinstance(value, list) and value and not isinstance(value[0], str):
        return "[" + ",".join(f"\n  {json.dumps(each)}" for each in value) + "]"
    return json.dumps(value)


def holds_tables(path: Path) -> bool:
    """Whether a file claims to be a solution of format 3. Any other file is left to the model readers."""
    try:
        text = read_text(path) if path.suffix == ".json" else ""
        # A model may be large, and is not parsed twice for this.
        document = json.loads(text) if '"knowledge"' in text else None
    except (InputError, ValueError, RecursionError):
        return False
    return (
        isinstance(document, dict) and document.get("format") == TABLES_FORMAT and "automata" not in document
    )


def read_tables(path: Path, problem: Problem) -> ModularSolution:
    """Every name and number is checked, so that the tables can be run. The verifier says if they work."""
    document: _Document = parse_versioned(read_text(path), path, (TABLES_FORMAT,), _Document)
    reader = _Reader(document, path, problem)
    return ModularSolution(problem, Tables(reader.mask(), reader.edit(), reader.supervisor()))


class _Reader:
    def __init__(self, document: _Document, path: Path, problem: Problem) -> None:
        self._document, self._path, self._problem = document, path, problem
        self._events = frozenset(problem.plant.alphabet)

    def mask(self) -> MaskTable:
        states = self._states("mask")
        moves = {}
        for number, state in enumerate(states):
            self._names(f"mask[{number}].off", state["off"], self._problem.sensors, "sensor")
            for event, target in self._row(f"mask[{number}].after", state["after"], len(states)).items():
                moves[number, event] = target
        return MaskTable(tuple(frozenset(state["off"]) for state in states), moves)

    def edit(self) -> EditTable:
        states, editable = self._states("edit"), self._problem.editable
        rules = {}
        for number, state in enumerate(states):
            for event in self._names(f"edit[{number}]", state):
                place, word = f"edit[{number}].{event}", tuple(state[event]["reports"])
                if event not in editable and word[:1] != (event,):
                    cause = f"{event!r} is not in edit.editable, so its own report must come first"
                    raise InputError(cause, self._path, f"{place}.reports")
                self._names(f"{place}.reports", word[event not in editable :], editable, "editable event")
                rules[number, event] = (
                    word,
                    self._below(f"{place}.target", state[event]["target"], len(states)),
                )
        return EditTable(len(states), rules)

    def supervisor(self) -> GuardedSupervisor:
        document = self._document
        copies = tuple(self._copy(f"copies[{at}]", each) for at, each in enumerate(document["copies"]))
        local = frozenset(self._names("local_events", document["local_events"]))
        rows = self._states("knowledge")
        self._names("guards", document["guards"], self._problem.controllable, "controllable event")
        return GuardedSupervisor(
            tuple(self._knowledge(f"knowledge[{at}]", row, local) for at, row in enumerate(rows)),
            local,
            copies,
            {event: self._guard(f"guards.{event}", guard) for event, guard in document["guards"].items()},
            tuple(self._node(at, node, len(copies)) for at, node in enumerate(document["nodes"])),
        )

    def _knowledge(self, place: str, row: _Knowledge, local: frozenset[str]) -> Knowledge:
        size, choices = len(self._document["knowledge"]), []
        for at, choice in enumerate(row["choices"]):
            own = f"{place}.choices[{at}]"
            self._names(f"{own}.events", choice["events"], self._problem.controllable, "controllable event")
            guard = self._guard(f"{own}.guard", choice["guard"])
            target = self._below(f"{own}.target", choice["target"], size)
            choices.append(Choice(frozenset(choice["events"]), guard, target))
        self._names(f"{place}.after", row["after"], local, "local event")
        return Knowledge(
            tuple(choices),
            self._row(f"{place}.after", row["after"], size),
            self._below(f"{place}.after_guarded", row["after_guarded"], size),
            self._below(f"{place}.after_other", row["after_other"], size),
        )

    def _copy(self, place: str, entry: _Copy) -> Automaton:
        states, alphabet = entry["states"], self._names(f"{place}.alphabet", entry["alphabet"])
        if len(entry["after"]) != len(states):
            raise InputError("there must be one entry for each state", self._path, f"{place}.after")
        transitions = []
        for source, row in enumerate(entry["after"]):
            self._names(f"{place}.after[{source}]", row, alphabet, "event of this copy")
            self._row(f"{place}.after[{source}]", row, len(states))
            transitions += [(states[source], event, states[target]) for event, target in row.items()]
        initial = states[self._below(f"{place}.initial", entry["initial"], len(states))]
        try:
            return Automaton.from_names(
                entry["name"],
                transitions,
                initial,
                states,
                states=states,
                alphabet=alphabet,
                role=entry["role"],
            )
        except InputError as error:
            raise InputError(error.cause, self._path, place) from None

    def _node(self, at: int, node: Sequence[int], copies: int) -> Node:
        place = f"nodes[{at}]"
        if len(node) != len(Node._fields):
            raise InputError("expected [automaton, bit, low, high]", self._path, place)
        self._below(place, node[0], copies + 1, "automaton")
        self._below(place, node[1], 31, "bit")
        for child in node[2:]:
            self._below(place, child, at + 2, "earlier node")
        return Node(*node)

    def _states(self, key: Literal["mask", "edit", "knowledge"]) -> list[Any]:
        if not self._document[key]:
            raise InputError("there must be at least one state", self._path, key)
        return self._document[key]

    def _row(self, place: str, row: dict[str, int], size: int) -> dict[str, int]:
        return {event: self._below(f"{place}.{event}", row[event], size) for event in self._names(place, row)}

    def _guard(self, place: str, guard: int) -> int:
        return self._below(place, guard, len(self._document["nodes"]) + 2, "guard")

    def _below(self, place: str, number: int, size: int, kind: str = "state") -> int:
        if not 0 <= number < size:
            cause = f"there is no {kind} number {number}; the numbers run from 0 to {size - 1}"
            raise InputError(cause, self._path, place)
        return number

    def _names(
        self, place: str, names: Iterable[str], known: Iterable[str] | None = None, kind: str = "event"
    ) -> list[str]:
        allowed = self._events if known is None else frozenset(known)
        for name in names:
            if name not in allowed:
                cause = f"there is no {kind} {name!r}; {hint(name, sorted(allowed), kind)}"
                raise InputError(cause, self._path, place)
        return list(names)
