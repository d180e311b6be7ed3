"""The cover game: one agent with the senses and powers of all three parts plays against the intruder.

It extends the safety game of edit-function synthesis (Wu, Raman, Rawlings, Lafortune and Seshia, 2018) by
masks, control and nonblocking. A position pairs what the agent knows of the plant with the intruder's belief
and the supervisor's status. The game has two forms, which differ in how commands are treated.

- "deaf": the agent disables events one by one, chooses for each event whether to mask it, and learns of
  masked events. The intruder hears no command, and a command counts as sent when its event happens.
- "listening": the same, but sending a command is a move, and the intruder hears the largest that it can.

Both only ever favour the agent, so with every power their loss proves that there is no solution.
"""

from array import array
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

_Position: TypeAlias = tuple[int, int, int]
"""The agent's estimate, the intruder's belief and the supervisor's status."""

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
    def __init__(self, ordinary: Ordinary, intruder: Beliefs, means: Means, form: Form, meter: Meter) -> None:
        self._ordinary, self._observations, self._intruder = ordinary, ordinary.observations, intruder
        self._rules: Rules = ordinary.observations.rules
        self._form, self._meter = form, meter
        self._answers = Answers(self._rules, intruder, means, meter)
        self._positions: list[_Position] = []
        self._numbers: dict[_Position, int] = {}
        self._turns, self._edges, self._given = array("q"), array("q"), array("q")
        self._allowed, self._is_near = cache(self._allowed_at), cache(self._is_near_at)

    def game(self) -> Game | None:
        intruder, meter, positions = self._intruder, self._meter, self._positions
        if intruder.is_sure[intruder.initial] or not self._is_near(0, intruder.initial):
            return None
        positions.append((0, intruder.initial, READY))
        self._numbers[positions[0]] = 0
        charged = intruder.work
        for position, key in enumerate(positions):
            if not position % 32:
                meter.charge("estimate member", intruder.work - charged)
                charged = intruder.work
                meter.check()
                meter.budget.check_size(_NAME, len(positions), len(self._edges))
                meter.budget.report(f"{_NAME}: {counted(len(positions), 'state')}")
            self._answer(position, *key)
        estimates, beliefs, statuses = np.array(positions, dtype=np.int64).T
        may_rest = np.array([self._rules.rests(each) for each in (READY, IN_FORCE, STUCK)])[statuses]
        board = Board.of(self._observations, estimates, may_rest, self._turns, self._edges)
        return Game(
            self._form, board, intruder, beliefs, statuses, np.array(self._given), self._answers.reports
        )

    def _answer(self, position: int, estimate: int, belief: int, status: int) -> None:
        """Add a turn for each event that can happen, with an edge for each answer to it."""
        rules, reports = self._rules, self._answers.reports
        unmet, must_send = self._allowed(estimate), self._form == "listening" and status == READY
        if must_send:
            self._turns.extend((position, SEND, False, unmet > 0))
            heard = rules.commands.heard_events
            after = rules.overheard(self._intruder, belief, heard) if heard else None
            for believed in [after] * (after is not None) + [belief] * rules.commands.some_unheard:
                assert believed is not None
                self._add_edge(self._observations.sending(estimate), UNSEEN, believed, IN_FORCE)
            unmet = 0
        for move in self._observations.moves(estimate):
            _, label, _, is_forced = move
            is_ordinary = move.number in self._ordinary.moves
            if not is_forced and (must_send or status == STUCK or not is_ordinary):
                continue
            self._turns.extend((position, label, is_forced, not is_forced))
            unmet &= -1 if is_forced else ~(1 << label)
            found = self._answers[belief, label] if is_ordinary else []
            self._meter.charge("game edge", 2 + len(found))
            for answer, believed in found:
                received = rules.received(label, reports[answer])
                after = rules.status_after(status if is_forced else IN_FORCE, received)
                self._add_edge(move, answer, believed, after)
        # An event that is allowed and cannot happen here is a turn without an answer: it is held back.
        for label in labels_in(unmet):
            self._turns.extend((position, label, False, True))

    def _add_edge(self, move: PlantMove, answer: int, belief: int, status: int) -> None:
        key = (move.target, belief, status)
        target = self._numbers.get(key)
        if target is None:
            if self._rules.keeps_near and not self._is_near(move.target, belief):
                return
            target = self._numbers[key] = len(self._positions)
            self._positions.append(key)
        self._edges.extend((len(self._turns) // 4 - 1, target, move.number))
        self._given.append(answer)

    def _allowed_at(self, estimate: int) -> int:
        return reduce(
            or_, (self._ordinary.allowed.get(state, 0) for state in self._observations.members[estimate])
        )

    def _is_near_at(self, estimate: int, belief: int) -> bool:
        return all(
            self._rules.is_near(state, self._intruder, belief)
            for state in self._observations.members[estimate]
        )
