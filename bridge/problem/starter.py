"""A commented problem file to start from."""

import os
from collections.abc import Sequence
from pathlib import Path

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.common.errors import InputError
from bridge.common.files.placing import scratch_in, unwritable, write_whole
from bridge.problem.problem import Problem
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
    force: bool = False,
    budget: Budget = DEFAULT_BUDGET,
) -> Problem:
    """Its plant is that of the model files or, with none, a small example. It is read before it is saved."""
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
            if models:
                text = _around(without_tables(models), secret, path, budget)
            else:
                text = render("starter.toml.j2", name=path.stem, literal=literal)
            problem = problem_from_toml(text, path.parent, budget=budget)
            write_whole(path, text.encode())
    except OSError as error:
        raise unwritable(error, path) from None
    return problem


def _around(models: Sequence[Path], secret: Sequence[str], path: Path, budget: Budget) -> str:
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
    return render(
        "starter-from-model.toml.j2",
        name=path.stem,
        literal=literal,
        states=states[:_MOST_SHOWN],
        controllable=sorted(problem.controllable),
        unobservable=sorted(problem.unobservable),
        observable=sorted(problem.observable),
        **table,
    )


def _named_from(folder: Path, model: Path) -> str:
    whole = model.parent.resolve() / model.name
    try:
        return Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:
        # On Windows there is no relative path to another drive.
        return whole.as_posix()
