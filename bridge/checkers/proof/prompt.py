"""What `keep.prompt` demands in each state, worked out from the checker's own ordinary supervisor.

A proof gets stronger with every event that is due, so this supervisor must never allow too much.
"""

from bridge.automata import Budget
from bridge.checkers.proof.region import GameGraph, surviving
from bridge.checkers.verify.plant import TruePlant
from bridge.problem import Problem


def due_events(problem: Problem, plant: TruePlant, budget: Budget) -> dict[int, set[str]]:
    """For a state of the true plant, the events of `keep.prompt` that the ordinary supervisor allows there.

    That supervisor knows the state, and ignores `supervisor.commands`, `keep.reach` and `keep.near`.
    """
    if not problem.keep_prompt:
        return {}
    # A place is a state, or a tuple of the states that one event can lead to, which all have to be winning.
    places: list[int | tuple[int, ...]] = [tuple(plant.initial)]
    numbers = {places[0]: 0}
    graph, lost, prompt_moves = GameGraph(problem, with_reach=False), set(), []

    def step(source: int, place: int | tuple[int, ...], event: str | None) -> int:
        target = numbers.setdefault(place, len(places))
        if target == len(places):
            places.append(place)
        graph.add_step(source, target, event)
        if event not in problem.controllable:
            graph.threats.append((source, [target]))
        return target

    for number, place in enumerate(places):
        if not number % 512:
            budget.growing("the proof", len(places))
        if isinstance(place, tuple):
            graph.add_node(number, 0)
            for state in place:
                step(number, state, None)
            continue
        graph.add_node(number, plant.marked[place] | plant.view.demands_met(plant.plant_states[place]) << 1)
        if plant.unsafe[place]:
            lost.add(number)
            continue
        branches: dict[str, list[int]] = {}
        for label, state in plant.moves(place):
            branches.setdefault(plant.view.alphabet[label], []).append(state)
        for event, states in branches.items():
            target = step(number, tuple(states) if states[1:] else states[0], event)
            if event in problem.keep_prompt:
                prompt_moves.append((place, event, target))
    winning = surviving(graph, lost, budget)
    due: dict[int, set[str]] = {}
    for state, event, target in prompt_moves:
        if target in winning:
            due.setdefault(state, set()).add(event)
    return due
