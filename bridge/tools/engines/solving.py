"""Solving a task: choose the engine, run it, and check its answer."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from bridge.automata import DEFAULT_BUDGET, Budget, all_marked
from bridge.common.errors import EngineError
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.check import BuiltinError, Judge
from bridge.tools.engines.outcome import Disagreement, Outcome
from bridge.tools.engines.settings import DEFAULT_SETTINGS, EngineSettings
from bridge.tools.engines.table import TOOLS
from bridge.tools.engines.task import Task

if TYPE_CHECKING:
    from bridge.tools.engines.tool import Tool

# TCT takes 16 bytes for each pair of a plant state and a legal one: here 550 MB, and a second or two.
_AUTO_MOST_STATES = 6000
# Its time grows with the events too: at this many states times events, half a second, and then steeply.
_AUTO_MOST_CELLS = 60_000
# Size does not bound the subset constructions inside TCT, so `auto` also gives up on it.
_AUTO_MOST_SECONDS = 10.0
_AUTO_MOST_MEGABYTES = 1024
_AUTO_SHARE_OF_TIME_LEFT = 0.25


def solve(
    task: Task, settings: EngineSettings = DEFAULT_SETTINGS, budget: Budget = DEFAULT_BUDGET
) -> Outcome:
    """Find the task's supremal controllable and normal closed loop with the engine that `settings` names.

    Only "auto" ever changes to another engine, and the outcome's notes then say why. Raises EngineError if
    the engine is missing, fails or keeps giving a wrong answer, and LimitError if the budget runs out.
    """
    if settings.name == "builtin":
        return _by_builtin(task, budget)
    if settings.name != "auto":
        return _by_tool(find_tool(settings), Judge(task, budget), settings)
    require_available(settings)
    reason = _too_much_for_tct(task, task.plant.size)
    if reason is None:
        judge = Judge(task, budget)
        reason = _too_much_for_tct(task, int((~judge.plant.forbidden).sum()))
    if reason is None:
        try:
            return _by_tool(find_tool(settings), judge, _impatient(settings, budget))
        except BuiltinError:
            raise
        except EngineError as error:
            reason = str(error)
    return replace(_by_builtin(task, budget), notes=(f"builtin did {task.name} in place of TCT: {reason}",))


def require_available(settings: EngineSettings) -> None:
    """Raise EngineError if a tool that the settings name cannot be found. Nothing is run."""
    if settings.name not in ("auto", "builtin") or (settings.name == "auto" and settings.tct_exe):
        find_tool(settings)


def tools_of(engine: str) -> "Iterator[type[Tool]]":
    """The engine's tools. The first is used unless the settings name a later one, such as classic TCT."""
    for name, module, tool in TOOLS:
        if name == engine:
            yield getattr(import_module(f"bridge.tools.engines.{module}"), tool)


def find_tool(settings: EngineSettings) -> "Tool":
    usual, *others = tools_of(_engine_of(settings))
    return next((tool for tool in others if tool.is_named_by(settings)), usual)(settings)


def _engine_of(settings: EngineSettings) -> str:
    return "tct" if settings.name == "auto" else settings.name


def _impatient(settings: EngineSettings, budget: Budget) -> EngineSettings:
    seconds = min(_AUTO_MOST_SECONDS, settings.call_seconds)
    if (remaining := budget.remaining()) is not None:
        seconds = min(seconds, max(round(remaining * _AUTO_SHARE_OF_TIME_LEFT, 1), 0.1))
    return replace(
        settings, call_seconds=seconds, call_megabytes=min(_AUTO_MOST_MEGABYTES, settings.call_megabytes)
    )


def _too_much_for_tct(task: Task, legal_states: int) -> str | None:
    """The reason why `auto` does not give this task to TCT, or None if it does."""
    if task.plant.size * legal_states > _AUTO_MOST_STATES**2:
        states = max(task.plant.size, legal_states)
        return f"{states:,} states are too many, as TCT's memory grows with their square"
    from exporters.tct_labels import PORTABLE, labels_fit

    if not labels_fit(task.events, PORTABLE):
        return f"its {len(task.events):,} events are more than TCT's 500 labels of each kind"
    if task.plant.size * len(task.events) > _AUTO_MOST_CELLS and not all(
        each.observable for each in task.events
    ):
        return (
            f"{task.plant.size:,} states with {len(task.events):,} events, some unobservable, are slow there"
        )
    return None


def _by_builtin(task: Task, budget: Budget) -> Outcome:
    started = time.perf_counter()
    best = supremal(task, budget)
    return Outcome(best.closed_loop, "builtin", time.perf_counter() - started, lambda: best.policy(budget))


def _by_tool(tool: "Tool", judge: Judge, settings: EngineSettings) -> Outcome:
    from bridge.tools.engines.process import NoAnswerError
    from bridge.tools.engines.workspace import workspace

    task, budget = judge.task, judge.budget
    engine, notes, disagreements = _engine_of(settings), [], []
    with workspace(tool.label, task.name, settings, budget) as place:
        place.patience = tool.patience(judge)
        try:
            verdict = tool.verdict(judge, tool.answer(task, place))
        except NoAnswerError:
            if place.patience >= settings.call_seconds:
                raise
            verdict = None
            notes.append(
                f"{tool.label} had not finished {task.name} after {place.patience} s. Used {tool.safe_route}."
            )
        if verdict is not None and (fault := verdict.fault) is not None:
            if tool.safe_route is None:
                raise EngineError(f"gave a wrong result: {fault.explanation}")
            disagreements.append(Disagreement(engine, task.name, route=tool.safe_route, **vars(fault)))
        if verdict is None or verdict.fault is not None:
            place.patience = settings.call_seconds
            verdict = tool.verdict(judge, tool.safe_answer(task, place))
        if verdict.fault is not None:
            raise EngineError(
                f"kept giving a wrong result. By {tool.safe_route}, {verdict.fault.explanation}"
            )
    closed_loop = judge.tidied(verdict.closed_loop if task.nonblocking else all_marked(verdict.closed_loop))
    policy = partial(task.policy, closed_loop, budget)
    return Outcome(closed_loop, engine, place.seconds, policy, tuple(notes), tuple(disagreements))
