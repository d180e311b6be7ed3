"""The cover game: one agent with the senses and powers of all three parts plays against the intruder.

It extends the safety game of edit-function synthesis (Wu, Raman, Rawlings, Lafortune and Seshia, 2018) by
masks, control and nonblocking. A position pairs what the agent knows of the plant with the intruder's belief
and the supervisor's status. The game has two forms, which differ in how commands are treated.

- "deaf": the agent disables events one by one, chooses for each event whether to mask it, and learns of
  masked events. The intruder hears no command, and a command counts as sent when its event happens.
- "listening": the same, but sending a command is a move, and the intruder hears the largest that it can.

Both only ever favour the agent, so with every power their loss proves that there is no solution.
"""

from dataclasses import dataclass
from functools import cache, reduce
from operator import or_
from typing import Literal, TypeAlias

import numpy as np

from bridge.common.errors.phrases import counted
from bridge.problem.components.beliefs import Beliefs
from bridge.search.game.answers import UNSEEN, Answers
from bridge.search.game.board import Board
from bridge.search.game.commands import labels_in
from bridge.search.game.fixpoint import Ints
from bridge.search.game.observations import SEND, PlantMove
from bridge.search.game.ordinary import Ordinary
from bridge.search.game.rules import IN_FORCE, READY, STUCK, Means, Reports, Rules
from bridge.search.limits import Meter

Form: TypeAlias = Literal["deaf", "listening"]

_Question: TypeAlias = tuple[int, int] | None
"""An event and the supervisor's status while it happens, or None for a turn that can have no answer."""

_STATUSES, _MINDS = 3, 3 << 32
"""A position's key is estimate * _MINDS + belief * _STATUSES + status."""
_TOO_FAR = -1
"""In place of the number of a position that breaks `keep.near`."""
_NAME = "the ways to mislead the intruder"


@dataclass(frozen=True, eq=False)
class Game:
    form: Form
    board: Board
    intruder: Beliefs
    beliefs: Ints
    statuses: Ints
    """These two arrays have an entry for each position."""
    edge_answers: Ints
    reports: list[Reports | None]
    """For each answer, what is reported, or None if no sensor sees the event."""


def cover_game(ordinary: Ordinary, intruder: Beliefs, means: Means, form: Form, meter: Meter) -> Game | None:
    """None if the very start is lost. Raises OutOfWork and StateLimitError."""
    return _Builder(ordinary, intruder, means, form, meter).game()


class _Builder:
    """The turns of a position do not depend on the belief, nor their outcomes on the estimate. So each is
    worked out once, and a position only combines them."""

    def __init__(self, ordinary: Ordinary, intruder: Beliefs, means: Means, form: Form, meter: Meter) -> None:
        self._ordinary, self._observations, self._intruder = ordinary, ordinary.observations, intruder
        self._rules: Rules = ordinary.observations.rules
        self._form, self._meter = form, meter
        self._answers = Answers(self._rules, intruder, means, meter)
        self._keys: list[int] = []
        self._numbers: dict[int, int] = {}
        self._kinds: list[tuple[int, bool, bool, int]] = []
        """For each kind of turn: its label, whether it is forced, whether it is allowed, and its move."""
        self._turns: list[int] = []
        """For each turn, one after another: its position, its kind, and the number of its answers."""
        self._targets: list[int] = []
        self._given: list[int] = []
        """These two lists have an entry for each answer."""
        self._charged = intruder.work, 0

    def game(self) -> Game | None:
        intruder = self._intruder
        if intruder.is_sure[intruder.initial] or self._add(intruder.initial * _STATUSES + READY) == _TOO_FAR:
            return None
        self._explore()
        estimates, minds = np.divmod(np.array(self._keys), _MINDS)
        beliefs, statuses = np.divmod(minds, _STATUSES)
        may_rest = np.array([self._rules.rests(each) for each in (READY, IN_FORCE, STUCK)])[statuses]
        positions, kinds, widths = np.array(self._turns, dtype=np.int64).reshape(-1, 3).T
        labels, forced, allowed, moves = np.array(self._kinds, dtype=np.int64).reshape(-1, 4)[kinds].T
        targets, given = (np.array(each, dtype=np.int64) for each in (self._targets, self._given))
        is_near = targets != _TOO_FAR
        turns = np.repeat(np.arange(len(kinds)), widths)[is_near]
        edges = (turns, targets[is_near], moves[turns])
        board = Board.of(self._observations, estimates, may_rest, (positions, labels, forced, allowed), edges)
        return Game(self._form, board, intruder, beliefs, statuses, given[is_near], self._answers.reports)

    def _explore(self) -> None:
        meter, keys, number_of = self._meter, self._keys, self._numbers.get
        turns, targets, given = self._turns, self._targets, self._given
        turns_at, outcomes_of = cache(self._turns_at), cache(self._outcomes_of)
        for position, key in enumerate(keys):
            if not position % 32:
                self._charge()
                meter.check()
                meter.budget.check_size(_NAME, len(keys), 3 * len(targets))
                meter.budget.report(f"{_NAME}: {counted(len(keys), 'state')}")
            belief = key % _MINDS // _STATUSES
            for kind, question, start in turns_at(key // _MINDS, key % _STATUSES):
                answers, minds = outcomes_of(belief, question)
                turns += (position, kind, len(answers))
                given += answers
                for mind in minds:
                    target = number_of(start + mind)
                    targets.append(self._add(start + mind) if target is None else target)
        self._charge()

    def _charge(self) -> None:
        members, steps = self._charged
        self._charged = self._intruder.work, len(self._targets) + 2 * len(self._turns) // 3
        self._meter.charge("estimate member", self._charged[0] - members)
        self._meter.charge("combined edge", self._charged[1] - steps)

    def _turns_at(self, estimate: int, status: int) -> list[tuple[int, _Question, int]]:
        """For each turn: its kind, what the agent must answer, and the first key of the next estimate."""
        observations, turns = self._observations, []

        def add(move: PlantMove, is_allowed: bool, during: int | None) -> None:
            turns.append(
                (len(self._kinds), None if during is None else (move.label, during), move.target * _MINDS)
            )
            self._kinds.append((move.label, move.is_forced, is_allowed, move.number))

        unmet = reduce(
            or_, (self._ordinary.allowed.get(state, 0) for state in observations.members[estimate])
        )
        if must_send := self._form == "listening" and status == READY:
            add(observations.sending(estimate), unmet > 0, IN_FORCE)
            unmet = 0
        for move in observations.moves(estimate):
            is_ordinary = move.number in self._ordinary.moves
            if move.is_forced:
                add(move, False, status if is_ordinary else None)
            elif is_ordinary and not must_send and status != STUCK:
                add(move, True, IN_FORCE)
                unmet &= ~(1 << move.label)
        # An event that is allowed and cannot happen here is a turn without an answer: it is held back.
        for label in labels_in(unmet):
            add(PlantMove(-1, label, estimate, False), True, None)
        return turns

    def _outcomes_of(self, belief: int, question: _Question) -> tuple[list[int], list[int]]:
        """The answers, and for each the part of the next key that holds the belief and the status."""
        if question is None:
            return [], []
        rules, reports, (label, status) = self._rules, self._answers.reports, question
        if label == SEND:
            heard = rules.commands.heard_events
            after = rules.overheard(self._intruder, belief, heard) if heard else None
            beliefs = ([] if after is None else [after]) + [belief] * rules.commands.some_unheard
            return [UNSEEN] * len(beliefs), [each * _STATUSES + status for each in beliefs]
        found = self._answers[belief, label]
        return [answer for answer, _ in found], [
            believed * _STATUSES + rules.status_after(status, rules.received(label, reports[answer]))
            for answer, believed in found
        ]

    def _add(self, key: int) -> int:
        rules, number = self._rules, len(self._keys)
        if rules.keeps_near and not all(
            rules.is_near(state, self._intruder, key % _MINDS // _STATUSES)
            for state in self._observations.members[key // _MINDS]
        ):
            number = _TOO_FAR
        else:
            self._keys.append(key)
        self._numbers[key] = number
        return number
