"""The closed loop of known agents on a graph."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from bridge.problem.components.plant import PlantTransition
from bridge.search.limits import Meter
from bridge.search.sat.agents import DISABLED, Strategy
from bridge.search.sat.arena import REFUSED, Arena, Graph


class Exploration:
    """Breadth first from the initial node. It goes on only a little past its first fault.

    A fault is a refused event that is enabled or, if the graph is an `arena`, a deadlock in an
    unmarked state or a command that is due and not sent.
    """

    def __init__(self, graph: Graph, strategy: Strategy, meter: Meter, arena: Arena | None = None) -> None:
        self.graph, self.strategy = graph, strategy
        size, moves = strategy.size, graph.moves
        self.nodes = nodes = [graph.initial * size]
        self.arrivals: dict[int, list[tuple[int, int]]] = {nodes[0]: []}
        """For each node the (node, label) pairs that lead to it, the nearest first."""
        self.fault: int | None = None
        arrivals, horizon = self.arrivals, -1
        for count, node in enumerate(nodes):
            if count == horizon:
                del nodes[count:]
                break
            if not count % 4096:
                meter.budget.check_time()
                meter.budget.check_size("a candidate's closed loop", len(nodes))
            state, memory = divmod(node, size)
            row = strategy[memory]
            is_stuck = arena is not None and not arena.marked[state]
            is_unsafe = (
                arena is not None
                and state in arena.must_send
                and all(row.get(label) == DISABLED for label, _ in moves[state] if label in arena.commands)
            )
            for label, target in moves[state]:
                after = row.get(label, memory)
                if after == DISABLED:
                    continue
                if target == REFUSED:
                    is_unsafe = True
                    continue
                is_stuck = False
                successor = target * size + after
                if successor in arrivals:
                    arrivals[successor].append((node, label))
                else:
                    arrivals[successor] = [(node, label)]
                    nodes.append(successor)
            if (is_stuck or is_unsafe) and self.fault is None:
                self.fault, horizon = node, 2 * count + 50
        meter.charge("candidate state", len(nodes))

    def successors(self, node: int) -> Iterator[tuple[int, int]]:
        """(label, node) for each enabled event that is not refused."""
        state, memory = divmod(node, self.strategy.size)
        row = self.strategy[memory]
        for label, target in self.graph.moves[state]:
            after = row.get(label, memory)
            if after != DISABLED and target != REFUSED:
                yield label, target * self.strategy.size + after

    def uses(self, nodes: Iterable[int], with_refused: bool = True) -> list[tuple[int, int]]:
        """Each (memory, label) on which the behaviour at these nodes depends."""
        size, moves = self.strategy.size, self.graph.moves
        return sorted(
            {
                (node % size, label)
                for node in nodes
                for label, target in moves[node // size]
                if with_refused or target != REFUSED
            }
        )

    def uses_on_the_way(self, node: int) -> list[tuple[int, int]]:
        """Each (memory, label) on a shortest path to the node."""
        uses = set()
        while node != self.nodes[0]:
            node, label = self.arrivals[node][0]
            uses.add((node % self.strategy.size, label))
        return sorted(uses)

    def blocking(self, marked: list[bool]) -> list[int]:
        """The nodes that cannot reach a marked one, in a walk without a fault."""
        pending = [node for node in self.nodes if marked[node // self.strategy.size]]
        alive = set(pending)
        for node in pending:
            for source, _ in self.arrivals[node]:
                if source not in alive:
                    alive.add(source)
                    pending.append(source)
        return [node for node in self.nodes if node not in alive]

    def meets(self, states: list[bool]) -> bool:
        return any(states[node // self.strategy.size] for node in self.nodes)

    def future(self, node: int) -> list[int]:
        """The nodes that can be reached from one."""
        found, seen = [node], {node}
        for each in found:
            for _, successor in self.successors(each):
                if successor not in seen:
                    seen.add(successor)
                    found.append(successor)
        return found

    @cached_property
    def performed(self) -> frozenset[PlantTransition]:
        """The plant's transitions that happen, for a walk on an arena."""
        arena, size = self.graph, self.strategy.size
        assert isinstance(arena, Arena)
        return frozenset(
            (arena.plant_states[node // size], arena.plant_events[label])
            for arrivals in self.arrivals.values()
            for node, label in arrivals
            if label in arena.plant_events
        )
