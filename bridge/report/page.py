"""`report.html`: one file that needs no network."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from bridge.errors import InputError, phrases
from bridge.report import words
from bridge.report.closed_loop import ClosedLoop
from bridge.report.columns import Row, headings, narration, rows
from bridge.report.figures import Figure, agent_figures, plant_figure
from bridge.report.recheck import Recheck, recheck
from bridge.report.story import Story, tell
from bridge.results.result import Result
from exporters.drawing import visible
from templates import render

REPORT_NAME = "report.html"

_MOST_ROUNDS = 150


@dataclass(frozen=True)
class _Frame:
    """A row of a run's table, and what to light up while it is the current one."""

    row: Row
    states: dict[str, int]
    """By the key of each figure."""
    previous: int | None
    believes: Sequence[int]
    told: str


@dataclass(frozen=True)
class _Run:
    title: str
    ending: str
    story: Story
    frames: list[_Frame]


def write_report(result: Result, folder: str | PathLike[str], checked: Recheck | None = None) -> Path:
    """Write `report.html` into `folder`, whole or not at all."""
    html, path = report_html(result, checked), Path(folder) / REPORT_NAME
    try:
        with tempfile.TemporaryDirectory(prefix=".desbridge-", dir=path.parent) as scratch:
            staged = Path(scratch) / REPORT_NAME
            staged.write_text(html, encoding="utf-8", newline="\n")
            staged.replace(path)
    except OSError as error:
        raise InputError(f"it cannot be written: {error.strerror or error}", path) from None
    return path


def report_html(result: Result, checked: Recheck | None = None) -> str:
    """The solution is verified again, unless `checked` brings the outcome of that."""
    checked = checked or recheck(result)
    plant = plant_figure(result.problem, checked)
    agents = [] if checked is None else agent_figures(checked)
    runs = [_run(*told, plant, agents) for told in _stories(result, checked)]
    commands = [frozenset(event["of"]) for event in result.record["events"] if event["kind"] == "command"]
    return render(
        "report/report.html.j2",
        record=result.record,
        problem=result.problem,
        commands=len(commands),
        heard=sum(map(result.problem.intruder_hears, commands)),
        checked=checked,
        failed=checked is not None and not checked.verification.ok,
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
    components = checked.verification.closed_loop.components
    if checked.verification.ok:
        yield "One run", "", tell(components, ClosedLoop(components, checked.solution).telling_run())
    for check in checked.verification.failures:
        if check.run is not None:
            yield f"A run that breaks {check.name}", check.message, tell(components, check.run)


def _run(title: str, ending: str, story: Story, plant: Figure, agents: Sequence[Figure]) -> _Run:
    visits = {figure.key: _visits(figure, story) for figure in agents if figure.svg is not None}
    frames = []
    for row in rows(story, _MOST_ROUNDS):
        current = story.rounds[row.number]
        states = {"plant": current.state} | {key: visited[row.number] for key, visited in visits.items()}
        previous = story.rounds[row.number - 1].state if row.number else None
        believes = () if plant.svg is None else current.believes
        frames.append(_Frame(row, states, previous, believes, narration(story, current)))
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
