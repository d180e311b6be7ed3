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


VARIANTS: dict[str, Callable[[dict[str, Any]], None]] = {
    "no-keep": _no_keep,
    "blind": _blind,
    "overheard": _overheard,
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
