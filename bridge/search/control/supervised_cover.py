"""A cover with its best supervisor, and how good the three are together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bridge.automata import Flags
from bridge.automata.graph import distinct
from bridge.problem import Command
from bridge.problem.components.plant import PlantTransition
from bridge.search.control.choice import needed_nodes
from bridge.search.control.insiders import ObservedLoop, leaking_pairs
from bridge.search.control.knowledge import Knowledge
from bridge.search.control.menus import MenuName
from bridge.search.control.rounds import RoundOutcome
from bridge.search.covers.cover import Cover
from bridge.search.game.commands import labels_in
from bridge.search.game.fixpoint import Ints
from bridge.search.game.rules import IN_FORCE, READY
from bridge.search.limits import Meter


@dataclass(frozen=True, eq=False)
class SupervisedCover:
    knowledge: Knowledge
    needs_late_commands: bool = False
    sends_all: bool = False
    """Whether every winning command is kept, so that an intruder who knows the solution has more to
    imagine."""

    @property
    def cover(self) -> Cover:
        return self.knowledge.rounds.cover

    @property
    def menu(self) -> MenuName:
        return self.knowledge.menu

    @cached_property
    def kept(self) -> frozenset[PlantTransition]:
        return frozenset(map(self._transition, self._outcomes_within(self.knowledge.alive)))

    @cached_property
    def kept_count(self) -> int:
        """Each branch of a nondeterministic transition counts."""
        moves = self.knowledge.rounds.plant.view.moves
        return sum(len(moves(state)[label]) for state, label in self.kept)

    @cached_property
    def nodes(self) -> Flags:
        """The nodes that the supervisor comes to, with only the commands that it needs."""
        if self.sends_all:
            return self.knowledge.alive
        numbers: dict[PlantTransition, int] = {}
        own = [
            numbers.setdefault(self._transition(each), len(numbers))
            for each in self.knowledge.rounds.outcomes
        ]
        link_transitions: Ints = np.array([*own, -1])[self.knowledge.link_outcomes]
        return needed_nodes(self.knowledge, link_transitions, may_be_late=self.needs_late_commands)

    @cached_property
    def commands(self) -> dict[int, Command]:
        """The commands that are sent, by their bits."""
        nodes, events = self.knowledge.nodes, self.knowledge.rounds.rules.events
        sent = {nodes[number].command for number in np.flatnonzero(self.nodes).tolist()} - {0}
        return {bits: frozenset(events[label] for label in labels_in(bits)) for bits in sorted(sent)}

    @cached_property
    def outcomes(self) -> list[RoundOutcome]:
        """The rounds of the closed loop."""
        return self._outcomes_within(self.nodes)

    @cached_property
    def lies(self) -> list[RoundOutcome]:
        """The rounds in which an event is masked or edited."""
        observable = self.knowledge.rounds.rules.observable
        return [each for each in self.outcomes if each.reports != (each.label,) and observable[each.label]]

    @cached_property
    def waiting(self) -> tuple[bool, int]:
        """Whether the plant stalls, and the bits of the events that are held back."""
        stalls, held_back = False, 0
        for allowed, enabled in set(self._offers()):
            stalls, held_back = (
                stalls or bool(allowed and not allowed & enabled),
                held_back | allowed & ~enabled,
            )
        return stalls, held_back

    @cached_property
    def falsified(self) -> frozenset[int]:
        """The events that are ever masked or edited."""
        return frozenset(each.label for each in self.lies)

    @property
    def is_simplest(self) -> bool:
        """Whether no other cover can hold back less, or falsify fewer events with fewer states."""
        return not self.waiting[1] and len(self.falsified) <= 1 and self.memory == 1

    @cached_property
    def memory(self) -> int:
        """How many states of the mask and the edit function the closed loop meets, before any are merged."""
        situations = self.knowledge.rounds.situations
        return len({situations[each.source][2:] for each in self.outcomes}) if self.lies else 1

    @cached_property
    def intricacy(self) -> tuple[bool, int, int]:
        """Whether some state has several commands, the transitions lied about, and their surplus reports."""
        senders = [self.knowledge.nodes[number].sender for number in np.flatnonzero(self.nodes).tolist()]
        told = {(*self._transition(each), each.reports) for each in self.lies}
        return (
            len({*senders, None}) - 1 < len(senders) - senders.count(None),
            len({(state, label) for state, label, _ in told}),
            sum(abs(len(reports or ()) - 1) for _, _, reports in told),
        )

    def _offers(self) -> Iterator[tuple[int, int]]:
        """For each state between rounds: what the ordinary supervisor allows, and what this one enables."""
        rounds, chosen = self.knowledge.rounds, self.nodes.tolist()
        for node in self.knowledge.nodes:
            if chosen[node.number]:
                may_send = any(chosen[each.number] for each in node.commands.values())
                for situation, status in node.pairs:
                    if not isinstance(status, tuple) and not (status == READY and may_send):
                        yield rounds.allowed(situation), node.command if status == IN_FORCE else 0

    def _transition(self, outcome: RoundOutcome) -> PlantTransition:
        rounds = self.knowledge.rounds
        return rounds.plant.plant_states[rounds.situations[outcome.source][0]], outcome.label

    def _outcomes_within(self, nodes: Flags) -> list[RoundOutcome]:
        knowledge = self.knowledge
        taken = distinct(knowledge.link_outcomes[knowledge.within(nodes)[1]])
        return [knowledge.rounds.outcomes[number] for number in taken[taken >= 0].tolist()]


def supervised(knowledge: Knowledge, meter: Meter, *, may_be_late: bool = False) -> SupervisedCover | None:
    """None if the cover has no supervisor on its menu. Raises OutOfWork."""
    return SupervisedCover(knowledge, may_be_late) if knowledge.solve(may_be_late=may_be_late) else None


def without_leaks(found: SupervisedCover | None, meter: Meter) -> SupervisedCover | None:
    """Restrict the supervisor until an intruder who knows the solution is never sure of the secret.

    What is taken away was an explanation too, so the check is repeated, as by Dubreil, Darondeau and Marchand
    (2010). The nodes are not split by that intruder's estimate, so more may be taken away than must be.
    """
    while found is not None:
        knowledge = found.knowledge
        if not (leaks := leaking_pairs(ObservedLoop(knowledge, found.nodes, meter), meter)):
            return found
        if not np.array_equal(found.nodes, knowledge.alive):
            leaks = leaking_pairs(ObservedLoop(knowledge, knowledge.alive, meter), meter)
        if not leaks:
            return replace(found, sends_all=True)
        knowledge.drop(sorted(leaks))
        found = supervised(knowledge, meter, may_be_late=found.needs_late_commands)
    return None
