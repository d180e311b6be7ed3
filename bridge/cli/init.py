"""`desbridge init`."""

import sys
from enum import StrEnum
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
    from bridge.problem.problem import Receives

_QUESTION = """\
What will the supervisor be told in your installation?
  truth    It gets the true events, and only the reports that leave the installation are edited.
           Choose this if you can: the plant then has to wait less, and more problems have a solution.
  reports  It gets the same edited reports as the intruder, as in the paper.
           Choose this if the intruder listens on the very channel that feeds the supervisor."""


class Architecture(StrEnum):
    REPORTS = "reports"
    TRUTH = "truth"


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
    receives: Annotated[
        Architecture | None,
        typer.Option(
            help="What the supervisor is told: the true events, or the edited reports as in the paper. "
            "At a terminal you are asked.",
            show_default="reports",
        ),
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
    asks = receives is None and not as_json and _is_terminal()
    choose = _asked if asks else lambda: _named(receives)
    problem = write_starter(path, models, secret or (), receives=choose, force=force, budget=budget)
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
    if receives is None and not asks:
        print(
            "Its supervisor gets the edited reports, as in the paper. If yours can be told the true events, "
            'write receives = "truth" in it.'
        )
    print("Try:" if problem.secret else "Name the secret states in it, then try:")
    print(command_line("opacity", path))
    print(command_line("synthesize", path, "-o", "run"))


def _is_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))


def _named(choice: str | None) -> "Receives":
    return "truth" if choice == Architecture.TRUTH else "reports"


def _asked() -> "Receives":
    print(_QUESTION)
    while True:
        try:
            answer = input("truth or reports? [reports] ").strip().lower()
        except EOFError:
            print()
            return "reports"
        for choice in Architecture:
            if choice.startswith(answer):
                return _named(choice)


def _counted_states(problem: "Problem") -> int | None:
    try:
        return problem.plant.size
    except LimitError:
        return None
