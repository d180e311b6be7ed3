"""Synthesis with [keep]: multitasking nonblocking control (Queiroz, Cury and Wonham, 2005)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import Automaton, Budget, Flags
from bridge.automata.graph import Integers
from bridge.problem.components import Components
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.task import Task


@dataclass(frozen=True)
class Winning:
    closed_loop: Automaton
    """Empty if there is no supervisor."""
    states: Integers
    """For each of its states, that of the task's plant."""


def demand_flags(components: Components, plant_states: Integers) -> list[Flags]:
    """For each entry of `keep.always` and then of `keep.reach`, which of these states fit it."""
    problem = components.problem
    count = len(problem.keep_always) + len(problem.keep_reach)
    met = [components.plant.view.demands_met(state) for state in plant_states.tolist()] if count else []
    return [np.array([bits >> place & 1 for bits in met], dtype=bool) for place in range(count)]


def multitasking_supremal(
    task: Task, always: Sequence[Flags], reach: Sequence[Flags], budget: Budget
) -> Winning:
    """The synthesis is repeated with each of `always` as the marking, until nothing changes."""
    markings = [task.plant.marked, *always]
    loop, states = task.plant, np.arange(task.plant.size)
    turn = settled = 0
    while settled < len(markings) and not loop.is_empty:
        marked = markings[turn % len(markings)][states]
        best = supremal(replace(task, plant=replace(loop, marked=marked)), budget)
        is_same = turn > 0 and len(np.unique(best.plant_states)) == loop.size
        if not is_same:
            loop, states = best.closed_loop, states[best.plant_states]
        turn, settled = turn + 1, settled + 1 if is_same else 1
    if not all(flags[states].any() for flags in reach):
        return Winning(Automaton.empty(loop.name, loop.alphabet), states[:0])
    return Winning(replace(loop, marked=task.plant.marked[states]), states)
