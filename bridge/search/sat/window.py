"""Faults far from the start of a long plant.

On its way to a marked state a solution comes by each smaller distance from it. So the solver can be made to
get through the stretch before a fault, from some node at the head of that stretch, without the clauses of all
that lies between. The clauses added here follow from nonblocking, and exclude no solution.
"""

from itertools import islice

from bridge.search.sat.arena import Arena
from bridge.search.sat.exploration import Exploration
from bridge.search.sat.invariant import Invariant

_STRETCH = 12
"""In plant events."""
_MOST_NODES = 4000
_MOST_LINKS = 20


class WindowLemmas:
    def __init__(self, arena: Arena, safety: Invariant) -> None:
        self._distance, self._safety = arena.to_marked, safety
        self._entered: dict[int, int] = {}
        """For the distance at the head of each stretch: some node there is reached."""

    def learn(self, walk: Exploration) -> list[int]:
        """Bring the stretch before the walk's fault into the formula, and return the new nodes."""
        distance, safety, team = self._distance, self._safety, self._safety.team
        if walk.fault is None or len(walk.nodes) < 10 * _STRETCH:
            return []
        # Rounded down, so that neighbouring faults share a stretch.
        foot = distance[walk.fault // team.size] // (_STRETCH // 2) * (_STRETCH // 2)
        head = foot + _STRETCH
        far = list(
            islice(
                (node for node in walk.nodes if distance[node // team.size] > head + _STRETCH), _MOST_LINKS
            )
        )
        if not far:
            return []
        new = []
        if head not in self._entered:
            entered = self._entered[head] = team.formula.variable()
            states = [state for state, own in distance.items() if foot <= own <= head]
            if len(states) * team.size <= _MOST_NODES:
                nodes = [state * team.size + memory for state in states for memory in range(team.size)]
                heads = [safety.reached(node) for node in nodes if distance[node // team.size] == head]
                team.formula.add([-entered, *heads])
                new = safety.expand(nodes)
        for node in far:
            team.formula.add([-safety.reached(node), self._entered[head]])
        return new
