"""Changes that can be made to any problem file, to ask a related question of the same plant."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import tomlkit


def _no_keep(problem: dict[str, Any]) -> None:
    problem.pop("keep", None)


def _blind(problem: dict[str, Any]) -> None:
    problem["intruder"] = {"observes": [], "commands": "none"}


def _overheard(problem: dict[str, Any]) -> None:
    """All commands are heard, and a sensor is put on the editable events."""
    problem["intruder"]["commands"] = "all"
    problem["mask"] = {"sensors": {"sensor": problem["edit"]["editable"]}}


def _truth(problem: dict[str, Any]) -> None:
    problem.setdefault("supervisor", {})["receives"] = "truth"


def _every_lie(problem: dict[str, Any]) -> None:
    problem["edit"] = {"editable": "all", "bound": 2}


def _no_demands(problem: dict[str, Any]) -> None:
    """The paper's architecture and intruder, with no demand on events or on reports."""
    keys = {
        "supervisor": ["receives"],
        "keep": ["prompt", "events"],
        "edit": ["reports"],
        "intruder": ["knows"],
    }
    for table, own in keys.items():
        for key in own:
            problem.get(table, {}).pop(key, None)


VARIANTS: dict[str, Callable[[dict[str, Any]], None]] = {
    "no-keep": _no_keep,
    "blind": _blind,
    "overheard": _overheard,
    "truth": _truth,
    "every-lie": _every_lie,
    "no-demands": _no_demands,
    "no-prompt": lambda problem: problem.get("keep", {}).pop("prompt", None),
    "knows-requirements": lambda problem: problem["intruder"].update(knows=["requirements"]),
    "knows-solution": lambda problem: problem["intruder"].update(knows=["solution"]),
}


def varied(path: Path, variant: str | None, folder: Path) -> Path:
    """The changed problem, written into `folder`."""
    if variant is None:
        return path
    problem = tomlkit.parse(path.read_text(encoding="utf-8")).unwrap()
    VARIANTS[variant](problem)
    if isinstance(problem["plant"].get("file"), str):
        problem["plant"]["file"] = str((path.parent / problem["plant"]["file"]).resolve())
    (folder / path.name).write_text(tomlkit.dumps(problem), encoding="utf-8")
    return folder / path.name
