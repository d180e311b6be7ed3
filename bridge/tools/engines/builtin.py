"""Our own supremal controllable and normal synthesis.

A normal supervisor treats alike all words that look alike, so it keeps or drops whole estimates. We pair
each plant state with the estimate held there, and drop estimates until none is illegal, none can be forced
into a dropped one and, if asked, none holds a state that cannot reach a marked one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bridge.automata import (
    DEFAULT_BUDGET,
    Automaton,
    Budget,
    Flags,
    all_marked,
    keep_states,
    minimize,
    numbered,
    observer,
    reachable,
)
from bridge.automata.graph import leaving, spread
from bridge.automata.observer import flattened
from bridge.tools.engines.task import Task


@dataclass(frozen=True)
class Supremal:
    """The closed loop, empty if there is no supervisor, and what each of its states stands for."""

    closed_loop: Automaton
    plant_states: NDArray[np.integer]
    """For each state of the closed loop, the state of `Task.refined`."""
    observations: Automaton
    """The observer of the closed loop."""

    def policy(self, budget: Budget = DEFAULT_BUDGET) -> Automaton:
        """The same as `Task.policy`, without building the observer again."""
        smallest = minimize(all_marked(self.observations), budget=budget)
        return replace(smallest, name="supervisor", role="supervisor")


def supremal(task: Task, budget: Budget = DEFAULT_BUDGET) -> Supremal:
    plant = task.refined(budget)
    observable = plant.event_flags(task.observable)
    # Under normality an unobservable event cannot be disabled, controllable or not.
    unstoppable = ~(plant.event_flags(task.controllable) & observable)

    # Where a supervisor that knew the state would lose, ours loses too: the observer can stop there.
    lost = _losing(plant, unstoppable, plant, np.arange(plant.size), task.nonblocking, budget)
    if plant.is_empty or lost[plant.initial]:
        nothing = Automaton.empty(task.name, plant.alphabet)
        return Supremal(nothing, np.zeros(0, dtype=np.int64), nothing)
    if observable.all():
        estimates = pairs = plant
        estimate_of = state_of = np.arange(plant.size)
    else:
        explored = observer(plant, task.observable, f"the observer of {task.name}", lost=lost, budget=budget)
        estimates = explored.automaton
        estimate_of, state_of = flattened(explored.keys)
        budget.check_size(f"the closed loop of {task.name}", len(state_of))
        pairs = paired(plant, observable, estimates, estimate_of, state_of)
        lost = _losing(estimates, unstoppable, pairs, estimate_of, task.nonblocking, budget)

    kept = ~lost
    kept[kept] = reachable(keep_states(estimates, kept))
    closed_loop = numbered(keep_states(pairs, kept[estimate_of]))
    return Supremal(
        replace(closed_loop, name=task.name, role="supervisor"),
        state_of[kept[estimate_of]],
        keep_states(estimates, kept),
    )


def _losing(
    estimates: Automaton,
    unstoppable: Flags,
    pairs: Automaton,
    estimate_of: NDArray[np.integer],
    nonblocking: bool,
    budget: Budget,
) -> Flags:
    """The least set of estimates that has to be dropped."""
    rounds = losing_rounds(estimates, unstoppable, pairs, estimate_of)
    lost, _ = next(rounds)
    if nonblocking:
        for more, _ in rounds:
            budget.check_time()
            lost = more
    return lost


def losing_rounds(
    estimates: Automaton, unstoppable: Flags, pairs: Automaton, estimate_of: NDArray[np.integer]
) -> Iterator[tuple[Flags, Flags]]:
    """After each round, the estimates dropped so far, and the blocking pairs that began the round.

    The first round is for safety alone.
    """
    forced = unstoppable[estimates.labels]
    forced_from, forced_to = estimates.sources[forced], estimates.targets[forced]
    seeds, blocking = estimates.forbidden, np.zeros(pairs.size, dtype=bool)
    while True:
        lost = spread(seeds, forced_to, forced_from)
        yield lost, blocking
        alive = ~lost[estimate_of]
        usable = alive[pairs.sources] & alive[pairs.targets]
        blocking = alive & ~spread(pairs.marked & alive, pairs.targets[usable], pairs.sources[usable])
        if not blocking.any():
            return
        seeds = lost.copy()
        seeds[estimate_of[blocking]] = True


def paired(
    plant: Automaton,
    observable: Flags,
    estimates: Automaton,
    estimate_of: NDArray[np.integer],
    state_of: NDArray[np.integer],
) -> Automaton:
    """The plant in step with its observer. Both lookups are binary searches in arrays that come sorted."""
    sources, transitions = leaving(plant, state_of)
    labels = plant.labels[transitions]
    next_estimates = estimate_of[sources]
    seen = observable[labels]
    width = np.int64(len(plant.alphabet))
    observer_moves = estimates.sources * width + estimates.labels
    found = np.searchsorted(observer_moves, next_estimates[seen] * width + labels[seen])
    next_estimates[seen] = estimates.targets[found]

    inside = ~estimates.forbidden[next_estimates]
    pair_codes = estimate_of * plant.size + state_of
    targets = np.searchsorted(pair_codes, (next_estimates * plant.size + plant.targets[transitions])[inside])
    return Automaton.from_numbers(
        plant.name,
        plant.alphabet,
        len(state_of),
        sources[inside],
        labels[inside],
        targets,
        initial=[int(np.searchsorted(pair_codes, plant.initial))],
        marked=plant.marked[state_of],
    )
