"""A commented problem file to start from."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget
from bridge.common.errors import InputError
from bridge.common.files.placing import scratch_in, unwritable, write_whole
from bridge.problem.patterns import as_patterns
from bridge.problem.problem import Problem, Receives
from bridge.problem.reading import problem_from_dict, problem_from_toml
from bridge.problem.text import literal
from importers import read_models
from importers.detect import without_tables
from templates import render

_MOST_SHOWN = 8


def write_starter(
    path: Path,
    models: Sequence[Path] = (),
    secret: Sequence[str] = (),
    *,
    receives: Callable[[], Receives] = lambda: "reports",
    force: bool = False,
    budget: Budget = DEFAULT_BUDGET,
) -> Problem:
    """Write a problem around the model files, or around a small example if there are none.

    The text is read as a problem before it is saved. `receives` may ask the user, so it is called only once
    the arguments have been found good.
    """
    if path.is_dir():
        raise InputError("this is a folder; name the problem file to write", path)
    if path.exists() and not path.is_file():
        raise InputError("this is not an ordinary file, so it is left alone", path)
    if path.resolve() in [model.resolve() for model in models]:
        raise InputError("this is one of the model files; name another file to write", path)
    if os.path.lexists(path) and not force:
        raise InputError("this file already exists; --force replaces it", path)
    if secret and not models:
        raise InputError("--secret names a state of a model file, so give that file too")
    try:
        # The models are named from the file's folder, so that must exist for them to be read.
        with scratch_in(path.parent):
            template = "starter-from-model.toml.j2" if models else "starter.toml.j2"
            facts = _facts_of(without_tables(models), secret, path, budget) if models else {}
            text = render(template, name=path.stem, literal=literal, receives=receives(), **facts)
            problem = problem_from_toml(text, path.parent, budget=budget)
            write_whole(path, text.encode())
    except OSError as error:
        raise unwritable(error, path) from None
    return problem


def _facts_of(models: Sequence[Path], secret: Sequence[str], path: Path, budget: Budget) -> dict[str, object]:
    """What the template says of the model: its automata, some states, and patterns for its events."""
    automata = read_models(models).automata
    components = [each for each in automata if each.role == "plant"] or (
        automata if len(automata) == 1 else []
    )
    if not components:
        raise InputError("none of its automata is a plant", models[0])
    table = {
        "file": [_named_from(path.parent, model) for model in models],
        "components": [each.name for each in components],
        "requirements": [
            each.name for each in automata if each.role == "requirement" and each not in components
        ],
        "secret": secret,
    }
    problem = problem_from_dict({"plant": table, "intruder": {"observes": []}}, path.parent, budget=budget)
    prefixes = [""] if len(components) == 1 else [f"{each.name}." for each in components]
    states = [
        [prefix + state for state in each.states[:_MOST_SHOWN]]
        for prefix, each in zip(prefixes, components, strict=True)
    ]
    alphabet = problem.plant.label_of
    observed = [each for each in components if not problem.observable.isdisjoint(each.alphabet)]
    # The reports that are likely to need editing are those of the component that has the secret.
    owners = [each for each in observed if any(_has_state(each, state) for state in secret)] or observed
    return {
        **table,
        # Where the roles in one file say it all, the two lists would only lengthen the problem.
        "lists_automata": len(models) > 1
        or any(each.role == "supervisor" for each in automata)
        or components[0].role != "plant",
        "states": states[:_MOST_SHOWN],
        "controllable": as_patterns(problem.controllable, alphabet),
        "unobservable": as_patterns(problem.unobservable, alphabet),
        "editable": [{"component": each.name} for each in owners[:1]],
        "event": sorted(problem.observable.intersection(owners[0].alphabet))[:1] if owners else [],
    }


def _has_state(component: Automaton, name: str) -> bool:
    return name.removeprefix(f"{component.name}.") in component.number_of


def _named_from(folder: Path, model: Path) -> str:
    whole = model.parent.resolve() / model.name
    try:
        return Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:
        # On Windows there is no relative path to another drive.
        return whole.as_posix()
