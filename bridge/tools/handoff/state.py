"""handoff.json: where a run that is done by hand stands."""

import json
from pathlib import Path
from typing import NotRequired, TypedDict

from bridge.common.errors import InputError
from bridge.common.files.versioned import parse_versioned
from bridge.output.archive.folder import Stage
from bridge.output.archive.layout import HANDOFF, RECORD_FORMATS, checksum, stays_inside
from bridge.output.archive.reading import files_outside, require_folder
from bridge.problem import Problem
from bridge.problem.results.result import Freedom, Search, Step
from bridge.search.settings import MethodName
from bridge.tools.handoff.kits import ToolName
from importers.text import read_text

STATE = HANDOFF
FORMAT = 1
FORMAT_WITH_CHOICE = 2
"""Once Step 9 is over the commands that the search chose."""


class Findings(TypedDict):
    """What the run's record keeps of Steps 1 to 6, so that the search is not done again."""

    steps: list[Step]
    search: Search
    all_seeing: Freedom | None
    notes: list[str]
    seconds: float
    ordinary: NotRequired[int | None]
    caution: NotRequired[str | None]


class HandoffState(TypedDict):
    format: int
    problem: str
    tool: ToolName
    method: MethodName
    max_size: int | None
    effort: float
    waiting_for: int | None
    aliases: dict[str, dict[str, str]]
    """For each step, the event behind each name or label in the tool's files."""
    found: Findings | None
    checksums: dict[str, str]
    """Of the files that the exported steps were made from."""
    written: list[str]
    kit_checksums: NotRequired[dict[str, str]]
    """Of the files that were written for the tool."""
    borrowed: NotRequired[list[str]]
    """The files among `written` that were in the folder before, and so are the user's."""


def write_state(state: HandoffState, stage: Stage) -> None:
    if "borrowed" in state:
        state["borrowed"] = sorted({*state["borrowed"], *stage.borrowed()})
    (stage.path / STATE).write_bytes(json.dumps(state, indent=2).encode() + b"\n")


def read_state(folder: Path) -> HandoffState:
    require_folder(folder)
    path = folder / STATE
    if not path.is_file():
        raise InputError(f"this is not a folder that `desbridge export` wrote: it has no {STATE}", folder)
    state: HandoffState = parse_versioned(read_text(path), path, RECORD_FORMATS, HandoffState)
    if state["waiting_for"] not in (5, 9, None):
        raise InputError("it must be 5, 9 or null", path, "waiting_for")
    if not all(map(stays_inside, (*state["checksums"], *state["written"]))):
        raise InputError("it names a file outside its folder", path)
    return state


def require_unchanged(state: HandoffState, folder: Path) -> None:
    for name, written in state["checksums"].items():
        if not (folder / name).is_file() or checksum(folder / name) != written:
            raise InputError(
                "this file has changed or gone since the step was exported; put it back, or export again",
                folder / name,
            )


def require_complete(folder: Path, problem: Problem) -> None:
    """The folder may come from anyone, and the finished run would hold a copy of what its problem names."""
    for path in files_outside(folder, problem):
        raise InputError(f"its problem needs {path}, which lies outside the folder; export again", folder)
