"""What a closed loop keeps of the plant, and what it gives up against the ordinary supervisor."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, islice

from bridge.checkers.symbolic.closed_loop import Point, SymbolicLoop
from bridge.checkers.symbolic.graph import Graph, Moves, Region
from bridge.checkers.symbolic.inside import TrueInside
from bridge.checkers.symbolic.ordinary import Ordinary
from bridge.checkers.symbolic.outside import States
from bridge.checkers.verify.cost import Cost, LostTransition
from bridge.checkers.verify.verification import Check
from bridge.common.errors.phrases import quoted

_MOST_LOST_LISTED = 20


class Kept:
    """The states and transitions of the plant that some run takes."""

    def __init__(
        self,
        inside: TrueInside,
        graph: Graph,
        reached: Region,
        plant_states: Mapping[int, int],
        within: Region | None = None,
    ) -> None:
        """`plant_states` has the inside at each node. A transition counts only if it ends in `within`."""
        self._inside, outside = inside, inside.outside
        self._states: dict[int, States] = defaultdict(lambda: outside.false)
        for node, state in plant_states.items():
            self._states[state] |= reached[node]
        starts: dict[tuple[int, Moves, int, States], States] = defaultdict(lambda: outside.false)
        for source, moves, target, _ in graph.edges:
            if target in plant_states and moves[0].event is not None:
                ends = outside.true if within is None else within[target]
                starts[plant_states[source], moves, plant_states[target], ends] |= reached[source]
        sources: dict[tuple[int, str, int], States] = defaultdict(lambda: outside.false)
        for (source, moves, target, ends), states in starts.items():
            for move in moves if states != outside.false else ():
                outside.tick()
                able = move.enabled if within is None else move.image(ends, False)
                sources[source, str(move.event), target] |= states & able
        self.sources = {key: outside.of_the_plant(states) for key, states in sources.items()}
        """For each (inside source, event, inside target), the outside states from which it is taken."""
        self.state_count = sum(outside.count(outside.of_the_plant(each)) for each in self._states.values())
        self.counts = Counter[str]()
        """How many transitions each event keeps."""
        counted: dict[States, int] = {}
        for (_, event, _), states in self.sources.items():
            outside.tick()
            if states not in counted:
                counted[states] = outside.count(states)
            self.counts[event] += counted[states]

    @property
    def transition_count(self) -> int:
        return sum(self.counts.values())

    @property
    def visits_secret(self) -> bool:
        return any(self._states[state].satisfiable() for state in self._inside.secret)

    def states(self) -> Iterator[str]:
        inside, outside = self._inside, self._inside.outside
        for state, rest in sorted(self._states.items(), key=lambda each: each[0]):
            yield from (inside.name(state, row) for row in outside.listed(outside.of_the_plant(rest)))

    def transitions(self) -> Iterator[tuple[str, str, str]]:
        return chain.from_iterable(self.named(key, states) for key, states in self.sources.items())

    def named(self, key: tuple[int, str, int], states: States) -> Iterator[tuple[str, str, str]]:
        inside, (source, event, target) = self._inside, key
        for row in inside.outside.listed(states):
            after = dict(row)
            for place, state in row.items():
                if event in (automaton := inside.outside.automata[place]).label_of:
                    after[place] = automaton.rows[state][automaton.label_of[event]]
            yield inside.name(source, row), event, inside.name(target, after)


class Holding:
    """Where the closed loop holds back some of the given events, which the ordinary supervisor allows."""

    def __init__(self, loop: SymbolicLoop, ordinary: Ordinary, events: Collection[str]) -> None:
        self._loop, self._ordinary, self._events = loop, ordinary, sorted(events)
        outside = loop.outside
        # Nodes that differ only in the cover and the intruder are dealt with together.
        groups: dict[Point, list[int]] = defaultdict(list)
        for node, point in loop.points.items():
            if loop.reached[node] != outside.false:
                groups[point._replace(mask=0, edit=0, belief=0)].append(node)
        self.held_back: set[str] = set()
        self.waiting, self.stalled = loop.graph.region({}), loop.graph.region({})
        for point, nodes in groups.items():
            states = outside.any_of(loop.reached[node] for node in nodes) & ~loop.can_send(point)
            held = self._held(point, states)
            self.held_back.update(held)
            waiting = stalled = outside.any_of(held.values())
            for event in self._events if point.command is not None else ():
                if stalled != outside.false:
                    stalled &= ~(stalled & loop.offers(point, event) & ordinary.allows(point.watched, event))
            for node in nodes:
                self.waiting[node], self.stalled[node] = (
                    waiting & loop.reached[node],
                    stalled & loop.reached[node],
                )

    def witness(self, name: str, states: Region, remark: str) -> Check | None:
        """A short run into the states, or None if there are none."""
        loop, outside = self._loop, self._loop.outside
        if not any(each.satisfiable() for each in states):
            return None
        if (run := loop.run_to(states)) is None:
            message = f"After a long run, an event that the ordinary supervisor allows is held back{remark}."
            return Check(name, False, message)
        events, node, state = run
        point = loop.points[node]
        place = loop.inside.name(point.watched[0], next(outside.listed(outside.of_the_plant(state))))
        message = (
            f"With the plant in state {place!r}, the solution holds back {quoted(self._held(point, state))}, "
            f"which the ordinary supervisor allows there{remark}."
        )
        return Check(name, False, message, plant_did=tuple(events))

    def _held(self, point: Point, states: States) -> dict[str, States]:
        loop, false, held = self._loop, self._loop.outside.false, {}
        for event in self._events if states != false else ():
            loop.outside.tick()
            if (lacking := states & ~loop.offers(point, event)) != false and (
                lacking := lacking & self._ordinary.allows(point.watched, event)
            ) != false:
                held[event] = lacking
        return held


def cost_against(ordinary: Ordinary, loop: SymbolicLoop, kept: Kept, late_commands: Check | None) -> Cost:
    inside, false = loop.inside, loop.outside.false
    holding = Holding(loop, ordinary, loop.problem.controllable)
    plant_states = {node: state for node, (state, _) in enumerate(ordinary.nodes)}
    offered = Kept(inside, ordinary.graph, ordinary.reached, plant_states, ordinary.good)
    lost = (
        LostTransition(*names, key[2] in inside.secret)
        for key in sorted(
            offered.sources, key=lambda key: (key[2] not in inside.secret, key[0] in inside.secret)
        )
        for names in kept.named(key, offered.sources[key] & ~kept.sources.get(key, false))
    )
    return Cost(
        late_commands,
        tuple(sorted(holding.held_back)),
        holding.witness("wait", holding.waiting, ""),
        holding.witness("stall", holding.stalled, ", and so the plant stalls"),
        offered.transition_count,
        offered.transition_count - kept.transition_count,
        tuple(islice(lost, _MOST_LOST_LISTED)),
    )
