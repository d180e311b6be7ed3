"""The plant G, relabelled for the mask (section III-D)."""

from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, monitored, product
from bridge.components.alphabet import Alphabet
from bridge.problem import Problem


@dataclass(frozen=True)
class WatchedPlant:
    """The relabelled plant in step with the problem's requirements. Forbidden states are to be avoided."""

    automaton: Automaton
    plant_states: list[int]
    """For each state, the state of the problem's plant."""


def relabelled(plant: Automaton, alphabet: Alphabet) -> Automaton:
    """Each transition on a maskable σ becomes two, on σ^on and σ^off."""
    label_of = {event: label for label, event in enumerate(alphabet.plant_events)}
    happened = np.array([label_of[alphabet.happened[event]] for event in plant.alphabet], dtype=np.int32)
    masked = np.array(
        [label_of.get(alphabet.masked.get(event, ""), -1) for event in plant.alphabet], np.int32
    )
    doubled = masked[plant.labels] >= 0
    return replace(
        plant,
        name="G",
        role="plant",
        alphabet=alphabet.plant_events,
        sources=np.concatenate((plant.sources, plant.sources[doubled])),
        labels=np.concatenate((happened[plant.labels], masked[plant.labels[doubled]])),
        targets=np.concatenate((plant.targets, plant.targets[doubled])),
    )


def watched_plant(problem: Problem, alphabet: Alphabet, budget: Budget = DEFAULT_BUDGET) -> WatchedPlant:
    if not problem.requirements:
        return WatchedPlant(relabelled(problem.plant, alphabet), list(range(problem.plant.size)))
    requirement = product(problem.requirements, "requirement", budget=budget)
    watched = monitored(problem.plant, requirement, "G", budget=budget)
    return WatchedPlant(relabelled(watched.automaton, alphabet), [key[0] for key in watched.keys])
