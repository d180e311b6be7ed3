"""The inside of the plant under a cover, with an intruder who is told all that the outside does.

An intruder who sees more has fewer explanations, so it is enough to defeat that one. Its estimate is a set
of inside states.
"""

from typing import NamedTuple, TypeAlias

from bridge.automata import Budget, Word, over_alphabet
from bridge.problem import Problem, plant_view
from bridge.problem.alphabet.commands import hears_some
from bridge.problem.components.beliefs import DETECTED, Beliefs, bits_of
from bridge.problem.network import Network, Part
from bridge.search.modular.split import LocalCover, Split

BAD = -1
"""Stands for every situation that is unsafe, or in which the intruder has won."""

Move: TypeAlias = tuple[str, Word, int]
"""An event, what the supervisor receives for it, and the number of the next situation."""


class Situation(NamedTuple):
    """All that the supervisor may be unsure of."""

    plant: int
    requirements: tuple[int, ...]
    mask: int
    edit: int
    belief: int
    is_commanded: bool
    """Whether a command is in force."""


class Inside:
    """Situations are numbered as they are met. The outside is taken to allow every local event."""

    def __init__(
        self, problem: Problem, network: Network, cover: LocalCover, split: Split, budget: Budget
    ) -> None:
        self.problem, self.cover, self.split = problem, cover, split
        self.hears = hears_some(problem)
        # Two more events stand for all that are not local: the uncontrollable and the controllable ones.
        longest = max(network.events, key=len, default="")
        self._others = (f"{longest} uncontrollable", f"{longest} controllable")
        components = [place for place in split.inside if place < network.component_count]
        self.part = Part(network, components, (*split.local_events, *self._others), budget)
        self.requirements = [
            over_alphabet(each, [event for event in each.alphabet if event in split.local_events])
            for each in (network.automata[place] for place in split.inside[len(components) :])
        ]
        local = self._as_the_intruder_sees_it(network)
        self.view = plant_view(local)
        self._label_of = local.plant.label_of
        untimed = [label for event, label in self._label_of.items() if event not in problem.intruder_observes]
        self._beliefs = Beliefs(local, self.view, budget, weak=not self.hears, uncounted=set(untimed))
        self.unseen = local.controllable - local.intruder_observes
        self.chosen = self._chosen_together()
        """The controllable events that make up local commands. Any other is decided by itself."""
        self._always_heard = bits_of(local.controllable - self.chosen, self.view)
        self._off = [frozenset().union(*(problem.sensors[each] for each in off)) for off in cover.mask.off]
        self.situations: list[Situation] = []
        self._numbers: dict[Situation, int] = {}
        self._moves: dict[int, list[Move]] = {}
        start = tuple(each.initial for each in self.requirements)
        self.initial = frozenset(
            self._number(Situation(state, start, 0, 0, self._beliefs.initial, False))
            for state in self.view.initial
        )

    def moves(self, number: int) -> list[Move]:
        """By each local event that the inside components can do, whatever is commanded."""
        if number not in self._moves:
            situation = self.situations[number]
            self._moves[number] = [
                self._move(situation, event, target)
                for label, targets in self.view.moves(situation.plant).items()
                if (event := self.view.alphabet[label]) not in self._others
                for target in targets
            ]
        return self._moves[number]

    def is_marked(self, situation: Situation) -> bool:
        """Whether the task is done, as far as the inside has a say."""
        states = zip(self.requirements, situation.requirements, strict=True)
        return (
            self.view.is_marked(situation.plant)
            and all(each.marked[state] for each, state in states)
            and (self.problem.marking == "any" or not situation.is_commanded)
        )

    def after_other(self, number: int, is_controllable: bool) -> int:
        """After an event that is not local."""
        situation = self.situations[number]
        belief = self._beliefs.after_report(situation.belief, self._label_of[self._others[is_controllable]])
        return self._number(situation._replace(belief=belief, is_commanded=False))

    def after_command(self, number: int, events: frozenset[str]) -> int:
        """After a command with these events among the `chosen` ones."""
        situation = self.situations[number]
        belief = situation.belief
        if self.hears:
            # Any other event is explained only if it really happens, and then the command has it.
            belief = self._beliefs.after_command(belief, self._always_heard | bits_of(events, self.view))
        return self._number(situation._replace(belief=belief, is_commanded=True))

    def _as_the_intruder_sees_it(self, network: Network) -> Problem:
        problem, local = self.problem, frozenset(self.split.local_events)
        return Problem(
            problem.name,
            self.part.automaton,
            self.part.fitting(network.secret),
            (problem.controllable & local) | {self._others[True]},
            ((problem.intruder_observes | self.split.told) & local).union(self._others),
            problem.unobservable & local,
            tuple(self.requirements),
            notion=problem.notion,
            keep_near=self.part.near_pairs(network),
            knows=problem.knows & {"requirements"},
        )

    def _chosen_together(self) -> frozenset[str]:
        problem, lies = self.problem, self.cover.lies
        chosen = set(problem.unobservable | self.cover.masked(problem))
        if self.hears or problem.receives == "reports":
            chosen.update(each for event, word in lies for each in (event, *word))
        if self.hears:
            chosen |= self.unseen
        return problem.controllable.intersection(chosen, self.split.local_events)

    def _move(self, situation: Situation, event: str, target: int) -> Move:
        _, states, mask, edit, belief, is_commanded = situation
        reports: Word = (event,) if event in self.problem.unobservable else ()
        received: Word = ()
        if not reports and event not in self._off[mask]:
            mask, is_commanded = self.cover.mask.after(mask, event), False
            reports, edit = self.cover.edit.answer(edit, event)
            received = (event,) if self.problem.receives == "truth" else reports
        for report in reports:
            if report not in self._label_of:
                return event, received, BAD
            belief = self._beliefs.after_report(belief, self._label_of[report])
            if self._beliefs.is_sure[belief]:
                return event, received, BAD
        states = tuple(
            each.rows[state].get(each.label_of[event], BAD) if event in each.label_of else state
            for each, state in zip(self.requirements, states, strict=True)
        )
        return event, received, self._number(Situation(target, states, mask, edit, belief, is_commanded))

    def _number(self, situation: Situation) -> int:
        if situation not in self._numbers:
            self._numbers[situation] = BAD if self._is_bad(situation) else len(self.situations)
            if self._numbers[situation] != BAD:
                self.situations.append(situation)
        return self._numbers[situation]

    def _is_bad(self, situation: Situation) -> bool:
        plant, states, _, _, belief, _ = situation
        return (
            belief == DETECTED
            or self._beliefs.is_sure[belief]
            or BAD in states
            or any(each.forbidden[state] for each, state in zip(self.requirements, states, strict=True))
            or self.view.is_avoided(plant)
            or not self.view.is_near(plant, self._beliefs.believes(belief))
        )
