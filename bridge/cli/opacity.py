"""`desbridge opacity`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bridge.cli.options import AsJson, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.common.errors import LimitError
from bridge.common.errors.phrases import visible

if TYPE_CHECKING:
    from bridge.automata import Budget
    from bridge.output.opacity import Leak
    from bridge.problem import Notion, Problem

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
    from bridge.output.opacity import find_leak, later_leak, leak_as_json
    from bridge.problem import read_problem

    with progress() as show:
        budget = budget_from(time_limit, max_states, show)
        problem = read_problem(problem_file, budget=budget)
        warn(problem.notes)
        leak = find_leak(problem, budget=budget)
        lesser = replace(budget, max_states=budget.max_states // _SHARE_FOR_OTHERS)
        later: tuple[Notion, Leak] | LimitError | None
        try:
            later = None if leak else later_leak(problem, budget=lesser)
        except LimitError as limit:
            later = limit
        wiser = _with_requirements(problem, leak, lesser) if as_json or leak is None else None
        others = {key: _compared(problem, commands, leak, lesser) for key, (_, commands) in _OTHERS.items()}
    if as_json:
        answers = {key: _as_json(found) for key, found in others.items()}
        answers["with_requirements"] = _as_json(wiser)
        hindsight = None if leak else _as_json(later[1] if isinstance(later, tuple) else later)
        if hindsight is not None and isinstance(later, tuple):
            hindsight |= {"notion": str(later[0]), "lines": _lines(later[0])}
        print_json({**leak_as_json(leak), "notion": str(problem.notion), "later": hindsight, **answers})
    else:
        verb = "leaks" if leak else "keeps"
        lines = [f"With no mask and no edit function, {problem.name} {verb} its secret ({problem.notion})."]
        if "solution" in problem.knows:
            lines += ['There is no solution to know yet, so "solution" in intruder.knows plays no part here.']
        knowing = ", who knows the requirements," if "requirements" in problem.knows else ""
        lines += _told(f"The problem's intruder{knowing}", leak, problem.notion, problem)
        if isinstance(later, tuple):
            lines += _told("But it can learn of a visit later. It", later[1], later[0], problem)
            lines += [f"To forbid that, ask for {later[0]}:", *(f"  {line}" for line in _lines(later[0]))]
        elif later is not None:
            lines += ["", f"Whether it can learn of a visit later was not worked out: {later}"]
        elif leak is None:
            lines += ["Nor can it learn of a visit later."]
        for key, found in others.items():
            if leak is not None and found == leak:
                lines += ["", f"{_OTHERS[key][0]} can be sure in the same way."]
            else:
                lines += _told(_OTHERS[key][0], found, problem.notion, problem)
        if leak is None and wiser is not None:
            lines += _told("An intruder who knows the requirements", wiser, problem.notion, problem)
            lines += [
                "To guard against that intruder, write:",
                "  [intruder]",
                f"  knows = {_wiser_list(problem)}",
            ]
        print(*map(visible, lines), sep="\n")
    raise typer.Exit(0 if leak is None else 1)


def _as_json(found: "Leak | LimitError | None") -> dict[str, Any]:
    from bridge.output.opacity import leak_as_json

    if isinstance(found, LimitError):
        return {**leak_as_json(None), "opaque": None, "reason": str(found)}
    return leak_as_json(found)


def _lines(notion: "Notion") -> list[str]:
    return ["[opacity]", f'notion = "{notion.name}"', *(["strong = true"] if notion.strong else [])]


def _compared(
    problem: "Problem", commands: bool, declared: "Leak | None", budget: "Budget"
) -> "Leak | LimitError | None":
    from bridge.output.opacity import find_leak, hearing

    other = hearing(problem, commands=commands)
    if (other.heard_commands, other.unheard_commands) == (problem.heard_commands, problem.unheard_commands):
        return declared
    if declared is None and not commands:
        # An intruder who hears less cannot know more.
        return None
    try:
        return find_leak(other, budget=budget)
    except LimitError as limit:
        return limit


def _with_requirements(
    problem: "Problem", declared: "Leak | None", budget: "Budget"
) -> "Leak | LimitError | None":
    """The leak to the problem's intruder if it also knows the requirements and the avoided states."""
    from bridge.output.opacity import find_leak
    from bridge.problem import plant_view

    if "requirements" in problem.knows or not (problem.requirements or plant_view(problem).has_avoided):
        return declared
    try:
        return find_leak(replace(problem, knows=problem.knows | {"requirements"}), budget=budget)
    except LimitError as limit:
        return limit


def _wiser_list(problem: "Problem") -> str:
    from bridge.problem.text import literal

    return literal(sorted(problem.knows | {"requirements"}))


def _told(who: str, found: "Leak | LimitError | None", notion: "Notion", problem: "Problem") -> list[str]:
    from bridge.problem.results.wording import claim_of

    if found is None:
        return ["", f"{who} is never sure that {claim_of(notion)}."]
    if isinstance(found, LimitError):
        return ["", f"{who} was not worked out: {found}"]
    seen = (each if isinstance(each, str) else f"{{{', '.join(each)}}}" for each in found.overheard)
    components = [each.name for each in problem.parts]
    return [
        "",
        f"{who} can be sure that {claim_of(notion)}:",
        f"  the plant does     {' '.join(found.plant_did) or '(nothing yet)'}",
        f"  the intruder sees  {' '.join(seen) or '(nothing)'}",
        f"  and knows it is in {' or '.join(found.estimate)}",
        *([f"  which stands for   {'.'.join(components)}"] if len(components) > 1 else []),
    ]
