"""A problem as files that need nothing outside their folder."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path, PurePosixPath, PureWindowsPath

from bridge.automata import Event, Model
from bridge.problem.problem import Command, Problem, Source

PROBLEM_FILE = "problem.toml"

_MODEL_FOLDER = "plant"
# What a run folder holds, or may come to hold, beside the problem.
_TAKEN = re.compile(
    r"problem\.toml|(result|solution|reduced|handoff|mask-and-edit)\.json|report\.html"
    r"|tct|supremica|susyna|step\d.*|\..*",
    re.IGNORECASE,
)


def write_problem(problem: Problem, folder: str | PathLike[str]) -> list[Path]:
    """Write `folder`/problem.toml and the model files that it needs. Returns them all, that one first.

    A problem that was read is written with the bytes that were read. Only if its model files lie outside
    its folder, or would collide with a run's own files, do they move to plant/, and `plant.file` with them.
    """
    root = Path(folder)
    root.mkdir(parents=True, exist_ok=True)
    if problem.source is None:
        return _write_built(problem, root)
    written = []
    for name, content in _laid_out(problem.source).items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        written.append(path)
    return written


def literal(value: object) -> str:
    """A string, an integer or a list of them, in TOML."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    # JSON's escapes are all TOML's too, but JSON leaves this one control character as it is.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _laid_out(source: Source) -> dict[str, bytes]:
    homes = _homes_as_named(source)
    content = source.content
    if homes is None:
        folders = dict.fromkeys(path.parent for path in source.files)
        homes = {
            folder: PurePosixPath(_MODEL_FOLDER, "" if len(folders) == 1 else str(count))
            for count, folder in enumerate(folders, 1)
        }
        content = _repointed(content, [str(homes[path.parent] / path.name) for path in source.named.values()])
    files = {str(homes[path.parent] / path.name): data for path, data in source.files.items()}
    return {PROBLEM_FILE: content, **files}


def _homes_as_named(source: Source) -> dict[Path, PurePosixPath] | None:
    """Where each folder of model files goes if `plant.file` stays as it is; None if it cannot."""
    homes: dict[Path, PurePosixPath] = {}
    for entry, path in source.named.items():
        named = PureWindowsPath(entry)
        home = PurePosixPath(*named.parts[:-1])
        if named.anchor or ".." in named.parts or homes.setdefault(path.parent, home) != home:
            return None
    for path in source.files:
        if path.parent not in homes or _TAKEN.fullmatch((homes[path.parent] / path.name).parts[0]):
            return None
    return homes


def _repointed(content: bytes, files: list[str]) -> bytes:
    import tomlkit

    from importers.text import decode

    document = tomlkit.parse(decode(content, Path(PROBLEM_FILE)))
    document["plant"]["file"] = files[0] if len(files) == 1 else files
    return tomlkit.dumps(document).encode()


def _write_built(problem: Problem, root: Path) -> list[Path]:
    plant = problem.plant
    table: dict[str, object] = {"secret": [plant.states[state] for state in sorted(problem.secret)]}
    models: list[Path] = []
    if problem.requirements:
        from exporters import write_model

        table["file"] = f"{_MODEL_FOLDER}.json"
        models += write_model(_as_model(problem), root / f"{_MODEL_FOLDER}.json").files
    else:
        table |= {
            "initial": plant.states[plant.initial],
            "marked": plant.names_of(plant.marked),
            "avoid": plant.names_of(plant.forbidden),
            "controllable": sorted(problem.controllable),
            "unobservable": sorted(problem.unobservable),
            "events": plant.alphabet,
            "states": list(plant.states),
            "transitions": list(plant.transitions()),
        }
    lines = [f"name = {literal(problem.name)}"]
    for header, values in {"plant": table, **_powers(problem)}.items():
        given = [f"{_key(key)} = {literal(value)}" for key, value in values.items() if value is not None]
        lines += ["", f"[{header}]", *given] if given else []
    (root / PROBLEM_FILE).write_bytes("".join(f"{line}\n" for line in lines).encode())
    return [root / PROBLEM_FILE, *models]


def _as_model(problem: Problem) -> Model:
    events = tuple(
        Event(event, event in problem.controllable, event not in problem.unobservable)
        for event in problem.plant.alphabet
    )
    automata = {"G": replace(problem.plant, name="G", role="plant")}
    for requirement in problem.requirements:
        name = requirement.name
        while name in automata:
            name += "_"
        automata[name] = replace(requirement, name=name, role="requirement")
    return Model(events, tuple(automata.values()))


def _powers(problem: Problem) -> dict[str, Mapping[str, object]]:
    """None stands for a key that is left out."""
    return {
        "mask.sensors": {sensor: sorted(events) for sensor, events in problem.sensors.items()},
        "edit": {
            "editable": sorted(problem.editable) or None,
            "observes": None if problem.edit_observes is None else sorted(problem.edit_observes),
            "bound": None if problem.edit_bound == 1 else problem.edit_bound,
        },
        "supervisor": {"commands": _commands(problem.commands), "marking": problem.marking},
        "intruder": {
            "observes": sorted(problem.intruder_observes),
            "commands": _commands(problem.heard_commands),
            "commands_except": _commands(problem.unheard_commands) or None,
        },
    }


def _commands(commands: Iterable[Command] | None) -> list[list[str]] | None:
    return None if commands is None else sorted(sorted(command) for command in commands)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else literal(key)
