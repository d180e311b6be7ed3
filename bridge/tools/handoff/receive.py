"""Taking a person's result for a step, or telling them what is wrong with it."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from bridge.automata import Budget, difference
from bridge.common.errors import EngineError, InputError
from bridge.tools.engines import Outcome, Task
from bridge.tools.engines.check import Judge
from bridge.tools.engines.saved_file import SavedSupervisor, read_supervisor
from bridge.tools.handoff.kits import handed_over


def receive(
    path: Path,
    task: Task,
    tool: str,
    aliases: Mapping[str, str],
    budget: Budget,
    earlier: tuple[Task, Mapping[str, str]] | None = None,
) -> Outcome:
    """`earlier` is the step before this one, with its aliases, to recognize a file meant for that."""
    judge = Judge(task, budget)
    waiting = f"Nothing was changed, and the run still waits for {task.name}."
    try:
        saved = read_supervisor(path, task, aliases, may_see_all=tool == "supremica")
        verdict = saved.verdict(judge)
    except InputError as error:
        cause = _of_earlier_step(path, earlier, budget) or error.cause
        raise InputError(f"{cause}. {waiting}", error.path, error.place) from None
    if verdict.fault is not None:
        if mistake := _of_earlier_step(path, earlier, budget) or _other_mistake(saved, task, tool, budget):
            raise InputError(f"{mistake}. {waiting}", path)
        raise EngineError(
            f"{path} is not the answer to {task.name}: {verdict.fault.explanation}.\n{waiting} "
            "Check the events and the options against the instructions. If they were right, the tool is "
            "wrong, as TCT and Waters now and then are: give --engine builtin in place of the file."
        )
    notes = (*saved.notes, f"{task.name} was done by hand; its result, {path.name}, passed every check")
    return Outcome(verdict.closed_loop, tool, 0, partial(task.policy, verdict.closed_loop, budget), notes)


def _of_earlier_step(
    path: Path, earlier: tuple[Task, Mapping[str, str]] | None, budget: Budget
) -> str | None:
    if earlier is None:
        return None
    task, aliases = earlier
    with suppress(InputError):
        saved = read_supervisor(path, task, aliases)
        if not saved.automaton.is_empty and saved.verdict(Judge(task, budget)).fault is None:
            return f"this is the result of {task.name}, which is already done"
    return None


def _other_mistake(saved: SavedSupervisor, task: Task, tool: str, budget: Budget) -> str | None:
    for given in handed_over(tool, task, budget).automata:
        if difference(saved.automaton, given, ("closed",), budget=budget) is None:
            return f"this is the {given.name} of {task.name}, not a supervisor"
    for event in saved.contradicted:
        kind = "uncontrollable" if event in task.controllable else "controllable"
        return f"this is the result of another step or model: it has {event} as {kind}, unlike {task.name}"
    return None
