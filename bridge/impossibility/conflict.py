"""A run that shows why an agent loses: it holds out as long as it can, and the plant does its worst."""

from dataclasses import dataclass, replace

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
from bridge.components import Goal, System
from bridge.engines.builtin import losing_rounds, paired
from bridge.engines.task import Task

_ENDINGS: dict[Goal, str] = {
    "opacity": "the intruder is sure of the secret",
    "covertness": "the intruder has seen something that the plant cannot do",
    "safety": "the plant is in a state that it must avoid",
}


@dataclass(frozen=True)
class Conflict:
    run: Word
    description: str


def conflict(task: Task, system: System, plant: Automaton, budget: Budget) -> Conflict:
    """`task` is a nonblocking task on `system` that has no supervisor, and `plant` is the problem's."""
    observations, ends = _losing_play(task, _distance_from_goal(system, plant), budget)
    run = _run_with(task, observations, ends, budget)
    state = task.plant.run(run)
    broken = [ending for goal, ending in _ENDINGS.items() if system.violations[goal][state]]
    ending = " and ".join(broken) or "the plant can no longer come to rest in a marked state"
    if not run:
        return Conflict(run, f"From the very start, {ending}.")
    return Conflict(
        run, f"This is the best attempt: the agent holds out as long as it can, yet at the end {ending}."
    )


def _distance_from_goal(system: System, plant: Automaton) -> NDArray[np.integer]:
    """For each state of the system, how poor an attempt it is. A clumsy lie is a little worse than a leak."""
    safe = keep_transitions(plant, ~plant.forbidden[plant.sources])
    distance = distances(plant.marked & ~plant.forbidden, safe.targets, safe.sources)
    distance[distance == UNREACHED] = plant.size
    return 2 * distance[system.plant_states] + system.violations["covertness"]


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
