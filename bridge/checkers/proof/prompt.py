"""What `keep.prompt` demands in each state, worked out from the checker's own ordinary supervisor.

A proof gets stronger with every event that is due, so this supervisor must never allow too much.
"""

from typing import TypeAlias

from bridge.automata import Budget
from bridge.checkers.proof.region import GameGraph
from bridge.checkers.verify.plant import TruePlant
from bridge.problem import Problem

_Place: TypeAlias = int | tuple[int, ...]
"""A state, or the states that one event can lead to, which then all have to be winning."""


def due_events(problem: Problem, plant: TruePlant, budget: Budget) -> dict[int, set[str]]:
    """For a state of the true plant, the events of `keep.prompt` that the ordinary supervisor allows there.

    That supervisor knows the state, and ignores `supervisor.commands`, `keep.reach` and `keep.near`.
    """
    if not problem.keep_prompt:
        return {}

    def goals_of(place: _Place) -> list[int]:
        if isinstance(place, tuple):
            return [0]
        return [plant.marked[place] | plant.view.demands_met(plant.plant_states[place]) << 1]

    graph = GameGraph[_Place](problem, budget, tuple(plant.initial), goals_of)
    prompt_moves = []
    for number, place in graph:
        if isinstance(place, tuple):
            for state in place:
                graph.force(number, [graph.add_move(number, state, None)])
        elif plant.unsafe[place]:
            graph.force(number, [])
        else:
            branches: dict[str, list[int]] = {}
            for label, state in plant.moves(place):
                branches.setdefault(plant.view.alphabet[label], []).append(state)
            for event, states in branches.items():
                target = graph.add_move(number, after := tuple(states) if states[1:] else states[0], event)
                if event not in problem.controllable:
                    graph.force(number, [target])
                if event in problem.keep_prompt:
                    prompt_moves.append((place, event, after))
    winning = set(graph.winning(with_reach=False).values())
    due: dict[int, set[str]] = {}
    for state, event, after in prompt_moves:
        if after in winning:
            due.setdefault(state, set()).add(event)
    return due
