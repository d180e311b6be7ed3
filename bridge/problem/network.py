"""A problem as a network of automata, with its sets of states given by component. No product is built."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import Automaton, over_alphabet
from bridge.problem.assembly import Condition
from bridge.problem.on_demand import Conditions, by_component
from bridge.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Network:
    """A condition names automata by their places in `automata`, and only ever names components."""

    automata: tuple[Automaton, ...]
    """The plant's components, followed by the requirements. Each has its role and its initial states."""
    component_count: int
    events: tuple[str, ...]
    """The events that the plant can do at all. One that no component knows may happen at any time."""
    starts: Conditions
    marked: Conditions
    avoided: Conditions
    secret: Conditions
    always: Sequence[Conditions]
    reach: Sequence[Conditions]
    near: Sequence[tuple[Conditions, Conditions]] | None


def network_of(problem: Problem) -> Network:
    """A plant that is one automaton, or whose states were given by number, is a single component."""
    requirements = tuple(replace(each, role="requirement") for each in problem.requirements)
    named, alphabet = by_component(problem), problem.plant.alphabet
    if named is None:
        plant, pairs = replace(problem.plant, role="plant"), problem.keep_near
        return Network(
            (plant, *requirements),
            1,
            alphabet,
            _among(plant.initial_states),
            _among(np.flatnonzero(plant.marked).tolist()),
            _among(np.flatnonzero(plant.forbidden).tolist()),
            _among(sorted(problem.secret)),
            [_among(sorted(demand.states)) for demand in problem.keep_always],
            [_among(sorted(demand.states)) for demand in problem.keep_reach],
            None if pairs is None else [(_among([true]), _among([believed])) for true, believed in pairs],
        )
    blueprint, listed = named.blueprint, set(alphabet)
    starts = blueprint.assembly.starts
    components = tuple(
        replace(
            over_alphabet(each, [event for event in each.alphabet if event in listed]),
            initial_states=tuple(sorted({state for start in starts for state in start[place]})),
            role="plant",
        )
        for place, each in enumerate(blueprint.assembly.components)
    )
    possible = {*blueprint.free, *(event for each in components for event in each.alphabet)}
    return Network(
        (*components, *requirements),
        len(components),
        tuple(event for event in alphabet if event in possible),
        starts,
        blueprint.marked,
        blueprint.avoided,
        named.secret,
        named.always,
        named.reach,
        named.near,
    )


def _among(states: Sequence[int]) -> list[Condition]:
    return [{0: states}] if states else []
