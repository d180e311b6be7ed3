"""What can be wrong with a stored record although its keys have the right types."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypedDict

from bridge.common.errors import InputError
from bridge.common.files.versioned import require_shape
from bridge.problem import Problem
from bridge.problem.results.result import Record

# Python spells the undecodable bytes of a file's name as U+DC80 to U+DCFF, so a record may have those.
_HALF_A_CHARACTER = re.compile("[\ud800-\udc7f\udd00-\udfff]")
_LONGEST_TIME = 1e12


class _Check(TypedDict):
    name: str
    ok: bool | None


class _Disagreement(TypedDict):
    message: str
    word: list[str]


def require_intact(record: Record, problem: Problem, path: Path) -> None:
    """Raise InputError for a value that no run has written, and that could not be shown."""
    require_shape(record["checks"], list[_Check], path, "checks")
    for at, event in enumerate(record["events"]):
        shape = {"command": list[str], "stop": Any, "decode": Any}.get(event["kind"], str)
        require_shape(event["of"], shape, path, f"events[{at}].of")
    times = {"seconds": record["seconds"]}
    for at, step in enumerate(record["steps"]):
        require_shape(step.get("disagreements", []), list[_Disagreement], path, f"steps[{at}].disagreements")
        times[f"steps[{at}].seconds"] = step["seconds"]
    for place, seconds in times.items():
        if not 0 <= seconds < _LONGEST_TIME:
            raise InputError("expected a number of seconds", path, place)
    for half in set(_HALF_A_CHARACTER.findall(json.dumps(record, ensure_ascii=False))):
        if not any(half in name for name in _names(problem)):
            place = next(place for place, text in _texts(record) if half in text)
            raise InputError(f"{half!a} is half of a Unicode character, so this is not text", path, place)


def _texts(value: object, place: str = "") -> Iterator[tuple[str, str]]:
    """Every key and string in a JSON value, with the keys that lead to it."""
    if isinstance(value, str):
        yield place, value
    elif isinstance(value, dict):
        for key, item in value.items():
            yield place, key
            yield from _texts(item, f"{place}.{key}".lstrip("."))
    elif isinstance(value, list):
        for item in value:
            yield from _texts(item, place)


def _names(problem: Problem) -> Iterator[str]:
    """A JSON model may have any string as a name, and its record then repeats that string."""
    for automaton in (*(problem.parts or [problem.plant]), *problem.requirements):
        yield from (automaton.name, *automaton.alphabet, *automaton.states)
