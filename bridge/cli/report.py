"""`desbridge report`."""

from pathlib import Path
from typing import Annotated

import typer

from bridge.cli.options import AsJson, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.common.errors.phrases import visible


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run folder.")],
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    as_json: AsJson = False,
) -> None:
    """Verify a run again and write DIR/report.html, one page that needs no network."""
    from bridge.output.archive import read_run
    from bridge.output.report.page import write_report
    from bridge.output.report.recheck import recheck

    with progress() as tell:
        budget = budget_from(time_limit, max_states, tell)
        result = read_run(folder, budget=budget)
        checked = recheck(result, budget)
        path = write_report(result, folder, checked, budget=budget)
    warn(result.record["warnings"])
    failures = () if checked is None else checked.verification.failures
    if as_json:
        verified = None if checked is None else not failures
        failed = [check.name for check in failures]
        print_json({"report": str(path), "verdict": result.verdict, "verified": verified, "failed": failed})
    else:
        print(visible(f"Wrote {path}"))
        for check in failures:
            print(visible(f"The stored solution fails {check.name}. {check.message}"))
    raise typer.Exit(1 if failures else 0)
