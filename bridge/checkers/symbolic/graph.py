"""A listed graph of the inside whose edges move the outside, and the searches through their product.

A set of states of the product has one diagram of outside states for each node of the graph.
"""

import sys
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from bridge.checkers.symbolic.outside import Move, Outside, States

Region: TypeAlias = list[States]
Moves: TypeAlias = tuple[Move, ...]

_MOST_REMEMBERED = 1_000_000
_NODES_PER_CALL = 50
_FRAMES_OF_CALLERS = 1_000


class Edge(NamedTuple):
    """Any one of the moves takes the inside from `source` to `target`."""

    source: int
    moves: Moves
    target: int
    is_shortened: bool = False
    """Whether a loop at the target already reaches all that this edge can reach."""


class _Layer:
    """The moves that start at one level of the diagrams, on top of the layers of all lower ones."""

    def __init__(self, level: int, moves: Moves, below: "_Layer | None") -> None:
        self.level, self.moves, self.below = level, moves, below


class Searches:
    """The images and closures that have been worked out. All graphs over one outside share them."""

    def __init__(self, outside: Outside) -> None:
        self.outside = outside
        self._layers: dict[tuple[Moves, _Layer | None], _Layer] = {}
        self._tops: dict[Moves, _Layer | None] = {}
        self._closed: dict[tuple[States, States, _Layer, bool], States] = {}
        self._images: dict[tuple[States, Moves, bool], States] = {}
        outside.caches += [self._closed.clear, self._images.clear]
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * outside.bottom + _FRAMES_OF_CALLERS))

    def image(self, moves: Moves, states: States, forward: bool) -> States:
        if (key := (states, moves, forward)) not in self._images:
            found = self.outside.false
            for move in moves:
                self.outside.tick()
                found |= move.image(states, forward)
            self._images[key] = found
        return self._images[key]

    def closure(self, moves: Moves, states: States, within: States, forward: bool) -> States:
        """By saturation: the low parts of a diagram are closed first, under the moves that concern them."""
        if moves not in self._tops:
            layer = None
            for level in sorted({move.top for move in moves if move.top is not None}, reverse=True):
                own = tuple(move for move in moves if move.top == level)
                layer = self._layers.setdefault((own, layer), _Layer(level, own, layer))
            self._tops[moves] = layer
        if len(self._closed) + len(self._images) > _MOST_REMEMBERED:
            self._closed.clear()
            self._images.clear()
        return self._saturated(states, within, self._tops[moves], forward)

    def _saturated(self, states: States, within: States, layer: _Layer | None, forward: bool) -> States:
        outside = self.outside
        if layer is None or states == within or states == outside.false:
            return states
        key = (states, within, layer, forward)
        if (closed := self._closed.get(key)) is not None:
            return closed
        level = min(outside.level(states), outside.level(within))
        if level < layer.level:
            halves = [
                (each.cofactors() if outside.level(each) == level else None) or (each, each)
                for each in (states, within)
            ]
            high = self._saturated(halves[0][0], halves[1][0], layer, forward)
            low = self._saturated(halves[0][1], halves[1][1], layer, forward)
            closed = outside.manager.var(level).ite(high, low)
        else:
            grown = states
            while grown != closed:
                outside.tick()
                grown = closed = self._saturated(grown, within, layer.below, forward)
                for move in layer.moves:
                    grown |= move.image(grown, forward) & within
            self._closed[closed, within, layer, forward] = closed
        self._closed[key] = closed
        return closed


class Graph:
    """`loops` gives moves that lead from a node back to it, perhaps by way of several edges."""

    def __init__(
        self, searches: Searches, size: int, edges: Iterable[Edge], loops: Mapping[int, Moves]
    ) -> None:
        self._searches, self._outside, self._loops, self.size = searches, searches.outside, loops, size
        self.edges = [edge for edge in edges if edge.moves]
        self._leaving: list[list[Edge]] = [[] for _ in range(size)]
        self._entering: list[list[Edge]] = [[] for _ in range(size)]
        for edge in self.edges:
            self._leaving[edge.source].append(edge)
            self._entering[edge.target].append(edge)

    def region(self, sets: Mapping[int, States]) -> Region:
        return [sets.get(node, self._outside.false) for node in range(self.size)]

    def spread(self, start: Region, within: Region, *, forward: bool) -> Region:
        """The states of `within` that a run inside it connects with `start`."""
        searches, false = self._searches, self._outside.false
        found = [own & allowed for own, allowed in zip(start, within, strict=True)]
        # A set is saturated before it is passed on. Edges of many moves seldom add anything.
        narrow, looping, wide = queues = [
            dict.fromkeys(node for node in range(self.size) if found[node] != false) for _ in range(3)
        ]
        while queue := looping or narrow or wide:
            del queue[node := next(iter(queue))]
            gains: list[tuple[int, States]] = []
            if queue is looping and node in self._loops:
                gains.append((node, searches.closure(self._loops[node], found[node], within[node], forward)))
            for edge in () if queue is looping else (self._leaving if forward else self._entering)[node]:
                other = edge.target if forward else edge.source
                is_due = (len(edge.moves) > 1) == (queue is wide)
                is_needless = edge.is_shortened and (forward or other == node)
                if is_due and not is_needless and found[other] != within[other]:
                    gains.append((other, searches.image(edge.moves, found[node], forward) & within[other]))
            for other, states in gains:
                if (more := found[other] | states) != found[other]:
                    found[other] = more
                    for each in queues:
                        if each is not looping or queue is not looping:
                            each[other] = None
        return found

    def run_to(
        self, goal: Region, start: Sequence[tuple[int, States]], within: Region, most_work: int
    ) -> tuple[list[str], int, States] | None:
        """The events of a short run from one of the single states `start` into `goal`, and where it ends.

        None if there is none, or if finding it passes more than `most_work` diagram nodes.
        """
        outside, false = self._outside, self._outside.false
        found = [own & allowed for own, allowed in zip(goal, within, strict=True)]
        rings: list[list[tuple[States, Move | None, int]]] = [[(own, None, 0)] for own in found]
        queue = deque(node for node in range(self.size) if found[node] != false)
        waiting, work = set(queue), 0
        while not (met := [(node, state) for node, state in start if state & found[node] != false]):
            if not queue or work > most_work:
                return None
            waiting.remove(node := queue.popleft())
            edges = [edge for edge in self._entering[node] if not edge.is_shortened]
            for source, moves, _, _ in (*edges, Edge(node, self._loops.get(node, ()), node)):
                work += len(moves) * (found[node].node_count() + _NODES_PER_CALL)
                for move in moves:
                    outside.tick()
                    if (more := found[source] | move.image(found[node], False) & within[source]) != found[
                        source
                    ]:
                        found[source] = more
                        rings[source].append((more, move, node))
                        if source not in waiting:
                            waiting.add(source)
                            queue.append(source)
        events: list[str] = []
        node, state = met[0]
        while True:
            taken, after = next((each, to) for own, each, to in rings[node] if state & own != false)
            if taken is None:
                return events, node, state
            events += [] if taken.event is None else [taken.event]
            node, state = after, taken.image(state, True)
