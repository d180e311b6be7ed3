"""The inside of the plant with its requirements, and the intruder who is told all that the outside does."""

from collections.abc import Iterator
from typing import TypeAlias

from bridge.automata import Budget, joined_name, over_alphabet
from bridge.checkers.symbolic.locality import Locality
from bridge.checkers.symbolic.outside import Outside, States
from bridge.checkers.verify.explanations import NO_EXPLANATION, Explanations
from bridge.problem import Command, Problem, plant_view
from bridge.problem.alphabet.commands import hears_some
from bridge.problem.network import Network, Part
from bridge.problem.on_demand import Conditions
from bridge.problem.results.guarded import Tables

Watched: TypeAlias = tuple[int, tuple[int, ...]]
"""A state of the inside components' product, and the state of each inside requirement."""

_OTHER = ("\0an uncontrollable event of the outside", "\0a controllable event of the outside")


class TrueInside:
    def __init__(self, network: Network, locality: Locality, outside: Outside, budget: Budget) -> None:
        self.network, self.locality, self.outside = network, locality, outside
        self._components = [place for place in locality.inside if place < network.component_count]
        self.part = Part(network, self._components, (*locality.local_events, *_OTHER), budget)
        self.requirements = [network.automata[at] for at in locality.inside if at >= network.component_count]
        plant = self.part.automaton
        self._rows: list[list[tuple[str, int]]] = [[] for _ in range(plant.size)]
        for source, label, target in plant.numbered_transitions():
            if plant.alphabet[label] not in _OTHER:
                self._rows[source].append((plant.alphabet[label], target))
        start = tuple(each.initial for each in self.requirements)
        self.initial: list[Watched] = [(state, start) for state in plant.initial_states]
        self.secret = self.part.fitting(network.secret)
        self._marked, self._avoided = self.fitting(network.marked), self.fitting(network.avoided)
        self._all_marked = outside.requirements(lambda each, state: each.marked[state])
        self._some_forbidden = ~outside.requirements(lambda each, state: not each.forbidden[state])

    def moves(self, watched: Watched) -> Iterator[tuple[str, Watched | None]]:
        """By the local events. The target is None where the event breaks an inside requirement."""
        for event, target in self._rows[watched[0]]:
            states = tuple(
                each.rows[state].get(each.label_of[event], -1) if event in each.label_of else state
                for each, state in zip(self.requirements, watched[1], strict=True)
            )
            yield event, None if -1 in states else (target, states)

    def fitting(self, conditions: Conditions) -> list[States]:
        """For each state of the inside components, the outside states with which it fits a condition."""
        outside = self.outside
        found = [outside.false] * self.part.automaton.size
        for condition in conditions:
            rest = outside.all_of(
                outside.among(at, condition[place])
                for at, place in enumerate(self.locality.outside)
                if place in condition
            )
            for state in self.part.fitting([condition]):
                found[state] |= rest
        return found

    def marked(self, watched: Watched) -> States:
        if all(each.marked[state] for each, state in zip(self.requirements, watched[1], strict=True)):
            return self._marked[watched[0]] & self._all_marked
        return self.outside.false

    def unsafe(self, watched: Watched) -> States:
        if any(each.forbidden[state] for each, state in zip(self.requirements, watched[1], strict=True)):
            return self.outside.true
        return self._avoided[watched[0]] | self._some_forbidden

    def name(self, state: int, outside: dict[int, int]) -> str:
        """A state of the whole plant, given that of the inside and those of the outside components."""
        row = dict(zip(self._components, self.part.rows[state], strict=True))
        row |= {self.locality.outside[at]: own for at, own in outside.items()}
        names = [self.network.automata[place].states[row[place]] for place in sorted(row)]
        return joined_name(names) if len(names) > 1 else names[0]


class LocalIntruder:
    """It has no explanation that the real intruder lacks, so a secret kept from it is kept from both."""

    def __init__(self, problem: Problem, inside: TrueInside, tables: Tables, budget: Budget) -> None:
        locality, seen = inside.locality, problem.intruder_observes
        events = frozenset(locality.local_events)
        local = Problem(
            "the inside",
            inside.part.automaton,
            inside.secret,
            frozenset({*(problem.controllable & events), _OTHER[True]}),
            frozenset({*((seen | locality.told) & events), *_OTHER}),
            problem.unobservable & events,
            tuple(
                over_alphabet(each, filter(events.__contains__, each.alphabet))
                for each in inside.requirements
            ),
            notion=problem.notion,
            keep_near=inside.part.near_pairs(inside.network),
            knows=problem.knows - {"solution"},
        )
        self._view, self._labels, self._seen = plant_view(local), local.plant.label_of, seen
        self._hears = hears_some(problem)
        uncounted = {label for event, label in self._labels.items() if event not in seen}
        self._beliefs = Explanations(local, self._view, budget, deaf=not self._hears, uncounted=uncounted)
        self.initial = self._beliefs.initial
        # An event that is seen and is never a lie is explained only when it happens, so the command has it.
        lies = {
            each
            for (_, event), (word, _) in tables.edit.rules.items()
            for each in word[word[:1] == (event,) :]
        }
        guarded = frozenset({*tables.supervisor.guards, _OTHER[True]})
        self._surely_sent = (guarded & local.intruder_observes) - lies
        hears_all = problem.heard_commands is None and not problem.unheard_commands
        self.is_exact = (
            problem.notion.name != "k-step"
            and locality.told & events <= seen
            and (
                not self._hears
                or (
                    hears_all
                    and seen.issuperset(locality.other_events)
                    and guarded & events <= self._surely_sent
                )
            )
        )
        """Whether the real intruder is known to win wherever this one does."""

    def after_report(self, belief: int, report: str) -> int:
        if report not in self._labels:
            return NO_EXPLANATION if report in self._seen else belief
        return self._beliefs.after(belief, self._labels[report])

    def after_other(self, belief: int, is_controllable: bool) -> int:
        return self.after_report(belief, _OTHER[is_controllable])

    def after_command(self, belief: int, events: Command) -> int:
        return self._beliefs.after(belief, events | self._surely_sent) if self._hears else belief

    def fault(self, belief: int, state: int | None = None) -> str | None:
        """The name of the check that a belief fails. With the true `state`, `keep.near` counts too."""
        if belief == NO_EXPLANATION:
            return "covertness"
        if self._beliefs.sure[belief]:
            return "opacity"
        return None if state is None or self._view.is_near(state, self._beliefs.believed[belief]) else "keep"
