"""The all-seeing agent on the system with every command, as a task for the builtin engine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import Automaton, Budget, Flags
from bridge.automata.graph import Integers, distinct
from bridge.problem.components import Components, System
from bridge.search.game.rules import Goal
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.task import Task


@dataclass(frozen=True)
class Winning:
    closed_loop: Automaton
    """Empty if there is no supervisor."""
    states: Integers
    """For each of its states, that of the task's plant."""


def goal_flags(components: Components, system: System, goal: Goal) -> Flags:
    """The states of the system that meet a goal. Nobody can disable the plant's events in it."""
    plant, alphabet = system.automaton, components.alphabet
    if goal.key == "plant.marked":
        return plant.marked
    if goal.key == "keep.events":
        names = [each[goal.entry] for each in (alphabet.happened, alphabet.masked) if goal.entry in each]
        return enabling(plant, plant.event_flags(names))
    states, places = np.unique(system.plant_states, return_inverse=True)
    met = components.plant.view.demands_met
    return np.array([met(state) >> goal.place & 1 for state in states.tolist()], dtype=bool)[places]


def multitasking_supremal(
    task: Task,
    always: Sequence[Flags],
    reach: Sequence[Flags],
    budget: Budget,
    urgency: tuple[Flags, Flags] | None = None,
) -> Winning:
    """The engine's synthesis is repeated with each of `always` as the marking, until nothing changes.

    `urgency` flags the states in which some command must stay enabled, and the events that are commands.
    """
    markings = [task.plant.marked, *always] * (1 if urgency is None or not urgency[0].any() else 2)
    loop, states = task.plant, np.arange(task.plant.size)
    turn = settled = 0
    while settled < len(markings) and not loop.is_empty:
        plant = replace(loop, marked=markings[turn % len(markings)][states])
        if urgency is not None:
            plant = replace(
                plant, forbidden=plant.forbidden | urgency[0][states] & ~enabling(plant, urgency[1])
            )
        best = supremal(replace(task, plant=plant), budget)
        is_same = turn > 0 and len(distinct(best.plant_states)) == loop.size
        if not is_same:
            loop, states = best.closed_loop, states[best.plant_states]
        turn, settled = turn + 1, settled + 1 if is_same else 1
    if not all(flags[states].any() for flags in reach):
        return Winning(Automaton.empty(loop.name, loop.alphabet), states[:0])
    return Winning(replace(loop, marked=task.plant.marked[states]), states)


def enabling(automaton: Automaton, events: Flags) -> Flags:
    """The states that have a transition with one of the flagged events."""
    return np.bincount(automaton.sources[events[automaton.labels]], minlength=automaton.size) > 0
