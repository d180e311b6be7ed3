"""A task under partial observation, restated as a series of fully observed ones.

TCT and Waters both give wrong answers now and then when events are unobservable, and both are reliable when
none is. So the tool gets the plant, with the plant's observer as the requirement, and may see every event.
An estimate of which its answer keeps only some members cannot be in a normal closed loop. Such estimates are
removed and the tool is asked again, until every estimate that is left is whole.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bridge.automata import (
    Automaton,
    Budget,
    Model,
    all_marked,
    explore_product,
    keep_states,
    keep_transitions,
    observer,
    over_alphabet,
    reachable,
)
from bridge.automata.observer import flattened
from bridge.tools.engines.task import Task
from bridge.tools.engines.tool import exported


class ObservedTask:
    """`task` is the present round's fully observed task. Its requirement has a state for each estimate."""

    def __init__(self, task: Task, budget: Budget) -> None:
        self._budget = budget
        refined = task.refined(budget)
        plant = keep_transitions(refined, ~refined.forbidden[refined.sources])
        explored = observer(plant, task.observable, "requirement", lost=plant.forbidden, budget=budget)
        seen = [event for event in plant.alphabet if event in task.observable]
        estimates = all_marked(over_alphabet(explored.automaton, seen))
        self._estimates = estimates
        self.task = Task(
            task.name,
            replace(plant, forbidden=plant.forbidden & False),
            task.controllable & task.observable,
            frozenset(plant.alphabet),
            task.nonblocking,
        )
        owners, states = flattened(explored.keys)
        self.members = np.bincount(owners, minlength=estimates.size)
        """For each state of the requirement, the number of plant states in that estimate."""
        is_unsafe = np.bincount(owners[plant.forbidden[states]], minlength=estimates.size) > 0
        self._keep(~(is_unsafe | estimates.forbidden))

    def model(self) -> Model:
        """The present round, in the form that tools take."""
        return exported(self.task, self._budget)

    def solve(self, synthesize: Callable[["ObservedTask"], Automaton]) -> Automaton:
        """Go through the rounds, and return the last answer. Afterwards `task` is that of the last round."""
        while True:
            answer = synthesize(self)
            if answer.is_empty or answer.nondeterminism is not None:
                return answer
            walk = explore_product([self.task.plant, self._estimates, answer], budget=self._budget)
            pairs = np.array(list({key[:2] for key in walk.keys}), dtype=np.intp).reshape(-1, 2)
            left = np.bincount(pairs[:, 1], minlength=self._estimates.size)
            is_whole = left == self.members
            if is_whole[left > 0].all():
                return answer
            self._keep(is_whole)

    def _keep(self, kept: np.ndarray) -> None:
        kept[kept] = reachable(keep_states(self._estimates, kept))
        self._estimates, self.members = keep_states(self._estimates, kept), self.members[kept]
        self.task = replace(self.task, requirement=self._estimates)
