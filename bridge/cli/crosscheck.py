"""`desbridge crosscheck`: every engine on the same steps."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli import engine_options as options
from bridge.cli.model_choice import model_choice
from bridge.cli.options import AsJson, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.common.errors import EngineError, InputError
from bridge.common.errors.phrases import counted

if TYPE_CHECKING:
    from bridge.tools.crosscheck import Crosscheck


def crosscheck(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="PROBLEM|MODEL", help="A problem, or model files.")
    ] = None,
    result: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="A supervisor, a model with guards, or a file or folder of supervisors that act together. "
            "May be repeated.",
        ),
    ] = None,
    together: Annotated[
        bool, typer.Option("--together", help="All the results act together, as one supervisor.")
    ] = False,
    guards: Annotated[
        bool,
        typer.Option(
            "--guards", help="Compare on decision diagrams, as is done by default for a large model."
        ),
    ] = False,
    use: options.Use = None,
    plant: options.Plants = None,
    spec: options.Specs = None,
    closed: options.Closed = False,
    unobservable: options.Unobservable = None,
    absent: options.Absent = None,
    supremica_home: options.SupremicaHome = None,
    java: options.Java = None,
    tct_exe: options.TctExe = None,
    tct_launcher: options.TctLauncher = None,
    engine_timeout: options.EngineTimeout = None,
    engine_memory: options.EngineMemory = None,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    as_json: AsJson = False,
) -> None:
    """Give every engine the same synthesis and compare their supervisors. Exits 1 if one is wrong."""
    from bridge.tools import crosscheck as library
    from bridge.tools.crosscheck.models import crosscheck_model
    from bridge.tools.supervise import read_extended_system, read_system
    from bridge.tools.supervise.routes import Route

    settings = options.settings_from(
        options.EngineChoice.auto, supremica_home, java, tct_exe, tct_launcher, engine_timeout, engine_memory
    )
    files = files or []
    is_problem = any(path.suffix.lower() == ".toml" for path in files)
    if is_problem and (len(files) > 1 or use or plant or spec or closed or unobservable or absent or guards):
        raise InputError("a problem file says all there is to say: give it without models or their options")
    with progress() as report:
        budget = budget_from(time_limit, max_states, report)
        if is_problem:
            tasks, notes = library.tasks_of_problem(files[0], budget)
            comparisons = library.crosscheck(tasks, result or (), settings, budget, together=together)
        else:
            choice = model_choice(plant, spec, use, unobservable, absent, budget)
            read_extended = partial(read_extended_system, files, by_component=guards, **choice)
            route = Route(read_extended, partial(read_system, files, **choice), budget, not closed, not use)
            comparisons, notes = crosscheck_model(
                route, result or (), settings, together=together, on_diagrams=guards
            )
    warn(notes)

    about_files = list(
        dict.fromkeys(note for each in comparisons for answer in each.answers for note in answer.notes)
    )
    warn(about_files)
    notes += about_files
    wrong, failed = (
        list(dict.fromkeys(source for each in comparisons for source in each.sources(status)))
        for status in ("wrong", "failed")
    )
    if as_json:
        steps = [each.as_json() for each in comparisons]
        print_json({"agree": not wrong, "wrong": wrong, "failed": failed, "steps": steps, "warnings": notes})
    else:
        for comparison in comparisons:
            _print(comparison)
    raise typer.Exit(1 if wrong else EngineError.exit_code if failed else 0)


def _print(comparison: "Crosscheck") -> None:
    from bridge.tools.engines.check import spoken

    size = f"{counted(comparison.states, 'state')} and {counted(comparison.transitions, 'transition')}"
    if comparison.plant_states is None:
        subject, size = "compared on decision diagrams", f"{size} before it is minimized"
    else:
        subject, size = f"a plant of {comparison.plant_states:,} states", f"{size} once minimized"
    print(
        f"{comparison.name[:1].upper()}{comparison.name[1:]}: {subject}. "
        + (f"The supremal closed loop has {size}." if comparison.states else "No supervisor exists.")
    )
    width = max(len(answer.source) for answer in comparison.answers)
    digits = len(f"{comparison.transitions:,}")
    left, right = max(digits, 9), max(digits, 11)
    print(f"  {'':<{width}}  {'states':>{left}}  {'transitions':>{right}}  {'seconds':>8}  agreement")
    for answer in comparison.answers:
        states, transitions = ("-" if n is None else f"{n:,}" for n in (answer.states, answer.transitions))
        seconds = "-" if answer.seconds is None else f"{answer.seconds:.3f}"
        status = {"right": "agrees", "wrong": "WRONG", "failed": "FAILED"}.get(answer.status, answer.status)
        print(f"  {answer.source:<{width}}  {states:>{left}}  {transitions:>{right}}  {seconds:>8}  {status}")
    for answer in comparison.answers:
        if answer.status == "wrong":
            print(f"{answer.source} is wrong: {answer.detail}.")
            if answer.word is not None:
                print(f"  A shortest word that shows it: {spoken(answer.word)}.")
            print(f"  Right: {', '.join(comparison.sources('right'))}.")
        elif answer.status in ("failed", "too large"):
            print(f"{answer.source} gave no answer: {answer.detail}")
    print()
