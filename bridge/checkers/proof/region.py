"""The one fixpoint behind every proof: the positions that a solution might still come to.

It is the supremal controllable and nonblocking behaviour of Ramadge and Wonham (1987), with several markings
as in the multitasking control of Queiroz, Cury and Wonham (2005).
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic

import numpy as np

from bridge.automata import Budget
from bridge.automata.graph import distinct, spread
from bridge.checkers.proof.walk import Item, Walk
from bridge.problem import Problem


class GameGraph(Generic[Item]):
    """A game that is built while it is walked. A position is what the agent knows.

    A node is a position together with one state that the system may be in there. The agent chooses for a
    whole position, but the goals have to stay within reach of each of its nodes.
    """

    def __init__(
        self, problem: Problem, budget: Budget, start: Item, goals_of: Callable[[Item], Sequence[int]]
    ) -> None:
        """`goals_of` gives the goals that each node of a position meets, as bits.

        Bit 0 is for marked. Then come the entries of `keep.always`, and then those of `keep.reach`.
        """
        self._problem, self._budget, self._goals_of = problem, budget, goals_of
        self._sources: list[int] = []
        self._targets: list[int] = []
        self._doing: dict[str | None, list[int]] = {event: [] for event in problem.keep_events}
        """For each event of `keep.events`, the numbers of the steps in which it happens."""
        self._walk = Walk([start], budget, self._sources)
        self._goals = list(goals_of(start))
        self._firsts = [0, len(self._goals)]
        """The number of the first node of each position."""
        self._threats: list[tuple[int, list[int]]] = []

    def __iter__(self) -> Iterator[tuple[int, Item]]:
        return enumerate(self._walk)

    def add_move(
        self, source: int, after: Item, event: str | None, steps: Iterable[tuple[int, int]] = ((0, 0),)
    ) -> int:
        """Each step joins a node of the source to one of the next position, whose number is returned."""
        firsts, target = self._firsts, self._walk.number(after)
        if target + 1 == len(firsts):
            self._goals += self._goals_of(after)
            firsts.append(len(self._goals))
        for place, arrival in steps:
            if event in self._doing:
                self._doing[event].append(len(self._sources))
            self._sources.append(firsts[source] + place)
            self._targets.append(firsts[target] + arrival)
        return target

    def force(self, source: int, choices: list[int]) -> None:
        """The agent must be able to go on to one of these positions. With no choice, it has lost."""
        self._threats.append((source, choices))

    def winning(self, *, with_reach: bool = True) -> dict[int, Item]:
        """The positions that can be held and reached, and that can reach every goal, by number.

        There are none if the start is not among them, or if none meets some entry of `keep.reach`.
        """
        positions, always = self._walk.items, 1 + len(self._problem.keep_always)
        owners = np.repeat(np.arange(len(positions)), np.diff(self._firsts))
        goals = [
            np.array([bits >> at & 1 for bits in self._goals]) > 0
            for at in range(always + len(self._problem.keep_reach) * with_reach)
        ]
        sources, targets, *event_steps = (
            np.array(each, dtype=np.int64) for each in (self._sources, self._targets, *self._doing.values())
        )
        choices_left = [len(choices) for _, choices in self._threats]
        answering: list[list[int]] = [[] for _ in positions]
        for threat, (_, choices) in enumerate(self._threats):
            for choice in choices:
                answering[choice].append(threat)
        alive = [True] * len(positions)
        doomed = [position for position, choices in self._threats if not choices]
        while True:
            self._budget.check_time()
            for position in doomed:
                if alive[position]:
                    alive[position] = False
                    for threat in answering[position]:
                        choices_left[threat] -= 1
                        if not choices_left[threat]:
                            doomed.append(self._threats[threat][0])
            if not alive[0]:
                return {}
            living = np.array(alive)[owners]
            inside = living[sources] & living[targets]
            before_events = [
                np.isin(np.arange(len(owners)), sources[own[inside[own]]]) for own in event_steps
            ]
            hopeful = spread(owners == 0, sources[inside], targets[inside])
            for goal in (*goals[:always], *before_events):
                hopeful = hopeful & spread(goal & living, targets[inside], sources[inside])
            doomed = distinct(owners[living & ~hopeful]).tolist()
            if not doomed:
                is_met = all((goal & living).any() for goal in goals[always:])
                return {at: position for at, position in enumerate(positions) if alive[at] and is_met}
