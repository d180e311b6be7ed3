"""`desbridge supervise`: one ordinary synthesis."""

from pathlib import Path
from typing import Annotated

import typer

from bridge.cli import engine_options as options
from bridge.cli.options import AsJson, Force, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.errors import InputError
from bridge.errors.phrases import counted


def supervise(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where the closed loop goes.")
    ],
    models: Annotated[
        list[Path] | None,
        typer.Argument(metavar="MODEL", help="Model files, or a problem for its plant."),
    ] = None,
    use: options.Use = None,
    plant: options.Plants = None,
    spec: options.Specs = None,
    closed: options.Closed = False,
    unobservable: options.Unobservable = None,
    absent: options.Absent = None,
    to: Annotated[
        str | None, typer.Option(metavar="FORMAT", help="The output's format.", show_default="by suffix")
    ] = None,
    engine: options.Engine = options.EngineChoice.auto,
    supremica_home: options.SupremicaHome = None,
    java: options.Java = None,
    tct_exe: options.TctExe = None,
    tct_launcher: options.TctLauncher = None,
    engine_timeout: options.EngineTimeout = None,
    engine_memory: options.EngineMemory = None,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Compute the supremal controllable and normal supervisor of any model. Exits 1 if there is none."""
    from bridge import supervise as library
    from bridge.engines import require_available
    from exporters import write_model
    from exporters.formats import choose_format

    settings = options.settings_from(
        engine, supremica_home, java, tct_exe, tct_launcher, engine_timeout, engine_memory
    )
    choose_format(output, to)
    inputs = [*(models or ()), *(plant or ()), *(spec or ())]
    if output.is_file() and output.stat().st_size and not force and not _is_earlier_result(output, inputs):
        raise InputError("the file exists; add --force to replace it", output)
    with progress() as report:
        budget = budget_from(time_limit, max_states, report)
        system = library.read_system(
            models or (),
            plants=plant or (),
            specs=spec or (),
            use=use or (),
            unobservable=unobservable or (),
            absent=None if absent is None else absent.value,
            budget=budget,
        )
        warn(system.notes)
        require_available(settings)
        found = library.supervise(system, settings, budget, nonblocking=not closed)

    outcome = found.outcome
    files: tuple[Path, ...] = ()
    warnings = [*outcome.notes, *map(str, outcome.disagreements)]
    if found.model is not None:
        to = to or _kind_of_des(output, inputs)
        written = write_model(found.model, output, to, replace=force or not output.is_dir())
        files = written.files
        warnings += written.notes
    elif output.is_file():
        warnings.append(f"{output} is from an earlier run, and was left as it is")
    warn(warnings)

    closed_loop = outcome.closed_loop if found.model is None else found.model.automata[0]
    if as_json:
        print_json(
            {
                "exists": found.model is not None,
                "reason": found.reason,
                "word": found.word,
                "states": closed_loop.size,
                "transitions": closed_loop.transition_count,
                "files": [str(file) for file in files],
                "plants": [automaton.name for automaton in system.plants],
                "requirements": [automaton.name for automaton in system.requirements],
                "engine": outcome.engine,
                "seconds": outcome.seconds,
                "disagreements": [each.as_json() for each in outcome.disagreements],
                "warnings": [*system.notes, *warnings],
            }
        )
    elif found.model is None:
        print(f"No supervisor exists: {found.reason}.")
    else:
        print(
            f"Wrote {files[0]}: the supremal {'safe' if closed else 'nonblocking'} closed loop, with "
            f"{counted(closed_loop.size, 'state')} and {counted(closed_loop.transition_count, 'transition')} "
            f"({outcome.engine}, {outcome.seconds:.2f} s)."
        )
    raise typer.Exit(1 if found.model is None else 0)


def _kind_of_des(output: Path, inputs: list[Path]) -> str | None:
    """PiTCT crashes on a classic .DES file, so whoever brings its files gets one of its kind back."""
    from importers.detect import format_of

    kinds = {format_of(path).module for path in inputs if path.suffix.lower() == ".des"}
    return "pitct" if output.suffix.lower() == ".des" and kinds == {"pitct_des"} else None


def _is_earlier_result(output: Path, inputs: list[Path]) -> bool:
    """Running again after changing a requirement needs no --force; replacing anything else does."""
    from importers import read_model

    if any(path.exists() and output.samefile(path) for path in inputs):
        return False
    try:
        model = read_model(output)
    except InputError:
        return False
    return model.name == "supervisor" and [each.name for each in model.automata] == ["supervisor"]
