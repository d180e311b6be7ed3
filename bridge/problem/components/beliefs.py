"""The intruder's beliefs, by subset construction.

A belief is an estimate, the states of G‖CE that fit all that the intruder has seen and heard, together with
the alibis that its notion of opacity needs (see notions.py).

The intruder believes in a plant with no mask and no edit function, to which any command may be sent. If it
knows the requirements, it also believes that the plant keeps them. Beliefs are made on demand, because a
closed loop meets few of them while there can be exponentially many.
"""

from collections.abc import Container, Iterable
from operator import itemgetter
from typing import TypeAlias

from bridge.automata import Budget
from bridge.common.errors import StateLimitError
from bridge.problem import PlantView, Problem
from bridge.problem.alphabet.commands import largest_unheard
from bridge.problem.components.explanations import LawfulPlant, believed_plant
from bridge.problem.components.notions import alibi_rule
from bridge.problem.shrinking import with_advice

DETECTED = 0
"""The empty estimate: nothing that the plant can do explains what was seen."""
UNSAFE = 1
"""After the paper's `decode`."""

_EMPTY = _IDLE = 0
_STATE = itemgetter(0)
_MEMBERS_BETWEEN_CHECKS = 5_000

_Member: TypeAlias = tuple[int, int]
"""A state of the believed plant, and the bits of the command in force."""
_Alibis: TypeAlias = tuple[tuple[int, int], ...]
"""(age in steps, estimate) pairs."""


def bits_of(events: Iterable[str], view: PlantView) -> int:
    """A set of the plant's events as a number, with a bit for each label."""
    chosen = set(events)
    return sum(1 << label for label, event in enumerate(view.alphabet) if event in chosen)


class Beliefs:
    """Beliefs are numbered as they are met. Labels are the plant's own, and a command is given by `bits_of`.

    The weak intruder knows nothing of commands, and takes every event as always enabled.
    """

    def __init__(
        self,
        problem: Problem,
        view: PlantView,
        budget: Budget,
        *,
        weak: bool = False,
        plant: LawfulPlant | None = None,
        uncounted: Container[int] = (),
    ) -> None:
        """It sees the `uncounted` labels, but they are not among the steps of K-step opacity."""
        self._uncounted = uncounted
        self._budget, self._notion = budget, problem.notion
        self.plant = plant or believed_plant(problem, view, budget)
        """The explanations are the runs of this plant."""
        self._rule = alibi_rule(problem.notion)
        self.sees = [event in problem.intruder_observes for event in view.alphabet]
        self._needs = [
            1 << label if event in problem.controllable and not weak else 0
            for label, event in enumerate(view.alphabet)
        ]
        self._ends_command = [event not in problem.unobservable for event in view.alphabet]
        self._unheard = [] if weak else [bits_of(command, view) for command in largest_unheard(problem)]
        self._sees_all = all(self.sees)

        self._estimates: list[frozenset[_Member]] = [frozenset()]
        self._estimate_numbers = {self._estimates[_EMPTY]: _EMPTY}
        self._followed: dict[tuple[int, int, int, bool], int] = {}
        self._keys: list[tuple[int, _Alibis]] = [(_EMPTY, ()), (_EMPTY, ())]
        self._numbers: dict[tuple[int, _Alibis], int] = {}
        self._seen: dict[tuple[int, int], int] = {}
        self._heard: dict[tuple[int, int], int] = {}
        self._believed: dict[int, frozenset[int]] = {}
        self._next_check = 0
        self.work = 0
        """Members of estimates that have been gone through."""
        self._stored = 0
        self.is_sure = [False, True]
        """For each belief met so far."""
        start = [(state, _IDLE) for state in self.plant.initial]
        first = [] if self._rule.starts == "at each moment" else [(0, self._alibi_from(start))]
        self.initial = self._number(self._closed(start), first)

    def __len__(self) -> int:
        return len(self._keys)

    def believes(self, belief: int) -> frozenset[int]:
        """The states of the plant that the intruder thinks possible."""
        estimate = self._keys[belief][0]
        if estimate not in self._believed:
            states = frozenset(map(_STATE, self._estimates[estimate]))
            if isinstance(self.plant, LawfulPlant):
                states = frozenset(map(self.plant.plant_states.__getitem__, states))
            self._believed[estimate] = states
        return self._believed[estimate]

    def awaits_command(self, belief: int) -> bool:
        return any(command == _IDLE for _, command in self._estimates[self._keys[belief][0]])

    def expected(self, belief: int) -> list[int]:
        """The labels that the intruder could see next and still have an explanation."""
        found = {
            label
            for state, command in self._estimates[self._keys[belief][0]]
            for label in self.plant.moves(state)
            if self.sees[label] and command & self._needs[label] == self._needs[label]
        }
        return sorted(found)

    def after_report(self, belief: int, label: int) -> int:
        if not self.sees[label] or belief <= UNSAFE:
            return belief
        after = self._seen.get((belief, label))
        if after is None:
            rule, (estimate, alibis) = self._rule, self._keys[belief]
            is_step = rule.lifetime is not None and label not in self._uncounted
            older = [
                (age + is_step, self._follow(alibi, label, 0, rule.avoids_secret))
                for age, alibi in alibis
                if not (is_step and age == rule.lifetime)
            ]
            if is_step and rule.starts == "at each step":
                older.append((0, self._alibi_from(self._arrivals(estimate, label, 0))))
            after = self._seen[belief, label] = self._number(self._follow(estimate, label, 0, False), older)
        return after

    def after_command(self, belief: int, command: int) -> int:
        """The belief after the intruder has heard this command."""
        if belief <= UNSAFE:
            return belief
        after = self._heard.get((belief, command))
        if after is None:
            estimate, alibis = self._keys[belief]
            avoiding = self._rule.avoids_secret
            followed = [(age, self._follow(alibi, -1, command, avoiding)) for age, alibi in alibis]
            after = self._number(self._follow(estimate, -1, command, False), followed)
            self._heard[belief, command] = after
        return after

    def _number(self, estimate: int, alibis: list[tuple[int, int]]) -> int:
        if estimate == _EMPTY:
            return DETECTED
        rule, members, is_secret = self._rule, self._estimates[estimate], self.plant.is_secret
        if rule.starts == "at each moment" and rule.lifetime == 0:
            # This alibi would be dropped at the next step, so it is enough to see that there is one.
            is_sure = all(map(is_secret, map(_STATE, members)))
        else:
            if rule.starts == "at each moment":
                alibis.append((0, self._alibi_from(members)))
            is_sure = any(alibi == _EMPTY for _, alibi in alibis)
        key = (estimate, self._needed(estimate, alibis) if alibis else ())
        number = self._numbers.setdefault(key, len(self._keys))
        if number == len(self._keys):
            self._keys.append(key)
            self.is_sure.append(is_sure)
            self._count(len(alibis))
        return number

    def _needed(self, estimate: int, alibis: list[tuple[int, int]]) -> _Alibis:
        """An alibi cannot be the first to fail if a smaller one lives at least as long."""
        sets = self._estimates
        needed: list[tuple[int, int]] = []
        for age, alibi in sorted(set(alibis), key=lambda each: (each[0], len(sets[each[1]]), each[1])):
            is_whole = alibi == estimate and not self._rule.avoids_secret
            if not is_whole and not any(sets[other] <= sets[alibi] for _, other in needed):
                needed.append((age, alibi))
        return tuple(needed)

    def _alibi_from(self, members: Iterable[_Member]) -> int:
        innocent = [member for member in members if not self.plant.is_secret(member[0])]
        return self._closed(innocent, self._rule.avoids_secret)

    def _follow(self, estimate: int, label: int, command: int, avoiding: bool) -> int:
        """The estimate after `command` is heard or, if that is 0, after `label` is seen."""
        key = (estimate, label, command, avoiding)
        if key not in self._followed:
            arrivals = self._arrivals(estimate, label, command)
            self._followed[key] = self._alibi_from(arrivals) if avoiding else self._closed(arrivals)
        return self._followed[key]

    def _arrivals(self, estimate: int, label: int, command: int) -> list[_Member]:
        members = self._estimates[estimate]
        self.work += len(members)
        if command:
            return [(state, command) for state, in_force in members if in_force == _IDLE]
        needs, ends, moves = self._needs[label], self._ends_command[label], self.plant.moves
        return [
            (target, _IDLE if ends else in_force)
            for state, in_force in members
            if in_force & needs == needs
            for target in moves(state).get(label, ())
        ]

    def _closed(self, arrivals: Iterable[_Member], avoiding: bool = False) -> int:
        """The number of the estimate that has these members and all that can follow unseen and unheard."""
        members = set(arrivals)
        pending = list(members) if self._unheard or not self._sees_all else []
        view, sees, needs, ends = self.plant, self.sees, self._needs, self._ends_command
        for count, (state, in_force) in enumerate(pending, 1):
            successors = [(state, command) for command in self._unheard] if in_force == _IDLE else []
            for label, targets in () if self._sees_all else view.moves(state).items():
                if not sees[label] and in_force & needs[label] == needs[label]:
                    after = _IDLE if ends[label] else in_force
                    successors += [(to, after) for to in targets if not (avoiding and view.is_secret(to))]
            for successor in successors:
                if successor not in members:
                    members.add(successor)
                    pending.append(successor)
            if not count % _MEMBERS_BETWEEN_CHECKS:
                self._check(len(members))
        estimate = frozenset(members)
        self.work += 3 * len(members)
        number = self._estimate_numbers.setdefault(estimate, len(self._estimates))
        if number == len(self._estimates):
            self._estimates.append(estimate)
            self._count(len(estimate))
        return number

    def _count(self, members: int) -> None:
        self._stored += members + 1
        if self._stored > self._next_check:
            self._next_check = self._stored + _MEMBERS_BETWEEN_CHECKS
            self._check(0)

    def _check(self, in_the_making: int) -> None:
        self._budget.check_time()
        try:
            # A member is a tuple in a set, and weighs as much as several transitions.
            self._budget.check_size(
                "what the intruder can believe", max(len(self), in_the_making), 4 * self._stored
            )
        except StateLimitError as limit:
            raise with_advice(limit, self._notion) from None
