"""The plant G in step with its requirements, and relabelled for the mask (section III-D)."""

from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from bridge.automata import Automaton, Budget, LazyNames, joined_name, over_alphabet
from bridge.problem import PlantView, Problem, plant_view
from bridge.problem.alphabet import Alphabet

Row: TypeAlias = dict[int, tuple[int, ...]]
"""Label -> the states that it may lead to."""
PlantTransition: TypeAlias = tuple[int, int]
"""A state of the plant and a label. Nobody can choose among its branches, so they are kept or lost as one."""

_STATES_BETWEEN_CHECKS = 4096
_NAME = "the plant with its requirements"


class WatchedPlant:
    """States are numbered as they are met, so what the requirements rule out is never built.

    Labels are the plant's own. Each list has an entry for every state met so far.
    """

    def __init__(self, problem: Problem, budget: Budget, view: PlantView | None = None) -> None:
        self.view = view = view or plant_view(problem)
        self.label_of = {event: label for label, event in enumerate(view.alphabet)}
        self._problem, self._requirements, self._budget = problem, problem.requirements, budget
        self._watchers: list[list[tuple[int, list[dict[int, int]]]]] = [[] for _ in view.alphabet]
        for place, requirement in enumerate(self._requirements):
            rows = over_alphabet(requirement, view.alphabet).rows
            for event in requirement.alphabet:
                self._watchers[self.label_of[event]].append((place, rows))
        self._marking = [each.marked.tolist() for each in self._requirements]
        self._forbidding = [
            (place, each.forbidden.tolist())
            for place, each in enumerate(self._requirements)
            if each.forbidden.any()
        ]
        self._numbers: dict[tuple[int, tuple[int, ...] | None], int] = {}
        self._progress: list[tuple[int, ...] | None] = []
        self._rows: list[Row | None] = []
        self.plant_states: list[int] = []
        """The state of `view`."""
        self.is_unsafe: list[bool] = []
        """Whether it is to be avoided, or a requirement has been broken."""
        self.is_marked: list[bool] = []
        start = None
        if not any(each.is_empty for each in self._requirements):
            start = tuple(each.initial for each in self._requirements)
        self.initial = tuple(self._number(state, start) for state in view.initial)

    def moves(self, state: int) -> Row:
        row = self._rows[state]
        if row is None:
            row = self._rows[state] = {}
            progress = self._progress[state]
            for label, targets in self.view.moves(self.plant_states[state]).items():
                after = self._after(progress, label) if progress and self._watchers[label] else progress
                row[label] = tuple([self._number(target, after) for target in targets])
        return row

    def demands_met(self, state: int) -> int:
        return self.view.demands_met(self.plant_states[state])

    def name(self, state: int) -> str:
        own, progress = self.view.name(self.plant_states[state]), self._progress[state]
        if progress is None:
            return joined_name((own, "requirement", "broken"))
        others = [each.states[at] for each, at in zip(self._requirements, progress, strict=True)]
        return joined_name((own, *others)) if others else own

    @cached_property
    def automaton(self) -> Automaton:
        return self.relabelled(self._budget)

    def relabelled(self, budget: Budget) -> Automaton:
        """The paper's G, with the requirements folded in."""
        problem = self._problem
        plain = (
            problem.plant if self.view.is_whole and not problem.requirements else self.until_unsafe(budget)
        )
        return _relabelled(plain, Alphabet(problem, commands=()))

    def until_unsafe(self, budget: Budget) -> Automaton:
        """All that the plant can do until it is unsafe. Those states are forbidden."""
        states = list(self.initial)
        numbers = {state: number for number, state in enumerate(states)}
        moves: list[tuple[int, int, int]] = []
        for source, state in enumerate(states):
            if not source % _STATES_BETWEEN_CHECKS:
                budget.growing(_NAME, len(states), len(moves))
            for label, targets in ({} if self.is_unsafe[state] else self.moves(state)).items():
                for target in targets:
                    if target not in numbers:
                        numbers[target] = len(states)
                        states.append(target)
                    moves.append((source, label, numbers[target]))
        return Automaton.from_numbers(
            "G",
            self.view.alphabet,
            LazyNames(len(states), lambda number: self.name(states[number])),
            *np.array(moves, dtype=np.int32).reshape(-1, 3).T,
            initial=range(len(self.initial)),
            marked=np.array(self.is_marked)[states],
            forbidden=np.array(self.is_unsafe)[states],
        )

    def _after(self, progress: tuple[int, ...], label: int) -> tuple[int, ...] | None:
        after = list(progress)
        for place, rows in self._watchers[label]:
            target = rows[progress[place]].get(label)
            if target is None:
                return None
            after[place] = target
        return tuple(after)

    def _number(self, state: int, progress: tuple[int, ...] | None) -> int:
        """`progress` has the state of each requirement, and is None once one is broken."""
        number = self._numbers.get((state, progress))
        if number is None:
            number = len(self._rows)
            if not number % _STATES_BETWEEN_CHECKS:
                self._budget.growing(_NAME, number)
            self._numbers[state, progress] = number
            self._rows.append(None)
            self._progress.append(progress)
            self.plant_states.append(state)
            self.is_unsafe.append(
                progress is None
                or self.view.is_avoided(state)
                or any(flags[progress[place]] for place, flags in self._forbidding)
            )
            self.is_marked.append(
                progress is not None
                and self.view.is_marked(state)
                and all(map(list.__getitem__, self._marking, progress))
            )
        return number


def _relabelled(plant: Automaton, alphabet: Alphabet) -> Automaton:
    """Each transition on a maskable σ becomes two, on σ^on and σ^off."""
    label_of = {event: label for label, event in enumerate(alphabet.plant_events)}
    happened = np.array([label_of[alphabet.happened[event]] for event in plant.alphabet], dtype=np.int32)
    masked = np.array(
        [label_of.get(alphabet.masked.get(event, ""), -1) for event in plant.alphabet], np.int32
    )
    doubled = masked[plant.labels] >= 0
    return replace(
        plant,
        name="G",
        role="plant",
        alphabet=alphabet.plant_events,
        sources=np.concatenate((plant.sources, plant.sources[doubled])),
        labels=np.concatenate((happened[plant.labels], masked[plant.labels[doubled]])),
        targets=np.concatenate((plant.targets, plant.targets[doubled])),
    )
