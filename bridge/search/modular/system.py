"""The knowledge automaton in step with the outside, on decision diagrams.

The two topmost variables hold a node of the knowledge automaton. Most events are not local, and most nodes
come back to themselves when a command is sent and such an event follows. At those nodes the outside is
explored by itself, by saturation. The other steps are taken one by one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from bridge.automata import Automaton, Budget
from bridge.diagrams import Diagram, Step, encode
from bridge.diagrams.fixpoints import closure
from bridge.diagrams.order import variable_order
from bridge.problem.network import Network
from bridge.problem.on_demand import Conditions
from bridge.search import limits
from bridge.search.modular.inside import Situation
from bridge.search.modular.knowledge import KnowledgeAutomaton, Node
from bridge.search.modular.split import effects_of

KNOWLEDGE, MEMBER = "knowledge", "member"


class JoinedSystem:
    """Each automaton of the network is a variable, named by its place. Only `link` uses the inside ones."""

    def __init__(self, network: Network, knowledge: KnowledgeAutomaton, budget: Budget) -> None:
        self.network, self.knowledge = network, knowledge
        split, problem = knowledge.inside.split, knowledge.inside.problem
        self.inside_names = [str(place) for place in split.inside]
        self.outside_names = _order(network, split.outside)
        automata = [replace(each, name=str(place)) for place, each in enumerate(network.automata)]
        sizes = {
            # A supervisor may have a copy of each state for each of its turns.
            KNOWLEDGE: max(limits.PERIODS) * len(knowledge.states) + 1,
            MEMBER: max(len(state.members) for state in knowledge.states),
        }
        # With a size that is a power of two, every number is written in plain binary.
        holders = [
            Automaton.from_numbers(name, (), 1 << (size - 1).bit_length(), (), (), ())
            for name, size in sizes.items()
        ]
        count = network.component_count
        self.plain = encode(
            [*holders, *automata[:count]],
            automata[count:],
            budget,
            order=[*sizes, *self.inside_names, *self.outside_names],
        )
        """The plant and its requirements, with no cover and no intruder."""
        space = self.space = self.plain.space
        self.possible = dict.fromkeys(network.events, space.true)
        """For each event, the states in which the outside components allow it."""
        for place in split.outside:
            for event, pairs in effects_of(automata[place]).items() if place < count else ():
                self.possible[event] &= space.among(str(place), {source for source, _ in pairs})
        self.outside = {event: self._outside_step(event) for event in network.events}
        foreign = [event for event in network.events if event not in split.local_events]
        self.foreign = {
            kind: [event for event in foreign if (event in problem.controllable) == kind]
            for kind in (False, True)
        }
        """The events that are not local, by whether they are controllable."""
        self.forced = {event: self._step(edges, event) for event, edges in knowledge.forced.items()}
        self.guarded = {event: self._step(edges, event) for event, edges in knowledge.guarded.items()}
        self.sending = self._step(knowledge.sending)
        self.other = {kind: self._step(edges) for kind, edges in knowledge.other.items()}
        back = {kind: dict(edges) for kind, edges in knowledge.other.items()}
        self._resting = self.nodes(node for node, after in back[False].items() if node == after)
        self._returning = self._step([edge for edge in knowledge.sending if back[True][edge[1]] == edge[0]])
        self.initial = self.nodes(knowledge.initial) & space.exists(self.plain.initial, self.inside_names)
        self._closures: dict[tuple[Diagram, bool, bool], tuple[Diagram, Diagram]] = {}
        with space.working_on("the reachable states"):
            self.universe = self.closure(self.initial, self.where(lambda _: True), forward=True)
        """The states that some commands lead to. Others would only make the diagrams larger."""

    def nodes(self, nodes: Iterable[Node]) -> Diagram:
        return self.select(dict.fromkeys(nodes, self.space.true))

    def where(self, test: Callable[[Situation], bool]) -> Diagram:
        """The nodes whose situation passes the test."""
        passes = [test(each) for each in self.knowledge.inside.situations]
        return self.nodes(node for node, member in self._members() if passes[member])

    def select(self, cases: Mapping[Node, Diagram]) -> Diagram:
        """The union, over the nodes, of "the system is at this node" and that node's diagram."""
        rows: dict[int, dict[int, Diagram]] = defaultdict(dict)
        for (state, place), diagram in cases.items():
            rows[state][place] = diagram
        return self.space.select(KNOWLEDGE, {at: self.space.select(MEMBER, row) for at, row in rows.items()})

    def fitting(self, conditions: Conditions) -> Diagram:
        """The states in which the components fit one of the conditions."""
        space, inside, found = self.space, self.knowledge.inside, self.space.false
        for condition in conditions:
            states = inside.part.fitting([condition])
            found |= self.where(lambda each, states=states: each.plant in states) & space.all_of(  # type: ignore[misc]
                space.among(str(place), own)
                for place, own in condition.items()
                if place not in inside.split.inside
            )
        return found

    def outside_requirements(self, flags: Callable[[Automaton], Iterable[bool]]) -> Diagram:
        """The states in which each outside requirement is in one of its flagged states."""
        automata, count = self.network.automata, self.network.component_count
        return self.space.all_of(
            self.space.among(str(place), np.flatnonzero(list(flags(automata[place]))).tolist())
            for place in self.knowledge.inside.split.outside
            if place >= count
        )

    def link(self) -> Diagram:
        """Ties each node to the states of the inside automata in its situation."""
        inside = self.knowledge.inside
        values = [
            self.space.only(
                dict(zip(self.inside_names, inside.part.rows[each.plant] + each.requirements, strict=True))
            )
            for each in inside.situations
        ]
        return self.select({node: values[member] for node, member in self._members()})

    def before(self, event: str, states: Diagram) -> Diagram:
        """The states from which one event of the plant can lead into `states`."""
        for kind, events in self.foreign.items():
            if event in events:
                return self.other[kind].before(self.outside[event].before(states))
        steps = (each[event] for each in (self.forced, self.guarded) if event in each)
        return self.space.any_of(step.before(states) for step in steps)

    def closure(self, start: Diagram, within: Diagram, *, forward: bool, forced: bool = False) -> Diagram:
        """The states of `within` that a run inside it connects with `start`.

        With `forced`, the run has only steps that the supervisor cannot stop any more.
        """
        # An earlier answer still holds if only states that it did not use have been taken away since.
        key = (start, forward, forced)
        if key in self._closures:
            wider, found = self._closures[key]
            if not ((within & ~wider) | (found & ~within)).satisfiable():
                return found
        self._closures[key] = within, self._closure(start, within, forward, forced)
        return self._closures[key][1]

    def _closure(self, start: Diagram, within: Diagram, forward: bool, forced: bool) -> Diagram:
        space = self.space
        kinds = (False,) if forced else (False, True)
        local = [*self.forced.values()] + ([] if forced else [self.sending, *self.guarded.values()])
        outside = {kind: [self.outside[event] for event in self.foreign[kind]] for kind in kinds}
        commanding = space.false if forced else within & self._resting & self._returning.before(within)
        regions = [
            (commanding, [step for steps in outside.values() for step in steps]),
            (within & self._resting & ~commanding, outside[False]),
        ]
        states, saturated, passed = start & within, [space.false] * len(regions), space.false
        while True:
            known = states
            for at, (region, steps) in enumerate(regions):
                if states & region != saturated[at]:
                    saturated[at] = closure(space, steps, states, region, forward=forward)
                    states |= saturated[at]
            states = self._chained(local, states, within, forward=forward)
            if states == within:
                return states
            if states == known:
                fresh, passed = states & ~passed, states
                for kind in kinds:
                    states |= within & self._across(
                        self.other[kind], outside[kind], fresh, within & ~states, forward
                    )
                if states == known:
                    return states

    def _chained(self, steps: Sequence[Step], states: Diagram, within: Diagram, *, forward: bool) -> Diagram:
        known = None
        while states != known:
            known = states
            for step in steps:
                self.space.tick()
                states |= within & (step.after(states) if forward else step.before(states))
        return states

    def _across(
        self, other: Step, steps: Sequence[Step], states: Diagram, wanted: Diagram, forward: bool
    ) -> Diagram:
        """Those of the `wanted` states that one event which is not local connects with `states`."""
        moved, missing = other.after(states) if forward else other.before(states), wanted
        for step in steps:
            self.space.tick()
            if not missing.satisfiable():
                break
            missing &= ~(step.after(moved) if forward else step.before(moved))
        return wanted & ~missing

    def _members(self) -> Iterable[tuple[Node, int]]:
        for number, state in enumerate(self.knowledge.states):
            for place, member in enumerate(state.members):
                yield (number, place), member

    def _outside_step(self, event: str) -> Step:
        space, step = self.space, self.plain.steps.get(event)
        if step is None:
            return Step(space, space.true, (), ())
        inside = self.inside_names
        relation = step.relation.exists(space.cube(inside) & space.cube(inside, primed=True))
        return Step(space, relation, step.reads.difference(inside), step.writes.difference(inside))

    def _step(self, edges: Iterable[tuple[Node, Node | None]], event: str | None = None) -> Step:
        """Edges of the knowledge automaton, together with what the event does to the outside."""
        space = self.space
        space.tick()
        targets: dict[Node, Diagram] = {}
        for source, target in edges:
            if target is not None:
                state, place = target
                after = space.value(KNOWLEDGE, state, primed=True) & space.value(MEMBER, place, primed=True)
                targets[source] = targets.get(source, space.false) | after
        relation, own = self.select(targets), (KNOWLEDGE, MEMBER)
        if event is None:
            return Step(space, relation, own, own)
        outside = self.outside[event]
        return Step(space, relation & outside.relation, outside.reads.union(own), outside.writes.union(own))


def _order(network: Network, places: Sequence[int]) -> list[str]:
    users: dict[str, list[str]] = defaultdict(list)
    for place in places:
        for event in effects_of(network.automata[place]):
            users[event].append(str(place))
    return variable_order([str(place) for place in places], users.values())
