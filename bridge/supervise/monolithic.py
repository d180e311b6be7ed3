"""One ordinary synthesis on model files: the supremal controllable and normal supervisor."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Literal, TypeAlias

from bridge.automata import (
    DEFAULT_BUDGET,
    Automaton,
    Budget,
    Event,
    Model,
    Role,
    Word,
    lifted,
    minimize,
    over_alphabet,
    product,
)
from bridge.engines import EngineSettings, Outcome, Task, solve
from bridge.engines.explain import obstacle
from bridge.engines.settings import DEFAULT_SETTINGS
from bridge.errors import InputError
from bridge.errors.phrases import quoted
from bridge.supervise.model_files import is_problem, load_one
from importers.detect import format_of, without_tables
from importers.merge import merge
from importers.name_table import is_restored

Paths: TypeAlias = Iterable[str | PathLike[str]]
Absent: TypeAlias = Literal["free", "disabled"]


@dataclass(frozen=True, eq=False)
class ControlProblem:
    """The plants and requirements that were chosen, and their events."""

    events: tuple[Event, ...]
    plants: tuple[Automaton, ...]
    requirements: tuple[Automaton, ...] = ()
    notes: tuple[str, ...] = ()

    def task(self, nonblocking: bool = True, budget: Budget = DEFAULT_BUDGET) -> Task:
        """An event that only requirements have can happen at any time, as in a synchronous product."""
        for automaton in (*self.plants, *self.requirements):
            automaton.require_deterministic()
        plant = self.plants[0] if len(self.plants) == 1 else product(self.plants, "the plant", budget=budget)
        plant = lifted(plant, (event.name for event in self.events))
        requirement = next(iter(self.requirements), None)
        if len(self.requirements) > 1:
            # Requirements alone can have a far larger product than they have with the plant.
            requirement = product([plant, *self.requirements], "the requirement", budget=budget)
        flags = Model(self.events, ())
        return Task("the model", plant, flags.controllable, flags.observable, nonblocking, requirement)


@dataclass(frozen=True, eq=False)
class Supervision:
    """`model` holds one automaton, the smallest closed loop; if there is none, `reason` says why."""

    model: Model | None
    outcome: Outcome
    reason: str | None = None
    word: Word | None = None


def read_system(
    models: Paths = (),
    *,
    plants: Paths = (),
    specs: Paths = (),
    use: Sequence[str] = (),
    unobservable: Sequence[str] = (),
    absent: Absent | None = None,
) -> ControlProblem:
    """Automata of `models` keep the role that their file gives; `plants` and `specs` are given theirs.

    `use` picks automata by name. Saved supervisors are left out, or act as requirements when picked.
    `absent` says what becomes of a plant event that a requirement never mentions: by default it is free, but
    disabled by a TCT file, as in TCT.
    """
    groups: list[tuple[Paths, Role | None]] = [(models, None), (plants, "plant"), (specs, "requirement")]
    files = [(load_one(path), role) for paths, role in groups for path in without_tables(paths)]
    if not files:
        raise InputError("name a model file, or give --plant FILE")
    whole = merge([model for model, _ in files])
    origins = [(model, role) for model, role in files for _ in model.automata]
    for name in use:
        whole.automaton(name)
    notes = list(whole.notes)
    chosen = []
    for automaton, (model, role) in zip(whole.automata, origins, strict=True):
        # Picking from one file says nothing about another that was given a role outright.
        is_picked_from = use and (role is None or any(each.name in use for each in model.automata))
        if is_picked_from and automaton.name not in use:
            continue
        if automaton.role == "supervisor" and not is_picked_from and role is None:
            notes.append(f"{automaton.name!r} is a supervisor and is left out; pick it with --use to obey it")
            continue
        chosen.append((replace(automaton, role=role or automaton.role), model))

    components = tuple(automaton for automaton, _ in chosen if automaton.role == "plant")
    if not components:
        raise InputError("none of the chosen automata is a plant; give one with --plant FILE")
    physical = dict.fromkeys(event for automaton in components for event in automaton.alphabet)
    requirements = tuple(
        _as_requirement(automaton, model, list(physical), absent, notes)
        for automaton, model in chosen
        if automaton.role != "plant"
    )
    mentioned = {event for automaton in requirements for event in automaton.alphabet}
    events = _with_unobservable(whole.events, unobservable)
    events = tuple(event for event in events if event.name in physical or event.name in mentioned)
    if extra := [event.name for event in events if event.name not in physical]:
        notes.append(f"events that only requirements have can happen at any time: {quoted(extra)}")
    if hidden := [event.name for event in events if event.controllable and not event.observable]:
        notes.append(
            "a controllable event that is unobservable cannot be disabled under normality, "
            f"so these count as uncontrollable: {quoted(hidden)}"
        )
    if len(files) > 1 and not requirements and not any(role for _, role in files):
        notes.append("every automaton was read as a plant; give a requirement with --spec FILE")
    return ControlProblem(events, components, requirements, tuple(notes))


def supervise(
    system: ControlProblem,
    settings: EngineSettings = DEFAULT_SETTINGS,
    budget: Budget = DEFAULT_BUDGET,
    *,
    nonblocking: bool = True,
) -> Supervision:
    task = system.task(nonblocking, budget)
    outcome = solve(task, settings, budget)
    if outcome.closed_loop.is_empty:
        found = obstacle(task, budget)
        blame = _blame(system, found.word) if found.illegal and found.word is not None else ""
        return Supervision(None, outcome, found.reason + blame, found.word)
    # Minimized, it is the same automaton whichever engine ran.
    closed_loop = replace(minimize(outcome.closed_loop, budget=budget), name="supervisor", role="supervisor")
    return Supervision(Model(system.events, (closed_loop,), "supervisor"), outcome)


def _as_requirement(
    automaton: Automaton, model: Model, plant_events: list[str], absent: Absent | None, notes: list[str]
) -> Automaton:
    path = model.files[0]
    found = None if is_problem(path) else format_of(path)
    is_tct = found is not None and found.tct
    # These formats state no alphabet, unless the table that we write beside a file does and still fits it.
    is_implicit = found is not None and (is_tct or found.module == "desuma_fsm") and not is_restored(model)
    rule = absent or ("disabled" if is_implicit and is_tct else "free")
    missing = [event for event in plant_events if event not in automaton.label_of]
    # Numbers for events suggest a TCT specification that was converted, and has lost TCT's reading by it.
    is_in_doubt = is_implicit or all(map(str.isdecimal, plant_events))
    if missing and is_in_doubt and absent is None:
        other = "free" if rule == "disabled" else "disabled"
        notes.append(
            f"events that {automaton.name!r} never mentions are taken as {rule}: {quoted(missing)}; "
            f"--absent {other} changes that"
        )
    if rule == "free":
        return automaton
    # As in TCT's supcon, what the plant lacks never happens either.
    return over_alphabet(automaton, plant_events if is_tct else [*automaton.alphabet, *missing])


def _with_unobservable(events: tuple[Event, ...], hidden: Sequence[str]) -> tuple[Event, ...]:
    known = {event.name for event in events}
    # An event's own name may hold a comma.
    names = [name for given in hidden for name in ([given] if given in known else given.split(","))]
    for name in names:
        if name not in known:
            raise InputError(f"--unobservable names {name!r}, which is no event of the model")
    return tuple(replace(event, observable=False) if event.name in names else event for event in events)


def _blame(system: ControlProblem, word: Word) -> str:
    for automaton in (*system.plants, *system.requirements):
        state = automaton.run(event for event in word if event in automaton.label_of)
        if state is None:
            return f", which breaks the requirement {automaton.name!r}"
        if automaton.forbidden[state]:
            return f", which puts {automaton.name!r} in its forbidden state {automaton.states[state]!r}"
    return ""
