"""The order of the variables, which decides how large the diagrams get.

Variables that events tie together should stand near one another. The measure of an order is its weighted
span: the sum, over the groups of such variables, of the distance from the first to the last. Two orders
compete. One comes from merging the most tightly tied clusters, and suits plants that are built of units.
The other comes from FORCE (Aloul, Markov and Sakallah, 2003), and suits meshes. Both are then improved by
moving one variable at a time to its best place.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from heapq import heapify, heappop, heappush
from itertools import combinations, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Order: TypeAlias = NDArray[np.intp]

_FORCE_ROUNDS = 20
_SIFTING_ROUNDS = 3
# Sifting takes time in proportion to the variables times the members of all groups.
_MOST_SIFTING_WORK = 5_000_000
_LARGEST_CLIQUE = 64


def variable_order(names: Sequence[str], groups: Iterable[Collection[str]]) -> list[str]:
    """`names` from the top of the diagrams down. Members of a group that are not among them are ignored."""
    number = {name: at for at, name in enumerate(names)}
    counts = Counter(tuple(sorted(number[name] for name in group if name in number)) for group in groups)
    # A large group says less about any two of its members than a small one does.
    weights = {group: count / (len(group) - 1) for group, count in counts.items() if len(group) > 1}
    if not weights:
        return list(names)
    graph = _Hypergraph(len(names), weights)
    order = graph.sifted(graph.clustered())
    forced = graph.forced(np.arange(len(names)))
    # Sifting seldom gains a third, so an order that is further behind is not worth the time.
    if graph.span(forced) < 1.5 * graph.span(order):
        order = min(order, graph.sifted(forced), key=graph.span)
    # Saturation is quicker the lower the events begin.
    first, last = graph.ends(np.argsort(order))
    is_top_heavy = first.sum() < (len(names) - 1 - last).sum()
    return [names[variable] for variable in (order[::-1] if is_top_heavy else order)]


class _Hypergraph:
    def __init__(self, size: int, weights: dict[tuple[int, ...], float]) -> None:
        self.size, self.groups = size, list(weights)
        self.weights = np.array(list(weights.values()))
        self.members = np.array([variable for group in weights for variable in group])
        self.lengths = np.array([len(group) for group in weights])
        self.starts = np.cumsum(self.lengths) - self.lengths
        self.group_of = np.repeat(np.arange(len(weights)), self.lengths)

    def ends(self, places: _Order) -> tuple[_Order, _Order]:
        """Where the first and the last member of each group stand."""
        own = places[self.members]
        return np.minimum.reduceat(own, self.starts), np.maximum.reduceat(own, self.starts)

    def span(self, order: _Order) -> float:
        first, last = self.ends(np.argsort(order))
        return float(((last - first) * self.weights).sum())

    def forced(self, order: _Order) -> _Order:
        """Move each variable to the mean of the centres of its groups, again and again."""
        tried, pulls = [order], self.weights[self.group_of]
        total = np.bincount(self.members, pulls, self.size)
        for _ in range(_FORCE_ROUNDS):
            centres = np.add.reduceat(np.argsort(tried[-1])[self.members], self.starts) / self.lengths
            moments = np.bincount(self.members, centres[self.group_of] * pulls, self.size)
            tried.append(np.argsort(moments / np.where(total > 0, total, 1), kind="stable"))
        return min(tried, key=self.span)

    def clustered(self) -> _Order:
        """Average-linkage clustering. Two clusters are joined by the ends that are most tied."""
        ties: list[dict[int, float]] = [defaultdict(float) for _ in range(self.size)]
        for group, weight in zip(self.groups, self.weights.tolist(), strict=True):
            for one, other in combinations(group, 2) if len(group) <= _LARGEST_CLIQUE else pairwise(group):
                ties[one][other] = ties[other][one] = ties[one][other] + weight / (len(group) - 1)
        clusters = {variable: [variable] for variable in range(self.size)}
        links = {variable: dict(own) for variable, own in enumerate(ties)}
        queue = [(-tie, one, other) for one in links for other, tie in links[one].items() if one < other]
        heapify(queue)

        def facing(cluster: list[int], other: list[int]) -> list[int]:
            """Turned so that its ties to the other cluster lie towards its end."""
            others, middle = set(other), (len(cluster) - 1) / 2
            pulls = (sum(ties[own][each] for each in others.intersection(ties[own])) for own in cluster)
            return (
                cluster if sum((at - middle) * pull for at, pull in enumerate(pulls)) >= 0 else cluster[::-1]
            )

        joined = self.size
        while queue:
            _, one, other = heappop(queue)
            if one not in clusters or other not in clusters:
                continue
            left, right = clusters.pop(one), clusters.pop(other)
            clusters[joined], links[joined] = facing(left, right) + facing(right, left)[::-1], {}
            for third, tie in (*links.pop(one).items(), *links.pop(other).items()):
                if third in clusters:
                    links[joined][third] = links[third][joined] = links[joined].get(third, 0) + tie
            for third, tie in links[joined].items():
                heappush(queue, (-tie / len(clusters[joined]) / len(clusters[third]), third, joined))
            joined += 1
        return np.array([variable for cluster in sorted(clusters.values(), key=min) for variable in cluster])

    def sifted(self, order: _Order) -> _Order:
        """Move one variable at a time to the place where the span is least."""
        size, weights, places = self.size, self.weights, np.argsort(order)
        gaps = np.arange(size)
        for _ in range(min(_SIFTING_ROUNDS, _MOST_SIFTING_WORK // (size * len(self.members)))):
            before = places
            for variable in range(size):
                own, others = self.group_of[self.members == variable], places - (places > places[variable])
                others[variable] = size
                first = np.minimum.reduceat(others[self.members], self.starts)
                others[variable] = -1
                last = np.maximum.reduceat(others[self.members], self.starts)
                # In a gap it lengthens every group that crosses the gap, and its own if they lie elsewhere.
                opened, closed = (np.bincount(end + 1, weights, size + 1)[:size] for end in (first, last))
                outside = np.maximum(first[own, None] + 1 - gaps, 0) + np.maximum(gaps - last[own, None], 0)
                costs = np.cumsum(opened - closed) + (weights[own, None] * outside).sum(axis=0)
                if costs[best := costs.argmin()] < costs[places[variable]] - 1e-9:
                    places = others + (others >= best)
                    places[variable] = best
            if places is before:
                break
        return np.argsort(places)
