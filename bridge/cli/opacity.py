"""`desbridge opacity`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli.options import AsJson, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.errors import LimitError

if TYPE_CHECKING:
    from bridge.automata import Budget
    from bridge.opacity import Leak
    from bridge.problem import Problem

_OTHERS = {
    "without_commands": ("An intruder who hears no command", False),
    "with_commands": ("An intruder who hears every command", True),
}
# The other intruders are only for comparison, and must not keep the answer waiting for long.
_SHARE_FOR_OTHERS = 10


def opacity(
    problem_file: Annotated[Path, typer.Argument(metavar="PROBLEM", help="A problem file.")],
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    as_json: AsJson = False,
) -> None:
    """Say whether the unprotected plant leaks its secret, and by which observation.

    Exit code 1 means that it leaks to the intruder whom the problem declares.
    """
    from bridge.opacity import find_leak, leak_as_json
    from bridge.problem import read_problem

    with progress() as show:
        budget = budget_from(time_limit, max_states, show)
        problem = read_problem(problem_file, budget=budget)
        warn(problem.notes)
        leak = find_leak(problem, budget=budget)
        others = {key: _compared(problem, commands, leak, budget) for key, (_, commands) in _OTHERS.items()}
    if as_json:
        answers = {
            key: {**leak_as_json(None), "opaque": None, "reason": str(found)}
            if isinstance(found, LimitError)
            else leak_as_json(found)
            for key, found in others.items()
        }
        print_json({**leak_as_json(leak), **answers})
    else:
        print(f"With no mask and no edit function, {problem.name} {'leaks' if leak else 'keeps'} its secret.")
        _tell("The problem's intruder", leak)
        for key, found in others.items():
            if leak is not None and found == leak:
                print(f"\n{_OTHERS[key][0]} can be sure in the same way.")
            else:
                _tell(_OTHERS[key][0], found)
    raise typer.Exit(0 if leak is None else 1)


def _compared(
    problem: "Problem", commands: bool, declared: "Leak | None", budget: "Budget"
) -> "Leak | LimitError | None":
    from bridge.opacity import find_leak, hearing

    other = hearing(problem, commands=commands)
    if (other.heard_commands, other.unheard_commands) == (problem.heard_commands, problem.unheard_commands):
        return declared
    if declared is None and not commands:
        # Who hears less cannot know more.
        return None
    try:
        return find_leak(other, budget=replace(budget, max_states=budget.max_states // _SHARE_FOR_OTHERS))
    except LimitError as limit:
        return limit


def _tell(who: str, found: "Leak | LimitError | None") -> None:
    if found is None:
        print(f"\n{who} is never sure.")
    elif isinstance(found, LimitError):
        print(f"\n{who} was not worked out: {found}")
    else:
        seen = (each if isinstance(each, str) else f"{{{', '.join(each)}}}" for each in found.overheard)
        print(f"\n{who} can be sure:")
        print(f"  the plant does     {' '.join(found.plant_did) or '(nothing yet)'}")
        print(f"  the intruder sees  {' '.join(seen) or '(nothing)'}")
        print(f"  and knows it is in {' or '.join(found.estimate)}")
