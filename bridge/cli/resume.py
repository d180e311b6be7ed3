"""`desbridge resume`: take the result of a step that was run by hand."""

from pathlib import Path
from typing import Annotated

import typer

from bridge.cli import engine_options as options
from bridge.cli.export import show_result, show_standing
from bridge.cli.options import AsJson, MaxStates, TimeLimit, budget_from
from bridge.cli.output import progress
from bridge.cli.search_options import MaxSize
from bridge.common.errors import InputError
from bridge.common.errors.phrases import visible


def resume(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `export` wrote.")],
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="The supervisor that you saved.")
    ] = None,
    engine: Annotated[
        options.EngineChoice | None,
        typer.Option(case_sensitive=False, help="Let this engine do the step, in place of FILE."),
    ] = None,
    max_size: MaxSize = None,
    effort: Annotated[
        float | None,
        typer.Option(
            metavar="FACTOR",
            help="Multiply the work that the search does before it gives up.",
            show_default="as exported",
        ),
    ] = None,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    as_json: AsJson = False,
    supremica_home: options.SupremicaHome = None,
    java: options.Java = None,
    tct_exe: options.TctExe = None,
    tct_launcher: options.TctLauncher = None,
    engine_timeout: options.EngineTimeout = None,
    engine_memory: options.EngineMemory = None,
) -> None:
    """Check the supervisor from your own tool, then write the next synthesis or finish the run."""
    from bridge.output.report.words import sentence
    from bridge.tools import handoff

    if file is not None and engine is not None:
        raise InputError("give either FILE or --engine, not both")
    tool_options = (supremica_home, java, tct_exe, tct_launcher, engine_timeout, engine_memory)
    answer = file if engine is None else options.settings_from(engine, *tool_options)
    if answer is None:
        show_standing(handoff.standing(folder), folder, as_json)
        return
    with progress() as report:
        budget = budget_from(time_limit, max_states, report)
        standing = handoff.resume(folder, answer, max_size=max_size, effort=effort, budget=budget)
    if standing.result is None:
        if not as_json:
            for note in (*standing.notes, "The mask and the edit function are found."):
                print(visible(sentence(note)))
        show_standing(standing, folder, as_json)
        return
    show_result(standing.result, folder, as_json)
