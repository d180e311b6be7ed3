"""`desbridge crosscheck`: every engine on the same steps."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli import engine_options as options
from bridge.cli.options import AsJson, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.common.errors import EngineError, InputError

if TYPE_CHECKING:
    from bridge.tools.crosscheck import Crosscheck


def crosscheck(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="PROBLEM|MODEL", help="A problem, or model files.")
    ] = None,
    result: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="A supervisor from your own tool. Repeats.")
    ] = None,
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
    """Compare every engine's raw answer by language. Exits 1 if one is wrong, and says which."""
    from bridge import crosscheck as library
    from bridge.tools.supervise import read_system

    settings = options.settings_from(
        options.EngineChoice.auto, supremica_home, java, tct_exe, tct_launcher, engine_timeout, engine_memory
    )
    files = files or []
    is_problem = any(path.suffix.lower() == ".toml" for path in files)
    if is_problem and (len(files) > 1 or use or plant or spec or closed or unobservable or absent):
        raise InputError("a problem file says all there is to say: give it without models or their options")
    with progress() as report:
        budget = budget_from(time_limit, max_states, report)
        if is_problem:
            tasks, notes = library.tasks_of_problem(files[0], budget)
        else:
            system = read_system(
                files,
                plants=plant or (),
                specs=spec or (),
                use=use or (),
                unobservable=unobservable or (),
                absent=None if absent is None else absent.value,
                budget=budget,
            )
            tasks, notes = [system.fullest_task(not closed, budget)], list(system.notes)
        warn(notes)
        comparisons = library.crosscheck(tasks, result or (), settings, budget)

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

    smallest = f"{comparison.states:,} states and {comparison.transitions:,} transitions once minimized"
    print(
        f"{comparison.name[:1].upper()}{comparison.name[1:]}: a plant of {comparison.plant_states:,} states. "
        + (f"The supremal closed loop has {smallest}." if comparison.states else "No supervisor exists.")
    )
    width = max(len(answer.source) for answer in comparison.answers)
    print(f"  {'':<{width}}  {'states':>9}  {'transitions':>11}  {'seconds':>8}  agreement")
    for answer in comparison.answers:
        states, transitions = ("-" if n is None else f"{n:,}" for n in (answer.states, answer.transitions))
        seconds = "-" if answer.seconds is None else f"{answer.seconds:.3f}"
        status = {"right": "agrees", "wrong": "WRONG", "failed": "FAILED"}.get(answer.status, answer.status)
        print(f"  {answer.source:<{width}}  {states:>9}  {transitions:>11}  {seconds:>8}  {status}")
    for answer in comparison.answers:
        if answer.word is not None:
            print(f"{answer.source} is wrong: {answer.detail}.")
            print(f"  A shortest word that shows it: {spoken(answer.word)}.")
            print(f"  Right: {', '.join(comparison.sources('right'))}.")
        elif answer.status in ("failed", "too large"):
            print(f"{answer.source} gave no answer: {answer.detail}")
    print()
