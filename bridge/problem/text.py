"""Write a problem that was built or changed in Python as the text of a problem file."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import TypeAlias

from bridge.automata import Automaton, lifted
from bridge.problem.assembly import Condition
from bridge.problem.lies import why_never_sent
from bridge.problem.on_demand import ByComponent, by_component
from bridge.problem.problem import EDIT_ACTIONS, Command, Notion, Problem, Word

_Tables: TypeAlias = dict[str, dict[str, object]]
"""Each header's keys. None stands for a key that is left out."""


def problem_text(problem: Problem) -> str:
    named = by_component(problem)
    tables = _as_one_automaton(problem) if named is None else _as_components(named)
    tables["plant"] |= {
        "controllable": sorted(problem.controllable),
        "unobservable": sorted(problem.unobservable),
    }
    keep = tables.pop("keep") | {
        "prompt": sorted(problem.keep_prompt) or None,
        "events": sorted(problem.keep_events) or None,
    }
    taken = {each.name for each in problem.parts}
    for requirement in problem.requirements:
        name = requirement.name or "requirement"
        while name in taken:
            name += "_"
        taken.add(name)
        if requirement.is_empty:
            # A file cannot say "no initial state". To start in a forbidden one allows as little.
            requirement = Automaton.from_numbers(name, requirement.alphabet, 1, (), (), (), forbidden=[0])
        tables[f"plant.requirements.{toml_key(name)}"] = _automaton(requirement)
    lines = [f"name = {literal(problem.name)}"] if problem.name else []
    for header, values in {**tables, "keep": keep, **_powers(problem)}.items():
        given = [f"{toml_key(key)} = {literal(value)}" for key, value in values.items() if value is not None]
        lines += ["", f"[{header}]", *given] if given else []
    return "".join(f"{line}\n" for line in lines)


def literal(value: object) -> str:
    """A string, an integer, a truth value, or a list or table of them, in TOML."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{toml_key(key)} = {literal(each)}' for key, each in value.items())} }}"
    # JSON's escapes are all TOML's too, but JSON leaves this one control character as it is.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def listed_reports(problem: Problem, event: str, words: Iterable[Word]) -> list[object]:
    """An entry of `edit.reports`. A file may not list a word that the edit function has no power to send."""
    return [_one(word) for word in sorted(words) if why_never_sent(problem, event, word) is None]


def _as_one_automaton(problem: Problem) -> _Tables:
    plant, near = problem.plant, problem.keep_near

    def names(states: Set[int]) -> list[str]:
        return [plant.states[state] for state in sorted(states)]

    return {
        "plant": {"secret": names(problem.secret), **_automaton(plant)},
        "keep": {
            "reach": [_one(names(demand.states)) for demand in problem.keep_reach] or None,
            "always": [_one(names(demand.states)) for demand in problem.keep_always] or None,
            "near": None
            if near is None
            else [[plant.states[each] for each in pair] for pair in sorted(near)],
        },
    }


def _as_components(named: ByComponent) -> _Tables:
    blueprint, near = named.blueprint, named.near
    first, *others = components = blueprint.assembly.components

    def entries(conditions: Sequence[Condition]) -> list[object]:
        return [
            {
                components[place].name: _one([components[place].states[state] for state in states])
                for place, states in condition.items()
            }
            for condition in conditions
            if all(condition.values())
        ]

    return {
        "plant": {
            "secret": entries(named.secret),
            "initial": entries(blueprint.assembly.starts),
            "marked": entries(blueprint.marked),
            "avoid": entries(blueprint.avoided),
            "events": blueprint.alphabet,
        },
        **{
            f"plant.components.{toml_key(each.name)}": _automaton(each)
            for each in (lifted(first, (*first.alphabet, *blueprint.free)), *others)
        },
        "keep": {
            "reach": [_one(entries(each)) for each in named.reach] or None,
            "always": [_one(entries(each)) for each in named.always] or None,
            "near": None if near is None else [[_one(entries(each)) for each in pair] for pair in near],
        },
    }


def _automaton(automaton: Automaton) -> dict[str, object]:
    return {
        # A component with no start of its own gets it from `plant.initial`.
        "initial": _one([automaton.states[state] for state in automaton.initial_states or (0,)]),
        "marked": automaton.names_of(automaton.marked),
        "avoid": automaton.names_of(automaton.forbidden) or None,
        "events": automaton.alphabet,
        "states": list(automaton.states),
        "transitions": list(automaton.transitions()),
    }


def _powers(problem: Problem) -> _Tables:
    notion, sent = problem.notion, problem.commands

    def possible(commands: Iterable[Command]) -> list[Command]:
        return [each for each in commands if each <= problem.controllable and (sent is None or each in sent)]

    heard = None if problem.heard_commands is None else possible(problem.heard_commands)
    return {
        "opacity": {
            "notion": None if notion == Notion() else notion.name,
            "k": notion.k,
            "strong": notion.strong or None,
        },
        "mask.sensors": {sensor: sorted(events) for sensor, events in problem.sensors.items()},
        "edit": {
            "editable": sorted(problem.editable) or None,
            "observes": None if problem.edit_observes is None else sorted(problem.edit_observes),
            "bound": None if problem.edit_bound == 1 else problem.edit_bound,
            "may": None if problem.edit_may == EDIT_ACTIONS else sorted(problem.edit_may),
        },
        "edit.reports": {
            event: listed_reports(problem, event, words)
            for event, words in sorted(problem.edit_reports.items())
        },
        "supervisor": {
            "commands": _commands(sent),
            "marking": problem.marking,
            "receives": None if problem.receives == "reports" else problem.receives,
        },
        "intruder": {
            "observes": sorted(problem.intruder_observes),
            "commands": _commands(heard),
            "commands_except": _commands(possible(problem.unheard_commands)) or None,
            "knows": sorted(problem.knows) or None,
        },
    }


def _one(values: Sequence[object]) -> object:
    return values[0] if len(values) == 1 else values


def _commands(commands: Iterable[Command] | None) -> list[list[str]] | None:
    return None if commands is None else sorted(sorted(command) for command in commands)


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else literal(key)
