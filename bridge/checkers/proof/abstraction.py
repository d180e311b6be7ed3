"""A few of a plant's automata as a problem of their own, for a plant too large to prove anything of whole.

Every solution of the whole problem lets the all-seeing agent win the cover game of this one. Its intruder
finds more possible, since the other components hold nothing back. An event that they share may or may not
happen, so the agent gets to choose. Fewer states are secret or avoided, and more are goals.
"""

from collections.abc import Collection, Sequence, Set
from dataclasses import replace

import numpy as np

from bridge.automata import Budget, Flags, explore_product, lifted
from bridge.problem import Demand, Problem
from bridge.problem.assembly import ComposedPlant, Condition, conditions_of


def abstraction(problem: Problem, names: Collection[str], budget: Budget) -> Problem | None:
    """Of the components and requirements with these names. None if the problem cannot be taken apart so."""
    if not isinstance(problem.plant, ComposedPlant):
        return None
    blueprint = problem.plant.blueprint
    assembly = blueprint.assembly
    places = [place for place, each in enumerate(assembly.components) if each.name in names]
    # With several starts, what the others can do might tell the agent where these began.
    if not places or len(assembly.starts) != 1:
        return None
    started = [
        replace(assembly.components[place], initial_states=tuple(sorted(assembly.starts[0][place])))
        for place in places
    ]
    explored = explore_product(started, "a part of the plant", budget=budget)
    rows = np.asarray(explored.keys).reshape(-1, len(places))

    def fitting(conditions: Sequence[Condition], *, surely: bool) -> Flags:
        flags = np.zeros(len(rows), dtype=bool)
        for condition in conditions:
            if not surely or set(condition) <= set(places):
                own = [
                    np.isin(rows[:, at], condition[place])
                    for at, place in enumerate(places)
                    if place in condition
                ]
                flags |= np.all(own, axis=0)
        return flags

    def states(chosen: Set[int], *, surely: bool) -> frozenset[int]:
        conditions = conditions_of(chosen, assembly)
        unknown: Sequence[Condition] = [] if surely else [{}]
        return frozenset(
            np.flatnonzero(fitting(unknown if conditions is None else conditions, surely=surely)).tolist()
        )

    def relaxed(demands: tuple[Demand, ...]) -> tuple[Demand, ...]:
        return tuple(Demand(each.entry, states(each.states, surely=False)) for each in demands)

    # The events that become controllable need no command, so the supervisor gets a report whenever it likes.
    tick = "tick" + "_" * max(map(len, blueprint.alphabet), default=0)
    plant = replace(
        lifted(explored.automaton, (*blueprint.alphabet, tick)),
        marked=fitting(blueprint.marked, surely=False),
        forbidden=fitting(blueprint.avoided, surely=True),
    )
    shared = {event for each in assembly.components if each.name not in names for event in each.alphabet}
    return replace(
        problem,
        plant=plant,
        secret=states(problem.secret, surely=True),
        controllable=problem.controllable | shared.intersection(blueprint.alphabet),
        requirements=tuple(each for each in problem.requirements if each.name in names),
        edit_observes=problem.observable if problem.edit_observes is None else problem.edit_observes,
        commands=None,
        heard_commands=frozenset(),
        unheard_commands=frozenset(),
        keep_reach=relaxed(problem.keep_reach),
        keep_always=relaxed(problem.keep_always),
        keep_near=None,
        # The ordinary supervisor of a part may allow what that of the whole plant forbids.
        keep_prompt=frozenset(),
    )
