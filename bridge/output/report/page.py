"""`report.html`: one file that needs no network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.common.errors import phrases
from bridge.common.errors.phrases import visible
from bridge.common.files.placing import write_whole
from bridge.output.archive.folder import require_own_report
from bridge.output.controller.rules import Name
from bridge.output.report import words
from bridge.output.report.columns import Row, headings, narration, places_of, rows
from bridge.output.report.figures import Figure, agent_figures, plant_figures, state_sets
from bridge.output.report.places import Places
from bridge.output.report.recheck import Recheck, recheck
from bridge.output.report.rules import PlainRules, leading_rules, plain_rules
from bridge.output.report.stepper import LoopStepper
from bridge.output.report.story import Story, tell
from bridge.problem import plant_view
from bridge.problem.results.result import Result
from templates import render

REPORT_NAME = "report.html"

_MOST_ROUNDS = 150
_MOST_BELIEVED = 4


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
    agents = [] if checked is None else agent_figures(checked, rules.controller)
    runs = [_run(*told, plant, agents) for told in _stories(result, checked)]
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


def _stories(result: Result, checked: Recheck | None) -> Iterator[tuple[str, str, Story]]:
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
        yield "One run", "", LoopStepper(result.problem, checked.solution).telling_story()
    for check in checked.verification.failures:
        if check.run is not None:
            yield f"A run that breaks {check.name}", check.message, tell(result.problem, check.run)


def _run(title: str, ending: str, story: Story, plant: Sequence[Figure], agents: Sequence[Figure]) -> _Run:
    visits = {figure.key: _visits(figure, story) for figure in agents if figure.svg is not None}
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
