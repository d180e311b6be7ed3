"""`desbridge init`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli.hints import command_line
from bridge.cli.options import AsJson, Force, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, warn
from bridge.common.errors import InputError, LimitError
from bridge.common.errors.phrases import counted

if TYPE_CHECKING:
    from bridge.problem import Problem


def init(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="MODEL", help="Model files that hold the plant. A .toml name stands for --output."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write.", show_default="problem.toml")
    ] = None,
    secret: Annotated[
        list[str] | None, typer.Option(metavar="STATE", help="A secret state of the model. May be repeated.")
    ] = None,
    force: Force = False,
    max_states: MaxStates = None,
    as_json: AsJson = False,
    time_limit: TimeLimit = None,
) -> None:
    """Write a commented problem file to start from: a small example, or one around your model."""
    budget = budget_from(time_limit, max_states)
    from bridge.problem import plant_view
    from bridge.problem.starter import write_starter

    models = [file for file in files or () if file.suffix.lower() != ".toml"]
    outputs = [file for file in files or () if file not in models] + ([output] if output else [])
    if len(outputs) > 1:
        raise InputError(f"name one problem file to write, not both {outputs[0]} and {outputs[1]}")
    path = outputs[0] if outputs else Path("problem.toml")
    problem = write_starter(path, models, secret or (), force=force, budget=budget)
    warn(problem.notes)
    if as_json:
        print_json({"file": str(path), "states": _counted_states(problem), "warnings": list(problem.notes)})
        return
    if plant_view(problem).is_whole:
        print(f"Wrote {path}, with a plant of {counted(problem.plant.size, 'state')}.")
    else:
        print(f"Wrote {path}, with a large plant of {counted(len(problem.parts), 'component')}.")
    if len(models) > 1 and not problem.requirements:
        print("Each file was taken as part of the plant; move any specification to `requirements` in it.")
    print("Try:" if problem.secret else "Name the secret states in it, then try:")
    print(command_line("opacity", path))
    print(command_line("synthesize", path, "-o", "run"))


def _counted_states(problem: "Problem") -> int | None:
    try:
        return problem.plant.size
    except LimitError:
        return None
