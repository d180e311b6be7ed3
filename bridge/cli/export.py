"""`desbridge export`: start a run in which a person runs the tool."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from bridge.cli.hints import command_line
from bridge.cli.options import AsJson, Force, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.cli.search_options import Effort, MaxSize, Method, MethodChoice

if TYPE_CHECKING:
    from bridge.problem.results.result import Result
    from bridge.tools.handoff import Standing


class ToolChoice(StrEnum):
    supremica = "supremica"
    tct = "tct"
    susyna = "susyna"


def export(
    problem: Annotated[Path, typer.Argument(metavar="PROBLEM", help="The problem file.")],
    to: Annotated[ToolChoice, typer.Option(case_sensitive=False, help="The tool that you will run.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")],
    method: Method = MethodChoice.joint,
    max_size: MaxSize = None,
    effort: Effort = 1.0,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Start a run whose syntheses you do by hand, in your own tool. `resume` takes each result."""
    from bridge.problem import read_problem
    from bridge.search.settings import SearchSettings
    from bridge.tools import handoff

    with progress() as report:
        budget = budget_from(time_limit, max_states, report)
        search = SearchSettings(method.value, max_size, effort)
        loaded = read_problem(problem, budget=budget)
        standing = handoff.export(loaded, to.value, output, search=search, budget=budget, force=force)
    warn(standing.notes)
    if standing.result is not None:
        show_result(standing.result, output, as_json)
    show_standing(standing, output, as_json)


def show_result(result: "Result", folder: Path, as_json: bool) -> NoReturn:
    from bridge.problem.results.result import EXIT_CODES

    if as_json:
        print_json(result.record)
    else:
        from bridge.output.report.summary import print_summary

        print_summary(result)
        print(f"\nThe run is in {folder}")
    raise typer.Exit(EXIT_CODES[result.verdict])


def show_standing(standing: "Standing", folder: Path, as_json: bool) -> None:
    if as_json:
        instructions = standing.instructions and str(standing.instructions)
        print_json(
            {"waiting_for": standing.waiting_for, "instructions": instructions, "notes": standing.notes}
        )
    elif standing.instructions is None:
        print(f"The run in {folder} is finished.")
    else:
        print(f"The run waits for Step {standing.waiting_for}. Follow {standing.instructions}, then run")
        print(command_line("resume", folder, "FILE"))
