"""A cover with its best supervisor, and how good the three are together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bridge.automata import Flags
from bridge.problem import Command
from bridge.problem.components import Components
from bridge.problem.components.plant import PlantTransition
from bridge.search.control.choice import needed_nodes
from bridge.search.control.knowledge import Knowledge
from bridge.search.control.menus import MenuName, Menus, labels_in
from bridge.search.control.rounds import RoundOutcome, Rounds
from bridge.search.covers.board import Ints
from bridge.search.covers.cover import Cover
from bridge.search.covers.ordinary import Ordinary
from bridge.search.covers.powers import Powers
from bridge.search.covers.work import Meter


@dataclass(frozen=True, eq=False)
class SupervisedCover:
    knowledge: Knowledge
    menu: MenuName

    @property
    def cover(self) -> Cover:
        return self.knowledge.rounds.cover

    @cached_property
    def kept(self) -> frozenset[PlantTransition]:
        return frozenset(map(self._transition, self._outcomes_within(self.knowledge.alive)))

    @cached_property
    def kept_count(self) -> int:
        """Each branch counts."""
        moves = self.knowledge.rounds.plant.view.moves
        return sum(len(moves(state)[label]) for state, label in self.kept)

    @cached_property
    def nodes(self) -> Flags:
        """Those that the supervisor comes to, with only the commands that it needs."""
        numbers: dict[PlantTransition, int] = {}
        outcomes = self.knowledge.rounds.outcomes
        own = [numbers.setdefault(self._transition(outcome), len(numbers)) for outcome in outcomes]
        link_transitions: Ints = np.array([*own, -1])[self.knowledge.link_outcomes]
        return needed_nodes(self.knowledge, link_transitions)

    @cached_property
    def commands(self) -> dict[int, Command]:
        """Those that are sent, by their bits."""
        nodes, events = self.knowledge.nodes, self.knowledge.rounds.powers.events
        sent = {nodes[number].command for number in np.flatnonzero(self.nodes).tolist()} - {0}
        return {bits: frozenset(events[label] for label in labels_in(bits)) for bits in sorted(sent)}

    @cached_property
    def outcomes(self) -> list[RoundOutcome]:
        """Those of the closed loop."""
        return self._outcomes_within(self.nodes)

    @cached_property
    def lies(self) -> list[RoundOutcome]:
        """Where an event is masked or edited."""
        observable = self.knowledge.rounds.powers.observable
        return [each for each in self.outcomes if each.reports != (each.label,) and observable[each.label]]

    @cached_property
    def deception(self) -> tuple[int, int, int]:
        """How many transitions and events are not always told truly, and by how many reports."""
        told = {(*self._transition(each), each.reports) for each in self.lies}
        return (
            len({(state, label) for state, label, _ in told}),
            len({label for _, label, _ in told}),
            sum(abs(len(reports or ()) - 1) for _, _, reports in told),
        )

    def beats(self, other: "SupervisedCover | None") -> bool:
        """Keep the most, then deceive the least."""
        if other is None or self.kept_count != other.kept_count:
            return other is None or self.kept_count > other.kept_count
        return self.deception < other.deception

    def _transition(self, outcome: RoundOutcome) -> PlantTransition:
        rounds = self.knowledge.rounds
        return rounds.plant.plant_states[rounds.situations[outcome.source][0]], outcome.label

    def _outcomes_within(self, nodes: Flags) -> list[RoundOutcome]:
        knowledge = self.knowledge
        taken = np.unique(knowledge.link_outcomes[nodes[knowledge.pair_nodes[knowledge.sources]]])
        return [knowledge.rounds.outcomes[number] for number in taken[taken >= 0].tolist()]


class Supervisors:
    """Finds the supervisor for any cover of one problem."""

    def __init__(self, components: Components, powers: Powers, ordinary: Ordinary, meter: Meter) -> None:
        self._components, self._powers, self._ordinary, self._meter = components, powers, ordinary, meter
        self.menus = Menus(components, powers)

    def find(self, cover: Cover, menu: MenuName) -> SupervisedCover | None:
        """None if there is none on this menu. Raises OutOfWork."""
        rounds = Rounds(self._components, self._powers, self._ordinary, cover)
        knowledge = Knowledge(rounds, self.menus, menu, self._meter)
        return SupervisedCover(knowledge, menu) if knowledge.solve() else None
