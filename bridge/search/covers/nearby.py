"""The events near the secret. Lies that stay among them are few, and make a small game."""

import numpy as np

from bridge.automata import Automaton
from bridge.automata.graph import UNREACHED, distances, distinct
from bridge.problem.assembly import ComposedPlant, conditions_of
from bridge.search.game.rules import Rules


def events_near_secret(rules: Rules, radius: int) -> int:
    """The bits of the events that move a component within `radius` transitions of its secret states.

    For example, at a radius of 1 these are the doors of a secret room, and at 2 also those of its neighbours.
    """
    near = 0
    for automaton, secret in _holders(rules):
        seeds, sources, targets = (
            np.isin(np.arange(automaton.size), secret),
            automaton.sources,
            automaton.targets,
        )
        away = distances(seeds, np.concatenate((sources, targets)), np.concatenate((targets, sources)))
        is_near = (away != UNREACHED) & (away <= radius)
        for label in distinct(automaton.labels[is_near[sources] & is_near[targets]]).tolist():
            if (event := automaton.alphabet[label]) in rules.plant.label_of:
                near |= 1 << rules.plant.label_of[event]
    return near


def _holders(rules: Rules) -> list[tuple[Automaton, list[int]]]:
    """Each component that holds a secret, with its states that belong to the secret."""
    problem = rules.components.problem
    if isinstance(problem.plant, ComposedPlant):
        conditions = conditions_of(problem.secret, problem.plant.blueprint.assembly)
        if conditions is not None:
            return [(problem.parts[place], list(own)) for each in conditions for place, own in each.items()]
    return [(problem.plant, sorted(problem.secret))]
