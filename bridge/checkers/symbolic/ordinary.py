"""The ordinary supervisor: what the plant would do with no intruder, and with every event observed."""

from collections import defaultdict
from functools import cached_property

from bridge.automata import Budget
from bridge.checkers.symbolic.goals import coreachable, happening
from bridge.checkers.symbolic.graph import Edge, Graph, Region, Searches
from bridge.checkers.symbolic.inside import TrueInside, Watched
from bridge.checkers.symbolic.outside import States
from bridge.problem import Problem


class Ordinary:
    """It is the supremal controllable and nonblocking supervisor, with `[keep]` as further markings."""

    def __init__(self, problem: Problem, inside: TrueInside, searches: Searches, budget: Budget) -> None:
        self._problem, self._inside, self._searches, self._outside = (
            problem,
            inside,
            searches,
            searches.outside,
        )
        self.nodes: list[Watched] = list(inside.initial)
        self._numbers = {watched: number for number, watched in enumerate(self.nodes)}
        self._targets: list[dict[str, list[int | None]]] = []
        for watched in self.nodes:
            budget.growing("the inside of the plant under its requirements", len(self.nodes))
            row: dict[str, list[int | None]] = defaultdict(list)
            self._targets.append(row)
            for event, after in inside.moves(watched):
                if after is not None and self._numbers.setdefault(after, len(self.nodes)) == len(self.nodes):
                    self.nodes.append(after)
                row[event].append(None if after is None else self._numbers[after])
        self._allowed: dict[tuple[int, str], States] = {}
        self.good = self._supremal()

    def allows(self, watched: Watched, event: str) -> States:
        """The outside states in which the event can happen, and the ordinary supervisor lets it."""
        node = self._numbers[watched]
        if (node, event) not in self._allowed:
            self._allowed[node, event] = self.good[node] & self._guard(node, event, self.good)
        return self._allowed[node, event]

    @cached_property
    def graph(self) -> Graph:
        """The plant under the ordinary supervisor, as long as it stays in `good`."""
        return self._graph(self.good)

    @cached_property
    def reached(self) -> Region:
        return self._reached(self.graph, self.good)

    def _reached(self, graph: Graph, within: Region) -> Region:
        start = dict.fromkeys(range(len(self._inside.initial)), self._outside.initial)
        return graph.spread(graph.region(start), within, forward=True)

    def _supremal(self) -> Region:
        problem, inside, outside = self._problem, self._inside, self._outside
        refused = outside.any_of(
            map(outside.refused, set(inside.locality.other_events) - problem.controllable)
        )
        lost = [inside.unsafe(watched) | refused for watched in self.nodes]
        for node, row in enumerate(self._targets):
            for event in row.keys() - problem.controllable:
                lost[node] |= outside.possible(event) if None in row[event] else outside.refused(event)
        goals = [[inside.marked(watched) for watched in self.nodes]]
        for conditions in inside.network.always:
            fitting = inside.fitting(conditions)
            goals.append([fitting[state] for state, _ in self.nodes])
        unstoppable, anywhere = self._graph(None), [outside.true] * len(self.nodes)
        possible = self._reached(self._graph(anywhere), anywhere)
        while True:
            lost = unstoppable.spread(lost, possible, forward=False)
            good = [own & ~each for own, each in zip(possible, lost, strict=True)]
            graph = self._graph(good)
            events = [happening(outside, graph, event, good) for event in sorted(problem.keep_events)]
            able = coreachable(outside, graph, [*goals, *events], good)
            if all(each == good for each in able):
                return good
            lost = [~outside.all_of(sets) for sets in zip(*able, strict=True)]

    def _graph(self, good: Region | None) -> Graph:
        """With the events that may be allowed within `good`, or with None the uncontrollable ones."""
        outside, controllable = self._outside, self._problem.controllable
        others = tuple(
            outside.move(event, outside.true)
            for event in self._inside.locality.other_events
            if good is not None or event not in controllable
        )
        edges = [Edge(node, others, node, True) for node in range(len(self.nodes))]
        for node, row in enumerate(self._targets):
            for event, targets in row.items():
                if good is not None or event not in controllable:
                    # The supervisor cannot choose a branch, so all of them must be good.
                    guard = (
                        outside.true if good is None or len(targets) == 1 else self._guard(node, event, good)
                    )
                    edges += [
                        Edge(node, (outside.move(event, guard),), to) for to in targets if to is not None
                    ]
        return Graph(self._searches, len(self.nodes), edges, dict.fromkeys(range(len(self.nodes)), others))

    def _guard(self, node: int, event: str, good: Region) -> States:
        outside = self._outside
        targets = (
            [node] if event in self._inside.locality.other_events else self._targets[node].get(event, [None])
        )
        common = outside.all_of(outside.false if target is None else good[target] for target in targets)
        return self._searches.image((outside.move(event, outside.true),), common, False)
