"""`desbridge synthesize`: the main job."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from bridge.cli.engine_options import (
    Engine,
    EngineChoice,
    EngineMemory,
    EngineTimeout,
    Java,
    SupremicaHome,
    TctExe,
    TctLauncher,
    settings_from,
)
from bridge.cli.options import AsJson, Force, MaxStates, TimeLimit, budget_from
from bridge.cli.output import SavedAfterInterrupt, logged, print_json, progress
from bridge.cli.search_options import Effort, MaxSize, Method, MethodChoice, Verbose


def synthesize(
    problem: Annotated[Path, typer.Argument(metavar="PROBLEM", help="The problem file.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The run folder to write.")],
    engine: Engine = EngineChoice.auto,
    method: Method = MethodChoice.joint,
    max_size: MaxSize = None,
    effort: Effort = 1.0,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    report: Annotated[bool, typer.Option("--report", help="Also write DIR/report.html.")] = False,
    export_all: Annotated[
        bool, typer.Option("--export-all", help="Export even very large automata.")
    ] = False,
    force: Force = False,
    as_json: AsJson = False,
    verbose: Verbose = 0,
    supremica_home: SupremicaHome = None,
    java: Java = None,
    tct_exe: TctExe = None,
    tct_launcher: TctLauncher = None,
    engine_timeout: EngineTimeout = None,
    engine_memory: EngineMemory = None,
) -> None:
    """Find a verified mask, edit function and supervisor, or prove that there are none."""
    with progress() as show, logged(verbose):
        budget = budget_from(time_limit, max_states, show)

        from bridge.common.files.interrupts import sparing_first_ctrl_c
        from bridge.output.archive import require_free, write_run
        from bridge.problem import read_problem
        from bridge.problem.results.result import EXIT_CODES
        from bridge.search.settings import SearchSettings
        from bridge.search.synthesis import procedure

        search = SearchSettings(method.value, max_size, effort)
        settings = settings_from(
            engine, supremica_home, java, tct_exe, tct_launcher, engine_timeout, engine_memory
        )
        loaded = read_problem(problem, budget=budget)
        require_free(output, force, loaded, report=report)
        is_interrupted = False
        try:
            result = procedure.synthesize(loaded, engine=settings, search=search, budget=budget)
        except procedure.Interrupted as interrupted:
            result, is_interrupted = interrupted.result, True

        def save_first() -> None:
            nonlocal is_interrupted
            is_interrupted = True

        show("writing the run folder")
        is_worth_saving = result.verdict != "undecided" and not is_interrupted
        with sparing_first_ctrl_c(save_first) if is_worth_saving else nullcontext():
            result = write_run(result, output, force=force, export_all=export_all)
        if report:
            from bridge.output.report.page import write_report

            write_report(result, output)
    if as_json:
        print_json(result.record)
    else:
        from bridge.output.report.summary import print_summary

        print_summary(result)
        print(f"\nThe run is in {output}" + (f"; open {output / 'report.html'}" if report else ""))
    raise SavedAfterInterrupt if is_interrupted else typer.Exit(EXIT_CODES[result.verdict])
