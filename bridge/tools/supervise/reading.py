"""From model files to a control problem: which automata take part, in which role, over which events."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, Event, Model, Role, over_alphabet
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted
from bridge.tools.supervise.control_problem import ControlProblem
from bridge.tools.supervise.extended_problem import ExtendedProblem
from bridge.tools.supervise.extensions import extension_of, joint_extension
from bridge.tools.supervise.model_files import is_problem, load_extended, load_one
from bridge.tools.supervise.problem_model import PlantForm
from importers.detect import format_of, without_tables
from importers.merge import merge
from importers.name_table import is_restored
from importers.wmod.extended import Extension

Paths: TypeAlias = Iterable[str | PathLike[str]]
Absent: TypeAlias = Literal["free", "disabled"]


def read_system(
    models: Paths = (),
    *,
    plants: Paths = (),
    specs: Paths = (),
    use: Sequence[str] = (),
    unobservable: Sequence[str] = (),
    absent: Absent | None = None,
    by_component: bool = False,
    budget: Budget = DEFAULT_BUDGET,
) -> ControlProblem:
    """Read the plants and requirements for `supervise` from model files.

    The automata in `models` keep the roles that their files give them. Those in `plants` become plants, and
    those in `specs` become requirements. `use` picks automata by name. A saved supervisor is left out, unless
    it is picked, and then it acts as a requirement.

    `absent` says what becomes of a plant event that a requirement never mentions. By default the event is
    free, except that a TCT file disables it, as TCT does. A problem file gives its plant as one automaton,
    unless that is a large product or `by_component` is set.
    """
    form: PlantForm = "components" if by_component else "whole" if use else "components if large"
    files = [(load_one(path, budget, form), role) for path, role in _with_roles(models, plants, specs)]
    return _chosen(files, use, unobservable, absent)


def read_extended_system(
    models: Paths = (),
    *,
    plants: Paths = (),
    specs: Paths = (),
    use: Sequence[str] = (),
    unobservable: Sequence[str] = (),
    absent: Absent | None = None,
    by_component: bool = True,
    budget: Budget = DEFAULT_BUDGET,
) -> ExtendedProblem:
    """Like `read_system`, but a module's variables, guards and actions are kept instead of flattened."""
    form: PlantForm = "components" if by_component else "whole" if use else "components if large"
    loaded = [(*load_extended(path, budget, form), role) for path, role in _with_roles(models, plants, specs)]
    drawn = _chosen([(model, role) for model, _, role in loaded], use, unobservable, absent)
    extension = joint_extension([(model, extension) for model, extension, _ in loaded])
    extension = extension_of([*drawn.plants, *drawn.requirements], extension)
    model, own, role = loaded[0]
    if len(loaded) == 1 and role is None and not use and absent != "disabled" and _can_be_copied(model, own):
        extension = replace(extension, module=own.module)
    return ExtendedProblem(drawn, extension)


def _can_be_copied(model: Model, extension: Extension) -> bool:
    """Whether the file has the model's own names, and the modules that it instantiates need no change."""
    if extension.module is None or len(model.files) > len(extension.module.modules):
        return False
    inner = (each for each in extension.module.automata if each.scope.prefix)
    return all(each.element.get("Kind", "").strip().upper() in ("PLANT", "SPEC") for each in inner)


def _with_roles(models: Paths, plants: Paths, specs: Paths) -> list[tuple[Path, Role | None]]:
    groups: list[tuple[Paths, Role | None]] = [(models, None), (plants, "plant"), (specs, "requirement")]
    if files := [(path, role) for paths, role in groups for path in without_tables(paths)]:
        return files
    raise InputError("name a model file, or give --plant FILE")


def _chosen(
    files: Sequence[tuple[Model, Role | None]],
    use: Sequence[str],
    unobservable: Sequence[str],
    absent: Absent | None,
) -> ControlProblem:
    whole = merge(_with_plant_flags(files))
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


def _with_plant_flags(files: Sequence[tuple[Model, Role | None]]) -> list[Model]:
    """A specification that gives no flags takes those of the plant, as in libFAUDES and SuSyNA."""

    def holds_plant(model: Model, role: Role | None) -> bool:
        return any((role or automaton.role) == "plant" for automaton in model.automata)

    flags = {event.name: event for model, role in files if holds_plant(model, role) for event in model.events}
    return [
        replace(model, events=tuple(flags.get(event.name, event) for event in model.events))
        if not holds_plant(model, role) and _gives_no_flags(model)
        else model
        for model, role in files
    ]


def _gives_no_flags(model: Model) -> bool:
    """These formats flag only what is controllable, so a file without flags reads as having none."""
    path = model.files[0]
    if is_problem(path) or model.controllable:
        return False
    module = format_of(path).module
    if module == "susyna_cfg":
        return not model.observable
    return module == "faudes_gen" and len(model.observable) == len(model.events)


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
