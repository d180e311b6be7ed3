"""`report.html`: one file that needs no network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from bridge.automata import DEFAULT_BUDGET, Budget, Word
from bridge.checkers.verify import Check, cost_of, holds_against, verify
from bridge.common.errors import phrases
from bridge.common.errors.phrases import visible
from bridge.common.files.placing import write_whole
from bridge.output.archive.folder import require_own_report
from bridge.output.controller import Controller
from bridge.output.controller.guarded import GuardedController
from bridge.output.controller.phrases import Name
from bridge.output.controller.tables import received
from bridge.output.report import words
from bridge.output.report.columns import Row, headings, narration, places_of, rows
from bridge.output.report.cost import cost_lines
from bridge.output.report.figures import Figure, agent_figures, controller_figures, plant_figures, state_sets
from bridge.output.report.guarded_stepper import GuardedStepper
from bridge.output.report.places import Places
from bridge.output.report.recheck import Recheck, recheck
from bridge.output.report.rules import PlainRules, leading_rules, plain_rules, telling_story
from bridge.output.report.story import Story, tell
from bridge.problem import plant_view
from bridge.problem.results.modular_solution import ModularSolution
from bridge.problem.results.result import Record, Result, Witness
from bridge.problem.results.solution import Solution
from templates import render

REPORT_NAME = "report.html"

_MOST_ROUNDS = 150
_MOST_BELIEVED = 4
_FIRST_INTRUDER = " The table shows the beliefs of an intruder who does not know the solution."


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
    """Return the report as the text of one HTML page.

    The solution is verified again, unless `checked` brings the outcome of that.
    """
    checked = checked or recheck(result, budget)
    failed = checked is not None and not checked.verification.ok
    rules = PlainRules(None, (), ()) if failed else plain_rules(result, budget)
    loop = None if checked is None else checked.closed_loop
    view = plant_view(result.problem) if loop is None else loop.plant
    places = Places(result.problem, view)
    plant = plant_figures(result.problem, places, checked)
    controller = rules.controller
    agents = controller_figures(controller) if controller else agent_figures(checked) if checked else []
    runs = [_run(*told, plant, agents, controller) for told in _stories(result, checked, rules, budget)]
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
        cost=[] if failed else cost_lines(result.problem, rules.as_installed(result.record)),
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
    result: Result, checked: Recheck | None, rules: PlainRules, budget: Budget
) -> Iterator[tuple[str, str, Story]]:
    """(title, what happens at its end, story) of each run to show."""
    problem = result.problem
    if (explanation := result.record["explanation"]) is not None:
        yield "A run that shows the conflict", explanation["conflict"], tell(problem, explanation["run"])
    if checked is None:
        return
    if checked.verification.ok:
        yield "One run", "", telling_story(result, rules)
    shown = checked.solution if rules.controller is None else rules.controller.solution
    witnesses = {f"A run that breaks {check.name}": check for check in checked.verification.failures}
    if not witnesses and _has_flaws(rules.as_installed(result.record)):
        witnesses = _flaws(result, shown, budget)
    for title, check in witnesses.items():
        # The table's last column is that of the intruder who knows the requirements, where that one wins.
        seen = (
            replace(problem, knows=frozenset({"requirements"})) if check.name == "requirements" else problem
        )
        story = None
        if isinstance(shown, ModularSolution) and check.plant_did is not None:
            story = GuardedStepper(ModularSolution(seen, shown.tables)).story_along(check.plant_did)
        elif check.run is not None:
            story = tell(seen, check.run)
        if story is not None:
            remark = _FIRST_INTRUDER * (check.name in ("solution", "public_opacity"))
            yield title, check.message + remark, story


def _has_flaws(record: Record) -> bool:
    behaviour = record["behaviour"]
    is_costly = behaviour is not None and (behaviour.get("held_back") or behaviour.get("needs_late_commands"))
    return bool(is_costly) or False in record.get("holds_against", {}).values()


def _flaws(result: Result, shown: Solution, budget: Budget) -> dict[str, Check]:
    """The runs behind the first lines of the page, by their titles, under the supervisor that it shows."""
    problem, behaviour = result.problem, result.record["behaviour"]
    if isinstance(shown, ModularSolution):
        late = None
        stall = _stored(behaviour.get("stall")) if behaviour else None
        wait = _stored(behaviour.get("wait")) if behaviour else None
        stored = result.record.get("wiser_intruders", {})
        wiser = {item: replace(check, name=item) for item in stored if (check := _stored(stored[item]))}
    else:
        verification = verify(problem, shown, budget=budget)
        cost, wiser = cost_of(verification.closed_loop, budget), holds_against(problem, verification, budget)
        late, stall, wait = cost.late_commands, cost.stall, cost.wait
    checks = {
        "A run that misses a goal when commands are sent at once": late,
        "A run on which the plant stalls": stall,
        "A run on which an event is held back": None if stall else wait,
        **{f"A run that an intruder who knows the {item} sees through": each for item, each in wiser.items()},
    }
    return {title: check for title, check in checks.items() if check is not None and check.ok is False}


def _stored(witness: Witness | None) -> Check | None:
    if witness is None or (events := witness.get("plant_did")) is None:
        return None
    return Check(witness["name"], False, witness["message"], plant_did=tuple(events))


def _run(
    title: str,
    ending: str,
    story: Story,
    plant: Sequence[Figure],
    agents: Sequence[Figure],
    controller: Controller | GuardedController | None,
) -> _Run:
    if controller is None:
        visits = {figure.key: _visits(figure, story) for figure in agents if figure.svg is not None}
    else:
        visits = _states_along(controller, story)
    places, frames = places_of(story), []
    for row in rows(story, _MOST_ROUNDS):
        current = story.rounds[row.number]
        states = {key: visited[row.number] for key, visited in visits.items()}
        frame = _Frame(row, states, {}, {}, {}, narration(places, current, story.has_beliefs))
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
                frame.captions[key] = (
                    visible(automaton.states[now[place]]),
                    visible(believed or ("none" if story.has_beliefs else "?")),
                )
        frames.append(frame)
    return _Run(title, ending, story, frames)


def _states_along(controller: Controller | GuardedController, story: Story) -> dict[str, list[int]]:
    """For each part, its state after each round."""
    mask, edit, told = [0], [0], []
    for each in story.rounds:
        event = each.event if each.how == "observed" else None
        news: Word = ()
        if event is not None:
            news = received(story.problem, event, controller.edit.altered[edit[-1]].get(event, (event,)))
        mask.append(mask[-1] if event is None else controller.mask.after[mask[-1]][event])
        edit.append(edit[-1] if event is None else controller.edit.after[edit[-1]][event])
        told.append((news, None if each.command is None else frozenset(each.command)))
    return {"mask": mask[1:], "edit": edit[1:], "supervisor": list(controller.supervisor_states(told))}


def _visits(figure: Figure, story: Story) -> list[int]:
    """The automaton's state after each round. An event that it lacks or refuses leaves it where it is."""
    automaton = figure.automaton
    state, visited = next(iter(automaton.initial_states), 0), []
    for each in story.rounds:
        for event in each.word:
            state = automaton.rows[state].get(automaton.label_of.get(event, -1), state)
        visited.append(state)
    return visited
