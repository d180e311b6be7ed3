"""A problem as a network of automata, with its sets of states given by component. No product is built."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import Automaton, Budget, explore_product, lifted, over_alphabet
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


class Part:
    """The product of some of a network's components, in which the other components hold nothing back."""

    def __init__(
        self, network: Network, places: Sequence[int], events: Sequence[str], budget: Budget
    ) -> None:
        """The product is over `events`. Each of those that none of these components knows is a self-loop."""
        self.places = tuple(places)
        anything = lifted(Automaton.from_numbers("", (), 1, (), (), ()), events)
        members = [network.automata[place] for place in places] or [anything]
        own = [event for event in events if any(event in each.label_of for each in members)]
        explored = explore_product(members, "the inside of the plant", alphabet=own, budget=budget)
        self.rows: list[tuple[int, ...]] = [tuple(map(int, key))[: len(places)] for key in explored.keys]
        """For each state of the product, the state of each of these components."""
        states = range(len(self.rows))
        surely_avoided = [each for each in network.avoided if set(each) <= set(places)]
        self.automaton = replace(
            over_alphabet(lifted(explored.automaton, events), events),
            role="plant",
            initial_states=tuple(sorted(self.fitting(network.starts))),
            marked=np.isin(states, list(self.fitting(network.marked))),
            forbidden=np.isin(states, list(self.fitting(surely_avoided))),
        )

    def fitting(self, conditions: Conditions) -> frozenset[int]:
        """The states that fit one of the conditions, if the other components are as it asks."""
        found: set[int] = set()
        for condition in conditions:
            tests = [
                (at, set(condition[place])) for at, place in enumerate(self.places) if place in condition
            ]
            found.update(
                state for state, row in enumerate(self.rows) if all(row[at] in among for at, among in tests)
            )
        return frozenset(found)

    def near_pairs(self, network: Network) -> frozenset[tuple[int, int]] | None:
        """`keep.near` as pairs of these states, under the same assumption."""
        if network.near is None:
            return None
        sides = [(self.fitting(true), self.fitting(believed)) for true, believed in network.near]
        return frozenset((true, each) for trues, beliefs in sides for true in trues for each in beliefs)
