"""The plant under a solution, one event at a time. Only the states that are visited are built."""

from collections.abc import Callable, Hashable, Iterable
from itertools import product
from typing import TypeVar

from bridge.automata import Word
from bridge.output.report.story import Story, components_of, tell
from bridge.problem import Problem
from bridge.problem.components.composition import OnDemandSystem, State
from bridge.problem.results.solution import Solution

Node = TypeVar("Node", bound=Hashable)

_STATES_BETWEEN_CHECKS = 4096


class LoopStepper:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.components = components = components_of(problem, solution.commands)
        self.agents = (solution.mask, solution.edit, solution.supervisor)
        self.system = OnDemandSystem(components, components.intruder, self.agents)

    def moves(self, state: State) -> list[tuple[str, State]]:
        """In the order of the extended alphabet."""
        names = self.components.alphabet.names
        return [(names[label], after) for label, after in sorted(self.system.successors(state))]

    def prompt_moves(self, state: State) -> list[tuple[str, State]]:
        """The moves when each command is sent at once, as an installed controller sends it."""
        moves, alphabet = self.moves(state), self.components.alphabet
        return [move for move in moves if alphabet[move[0]].kind == "command"] or moves

    def is_done(self, state: State) -> bool:
        """Whether it is marked, whatever the intruder thinks."""
        place, _, phase, memories = state
        return self.system.is_marked((place, self.components.intruder.initial, phase, memories))

    def telling_story(self) -> Story:
        """A short run to a marked state: by way of a secret state if it can, or else any other."""
        plant = self.components.plant
        detours: list[Callable[[State], bool]] = [
            lambda state: (
                plant.view.is_secret(plant.plant_states[state[0]]) and state[0] not in plant.initial
            ),
            lambda state: state[0] not in plant.initial,
            lambda state: True,
        ]
        for is_detour, moves in product(detours, (self.prompt_moves, self.moves)):
            there = self.search(self.system.initial, moves, is_detour)
            onward = there and self.search([there[1]], moves, self.is_done)
            if there and onward:
                return tell(self.components, there[0] + onward[0], end=onward[1][0])
        return tell(self.components, ())

    def search(
        self,
        starts: Iterable[Node],
        successors: Callable[[Node], Iterable[tuple[str, Node]]],
        is_goal: Callable[[Node], bool],
    ) -> tuple[Word, Node] | None:
        """A shortest word to a goal, and that goal. Nothing further from the starts is looked at."""
        arrivals: dict[Node, tuple[Node, str] | None] = dict.fromkeys(starts)
        pending = list(arrivals)
        for count, goal in enumerate(pending, 1):
            if is_goal(goal):
                word, node = [], goal
                while (arrival := arrivals[node]) is not None:
                    node, event = arrival
                    word.append(event)
                return tuple(reversed(word)), goal
            if not count % _STATES_BETWEEN_CHECKS:
                self.components.budget.growing("the closed loop", len(pending))
            for event, successor in successors(goal):
                if successor not in arrivals:
                    arrivals[successor] = (goal, event)
                    pending.append(successor)
        return None
