"""The cover game: one agent with the senses and powers of all three parts plays against the intruder.

It extends the safety game of edit-function synthesis (Wu, Raman, Rawlings, Lafortune and Seshia, 2018) by
masks, control and nonblocking. A position pairs what the agent knows of the plant with the intruder's belief
and the supervisor's status. The game has three forms, which differ in how commands and sensors are treated.

- "deaf": the agent disables events one by one, chooses for each event whether to mask it, and learns of
  masked events. The intruder hears no command, and a command counts as sent when its event happens.
- "listening": the same, but sending a command is a move, and the intruder hears the largest that it can.
- "committed": the agent fixes the sensors and the command before each event, and misses what it masks.

The first two only ever favour the agent, so with every power their loss proves that there is no solution.
The third lists commands, is close to the real system, and only proposes covers.
"""

from array import array
from dataclasses import dataclass
from functools import cache, reduce
from operator import or_
from typing import Literal, TypeAlias

import numpy as np

from bridge.common.errors.phrases import counted
from bridge.problem.components.beliefs import Beliefs
from bridge.search import limits
from bridge.search.game.answers import UNSEEN, Answers
from bridge.search.game.board import Board
from bridge.search.game.commands import labels_in, unions_of
from bridge.search.game.fixpoint import Ints
from bridge.search.game.observations import SEND, SILENT, PlantMove, Regime
from bridge.search.game.ordinary import Ordinary
from bridge.search.game.rules import IN_FORCE, READY, STUCK, Means, Reports, Rules
from bridge.search.limits import Meter

Form: TypeAlias = Literal["deaf", "listening", "committed"]

_Position: TypeAlias = tuple[int, int, int, int]
"""The agent's estimate, the intruder's belief, the status, and the belief before the agent committed
itself."""

_UNCOMMITTED = -1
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
        self._means, self._form, self._meter = means, form, meter
        # In the committed game a sensor is switched off beforehand, and not as an answer.
        answering = means._replace(actions=means.actions - {"mask"}) if form == "committed" else means
        self._answers = Answers(self._rules, intruder, answering, meter)
        self._positions: list[_Position] = []
        self._numbers: dict[_Position, int] = {}
        self._turns, self._edges, self._given = array("q"), array("q"), array("q")
        self._allowed, self._is_near = cache(self._allowed_at), cache(self._is_near_at)
        self._regimes = cache(self._regimes_at)

    def game(self) -> Game | None:
        intruder, meter, positions = self._intruder, self._meter, self._positions
        if intruder.is_sure[intruder.initial] or not self._is_near(0, intruder.initial):
            return None
        positions.append((0, intruder.initial, READY, _UNCOMMITTED))
        self._numbers[positions[0]] = 0
        charged = intruder.work
        for position, key in enumerate(positions):
            if not position % 32:
                meter.charge("estimate member", intruder.work - charged)
                charged = intruder.work
                meter.check()
                meter.budget.check_size(_NAME, len(positions), len(self._edges))
                meter.budget.report(f"{_NAME}: {counted(len(positions), 'state')}")
            if self._form == "committed" and key[3] == _UNCOMMITTED:
                self._commit(position, key)
            else:
                self._answer(position, key)
        estimates, beliefs, statuses, _ = np.array(positions, dtype=np.int64).T
        may_rest = np.array([self._rules.rests(each) for each in (READY, IN_FORCE, STUCK)])[statuses]
        board = Board.of(self._observations, estimates, may_rest, self._turns, self._edges)
        return Game(
            self._form, board, intruder, beliefs, statuses, np.array(self._given), self._answers.reports
        )

    def _answer(self, position: int, key: _Position) -> None:
        """Add a turn for each event that can happen, with an edge for each answer to it."""
        estimate, belief, status, before = key
        rules, reports, is_committed = self._rules, self._answers.reports, self._form == "committed"
        unmet, must_send = self._allowed(estimate), self._form == "listening" and status == READY
        if must_send:
            self._turns.extend((position, SEND, False, unmet > 0))
            heard = rules.commands.heard_events
            after = rules.overheard(self._intruder, belief, heard) if heard else None
            for believed in [after] * (after is not None) + [belief] * rules.commands.some_unheard:
                assert believed is not None
                self._add_edge(self._observations.sending(estimate), UNSEEN, (believed, IN_FORCE, before))
            unmet = 0
        elif is_committed:
            unmet &= ~self._observations.regimes[estimate].enabled
        for move in self._observations.moves(estimate):
            _, label, _, is_forced = move
            is_ordinary = self._is_ordinary(move) if is_committed else move.number in self._ordinary.moves
            if not (is_forced or is_committed) and (must_send or status == STUCK or not is_ordinary):
                continue
            self._turns.extend((position, label, is_forced or is_committed, not is_forced))
            unmet &= -1 if is_forced else ~(1 << label)
            found = self._answers[belief, label] if is_ordinary else []
            self._meter.charge("game edge", 2 + len(found))
            for answer, believed in found:
                told = reports[answer]
                # The edit function cannot know whether the command came before an uncontrollable event.
                if (
                    is_committed
                    and is_forced
                    and told
                    and rules.believed(self._intruder, before, told) is None
                ):
                    continue
                after = rules.status_after(status if is_forced else IN_FORCE, rules.received(label, told))
                self._add_edge(move, answer, (believed, after, before if told is None else _UNCOMMITTED))
        # An event that is allowed and cannot happen here is a turn without an answer: it is held back.
        for label in labels_in(unmet):
            self._turns.extend((position, label, False, True))

    def _commit(self, position: int, key: _Position) -> None:
        """Add the one turn in which the agent sets the sensors and sends a command, or none."""
        estimate, belief, status, _ = key
        rules, observations = self._rules, self._observations
        self._turns.extend((position, SEND, True, False))
        for regime in self._regimes(estimate):
            command = regime.enabled
            if command and status == STUCK:
                continue
            is_heard = command and rules.commands.is_heard(command)
            believed = rules.overheard(self._intruder, belief, command) if is_heard else belief
            move = observations.sending(estimate, regime)
            self._meter.charge("plant move", len(observations.members[move.target]))
            if believed is not None and self._ordinary.states.issuperset(observations.members[move.target]):
                self._add_edge(move, UNSEEN, (believed, IN_FORCE if command else status, belief))
        self._meter.check()

    def _regimes_at(self, estimate: int) -> list[Regime]:
        """The largest commands come first, and for each the settings with the fewest sensors off."""
        rules, plant = self._rules, self._rules.plant
        sensors = [
            bits
            for bits in rules.sensors.values()
            if "mask" in self._means.actions and bits & self._means.events
        ]
        unseen = sum(
            (not rules.observable[label] and not sees) << label
            for label, sees in enumerate(rules.intruder_sees)
        )
        unreported = sum(sensors) | sum((not own) << label for label, own in enumerate(rules.observable))
        possible, states = 0, list(self._observations.members[estimate])
        met = set(states)
        for state in states:
            for label, targets in plant.moves(state).items():
                possible |= 1 << label
                if unreported >> label & 1 and (state, label) in self._ordinary.steps:
                    states += (new := sorted(set(targets) - met))
                    met.update(new)
        self._meter.charge("plant move", len(states))
        sensors = [bits for bits in sensors if bits & possible][: limits.SENSOR_SETTINGS.bit_length() - 1]
        commands = rules.commands.one_of_each_kind(possible & rules.commands.events)
        largest_first = sorted(commands, key=lambda command: -(command & possible).bit_count())
        return [
            Regime(unseen | off, command) for command in (*largest_first, 0) for off in unions_of(sensors)
        ]

    def _add_edge(self, move: PlantMove, answer: int, after: tuple[int, int, int]) -> None:
        key = (move.target, *after)
        target = self._numbers.get(key)
        if target is None:
            if self._rules.keeps_near and not self._is_near(move.target, after[0]):
                return
            target = self._numbers[key] = len(self._positions)
            self._positions.append(key)
        self._edges.extend((len(self._turns) // 4 - 1, target, move.number))
        self._given.append(answer)

    def _is_ordinary(self, move: PlantMove) -> bool:
        members = self._observations.members[move.target]
        return move.label == SILENT or self._ordinary.states.issuperset(members)

    def _allowed_at(self, estimate: int) -> int:
        return reduce(
            or_, (self._ordinary.allowed.get(state, 0) for state in self._observations.members[estimate])
        )

    def _is_near_at(self, estimate: int, belief: int) -> bool:
        return all(
            self._rules.is_near(state, self._intruder, belief)
            for state in self._observations.members[estimate]
        )
