"""The cover game: one all-seeing agent against the intruder, with no command listed.

It extends the safety game of edit-function synthesis, as in the tool EdiSyn, by masks and control. The agent
disables events freely, learns of masked ones, and chooses for each event whether to mask it. All of this
only helps it, so every solution stays inside its winning region, and if it loses there is none.
"""

from array import array
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeAlias, get_args

import numpy as np

from bridge.common.errors.phrases import counted
from bridge.problem.alphabet.commands import hears_some, largest_unheard
from bridge.problem.components import Components
from bridge.problem.components.beliefs import DETECTED, Beliefs, bits_of
from bridge.search.covers.board import Board, Ints
from bridge.search.covers.cover import Reports
from bridge.search.covers.observations import SEND, SILENT
from bridge.search.covers.ordinary import Ordinary
from bridge.search.covers.powers import Powers
from bridge.search.covers.work import Meter

Means: TypeAlias = Literal["replace", "mask", "insert", "delete"]
ALL_MEANS: frozenset[Means] = frozenset(get_args(Means))

READY, IN_FORCE, STALLED = range(3)
"""The supervisor may send a command; its command is in force; or its report was deleted."""

UNSEEN, MASKED = 0, 1
"""The numbers of the answers that are no report: to an unobservable event, and by a sensor that is off."""

_POSITIONS_BETWEEN_CHECKS = 32
_UNITS_PER_TURN, _UNITS_PER_EDGE, _UNITS_PER_REPORT = 2, 1, 2


@dataclass(frozen=True, eq=False)
class Game:
    board: Board
    intruder: Beliefs
    beliefs: Ints
    statuses: Ints
    """These two for each position."""
    edge_answers: Ints
    reports: list[Reports]
    """For each answer."""


def cover_game(
    components: Components,
    powers: Powers,
    ordinary: Ordinary,
    meter: Meter,
    means: frozenset[Means] = ALL_MEANS,
    *,
    listening: bool = False,
) -> Game | None:
    """None if the very start is lost. Only with all means does a loss prove anything.

    The intruder is the weak one, and a command counts as sent when its event happens. A `listening` intruder
    is the problem's own. Then sending is a move, and what it hears is the union of all commands that it can
    hear.
    """
    observations, plant = ordinary.observations, components.plant
    beliefs = components.beliefs(weak=not listening)
    answers = _Answers(beliefs, powers, means, meter)

    heard, has_unheard = _commands(components) if listening else (0, False)

    def sendings(belief: int) -> list[tuple[int, int]]:
        after = beliefs.after_command(belief, heard) if heard else DETECTED
        is_good = after != DETECTED and not beliefs.is_sure[after]
        return [(UNSEEN, belief)] * has_unheard + [(UNSEEN, after)] * is_good

    @cache
    def is_near(estimate: int, belief: int) -> bool:
        believed = beliefs.believes(belief)
        return all(
            plant.view.is_near(plant.plant_states[at], believed) for at in observations.members[estimate]
        )

    if beliefs.is_sure[beliefs.initial] or not is_near(0, beliefs.initial):
        return None
    positions = [(0, beliefs.initial, READY)]
    numbers = {positions[0]: 0}
    turns, edges = array("q"), array("q")
    turn_count, charged = 0, beliefs.work
    for position, (estimate, belief, status) in enumerate(positions):
        if not position % _POSITIONS_BETWEEN_CHECKS:
            meter.spent, charged = meter.spent + beliefs.work - charged, beliefs.work
            meter.check()
            meter.budget.check_size("the ways to mislead the intruder", len(positions), len(edges))
            meter.budget.report(f"the ways to mislead the intruder: {counted(len(positions), 'state')}")
        moves = [move for move in observations.moves(estimate) if move.number in ordinary.allowed]
        if status == STALLED or (listening and status == READY):
            moves = [move for move in moves if move.is_forced]
            moves += [observations.sending(estimate)] * (status == READY)
        for move in moves:
            turns.extend((position, move.number, move.is_forced))
            found = sendings(belief) if move.label == SEND else answers[belief, move.label]
            meter.spent += _UNITS_PER_TURN + _UNITS_PER_EDGE * len(found)
            for answer, believed in found:
                if answers.reports[answer]:
                    after = READY
                elif answer in (UNSEEN, MASKED):
                    after = status if move.is_forced else IN_FORCE
                else:
                    after = READY if move.is_forced and status == READY else STALLED
                key = (move.target, believed, after)
                target = numbers.get(key)
                if target is None:
                    if powers.keeps_near and not is_near(move.target, believed):
                        continue
                    target = numbers[key] = len(positions)
                    positions.append(key)
                edges.extend((turn_count, target, answer))
            turn_count += 1
    estimates, held, statuses = np.array(positions, dtype=np.int64).T
    at, moved, forced = np.array(turns, dtype=np.int64).reshape(-1, 3).T.copy()
    edge_turns, targets, given = np.array(edges, dtype=np.int64).reshape(-1, 3).T.copy()
    may_rest = (statuses != IN_FORCE) | powers.marks_any
    board = Board(observations, powers, estimates, may_rest, at, moved, forced > 0, edge_turns, targets)
    return Game(board, beliefs, held, statuses, given, answers.reports)


def _commands(components: Components) -> tuple[int, bool]:
    """The bits of the union of the commands that are heard, and whether there is one that is not."""
    problem = components.problem
    listed = problem.commands if problem.heard_commands is None else problem.heard_commands
    events = problem.controllable if listed is None else frozenset().union(*listed)
    return bits_of(events, components.plant.view) * hears_some(problem), bool(largest_unheard(problem))


class _Answers(dict[tuple[int, int], list[tuple[int, int]]]):
    """(belief, label) -> each (answer, next belief) that leaves the intruder neither sure nor surprised."""

    def __init__(self, beliefs: Beliefs, powers: Powers, means: frozenset[Means], meter: Meter) -> None:
        self._beliefs, self._powers, self._meter = beliefs, powers, meter
        self._may, self._may_mask = means.intersection(powers.may), "mask" in means
        self._most_reported = powers.most_reported if "insert" in self._may else 1
        self.reports: list[Reports] = [(), ()]
        self._numbers: dict[Reports, int] = {}
        self._unnoticed = [
            label for label, editable in enumerate(powers.editable) if editable and not beliefs.sees[label]
        ]
        self._sendable: dict[int, list[tuple[int, int]]] = {}

    def __missing__(self, key: tuple[int, int]) -> list[tuple[int, int]]:
        belief, label = key
        powers, found = self._powers, []
        if label == SILENT:
            found.append((UNSEEN, belief))
        elif not powers.observable[label]:
            found += [(UNSEEN, after) for after in self._told(belief, label)]
        else:
            for reports, after in self._edits(belief, label):
                if reports not in self._numbers:
                    self._numbers[reports] = len(self.reports)
                    self.reports.append(reports)
                found.append((self._numbers[reports], after))
            if powers.sensor_of[label] and self._may_mask:
                found.append((MASKED, belief))
        self[key] = found
        return found

    def _edits(self, belief: int, label: int) -> list[tuple[Reports, int]]:
        """Every single report, and of longer ones the first that leads to each further belief."""
        powers = self._powers
        truth: list[tuple[Reports, int]] = [((label,), after) for after in self._told(belief, label)]
        if not powers.edit_sees[label]:
            return truth
        is_editable = powers.editable[label]
        ends_freely = not is_editable or "replace" in self._may
        found = list(truth)
        level: list[tuple[Reports, int]] = [((), belief)] if is_editable else list(truth)
        passed, given = {at for _, at in level}, {after for _, after in found}
        while level and len(level[0][0]) < self._most_reported:
            before, level = level, []
            for start, at in before:
                ending = [(label, after) for after in self._told(at, label)] if is_editable else []
                self._meter.spent += _UNITS_PER_REPORT + len(self._sends(at))
                for sent, after in (*ending, *self._sends(at)):
                    is_new = sent != label if not start else after not in given
                    if is_new and (ends_freely or sent == label):
                        given.add(after)
                        found.append(((*start, sent), after))
                    if after not in passed:
                        passed.add(after)
                        level.append(((*start, sent), after))
        if is_editable and "delete" in self._may:
            found.append(((), belief))
        return found

    def _sends(self, belief: int) -> list[tuple[int, int]]:
        if belief not in self._sendable:
            expected = [label for label in self._beliefs.expected(belief) if self._powers.editable[label]]
            self._sendable[belief] = [
                (label, after)
                for label in expected + self._unnoticed[:2]
                for after in self._told(belief, label)
            ]
        return self._sendable[belief]

    def _told(self, belief: int, label: int) -> list[int]:
        after = self._beliefs.after_report(belief, label)
        self._meter.spent += _UNITS_PER_REPORT
        return [] if after == DETECTED or self._beliefs.is_sure[after] else [after]
