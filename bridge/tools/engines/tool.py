"""What another tool has to provide to be an engine, and the task in the form that tools take."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bridge.automata import Automaton, Budget, Event, Model, keep_states, monitored, numbered
from bridge.common.errors import EngineError
from bridge.tools.engines.check import Judge
from bridge.tools.engines.saved import Judgement
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.task import Task
from bridge.tools.engines.workspace import Workspace

_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


class TooLargeError(EngineError):
    """The task is past what the tool can hold, so the tool was not started."""


class Tool(ABC):
    """Another program that solves tasks. The constructor finds it, or raises EngineError with advice."""

    label: str
    """The tool's name in messages."""
    safe_route: str | None = None
    """A description of what `safe_answer` does, or None if the tool has no second way to an answer."""

    @abstractmethod
    def __init__(self, settings: EngineSettings) -> None: ...

    @classmethod
    def is_named_by(cls, settings: EngineSettings) -> bool:
        """Whether the user said where the tool is. If so, it is an error if the tool is missing."""
        return False

    @abstractmethod
    def describe(self) -> str:
        """The tool's version, or the place where it was found."""

    @abstractmethod
    def answer(self, task: Task, workspace: Workspace) -> Automaton:
        """Export the task, run the tool, and import its answer, unchecked, under the task's event names."""

    def patience(self, judge: Judge) -> float:
        """The seconds after which `answer` is given up for `safe_answer`."""
        return math.inf

    def safe_answer(self, task: Task, workspace: Workspace) -> Automaton:
        raise EngineError("has no second way to an answer")

    def verdict(self, judge: Judge, answer: Automaton) -> Judgement:
        """Check an answer. By default, the answer must be the closed loop itself."""
        return Judgement(answer, judge.fault(answer))


def exported(task: Task, budget: Budget) -> Model:
    """The automata "plant" and "requirement", over one alphabet, with no forbidden states.

    The plant carries the marking, since TCT also asks that a supervisor tell marked words from unmarked ones
    by observation. An event that cannot be seen cannot be disabled, so it goes as uncontrollable.
    """
    if _requirement_marks_less(task, budget):
        task = replace(task, plant=task.refined(budget), requirement=None)
    plant, requirement = task.as_languages(budget)
    if plant.is_empty or requirement.is_empty:
        plant, requirement = _hopeless(plant)
    events = tuple(
        replace(event, controllable=event.controllable and event.observable) for event in task.events
    )
    return Model(events, (numbered(plant), numbered(requirement)), "task")


def legal_part(task: Task, budget: Budget) -> Automaton:
    """The part of the plant that obeys the requirement, marked as the task says."""
    refined = task.refined(budget)
    return numbered(replace(keep_states(refined, ~refined.forbidden), name="requirement", role="requirement"))


def plain_names(events: tuple[Event, ...]) -> dict[str, str]:
    """For each event a name that every tool can hold: its own if all are plain, otherwise e0, e1, …"""
    if all(_PLAIN_NAME.fullmatch(event.name) for event in events):
        return {event.name: event.name for event in events}
    return {event.name: f"e{number}" for number, event in enumerate(events)}


def renamed(model: Model, names: Mapping[str, str]) -> Model:
    return replace(
        model,
        events=tuple(replace(event, name=names[event.name]) for event in model.events),
        automata=tuple(
            replace(automaton, alphabet=tuple(names[event] for event in automaton.alphabet))
            for automaton in model.automata
        ),
    )


def with_own_names(answer: Automaton, names: Mapping[str, str]) -> Automaton:
    """Undo `renamed` on a tool's answer."""
    own = {given: name for name, given in names.items()}
    for event in answer.alphabet:
        if event not in own:
            raise EngineError(f"returned the event {event!r}, which it was not given")
    return replace(answer, alphabet=tuple(own[event] for event in answer.alphabet))


def _requirement_marks_less(task: Task, budget: Budget) -> bool:
    if not task.nonblocking or task.requirement is None or task.requirement.marked.all():
        return False
    explored = monitored(task.plant, task.requirement, budget=budget)
    plant_marks = task.plant.marked[np.array([key[0] for key in explored.keys], dtype=np.intp)]
    return bool((plant_marks & ~explored.automaton.marked & ~explored.automaton.forbidden).any())


def _hopeless(plant: Automaton) -> tuple[Automaton, Automaton]:
    """A task without a supervisor, as one unmarked state: not every tool takes an automaton with none."""
    stuck = Automaton.from_numbers("plant", plant.alphabet, 1, (), (), (), marked=())
    return stuck, replace(stuck, name="requirement", role="requirement")
