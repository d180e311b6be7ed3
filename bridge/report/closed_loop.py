"""The plant under a solution, one event at a time. Only the states that are visited are built."""

from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import TypeAlias, TypeVar

from bridge.automata import Word, lifted
from bridge.automata.product import StateTuple, product_successors
from bridge.components import Components
from bridge.results.solution import Solution

State: TypeAlias = tuple[int, StateTuple]
"""The state of G, and those of CE, each MC_i, EC, SC, M, E and S."""

Node = TypeVar("Node", bound=Hashable)

_STATES_BETWEEN_CHECKS = 4096


class ClosedLoop:
    """G‖CE‖MC‖EC‖SC‖M‖E‖S. The intruder stops nothing, so it is left out, and `decode` with it."""

    def __init__(self, components: Components, solution: Solution) -> None:
        self.components = components
        self.plant = components.plant.automaton
        self.parts = (*components.protocol, solution.mask, solution.edit, solution.supervisor)
        self.initial: State = (self.plant.initial, tuple(part.initial for part in self.parts))
        self._names = components.alphabet.names
        self._supervisor_rows = lifted(solution.supervisor, self._names).rows
        decode = self._names.index(components.alphabet.decode)
        in_plant = [self.plant.label_of.get(event) for event in self._names]
        successors = product_successors(self.parts[:-1], self._names)

        # G and S may be large. The automata between them have few states together, met again and again.
        @cache
        def allowed(small: StateTuple) -> list[tuple[int, int | None, StateTuple]]:
            return [(label, in_plant[label], after) for label, after in successors(small) if label != decode]

        self._allowed = allowed

    def moves(self, state: State) -> list[tuple[str, State]]:
        """In the order of the extended alphabet."""
        place, others = state
        row, enabled = self.plant.rows[place], self._supervisor_rows[others[-1]]
        return [
            (self._names[label], (place if own is None else row[own], (*after, enabled[label])))
            for label, own, after in self._allowed(others[:-1])
            if label in enabled and (own is None or own in row)
        ]

    def is_marked(self, state: State) -> bool:
        place, others = state
        return bool(self.plant.marked[place]) and all(
            part.marked[at] for part, at in zip(self.parts, others, strict=True)
        )

    def telling_run(self) -> Word:
        """A short run to a marked state: by way of a secret state if it can, or else any other."""
        secret, plant_states = self.components.problem.secret, self.components.plant.plant_states
        detours: list[Callable[[State], bool]] = [
            lambda state: plant_states[state[0]] in secret and state[0] != self.plant.initial,
            lambda state: state[0] != self.plant.initial,
            lambda state: True,
        ]
        for is_detour in detours:
            there = self.search(self.initial, self.moves, is_detour)
            onward = there and self.search(there[1], self.moves, self.is_marked)
            if there and onward:
                return there[0] + onward[0]
        return ()

    def search(
        self,
        start: Node,
        successors: Callable[[Node], Iterable[tuple[str, Node]]],
        is_goal: Callable[[Node], bool],
    ) -> tuple[Word, Node] | None:
        """A shortest word to a goal, and that goal. Nothing further from `start` is looked at."""
        arrivals: dict[Node, tuple[Node, str] | None] = {start: None}
        pending = [start]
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
