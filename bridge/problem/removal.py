"""How to take requirements out of a problem file. That depends on how the file gives them."""

import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from bridge.problem.problem import Problem
from bridge.problem.text import literal, toml_key
from importers.text import decode


def lines_without_requirements(problem: Problem, dropped: Collection[str]) -> list[str] | None:
    """Keys to set, and comments that say what to delete. None if only a wider change can be written."""
    left = [each.name for each in problem.requirements if each.name not in dropped]
    source = problem.source
    if source is None:
        return None if left else ["[plant]", "requirements = []"]
    plant = tomllib.loads(decode(source.content, problem.path or Path()))["plant"]
    given = plant.get("requirements", {})
    typed, comments = _typed(given), []
    if all(name in typed for name in dropped):
        keys: dict[str, object] = {}
    elif any(name in typed for name in left):
        # One key cannot both pick automata out of files and have tables below it.
        return None
    else:
        keys = {"requirements": left}
        if _picks(given) and not _picks(plant.get("components", {})):
            # TCT files have no roles, so a requirement that is no longer named would join the plant.
            if "components" in plant:
                comments.append("# if a dropped requirement has a TCT file, take that out of plant.file too")
            else:
                keys["components"] = source.components
    gone = [name for name in dropped if name in typed]
    # Such a key counts for the whole plant, so it must outlive its table.
    for key, events in (("controllable", problem.controllable), ("unobservable", problem.unobservable)):
        if any(key in typed[name] for name in gone):
            keys[key] = sorted(events)
    comments += [
        f"# delete the table [plant.requirements.{toml_key(name)}]"
        if isinstance(given, Mapping)
        else f"# delete the entry of plant.requirements that is named {literal(name)}"
        for name in gone
    ]
    settings = [f"{key} = {literal(value)}" for key, value in keys.items()]
    return [*comments, *(["[plant]"] if settings else []), *settings]


def _typed(given: Any) -> Mapping[str, Mapping[str, object]]:
    if isinstance(given, Mapping):
        return given
    return {str(each["name"]): each for each in given if isinstance(each, Mapping)}


def _picks(given: Any) -> bool:
    """Whether `plant.components` or `plant.requirements` names automata of the model files."""
    return isinstance(given, list) and (not given or len(_typed(given)) < len(given))
