"""Checking a tool's answer. Each property is tested from its definition, and a fault has a shortest word."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from bridge.automata import (
    DEFAULT_BUDGET,
    Automaton,
    Budget,
    Word,
    accessible,
    all_marked,
    coreachable,
    difference,
    excess,
    explore_product,
    numbered,
    observer,
    over_alphabet,
    product,
    shortest_path,
    shortest_word,
)
from bridge.automata.graph import Integers
from bridge.common.errors import EngineError
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.task import Task

Property: TypeAlias = Literal[
    "deterministic", "feasible", "safe", "controllable", "normal", "marking", "nonblocking", "supremal"
]


@dataclass(frozen=True)
class Fault:
    """An automaton lacks the property `check`, and `word` shows it."""

    check: Property
    word: Word
    explanation: str

    def as_json(self) -> dict[str, object]:
        return {**vars(self), "word": list(self.word)}


class BuiltinError(EngineError):
    """The checks found that the builtin engine gave a wrong answer, which is a fault in desbridge."""

    def __init__(self, task: Task, fault: Fault) -> None:
        self.fault = fault
        super().__init__(
            f"the builtin answer to {task.name} is wrong: {fault.explanation}. Please report this."
        )


def spoken(word: Word) -> str:
    return f"`{' '.join(word)}`" if word else "the empty word"


class Judge:
    """Checks any number of answers to one task, and solves the task itself at most once."""

    def __init__(self, task: Task, budget: Budget = DEFAULT_BUDGET) -> None:
        self.task = task
        self.budget = budget
        self.plant = task.refined(budget)

    @cached_property
    def best(self) -> Automaton:
        """The builtin engine's closed loop."""
        return supremal(replace(self.task, plant=self.plant, requirement=None), self.budget).closed_loop

    def fault(self, closed_loop: Automaton) -> Fault | None:
        """The first thing wrong with a closed loop, or None if it is the supremal one."""
        if (fault := self.flaw(closed_loop)) is not None:
            return fault
        if (differing := difference(closed_loop, self.best, ("closed",), budget=self.budget)) is None:
            return None
        # What passes the direct checks lies inside the supremal closed loop, so this tests builtin too.
        if (extra := excess(closed_loop, self.best, ("closed",), budget=self.budget)) is not None:
            raise BuiltinError(self.task, _not_supremal(extra.word))
        if (ours := self.flaw(self.best)) is not None:
            raise BuiltinError(self.task, ours)
        return _not_supremal(differing.word)

    def flaw(self, closed_loop: Automaton) -> Fault | None:
        """The first reason why no supervisor has this closed loop, supremal or not."""
        if closed_loop.is_empty:
            return None
        closed_loop = accessible(closed_loop)
        return choice_in(closed_loop) or next(self._flaws(closed_loop), None)

    def closed_loop_of(self, supervisor: Automaton) -> Automaton:
        """The plant under a supervisor, marked as the task says. Events not in its alphabet are free."""
        return self.tidied(product([self.plant, all_marked(supervisor)], self.task.name, budget=self.budget))

    def tidied(self, closed_loop: Automaton) -> Automaton:
        """The closed loop with the name, alphabet and state numbers that the builtin engine would give it."""
        closed_loop = numbered(over_alphabet(accessible(closed_loop), self.plant.alphabet))
        unflagged = np.zeros(closed_loop.size, dtype=bool)
        return replace(closed_loop, name=self.task.name, role="supervisor", forbidden=unflagged)

    def _flaws(self, closed_loop: Automaton) -> Iterator[Fault]:
        plant, budget = self.plant, self.budget
        if (extra := excess(closed_loop, plant, ("closed",), budget=budget)) is not None:
            yield Fault("feasible", extra.word, f"it has {spoken(extra.word)}, which the plant cannot do")
        closed_loop = over_alphabet(closed_loop, plant.alphabet)
        explored = explore_product([plant, closed_loop], "the check", budget=budget)
        joint = explored.automaton
        plant_states, own_states = np.asarray(explored.keys).T

        if (word := shortest_word(joint, plant.forbidden[plant_states])) is not None:
            yield Fault("safe", word, f"it is not safe: it allows {spoken(word)}, which is forbidden")

        if (word := self._disabled_uncontrollable(joint, plant_states)) is not None:
            why = f"it is not controllable: it disables the uncontrollable last event of {spoken(word)}"
            yield Fault("controllable", word, why)

        if (word := self._missing_lookalike(closed_loop)) is not None:
            why = f"it is not normal: it rules out {spoken(word)}, but allows a word that looks the same"
            yield Fault("normal", word, why)

        if not self.task.nonblocking:
            return
        goals = plant.marked[plant_states]
        if (word := shortest_word(joint, goals != closed_loop.marked[own_states])) is not None:
            yield Fault("marking", word, f"it differs from the model on whether {spoken(word)} is marked")
        if (word := shortest_word(joint, ~coreachable(joint))) is not None:
            why = f"it blocks: after {spoken(word)} no marked state can be reached"
            yield Fault("nonblocking", word, why)

    def _disabled_uncontrollable(self, joint: Automaton, plant_states: Integers) -> Word | None:
        plant = self.plant
        uncontrollable = ~plant.event_flags(self.task.controllable)
        possible, allowed = (
            np.bincount(each.sources[uncontrollable[each.labels]], minlength=each.size)
            for each in (plant, joint)
        )
        stopping = possible[plant_states] > allowed
        if not stopping.any():
            return None
        # The product is numbered breadth first, so the first such state is a nearest one.
        state = stopping.argmax()
        disabled = np.setdiff1d(
            plant.labels[plant.sources == plant_states[state]], joint.labels[joint.sources == state]
        )
        before = shortest_word(joint, np.arange(joint.size) == state) or ()
        return (*before, plant.alphabet[disabled[uncontrollable[disabled]][0]])

    def _missing_lookalike(self, closed_loop: Automaton) -> Word | None:
        seen = [event for event in self.plant.alphabet if event in self.task.observable]
        if len(seen) == len(self.plant.alphabet):
            return None
        observations = over_alphabet(observer(closed_loop, seen, budget=self.budget).automaton, seen)
        lookalikes = product([self.plant, observations], "the check", budget=self.budget)
        extra = excess(lookalikes, closed_loop, ("closed",), budget=self.budget)
        return None if extra is None else extra.word


def _not_supremal(word: Word) -> Fault:
    if not word:
        return Fault("supremal", word, "it is not supremal: it is empty, though a supervisor exists")
    return Fault("supremal", word, f"it is not supremal: it rules out {spoken(word)}, which can be allowed")


def choice_in(automaton: Automaton) -> Fault | None:
    if automaton.nondeterminism is None:
        return None
    word: Word = ()
    if len(automaton.initial_states) == 1:
        repeats = np.flatnonzero((np.diff(automaton.sources) == 0) & (np.diff(automaton.labels) == 0))
        choosing = np.isin(np.arange(automaton.size), automaton.sources[repeats])
        path = shortest_path(automaton, choosing) or []
        state = automaton.targets[path[-1]] if path else automaton.initial
        path.append(repeats[automaton.sources[repeats] == state][0])
        word = tuple(automaton.alphabet[automaton.labels[step]] for step in path)
    return Fault("deterministic", word, f"it is nondeterministic: {spoken(word)} leads to two states")
