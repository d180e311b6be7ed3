"""Reachability by a ranking function, as in bounded synthesis (Finkbeiner and Schewe, 2013).

It stands in place of Constraints 15 to 18. Let d(q) be the fewest plant events from q to a goal in the arena.
`near(x, s)` says that a goal is within d + s plant events of node x, and needs an enabled transition of lower
rank. Each step spends some of the slack s or brings the goal nearer, so ranks cannot support each other in a
circle. A large enough slack admits every path.
"""

from collections.abc import Callable, Iterator
from functools import partial

from bridge.search import limits
from bridge.search.sat.agents import DISABLED, Strategy, Team
from bridge.search.sat.arena import Arena


class Ranking:
    def __init__(
        self, team: Team, arena: Arena, distance: dict[int, int], is_goal: Callable[[int], bool]
    ) -> None:
        self._team, self._arena, self.distance, self._is_goal = team, arena, distance, is_goal
        self._variables: dict[tuple[int, int], int] = {}
        self._expanded: set[tuple[int, int]] = set()
        self._layers: dict[int, Callable[[int], int]] = {}

    def near(self, node: int, slack: int) -> int:
        formula, state = self._team.formula, node // self._team.size
        if self._is_goal(state):
            return formula.true
        if state not in self.distance:
            return -formula.true
        if (node, slack) not in self._variables:
            self._variables[node, slack] = formula.variable()
        return self._variables[node, slack]

    def learn(self, strategy: Strategy, starts: list[int], slack: int) -> None:
        """Add the clauses of the ranks that a failed candidate may have leant on."""
        size = self._team.size
        pending = [(node, slack) for node in starts]
        seen, added = set(pending), 0
        for node, left in pending:
            state, memory = divmod(node, size)
            if self._is_goal(state) or state not in self.distance:
                continue
            if (node, left) not in self._expanded:
                self._expand(node, left)
                added += 1
                if added == limits.NEW_RANKS:
                    break
            for label, target, rest in self.options(state, left):
                after = strategy[memory].get(label, memory)
                if after != DISABLED and (following := (target * size + after, rest)) not in seen:
                    seen.add(following)
                    pending.append(following)
        self._team.formula.meter.charge("ranked state", len(seen))

    def options(self, state: int, slack: int) -> Iterator[tuple[int, int, int]]:
        """(label, target, the slack that is left) for each move that can keep the ranking."""
        distance = self.distance
        for label, target in self._arena.moves[state]:
            if target in distance:
                rest = slack + distance[state] - distance[target] - (label in self._arena.plant_events)
                if rest >= 0:
                    yield label, target, rest

    def _expand(self, node: int, slack: int) -> None:
        self._expanded.add((node, slack))
        team, formula, ranked = self._team, self._team.formula, self.near(node, slack)
        state, memory = divmod(node, team.size)
        options = list(self.options(state, slack))
        taken = [ranked] if len(options) == 1 else [formula.variable() for _ in options]
        if len(options) != 1:
            formula.add([-ranked, *taken])
        for step, (label, target, rest) in zip(taken, options, strict=True):
            formula.add([-step, team.enabled(memory, label)])
            layer = self._layers.setdefault(rest, partial(self.near, slack=rest))
            team.follow(step, label, target * team.size + memory, layer)
