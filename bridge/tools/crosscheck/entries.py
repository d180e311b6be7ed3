"""Every engine on the same task, with the user's own results, compared by language and before any repair."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypeAlias

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, Word, difference, minimize
from bridge.common.errors import EngineError, InputError, LimitError
from bridge.tools.crosscheck.joint import Brought, read_results
from bridge.tools.engines import EngineSettings, Task, solve
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.check import BuiltinError, Fault, Judge
from bridge.tools.engines.saved import Judgement, judge_as_read
from bridge.tools.engines.saved_file import read_supervisor
from bridge.tools.engines.settings import DEFAULT_SETTINGS
from bridge.tools.engines.solving import find_tool
from bridge.tools.engines.survey import Installed, survey
from bridge.tools.engines.tool import TooLargeError
from bridge.tools.engines.workspace import workspace
from exporters.tct_labels import PITCT, assign_labels, labels_fit

Status: TypeAlias = Literal["right", "wrong", "failed", "too large", "not found"]

_MOST_STATES_FOR_STEP_5 = 100_000
_NO_TASK = "the problem is impossible, and no task shows that; `verify --proof` checks its run"
# There is no second route here, so a tool that seems stuck is given longer than in a synthesis.
_PATIENCE_FACTOR = 10


@dataclass(frozen=True)
class Answer:
    """What one engine or file gave. The sizes are those of the raw automaton."""

    source: str
    engine: str | None
    status: Status
    states: int | None = None
    transitions: int | None = None
    seconds: float | None = None
    word: Word | None = None
    """For a wrong answer, a shortest word that tells it from the right one."""
    fault: Fault | None = None
    """For a wrong answer, the property that it lacks, which is the proof."""
    detail: str = ""
    notes: tuple[str, ...] = ()
    """Warnings about a file, such as flags that contradict the model's."""

    def as_json(self) -> dict[str, object]:
        return {
            **vars(self),
            "word": self.word and list(self.word),
            "notes": list(self.notes),
            "fault": self.fault and self.fault.as_json(),
        }


@dataclass(frozen=True)
class Crosscheck:
    """`states` and `transitions` are those of the smallest supremal closed loop.

    For a comparison on decision diagrams they are not minimized, and `plant_states` is None.
    """

    name: str
    plant_states: int | None
    states: int
    transitions: int
    answers: tuple[Answer, ...]

    def sources(self, status: Status) -> list[str]:
        return [answer.source for answer in self.answers if answer.status == status]

    def as_json(self) -> dict[str, object]:
        return {
            **vars(self),
            "answers": [answer.as_json() for answer in self.answers],
            "right": self.sources("right"),
            "wrong": self.sources("wrong"),
        }


def crosscheck(
    tasks: Sequence[Task],
    results: Iterable[Path] = (),
    settings: EngineSettings = DEFAULT_SETTINGS,
    budget: Budget = DEFAULT_BUDGET,
    *,
    together: bool = False,
) -> list[Crosscheck]:
    """Give each task to every available engine, and return one comparison of their answers for each task.

    `results` are supervisors from your own tool, each a file or a folder. A result is listed with the tasks
    that it answers, or with all tasks if it answers none. With `together`, the automata of all the results
    act together as one supervisor.
    """
    judges = [Judge(task, budget) for task in tasks]
    brought: list[list[Answer]] = [[] for _ in tasks]
    for result in read_results(results, together=together):
        answers = _from_file(result, judges)
        fits = any(answer.status == "right" for answer in answers.values())
        for place, answer in answers.items():
            if answer.status == "right" or not fits:
                brought[place].append(answer)
    tools = [engine for engine in survey(settings) if engine.settings.name != "builtin"]
    return [_compare(judge, tools, files) for judge, files in zip(judges, brought, strict=True)]


def tasks_of_problem(path: Path, budget: Budget = DEFAULT_BUDGET) -> tuple[list[Task], list[str]]:
    """Steps 5 and 9 as `synthesize` meets them, or the task that proves there is no solution; and notes."""
    from bridge.problem import read_problem
    from bridge.search.synthesis.procedure import Procedure

    problem = read_problem(path, budget=budget)
    procedure = Procedure(problem, budget=budget)
    procedure.optional_ensemble_task(_MOST_STATES_FOR_STEP_5)
    result = procedure.run(lambda task: solve(task, EngineSettings("builtin"), budget))
    if not result.tasks:
        raise LimitError(result.reason if result.verdict == "undecided" else _NO_TASK)
    notes = [*problem.notes, *result.record["notes"]]
    if "step9" not in result.tasks:
        why = f". {result.reason}" if result.verdict == "undecided" else ""
        notes.append(f"there is no Step 9 to compare, as the verdict is {result.verdict}{why}")
    return list(result.tasks.values()), notes


def _compare(judge: Judge, tools: Sequence[Installed], files: Sequence[Answer]) -> Crosscheck:
    started = time.perf_counter()
    ours = judge.best = supremal(judge.task, judge.budget).closed_loop
    seconds = time.perf_counter() - started
    builtin = _answer("builtin", "builtin", ours, Judgement(ours, judge.flaw(ours)), judge, seconds)
    if builtin.fault is not None:
        raise BuiltinError(judge.task, builtin.fault)
    answers = (builtin, *(_from_tool(tool, judge) for tool in tools), *files)
    smallest = minimize(ours, budget=judge.budget)
    return Crosscheck(
        judge.task.name, judge.task.plant.size, smallest.size, smallest.transition_count, answers
    )


def _from_tool(engine: Installed, judge: Judge) -> Answer:
    name = engine.settings.name
    if not engine.available:
        return Answer(engine.label, name, "failed" if engine.asked_for else "not found", detail=engine.detail)
    tool = find_tool(engine.settings)
    try:
        with workspace(tool.label, judge.task.name, engine.settings, judge.budget) as place:
            place.patience = _PATIENCE_FACTOR * tool.patience(judge)
            raw = tool.answer(judge.task, place)
    except EngineError as error:
        status: Status = "too large" if isinstance(error, TooLargeError) else "failed"
        return Answer(engine.label, name, status, detail=str(error))
    return _answer(engine.label, name, raw, tool.verdict(judge, raw), judge, place.seconds)


def _from_file(result: Brought, judges: Sequence[Judge]) -> dict[int, Answer]:
    """By the task's place in the list. TCT's labels differ between steps, so a file may suit only some."""
    answers, refusals = {}, []
    for place, judge in enumerate(judges):
        try:
            answers[place] = (_joint_answer if result.is_joint else _single_answer)(result, judge)
        except InputError as error:
            refusals.append(error)
    if refusals and not answers:
        raise refusals[0]
    return answers


def _single_answer(result: Brought, judge: Judge) -> Answer:
    saved = read_supervisor(result.files[0], judge.task, _default_labels(judge.task))
    answer = _answer(result.source, None, saved.automaton, saved.verdict(judge), judge)
    return replace(answer, notes=saved.notes)


def _joint_answer(result: Brought, judge: Judge) -> Answer:
    result.require_events_of(judge.plant.alphabet, judge.task.name)
    loop = result.with_plant(judge.plant, judge.budget)
    answer = _answer(result.source, None, loop, judge_as_read(judge, loop, absent_is_disabled=False), judge)
    return replace(answer, notes=result.model.notes)


def _default_labels(task: Task) -> Mapping[str, str]:
    """For a TCT file that was parted from its table: the labels that we give out in an empty folder."""
    labels = assign_labels(task.events, PITCT) if labels_fit(task.events, PITCT) else {}
    numbered_already = any(event.isdecimal() for event in task.plant.alphabet)
    return {} if numbered_already else {str(label): event for event, label in labels.items()}


def _answer(
    source: str,
    engine: str | None,
    raw: Automaton,
    verdict: Judgement,
    judge: Judge,
    seconds: float | None = None,
) -> Answer:
    answer = Answer(source, engine, "right", raw.size, raw.transition_count, seconds)
    if (fault := verdict.fault) is None:
        return answer
    found = difference(verdict.closed_loop, judge.best, ("closed",), budget=judge.budget)
    word = fault.word if found is None else found.word
    return replace(answer, status="wrong", word=word, fault=fault, detail=fault.explanation)
