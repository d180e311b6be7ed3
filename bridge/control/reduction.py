"""Smaller machines with the same closed loop, after the supervisor reduction of Su and Wonham (2004).

Two states can share one when neither does what the other must not, and the same goes for their successors:
what cannot happen at a state is free to choose. The smallest result is NP-hard to find; this merge is greedy.
"""

from collections import deque
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from bridge.automata import Automaton, Budget, explore
from bridge.control.supervision import Supervision
from bridge.covers.cover import Answers, Cover, Reports

Label = TypeVar("Label", bound=Hashable)

# Merging stops after this many steps, and so many more for each transition. What is merged by then holds.
_FIRST_STEPS = 60_000
_STEPS_PER_TRANSITION = 10
_STEPS_BETWEEN_CHECKS = 20_000


def reduced_policy(policy: Automaton, commands: Collection[str], budget: Budget) -> Automaton:
    """A command is refused wherever the policy lacks it, unless one has just been sent."""
    is_command = policy.event_flags(commands)
    every = _bits(label for label, flag in enumerate(is_command.tolist()) if flag)
    enabled = [_bits(row) & every for row in policy.rows]
    ready = {policy.initial, *policy.targets[~is_command[policy.labels]].tolist()}
    refused = [every & ~own if state in ready else 0 for state, own in enumerate(enabled)]
    classes = _Classes(policy.rows, enabled, refused, budget)
    merged = explore(
        policy.name,
        policy.alphabet,
        classes.find(policy.initial),
        lambda state: [(label, classes.find(to)) for label, to in sorted(classes.rows[state].items())],
        budget=budget,
    )
    return replace(merged.automaton, role="supervisor")


def reduced_cover(supervision: Supervision, budget: Budget) -> Cover:
    """The cover with only what its closed loop uses, and as few states as the merge finds."""
    starts, off, mask = _reduced_mask(supervision, budget)
    return Cover(starts, off, mask, _reduced_edit(supervision, budget), supervision.cover.pair)


def _reduced_mask(
    supervision: Supervision, budget: Budget
) -> tuple[tuple[int, ...], list[int], dict[tuple[int, int], tuple[int, ...]]]:
    rounds, cover = supervision.knowledge.rounds, supervision.cover
    steps = [(rounds.situations[each.source][2], each) for each in supervision.outcomes]
    met = [*cover.mask_starts, *(rounds.situations[each.target][2] for _, each in steps)]
    numbers = {state: number for number, state in enumerate(dict.fromkeys(met))}
    rows: list[dict[tuple[int, int], int]] = [{} for _ in numbers]
    off, on = [0] * len(numbers), [0] * len(numbers)
    for state, (_, label, reports, _) in steps:
        (off if reports is None else on)[numbers[state]] |= rounds.powers.sensor_of[label]
        for choice, after in enumerate(() if reports is None else cover.mask_after(state, label)):
            rows[numbers[state]][label, choice] = numbers[after]
    has_choices = len(cover.mask_starts) > 1 or any(choice for row in rows for _, choice in row)
    classes = _Classes(rows, off, on, budget, merge=not has_choices)
    table: dict[tuple[int, int], tuple[int, ...]] = {}
    for state, own in enumerate(classes.kept):
        for (label, _), after in sorted(classes.rows[own].items()):
            table[state, label] = (*table.get((state, label), ()), classes.number(after))
    starts = tuple(classes.number(numbers[state]) for state in cover.mask_starts)
    return starts, [classes.enabled[own] for own in classes.kept], table


def _reduced_edit(supervision: Supervision, budget: Budget) -> dict[tuple[int, int], Answers]:
    rounds = supervision.knowledge.rounds
    steps = [
        (rounds.situations[source][3], (label, reports), rounds.situations[target][3])
        for source, label, reports, target in supervision.outcomes
        if reports is not None and rounds.powers.edit_sees[label]
    ]
    numbers = {state: at for at, state in enumerate(dict.fromkeys([0, *(after for _, _, after in steps)]))}
    bits = {answer: 1 << at for at, answer in enumerate(dict.fromkeys(answer for _, answer, _ in steps))}
    rivals: dict[int, int] = {}
    for (label, _), bit in bits.items():
        rivals[label] = rivals.get(label, 0) | bit
    rows: list[dict[tuple[int, Reports], int]] = [{} for _ in numbers]
    given, asked = [0] * len(numbers), [0] * len(numbers)
    for state, answer, after in steps:
        rows[numbers[state]][answer] = numbers[after]
        given[numbers[state]] |= bits[answer]
        asked[numbers[state]] |= rivals[answer[0]]
    classes = _Classes(rows, given, [every & ~own for every, own in zip(asked, given, strict=True)], budget)
    table: dict[tuple[int, int], Answers] = {}
    for state, own in enumerate(classes.kept):
        for (label, reports), after in sorted(classes.rows[own].items()):
            table[state, label] = (*table.get((state, label), ()), (reports, classes.number(after)))
    return table


def _bits(labels: Iterable[int]) -> int:
    return sum(1 << label for label in labels)


class _Classes(Generic[Label]):
    """Union-find with undo. The lowest state of a class holds the facts of all."""

    def __init__(
        self,
        rows: Sequence[dict[Label, int]],
        enabled: list[int],
        refused: list[int],
        budget: Budget,
        merge: bool = True,
    ) -> None:
        self._parent = list(range(len(rows)))
        self.rows, self.enabled, self._refused = [dict(row) for row in rows], enabled, refused
        self._budget, self._steps = budget, 0
        most_steps = _FIRST_STEPS + _STEPS_PER_TRANSITION * sum(map(len, rows))
        heads: list[int] = []
        for state in range(len(rows)):
            if not merge or self._steps > most_steps:
                break
            if self.find(state) == state:
                own, against = enabled[state], refused[state]
                self._steps += len(heads) // 16
                fitting = (each for each in heads if not (own & refused[each] or against & enabled[each]))
                if not any(self._try_merge(earlier, state) for earlier in fitting):
                    heads.append(state)
        self.kept = [state for state, parent in enumerate(self._parent) if state == parent]
        self._numbers = {state: number for number, state in enumerate(self.kept)}

    def find(self, state: int) -> int:
        while self._parent[state] != state:
            state = self._parent[state]
        return state

    def number(self, state: int) -> int:
        """The place of its class in `kept`."""
        return self._numbers[self.find(state)]

    def _try_merge(self, first: int, second: int) -> bool:
        done: list[tuple[int, int, int, int, list[Label]]] = []
        pending = deque([(first, second)])
        while pending:
            self._steps += 1
            if not self._steps % _STEPS_BETWEEN_CHECKS:
                self._budget.check_time()
            low, high = sorted(map(self.find, pending.popleft()))
            if low == high:
                continue
            enabled, refused = self.enabled[low], self._refused[low]
            if enabled & self._refused[high] or refused & self.enabled[high]:
                self._undo(done)
                return False
            row, added = self.rows[low], []
            for label, target in self.rows[high].items():
                if label in row:
                    pending.append((row[label], target))
                else:
                    row[label] = target
                    added.append(label)
            done.append((low, high, enabled, refused, added))
            self._parent[high] = low
            self.enabled[low] |= self.enabled[high]
            self._refused[low] |= self._refused[high]
        return True

    def _undo(self, done: list[tuple[int, int, int, int, list[Label]]]) -> None:
        for low, high, enabled, refused, added in reversed(done):
            self._parent[high] = high
            self.enabled[low], self._refused[low] = enabled, refused
            for label in added:
                del self.rows[low][label]
