"""`report.html`: one file that needs no network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.verify import cost_of, holds_against, verify
from bridge.common.errors import phrases
from bridge.common.errors.phrases import visible
from bridge.common.files.placing import write_whole
from bridge.output.archive.folder import require_own_report
from bridge.output.controller import Controller
from bridge.output.controller.rules import Name
from bridge.output.report import words
from bridge.output.report.columns import Row, headings, narration, places_of, rows
from bridge.output.report.cost import cost_lines, knowledge
from bridge.output.report.figures import Figure, agent_figures, controller_figures, plant_figures, state_sets
from bridge.output.report.places import Places
from bridge.output.report.recheck import Recheck, recheck
from bridge.output.report.rules import PlainRules, leading_rules, plain_rules
from bridge.output.report.stepper import LoopStepper
from bridge.output.report.story import Story, tell
from bridge.problem import Problem, plant_view
from bridge.problem.results.result import Record, Result
from bridge.problem.results.solution import Solution
from templates import render

REPORT_NAME = "report.html"

_MOST_ROUNDS = 150
_MOST_BELIEVED = 4
_FIRST_INTRUDER = "The table shows the beliefs of an intruder who does not know the solution."


@dataclass(frozen=True)
class _Frame:
    """A row of a run's table, and what to light up while it is the current one."""

    row: Row
    states: dict[str, int]
    """By the key of each figure, like the next three."""
    previous: dict[str, int]
    """Only for the components that took part in the event."""
    believes: dict[str, list[int]]
    captions: dict[str, tuple[str, str]]
    """For each component, where it is and where it is believed to be."""
    told: str


@dataclass(frozen=True)
class _Run:
    title: str
    ending: str
    story: Story
    frames: list[_Frame]


def write_report(
    result: Result,
    folder: str | PathLike[str],
    checked: Recheck | None = None,
    *,
    budget: Budget = DEFAULT_BUDGET,
) -> Path:
    """Write `report.html` into `folder`, whole or not at all."""
    path = Path(folder) / REPORT_NAME
    require_own_report(Path(folder))
    write_whole(path, report_html(result, checked, budget=budget).encode("utf-8", "backslashreplace"))
    return path


def report_html(result: Result, checked: Recheck | None = None, *, budget: Budget = DEFAULT_BUDGET) -> str:
    """The solution is verified again, unless `checked` brings the outcome of that."""
    checked = checked or recheck(result, budget)
    failed = checked is not None and not checked.verification.ok
    rules = PlainRules(None, (), ()) if failed else plain_rules(result, budget)
    view = plant_view(result.problem) if checked is None else checked.verification.closed_loop.plant
    places = Places(result.problem, view)
    plant = plant_figures(result.problem, places, checked)
    controller = rules.controller
    agents = controller_figures(controller) if controller else agent_figures(checked) if checked else []
    runs = [_run(*told, plant, agents, controller) for told in _stories(result, checked, controller, budget)]
    commands = [frozenset(event["of"]) for event in result.record["events"] if event["kind"] == "command"]
    return render(
        "report/report.html.j2",
        record=result.record,
        problem=result.problem,
        commands=len(commands),
        heard=sum(map(result.problem.intruder_hears, commands)),
        checked=checked,
        failed=failed,
        rules=rules,
        cost=[] if failed else cost_lines(result.problem, result.record),
        leading_rules=leading_rules,
        is_name=lambda piece: isinstance(piece, Name),
        places=places,
        sets=state_sets(result.problem),
        plant=plant,
        agents=agents,
        runs=runs,
        headings=headings,
        words=words,
        phrases=phrases,
        visible=visible,
    )


def _stories(
    result: Result, checked: Recheck | None, controller: Controller | None, budget: Budget
) -> Iterator[tuple[str, str, Story]]:
    """(title, what happens at its end, story) of each run to show."""
    if (explanation := result.record["explanation"]) is not None:
        yield (
            "A run that shows the conflict",
            explanation["conflict"],
            tell(result.problem, explanation["run"]),
        )
    if checked is None:
        return
    if checked.verification.ok:
        shown = checked.solution if controller is None else controller.solution
        yield "One run", "", LoopStepper(result.problem, shown).telling_story()
        if _has_flaws(result.record):
            yield from _flaws(result.problem, shown, budget)
    for check in checked.verification.failures:
        if check.run is not None:
            yield f"A run that breaks {check.name}", check.message, tell(result.problem, check.run)


def _has_flaws(record: Record) -> bool:
    behaviour = record["behaviour"]
    is_costly = behaviour is not None and (behaviour.get("held_back") or behaviour.get("needs_late_commands"))
    return bool(is_costly) or False in record.get("holds_against", {}).values()


def _flaws(problem: Problem, solution: Solution, budget: Budget) -> Iterator[tuple[str, str, Story]]:
    """The runs behind the first lines of the page, found again for the supervisor that the page shows."""
    verification = verify(problem, solution, budget=budget)
    cost = cost_of(verification.closed_loop, budget)
    for title, check in (
        ("A run that misses a goal when commands are sent at once", cost.late_commands),
        ("A run on which the plant stalls", cost.stall),
        ("A run on which an event is held back", None if cost.stall else cost.wait),
    ):
        if check is not None and check.run is not None:
            yield title, check.message, tell(problem, check.run)
    for item, check in holds_against(problem, verification, budget).items():
        if check.ok is False and check.run is not None:
            title = f"A run seen by an intruder who {knowledge(problem, item)}".replace("`", "")
            if item == "requirements":
                yield (
                    title,
                    check.message,
                    tell(replace(problem, knows=frozenset({"requirements"})), check.run),
                )
            else:
                yield title, f"{check.message} {_FIRST_INTRUDER}", tell(problem, check.run)


def _run(
    title: str,
    ending: str,
    story: Story,
    plant: Sequence[Figure],
    agents: Sequence[Figure],
    controller: Controller | None,
) -> _Run:
    if controller is None:
        visits = {figure.key: _visits(figure, story) for figure in agents if figure.svg is not None}
    else:
        rounds = (
            (
                each.event if each.how == "observed" else None,
                frozenset(each.command) if each.command else None,
            )
            for each in story.rounds
        )
        along = list(controller.states_along(rounds))
        visits = {figure.key: [each[figure.key] for each in along] for figure in agents}
    places, frames = places_of(story), []
    for row in rows(story, _MOST_ROUNDS):
        current = story.rounds[row.number]
        states = {key: visited[row.number] for key, visited in visits.items()}
        frame = _Frame(row, states, {}, {}, {}, narration(places, current))
        now, before = (places.local_states(story.rounds[at].state) for at in (row.number, row.number - 1))
        for place, estimate in enumerate(places.local_estimates(current.believes)):
            key, automaton = plant[place].key, plant[place].automaton
            states[key] = now[place]
            if current.event in automaton.label_of:
                frame.previous[key] = before[place]
            if plant[place].svg is not None:
                frame.believes[key] = estimate
            if places.components:
                believed = phrases.listed([automaton.states[each] for each in estimate], _MOST_BELIEVED, "or")
                frame.captions[key] = visible(automaton.states[now[place]]), visible(believed or "none")
        frames.append(frame)
    return _Run(title, ending, story, frames)


def _visits(figure: Figure, story: Story) -> list[int]:
    """The automaton's state after each round. An event that it lacks or refuses leaves it where it is."""
    automaton = figure.automaton
    state, visited = next(iter(automaton.initial_states), 0), []
    for each in story.rounds:
        for event in each.word:
            state = automaton.rows[state].get(automaton.label_of.get(event, -1), state)
        visited.append(state)
    return visited
