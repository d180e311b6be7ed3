"""Why the all-seeing agent loses on P: it holds out as long as it can, and the plant does its worst."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bridge.automata import (
    Automaton,
    Budget,
    Flags,
    Word,
    explore,
    keep_transitions,
    observer,
    shortest_path,
    shortest_word,
)
from bridge.automata.graph import UNREACHED, distances, spread
from bridge.automata.observer import flattened
from bridge.problem.components import System
from bridge.tools.engines.builtin import losing_rounds, paired
from bridge.tools.engines.task import Task

_RECKLESS = 1 << 40


def losing_run(task: Task, system: System, budget: Budget) -> Word:
    """`task` is a nonblocking task on `system` that has no supervisor."""
    observations, ends = _losing_play(task, _poorness(task, system), budget)
    return _run_with(task, observations, ends, budget)


def _poorness(task: Task, system: System) -> NDArray[np.integer]:
    """How poor an attempt each state is. One that breaks a requirement shows nothing of the real conflict."""
    plant = task.plant
    forced = ~plant.event_flags(task.controllable)[plant.labels]
    reckless = spread(system.violations["safety"], plant.targets[forced], plant.sources[forced])
    # Nothing is built past a bad state, so the distance to a goal is taken among the plant's own states.
    states, size = system.plant_states, int(system.plant_states.max()) + 1
    goals = np.bincount(states[plant.marked], minlength=size) > 0
    distance = distances(goals, states[plant.targets], states[plant.sources])
    distance[distance == UNREACHED] = size
    return _RECKLESS * reckless + 2 * distance[states] + system.violations["covertness"]


def _losing_play(task: Task, distance: NDArray[np.integer], budget: Budget) -> tuple[list[int], Flags]:
    """The observations of the play, and the plant states in which it can end."""
    plant = task.plant
    observable, unstoppable = plant.event_flags(task.observable), ~plant.event_flags(task.controllable)
    explored = observer(plant, task.observable, budget=budget)
    estimate_of, state_of = flattened(explored.keys)
    pairs = paired(plant, observable, explored.automaton, estimate_of, state_of)
    size = explored.automaton.size
    estimates = replace(
        explored.automaton, forbidden=np.bincount(estimate_of[plant.forbidden[state_of]], minlength=size) > 0
    )

    # The round in which each estimate is dropped, and in which each pair is found blocking.
    dropped, blocked = np.full(size, -1), np.full(pairs.size, -1)
    for number, (lost, blocking) in enumerate(losing_rounds(estimates, unstoppable, pairs, estimate_of)):
        budget.check_time()
        dropped[lost & (dropped < 0)] = number
        blocked[blocking] = number

    forced = keep_transitions(estimates, unstoppable[estimates.labels])
    observations: list[int] = []
    estimate = estimates.initial
    while True:
        budget.check_time()
        number = dropped[estimate]
        causes = (
            np.bincount(estimate_of[blocked == number], minlength=size) > 0 if number else estimates.forbidden
        )
        for step in shortest_path(forced, causes, estimate) or ():
            observations.append(int(forced.labels[step]))
            estimate = int(forced.targets[step])
        if not number:
            return observations, plant.forbidden
        stuck = int(np.flatnonzero((estimate_of == estimate) & (blocked == number))[0])
        way_out = _best_way_out(pairs, dropped[estimate_of], distance[state_of], stuck)
        if way_out is None:
            return observations, np.arange(plant.size) == state_of[stuck]
        labels, pair = way_out
        observations += [label for label in labels if observable[label]]
        estimate = int(estimate_of[pair])


def _best_way_out(
    pairs: Automaton, dropped: NDArray[np.integer], distance: NDArray[np.integer], stuck: int
) -> tuple[list[int], int] | None:
    """The way from a blocking pair to one dropped before it: the last dropped, and nearest the goal."""
    earlier = (dropped >= 0) & (dropped < dropped[stuck])
    onward = keep_transitions(pairs, ~earlier[pairs.sources])
    exits = earlier & spread(np.arange(pairs.size) == stuck, onward.sources, onward.targets)
    if not exits.any():
        return None
    if (exits & (distance < _RECKLESS)).any():
        exits &= distance < _RECKLESS
    exits &= dropped == dropped[exits].max()
    exits &= distance == distance[exits].min()
    path = shortest_path(onward, exits, stuck) or []
    return onward.labels[path].tolist(), int(onward.targets[path[-1]])


def _run_with(task: Task, observations: list[int], ends: Flags, budget: Budget) -> Word:
    plant = task.plant
    observable = plant.event_flags(task.observable)

    def successors(key: tuple[int, int]) -> list[tuple[int, tuple[int, int]]]:
        state, seen = key
        moves = slice(plant.offsets[state], plant.offsets[state + 1])
        return [
            (label, (target, seen + int(observable[label])))
            for label, target in zip(plant.labels[moves].tolist(), plant.targets[moves].tolist(), strict=True)
            if not observable[label] or observations[seen : seen + 1] == [label]
        ]

    runs = explore(
        "the conflict",
        plant.alphabet,
        (plant.initial, 0),
        successors,
        marked=lambda key: key[1] == len(observations) and bool(ends[key[0]]),
        budget=budget,
    ).automaton
    return shortest_word(runs, runs.marked) or ()
