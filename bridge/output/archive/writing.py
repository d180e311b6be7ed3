"""From a Result to a run folder."""

import json
from collections.abc import Collection
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import cast

from bridge.common.files.interrupts import past_the_time_limit
from bridge.output.archive.folder import Stage, staged
from bridge.output.archive.layout import CERTIFICATE, REDUCED, RESULT, SOLUTION, checksum, files_in
from bridge.problem import write_problem
from bridge.problem.results.guarded_json import write_tables
from bridge.problem.results.modular_solution import ModularSolution
from bridge.problem.results.result import Record, Result


def write_run(
    result: Result,
    folder: str | PathLike[str],
    *,
    force: bool = False,
    export_all: bool = False,
    obsolete: Collection[str] = (),
) -> Result:
    """Save a result as a run folder, whole or not at all, and return the result as `result.json` has it.

    A folder that is not empty needs `force`. An earlier run or hand-off in it is then replaced, and the
    `obsolete` files are removed. All other files stay, and one that is in the way raises InputError. With
    `export_all`, even very large automata are exported for other tools.

    >>> result = desbridge.synthesize(desbridge.read_problem("examples/campus.toml"))
    >>> desbridge.write_run(result, "campus-run")
    <Result of 'campus': solved>
    """
    with staged(Path(folder), force, result.problem, obsolete=obsolete) as stage:
        return stage_run(result, stage, export_all)


def stage_run(result: Result, stage: Stage, export_all: bool = False) -> Result:
    # Imported here, so that reading a run loads no writer.
    from bridge.output.archive.exports import write_exports
    from exporters import write_model

    with past_the_time_limit():
        write_problem(result.problem, stage.path)
        if isinstance(result.solution, ModularSolution):
            write_tables(result.solution.tables, stage.path / SOLUTION)
        for name, solution in ((SOLUTION, result.solution), (REDUCED, result.reduced)):
            if solution is not None and not isinstance(solution, ModularSolution):
                write_model(solution.as_model(solution.alphabet(result.problem)), stage.path / name)
        if result.certificate is not None:
            (stage.path / CERTIFICATE).write_bytes(json.dumps(result.certificate).encode() + b"\n")
    notes = [*result.record["notes"], *write_exports(result, stage.path, export_all)]
    record = cast(Record, {**result.record, "borrowed": stage.borrowed()})
    record["notes"] = list(dict.fromkeys(notes))
    record["checksums"] = {name: checksum(stage.path / name) for name in files_in(stage.path)}
    (stage.path / RESULT).write_bytes(json.dumps(record, indent=2).encode() + b"\n")
    return replace(result, record=record)
