"""What the plant could do under a known M and E, if the supremal supervisor took the witness's place."""

import numpy as np

from bridge.automata import explore
from bridge.problem.components import Alphabet
from bridge.problem.components.plant import PlantTransition
from bridge.search.covers.work import Meter
from bridge.search.sat.agents import DISABLED, Strategy
from bridge.search.sat.arena import REFUSED, Arena, Moves
from bridge.search.sat.multitasking import multitasking_supremal
from bridge.tools.engines.task import Task

_NAME = "W under M and E"
_UNITS_PER_STATE = 3
_UNITS_PER_SYNTHESIS = 2000


def supremal_freedom(
    arena: Arena, pair: Strategy, alphabet: Alphabet, meter: Meter
) -> tuple[frozenset[PlantTransition], list[tuple[int, int]]]:
    """The plant's transitions that stay possible, and each (memory, label) of the pair that this rests on."""

    def successors(node: int) -> Moves:
        if node == REFUSED:
            return []
        state, memory = divmod(node, pair.size)
        return [
            (label, REFUSED if target == REFUSED else target * pair.size + after)
            for label, target in arena.moves[state]
            if (after := pair[memory].get(label, memory)) != DISABLED
        ]

    explored = explore(
        _NAME,
        arena.events,
        arena.initial * pair.size,
        successors,
        marked=lambda node: node != REFUSED and arena.marked[node // pair.size],
        forbidden=lambda node: node == REFUSED,
        budget=meter.budget,
    )
    constraint, keys = alphabet.supervisor, np.array(explored.keys)
    task = Task(_NAME, explored.automaton, constraint.controllable, constraint.observable, True)
    always = [np.array(flags)[keys // pair.size] & (keys != REFUSED) for flags in arena.always]
    best = multitasking_supremal(task, always, (), meter.budget)
    loop = best.closed_loop
    meter.spent += _UNITS_PER_SYNTHESIS + _UNITS_PER_STATE * (explored.automaton.size + loop.size)
    nodes = keys[best.states]
    freedom = frozenset(
        (arena.plant_states[node // pair.size], arena.plant_events[label])
        for node, label in zip(nodes[loop.sources].tolist(), loop.labels.tolist(), strict=True)
        if label in arena.plant_events
    )
    uses = {
        (node % pair.size, label)
        for node in set(nodes.tolist())
        for label, _ in arena.moves[node // pair.size]
    }
    return freedom, sorted(uses)
