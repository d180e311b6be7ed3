"""A small machine that does all that a partly specified one does.

Two states can be one if they answer no question differently, and the same holds for their successors
(Paull and Unger's compatible states; Su and Wonham's control congruence). The smallest such machine is
NP-hard to find. So first each input in turn is ignored altogether, if it can be, which rids a supervisor
of the components that it need not follow. Then states are merged greedily. Several orders are tried.
"""

import math
import random
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from itertools import chain
from typing import Generic, TypeAlias, TypeVar

from bridge.automata.budget import Budget

Input = TypeVar("Input", bound=Hashable)
Question = TypeVar("Question", bound=Hashable)
Answer = TypeVar("Answer", bound=Hashable)
_Pair: TypeAlias = tuple[int, int]

# Work is counted in pairs of states looked at. What is merged when it runs out still holds.
_MOST_WORK = 4_000_000
_FIRST_WORK, _WORK_PER_TRANSITION = 60_000, 10
_SHARE_FOR_OTHER_ORDERS = 40
_MOST_ORDERS = 12


@dataclass
class PartialState(Generic[Input, Question, Answer]):
    """An input or a question that it lacks never comes up there."""

    after: dict[Input, int] = field(default_factory=dict)
    answers: dict[Question, Answer] = field(default_factory=dict)
    places: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    """Carried along for explaining the rules; they keep no states apart."""


class PartialMachine(Generic[Input, Question, Answer]):
    """States are known by any key, and numbered as they are met. The first is initial."""

    def __init__(self) -> None:
        self.states: list[PartialState[Input, Question, Answer]] = []
        self._numbers: dict[Hashable, int] = {}

    def number(self, key: Hashable) -> int:
        number = self._numbers.setdefault(key, len(self.states))
        if number == len(self.states):
            self.states.append(PartialState())
        return number

    def __getitem__(self, key: Hashable) -> PartialState[Input, Question, Answer]:
        return self.states[self.number(key)]

    def merged(
        self,
        budget: Budget,
        twins: Iterable[_Pair] = (),
        *,
        quickly: bool = False,
        useless_above: float = math.inf,
    ) -> list[PartialState[Input, Question, Answer]]:
        """`twins` are pairs of states to merge before all others, where they can be.

        `quickly` keeps the work linear. An order is given up once it needs over `useless_above` states.
        """
        most_work = _MOST_WORK
        if quickly:
            most_work = _FIRST_WORK + _WORK_PER_TRANSITION * sum(len(state.after) for state in self.states)
        leaders = self._best_leaders(list(twins), budget, most_work, useless_above)
        numbers = {leader: number for number, leader in enumerate(dict.fromkeys(leaders))}
        merged: list[PartialState[Input, Question, Answer]] = [PartialState() for _ in numbers]
        for state, leader in zip(self.states, leaders, strict=True):
            into = merged[numbers[leader]]
            into.after |= {each: numbers[leaders[target]] for each, target in state.after.items()}
            into.answers |= state.answers
            for subject, places in state.places.items():
                into.places[subject] |= places
        return merged

    def _best_leaders(
        self, twins: list[_Pair], budget: Budget, most_work: int, useless_above: float
    ) -> list[int]:
        given, excluded = self._answers_as_bits()
        steps_on: dict[Input, list[_Pair]] = defaultdict(list)
        for source, state in enumerate(self.states):
            for each, target in state.after.items():
                steps_on[each].append((source, target))
        inputs, order = list(steps_on.values()), list(range(len(self.states)))
        chance, found, work = random.Random(0), [], 0
        for attempt in range(_MOST_ORDERS):
            classes = _Classes([dict(state.after) for state in self.states], list(given), list(excluded))
            # Now and then, ignoring an input costs more states than it saves.
            for pairs in chain(([pair] for pair in twins), inputs if attempt % 3 < 2 else ()):
                budget.check_time()
                classes.try_merge(pairs)
            classes.merge_greedily(order, budget, most_work, useless_above)
            found.append([classes.leader(state) for state in range(len(self.states))])
            work += classes.work + sum(map(len, inputs))
            if work > most_work // _SHARE_FOR_OTHER_ORDERS or len(set(found[-1])) == 1:
                break
            chance.shuffle(inputs)
            if attempt > 1:
                chance.shuffle(order)

        def size(leaders: list[int]) -> tuple[int, int]:
            changes = {
                (leaders[source], each)
                for each, pairs in steps_on.items()
                for source, target in pairs
                if leaders[source] != leaders[target]
            }
            return len(set(leaders)), len(changes)

        return min(found, key=size)

    def _answers_as_bits(self) -> tuple[list[int], list[int]]:
        """For each state, the answers that it gives, and the other answers to the same questions."""
        bits: dict[Question, dict[Answer, int]] = defaultdict(dict)
        pairs = dict.fromkeys(pair for state in self.states for pair in state.answers.items())
        for place, (question, answer) in enumerate(pairs):
            bits[question][answer] = 1 << place
        any_answer = {question: sum(answers.values()) for question, answers in bits.items()}
        given = [sum(bits[each][answer] for each, answer in state.answers.items()) for state in self.states]
        asked = [sum(any_answer[question] for question in state.answers) for state in self.states]
        return given, [every ^ own for every, own in zip(asked, given, strict=True)]


class _Classes(Generic[Input]):
    """Union-find with undo. The leader of a class holds the facts of all its states."""

    def __init__(self, rows: list[dict[Input, int]], given: list[int], excluded: list[int]) -> None:
        self._rows, self._given, self._excluded = rows, given, excluded
        self._parent = list(range(len(rows)))
        self._size = [1] * len(rows)
        self.work = 0

    def leader(self, state: int) -> int:
        while self._parent[state] != state:
            state = self._parent[state]
        return state

    def merge_greedily(self, order: list[int], budget: Budget, most_work: int, useless_above: float) -> None:
        kept: list[int] = []
        for state in order:
            budget.check_time()
            # The kept states cannot merge with each other, so their number only grows.
            if self.work > most_work or len(kept) > useless_above:
                return
            kept = list(dict.fromkeys(map(self.leader, kept)))
            self.work += len(kept) // 8
            own = self.leader(state)
            if own not in kept:
                given = self._given[own]
                hopeful = (other for other in kept if not given & self._excluded[other])
                if not any(self.try_merge([(other, own)]) for other in hopeful):
                    kept.append(own)

    def try_merge(self, pairs: Iterable[_Pair]) -> bool:
        """All of them, with all that follows from it, or none."""
        done: list[tuple[int, int, int, int, list[Input]]] = []
        pending = deque(pairs)
        while pending:
            self.work += 1
            large, small = map(self.leader, pending.popleft())
            if large == small:
                continue
            if self._given[large] & self._excluded[small]:
                self._undo(done)
                return False
            if self._size[large] < self._size[small]:
                large, small = small, large
            row, added = self._rows[large], []
            for each, target in self._rows[small].items():
                if each in row:
                    pending.append((row[each], target))
                else:
                    row[each] = target
                    added.append(each)
            done.append((large, small, self._given[large], self._excluded[large], added))
            self._parent[small] = large
            self._size[large] += self._size[small]
            self._given[large] |= self._given[small]
            self._excluded[large] |= self._excluded[small]
        return True

    def _undo(self, done: list[tuple[int, int, int, int, list[Input]]]) -> None:
        for large, small, given, excluded, added in reversed(done):
            self._parent[small] = small
            self._size[large] -= self._size[small]
            self._given[large], self._excluded[large] = given, excluded
            for each in added:
                del self._rows[large][each]
