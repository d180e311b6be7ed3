"""From a Result to a run folder."""

import json
from collections.abc import Collection
from dataclasses import replace
from os import PathLike
from pathlib import Path

from bridge.archive.folder import staged
from bridge.archive.layout import REDUCED, RESULT, SOLUTION, checksum, files_in
from bridge.components import Alphabet
from bridge.problem import write_problem
from bridge.results.result import Result


def write_run(
    result: Result,
    folder: str | PathLike[str],
    *,
    force: bool = False,
    export_all: bool = False,
    obsolete: Collection[str] = (),
) -> Result:
    """Write the archive, whole or not at all, and return the result as `result.json` has it.

    A folder that is not empty needs `force`. An earlier run in it is then replaced, and the `obsolete` files
    are removed; all other files stay.
    """
    # Imported here, so that reading a run loads no writer.
    from bridge.archive.exports import write_exports
    from exporters import write_model

    with staged(Path(folder), force, obsolete) as stage:
        write_problem(result.problem, stage)
        for name, solution in ((SOLUTION, result.solution), (REDUCED, result.reduced)):
            if solution is not None:
                alphabet = result.components.alphabet if result.components else Alphabet(result.problem)
                write_model(solution.as_model(alphabet), stage / name)
        record = result.record.copy()
        record["notes"] = list(dict.fromkeys([*record["notes"], *write_exports(result, stage, export_all)]))
        record["checksums"] = {name: checksum(stage / name) for name in files_in(stage)}
        (stage / RESULT).write_bytes(json.dumps(record, indent=2).encode() + b"\n")
    return replace(result, record=record)
