"""Safety as an inductive invariant (Constraints 11 to 14), with its clauses added on demand."""

from bridge.search import limits
from bridge.search.sat.agents import Team
from bridge.search.sat.arena import REFUSED, Graph
from bridge.search.sat.exploration import Exploration


class Invariant:
    """While `guard` holds, the team never enables an event that the graph refuses.

    Constraint 14 has nothing to say: ME, M and E mark all their states.
    """

    def __init__(self, team: Team, graph: Graph, guard: int) -> None:
        self.team, self.graph, self.guard = team, graph, guard
        self._reached: dict[int, int] = {}
        self._expanded: set[int] = set()
        # A long plant would drag all its states into the formula for one fault at its far end, which one
        # clause about the way there often settles. So the new nodes are capped.
        self._cap: float = limits.NEW_NODES
        team.formula.add([-guard, self.reached(graph.initial * team.size)])  # Constraint 11

    def reached(self, node: int) -> int:
        """The paper's r: true at least wherever the closed loop can be."""
        variable = self._reached.get(node)
        if variable is None:
            variable = self._reached[node] = self.team.formula.variable()
        return variable

    def learn(self, walk: Exploration) -> list[int]:
        """Add the clauses of the nodes that a failed candidate is the first to visit, and return those."""
        new = [node for node in walk.nodes if node not in self._expanded]
        if len(new) > self._cap:
            del new[int(self._cap) :]
            self._cap *= 1.15
            if walk.fault is not None:
                self.exclude(walk, walk.fault, [walk.fault])
        for node in new:
            self._expand(node)
        return new

    def exclude(self, walk: Exploration, entry: int, region: list[int]) -> None:
        """Forbid the candidate's way to `entry` together with its behaviour in the region."""
        uses = walk.uses_on_the_way(entry) + walk.uses(region)
        self.team.formula.add([-self.guard, *self.team.otherwise(walk.strategy, uses)])

    def is_expanded(self, node: int) -> bool:
        return node in self._expanded

    def _expand(self, node: int) -> None:
        self._expanded.add(node)
        team, reached = self.team, self.reached(node)
        state, memory = divmod(node, team.size)
        for label, target in self.graph.moves[state]:
            if target == REFUSED:
                team.formula.add([-reached, -team.enabled(memory, label)])  # Constraint 13
            else:
                team.follow(reached, label, target * team.size + memory, self.reached)  # Constraint 12
