"""A small supervisor with the same closed loop.

The supremal supervisor remembers all that it has seen. Two of its states can share one when neither enables
a command that the other has to refuse, and the same goes for their successors: what the plant cannot do at
a state is free to choose. Finding the smallest such supervisor is NP-hard; this is the greedy merge.
"""

from collections import deque
from dataclasses import replace

from bridge.automata import Automaton, Budget, explore
from bridge.decompose.arena import REFUSED, Enclosure
from bridge.engines.task import Task

# Merging stops after this many steps, and so many more for each transition. What is merged by then holds.
_FIRST_STEPS = 40_000
_STEPS_PER_TRANSITION = 3
_STEPS_BETWEEN_CHECKS = 20_000


def reduced_policy(task: Task, policy: Automaton, budget: Budget) -> Automaton:
    classes = _Classes(policy, _refusals(task, policy, budget), budget)
    most_steps = _FIRST_STEPS + _STEPS_PER_TRANSITION * policy.transition_count
    kept: list[int] = []
    for state in range(policy.size):
        if classes.steps > most_steps:
            break
        if classes.find(state) == state and not any(classes.try_merge(earlier, state) for earlier in kept):
            kept.append(state)
    merged = explore(
        policy.name,
        policy.alphabet,
        classes.find(policy.initial),
        lambda state: [
            (label, classes.find(target)) for label, target in sorted(classes.rows[state].items())
        ],
        budget=budget,
    )
    return replace(merged.automaton, role="supervisor")


def _refusals(task: Task, policy: Automaton, budget: Budget) -> list[int]:
    """For each state of the policy, as bits, the events that the plant could do there and it disables."""
    refused = [0] * policy.size
    for pair, moves in Enclosure(task.plant, policy, task.observable).explored(budget):
        for label, target in moves:
            if target == REFUSED:
                refused[pair % policy.size] |= 1 << label
    return refused


class _Classes:
    """Union-find with undo. The lowest state of a class holds the facts of all."""

    def __init__(self, policy: Automaton, refused: list[int], budget: Budget) -> None:
        self._parent = list(range(policy.size))
        self.rows = [dict(row) for row in policy.rows]
        self._enabled = [sum(1 << label for label in row) for row in self.rows]
        self._refused, self._budget = refused, budget
        self.steps = 0

    def find(self, state: int) -> int:
        while self._parent[state] != state:
            state = self._parent[state]
        return state

    def try_merge(self, first: int, second: int) -> bool:
        done: list[tuple[int, int, int, int, list[int]]] = []
        pending = deque([(first, second)])
        while pending:
            self.steps += 1
            if not self.steps % _STEPS_BETWEEN_CHECKS:
                self._budget.check_time()
            low, high = sorted(map(self.find, pending.popleft()))
            if low == high:
                continue
            enabled, refused = self._enabled[low], self._refused[low]
            if enabled & self._refused[high] or refused & self._enabled[high]:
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
            self._enabled[low] |= self._enabled[high]
            self._refused[low] |= self._refused[high]
        return True

    def _undo(self, done: list[tuple[int, int, int, int, list[int]]]) -> None:
        for low, high, enabled, refused, added in reversed(done):
            self._parent[high] = high
            self._enabled[low], self._refused[low] = enabled, refused
            for label in added:
                del self.rows[low][label]
