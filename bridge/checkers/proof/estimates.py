"""The game without the intruder, in which the agent is a supervisor under partial observation.

The agent is told of every event but those that nobody sees or controls, and disables events one by one.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple, TypeAlias

from bridge.automata import Budget
from bridge.checkers.proof.prompt import due_events
from bridge.checkers.proof.region import GameGraph
from bridge.checkers.proof.walk import Walk
from bridge.checkers.verify.plant import TruePlant
from bridge.problem import Problem, plant_view

Estimate: TypeAlias = tuple[int, ...]
"""The states of the true plant that fit what the agent has been told."""


class Move(NamedTuple):
    event: str | None
    """None stands for sending a command."""
    is_forced: bool
    after: Estimate
    steps: list[tuple[int, int]]
    """Each step is a place in the estimate before the move, and a place in the one after it."""


class Estimates:
    """`winning` is empty if no supervisor meets the goals, whatever the intruder sees."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self.view = problem, budget, plant_view(problem)
        self.plant = TruePlant(problem, self.view)
        noticed = problem.observable | problem.controllable | problem.intruder_observes
        self.silent = set(self.view.alphabet) - noticed
        commands = problem.commands
        self._in_no_command = set() if commands is None else problem.controllable.difference(*commands)
        self._due = due_events(problem, self.plant, budget)
        self.moves, self._demands_met = cache(self._moves), cache(self.view.demands_met)
        self.initial = self._closure(self.plant.initial)
        self.winning = self._winning()

    def due(self, states: Estimate) -> set[str]:
        """The agent cannot tell these states apart, so it has to allow what is due in any of them."""
        return {event for state in states for event in self._due.get(state, ())}

    def goals(self, states: Estimate, *, may_rest: bool = True) -> list[int]:
        plant = self.plant
        return [
            (plant.marked[each] and may_rest) | self._demands_met(plant.plant_states[each]) << 1
            for each in states
        ]

    def _winning(self) -> set[Estimate]:
        graph = GameGraph(self.problem, self.budget, self.initial, self.goals)
        for number, states in graph:
            # Looking one forced move ahead saves exploring what lies behind a position that is lost anyway.
            forced = [state for move in self.moves(states) if move.is_forced for state in move.after]
            is_unsafe = any(self.plant.unsafe[state] for state in (*states, *forced))
            if is_unsafe or self.due(states) & self._in_no_command:
                graph.force(number, [])
                continue
            for event, is_forced, after, steps in self.moves(states):
                target = graph.add_move(number, after, event, steps)
                if is_forced:
                    graph.force(number, [target])
        return set(graph.winning().values())

    def _moves(self, states: Estimate) -> list[Move]:
        steps: dict[str, list[tuple[int, int]]] = {}
        for place, state in enumerate(states):
            for event, target in self._events_at(state):
                if event not in self._in_no_command:
                    steps.setdefault(event, []).append((place, target))
        moves, due = [], self.due(states)
        for event, own in steps.items():
            after = states if event in self.silent else self._closure(target for _, target in own)
            is_forced = event not in self.problem.controllable or event in due
            places = {state: place for place, state in enumerate(after)}
            moves.append(Move(event, is_forced, after, [(place, places[target]) for place, target in own]))
        return moves

    def _closure(self, arrivals: Iterable[int]) -> Estimate:
        walk = Walk(arrivals, self.budget)
        for state in walk if self.silent else ():
            for event, target in self._events_at(state):
                if event in self.silent:
                    walk.number(target)
        return tuple(sorted(walk.items))

    def _events_at(self, state: int) -> list[tuple[str, int]]:
        moves = () if self.plant.unsafe[state] else self.plant.moves(state)
        return [(self.view.alphabet[label], target) for label, target in moves]
