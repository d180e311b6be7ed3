"""From a run folder back to a Result."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict, cast

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.proof import ProofCheck, check_certificate, read_certificate
from bridge.checkers.verify import read_solution
from bridge.common.errors import InputError
from bridge.common.files.versioned import parse_versioned, require_shape
from bridge.output.archive.layout import (
    CERTIFICATE,
    HANDOFF,
    PROBLEM,
    REDUCED,
    RESULT,
    RUN_FORMATS,
    SOLUTION,
    checksum,
    real_path,
    stays_inside,
)
from bridge.problem import Problem
from bridge.problem.alphabet import Kind
from bridge.problem.reading import read_stored_problem
from bridge.problem.results.damage import require_intact
from bridge.problem.results.guarded_json import TABLES_FORMAT, read_tables
from bridge.problem.results.result import Record, Result
from importers.text import read_text


class _Event(TypedDict):
    name: str
    kind: Kind
    of: Any


def read_run(folder: str | PathLike[str], *, budget: Budget = DEFAULT_BUDGET) -> Result:
    """Read a run folder back as a `Result`.

    Nothing is verified here, so the record is only what the run claimed; `verify` checks it. If a file has
    changed since it was written, the record's `warnings` say so.

    >>> desbridge.read_run("run")
    <Result of 'campus': solved>
    """
    folder = Path(folder)
    record = _read_record(folder)
    record["warnings"] = [*record["warnings"], *changed_files(folder, record)]
    problem = read_stored_problem(folder / PROBLEM, budget=budget)
    require_intact(record, problem, folder / RESULT)
    strays = [
        f"{path} was read, but lies outside the run folder: the run is not complete in itself"
        for path in files_outside(folder, problem, [RESULT, SOLUTION, REDUCED])
    ]
    record["warnings"] += strays
    problem = replace(problem, name=record["problem"], notes=(*problem.notes, *strays))
    if record["verdict"] != "solved":
        certificate = None
        with suppress(InputError):
            certificate = read_certificate(folder / CERTIFICATE)
        return Result(problem, record, certificate=certificate)
    if record["format"] == TABLES_FORMAT:
        solution = read_tables(folder / SOLUTION, problem)
        return Result(problem, record, solution, solution)
    return Result(problem, record, read_solution(folder / SOLUTION), read_solution(folder / REDUCED))


def check_proof(
    folder: str | PathLike[str], *, budget: Budget = DEFAULT_BUDGET
) -> tuple[Problem, ProofCheck]:
    """Check the proof in the run folder of an impossible problem. Return the problem and a `ProofCheck`.

    Only the certificate and the problem are read from the folder.

    >>> result = desbridge.synthesize(desbridge.read_problem("examples/drone.toml"))
    >>> desbridge.write_run(result, "drone-run")
    <Result of 'drone': impossible>
    >>> problem, proof = desbridge.check_proof("drone-run")
    >>> proof.ok
    True
    """
    folder = Path(folder)
    require_folder(folder)
    if not (folder / CERTIFICATE).is_file():
        raise InputError(
            f"there is no {CERTIFICATE}; only a run whose verdict is 'impossible' has one", folder
        )
    problem = read_stored_problem(folder / PROBLEM, budget=budget)
    strays = [
        f"{path} was read, but lies outside the run folder"
        for path in files_outside(folder, problem, [CERTIFICATE])
    ]
    problem = replace(problem, notes=(*problem.notes, *strays))
    try:
        certificate = read_certificate(folder / CERTIFICATE)
    except InputError as damage:
        return problem, ProofCheck(False, f"The certificate is damaged: {damage}.")
    return problem, check_certificate(problem, certificate, budget=budget)


def changed_files(folder: Path, record: Record) -> list[str]:
    """A sentence for each file that is no longer as it was written."""
    changes = []
    for name, written in record["checksums"].items():
        if not stays_inside(name):
            raise InputError(f"the file {name!r} lies outside the run folder", folder / RESULT, "checksums")
        if not (folder / name).is_file():
            changes.append(f"{name} is missing from the run folder")
        elif checksum(folder / name) != written:
            changes.append(f"{name} has changed since the run: its checksum differs")
    return changes


def files_outside(folder: Path, problem: Problem, names: Iterable[str] = ()) -> list[Path]:
    """Where the folder's problem, its model files and these others really are, if not in the folder."""
    read = [*(folder / name for name in (PROBLEM, *names)), *(problem.source.files if problem.source else ())]
    return [path for path in map(real_path, read) if not path.is_relative_to(real_path(folder))]


def require_folder(folder: Path) -> None:
    if not folder.is_dir():
        cause = "this is a file, not the folder of a run" if folder.exists() else "there is no such folder"
        raise InputError(cause, folder)


def _read_record(folder: Path) -> Record:
    require_folder(folder)
    path = folder / RESULT
    if not path.is_file() and (folder / HANDOFF).is_file():
        raise InputError("the run is not finished; `desbridge resume` on it says what it waits for", folder)
    if not path.is_file():
        raise InputError(f"this is not a run folder: it has no {RESULT}", folder)
    record = parse_versioned(read_text(path), path, RUN_FORMATS, Record)
    for position, event in enumerate(record["events"]):
        require_shape(event, _Event, path, f"events[{position}]")
    for part in ("kept", "all_seeing"):
        freedom = (record["behaviour"] or {}).get(part)
        for position, transition in enumerate(freedom["transitions"] if freedom else ()):
            if len(transition) != 3:
                place = f"behaviour.{part}.transitions[{position}]"
                raise InputError("it must be a source, an event and a target", path, place)
    return cast(Record, record)
