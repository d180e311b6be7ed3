"""From the cover game to covers worth trying: tell the truth where that wins, and else lie briefly."""

import hashlib
import random
from collections import deque
from dataclasses import dataclass
from functools import cache
from itertools import islice
from operator import ne
from typing import Literal

import numpy as np

from bridge.automata import Flags
from bridge.automata.automaton import offsets_of
from bridge.automata.graph import UNREACHED, distances
from bridge.problem.alphabet.commands import hears_some, largest_unheard
from bridge.problem.components import Components
from bridge.search.covers.board import Ints
from bridge.search.covers.game import MASKED, UNSEEN, Game
from bridge.search.covers.work import Meter

_WIDEST_GAP, _MOST_COMPARED = 7, 32
_UNITS_PER_PLAN = 600
_NEVER = 1000
"""The debt of a position from which the intruder never comes to believe the truth again."""


@dataclass(frozen=True)
class Tactic:
    depth: int | None = None
    """The greatest debt that may be run up: the lies still needed until the belief holds the truth again."""
    seed: int = 0
    honest: frozenset[int] = frozenset()
    """Labels that are always told truly."""
    order: Literal["brief", "onward", "any"] = "brief"
    """Prefer the least debt, or the way to a marked state; or leave every winning answer open."""


@dataclass(frozen=True, eq=False)
class Plan:
    usable: Flags
    """The edges that win."""
    costs: Ints
    """Of each edge. In a turn the cheapest are taken."""
    leaves_choices: bool
    signature: bytes
    """The same for plans that rank the answers of every turn alike."""


class Planner:
    def __init__(self, components: Components, game: Game, winning: Flags, meter: Meter) -> None:
        self._game, self._winning, self._meter = game, winning, meter
        board, plant, beliefs = game.board, components.plant, game.intruder
        answers, reports = game.edge_answers, game.reports
        self._labels = np.array(board.observations.labels, dtype=np.int64)[board.turn_moves[board.edge_turns]]
        lengths = np.array([len(each) for each in reports])[answers]
        self._first = np.array([each[0] if each else -1 for each in reports])[answers]
        self._lies = (answers != UNSEEN) & ((lengths != 1) | (self._first != self._labels))
        self._deletes, self._lengths = (answers > MASKED) & (lengths == 0), lengths
        members = board.observations.members
        self._holds_truth = np.array(
            [
                all(plant.plant_states[state] in beliefs.believes(belief) for state in members[estimate])
                for estimate, belief in zip(board.estimates.tolist(), game.beliefs.tolist(), strict=True)
            ]
        )
        self._gaps = _gaps(components, game, self._holds_truth)
        meter.spent += 4 * len(board.estimates)
        problem = components.problem
        self._is_overheard = hears_some(problem) and not largest_unheard(problem) and all(beliefs.sees)
        if self._is_overheard:
            # A controllable event is believed only as the first report after a command that was heard.
            controllable = board.powers.controllable
            late = np.array([any(controllable[label] for label in each[1:]) for each in reports])
            commanded = np.array([bool(each) and controllable[each[0]] for each in reports])[answers]
            unasked = commanded & board.turn_is_forced[board.edge_turns]
            width, moves = len(controllable) + 1, board.observations.moves
            possible = [
                at * width + move.label for at in np.unique(board.estimates).tolist() for move in moves(at)
            ]
            is_possible = np.isin(board.estimates[board.edge_sources] * width + self._first, possible)
            self._borrows = commanded & self._lies & is_possible
            self._winning = winning & ~late[answers] & ~unasked

    def plan(self, tactic: Tactic) -> Plan | None:
        board = self._game.board
        allowed = self._winning & ~(self._lies & np.isin(self._labels, list(tactic.honest)))
        while True:
            usable = board.winning(allowed, self._meter)
            if usable is None:
                return None
            debt = self._debts(usable)
            allowed = usable & ~self._unconvincing(usable)
            if tactic.depth is not None:
                allowed &= debt[board.edge_targets] <= tactic.depth
            if np.array_equal(allowed, usable):
                costs, edges = self._costs(usable, debt, tactic), np.flatnonzero(usable)
                ranking = edges[np.lexsort((costs[edges], board.edge_turns[edges]))]
                signature = hashlib.sha256(ranking.tobytes() + bytes([tactic.order == "any"])).digest()
                self._meter.spent += _UNITS_PER_PLAN + len(usable) // 4
                return Plan(usable, costs, tactic.order == "any", signature)

    def _unconvincing(self, usable: Flags) -> Flags:
        """A heard command must hold the event that is reported, which it cannot if that must be disabled."""
        board = self._game.board
        if not self._is_overheard:
            return np.zeros(len(usable), dtype=bool)
        width = len(board.powers.controllable) + 1
        enabled = (board.edge_sources * width + self._labels)[usable]
        return np.asarray(self._borrows & ~np.isin(board.edge_sources * width + self._first, enabled))

    def _debts(self, usable: Flags) -> Ints:
        board = self._game.board
        inward = np.flatnonzero(usable & ~self._holds_truth[board.edge_sources])
        inward = inward[np.argsort(board.edge_targets[inward], kind="stable")]
        offsets = offsets_of(board.edge_targets[inward], len(board.estimates)).tolist()
        sources, lies = board.edge_sources[inward].tolist(), self._lies[inward].tolist()
        debt = np.where(self._holds_truth, 0, _NEVER).tolist()
        pending = deque(np.flatnonzero(self._holds_truth).tolist())
        while pending:
            position = pending.popleft()
            for edge in range(offsets[position], offsets[position + 1]):
                source, through = sources[edge], debt[position] + lies[edge]
                if through < debt[source]:
                    debt[source] = through
                    (pending.append if lies[edge] else pending.appendleft)(source)
        self._meter.spent += len(inward) // 3 + len(debt) // 5
        return np.array(debt, dtype=np.int64)

    def _costs(self, usable: Flags, debt: Ints, tactic: Tactic) -> Ints:
        game, board = self._game, self._game.board
        targets, size = board.edge_targets, len(board.estimates)

        def turns_without(edges: Flags) -> Ints:
            lacking = np.bincount(board.edge_turns[edges], minlength=len(board.turn_positions)) == 0
            return np.minimum(np.bincount(board.turn_positions[lacking], minlength=size), 15)

        # One draw for each event and answer, so that the same lie is told wherever it fits.
        kinds, kind_of = np.unique(self._labels * len(game.reports) + game.edge_answers, return_inverse=True)
        chance = random.Random(tactic.seed)
        noise = np.array([chance.randrange(256) if tactic.seed else 0 for _ in kinds], dtype=np.int64)[
            kind_of
        ]
        criteria = [
            (self._lies, 2),
            (self._deletes, 2),
            (np.clip(self._lengths, 1, 7), 8),
            (self._gaps[targets] * (tactic.seed % 3 != 2), _WIDEST_GAP + 1),
            (turns_without(usable & ~self._lies)[targets] * (tactic.seed % 2 == 0), 16),
            (noise, 256),
        ]
        costs: Ints = debt[targets] + self._lies
        if tactic.order == "onward":
            costs = costs + 2 * _NEVER * self._detours(usable)
        for values, width in criteria:
            costs = costs * width + values
        return costs

    def _detours(self, usable: Flags) -> Flags:
        """The edges that do not come nearer to a marked state."""
        pairs = self._game.board.pairs
        linked = usable[pairs.edges]
        left = distances(pairs.goals[0], pairs.targets[linked], pairs.sources[linked])
        nearer = linked & (left[pairs.targets] != UNREACHED) & (left[pairs.targets] < left[pairs.sources])
        return ~np.isin(np.arange(len(usable)), pairs.edges[nearer])


def _gaps(components: Components, game: Game, holds_truth: Flags) -> Ints:
    """For each position, how many components the intruder is wrong about.

    Lies that stay local make few rules.
    """
    plant, members = components.plant, game.board.observations.members
    gaps = np.zeros(len(holds_truth), dtype=np.int64)
    parts_of = cache(plant.view.parts_of)
    for position in np.flatnonzero(~holds_truth).tolist() if len(components.problem.parts) > 1 else ():
        truth = parts_of(plant.plant_states[members[game.board.estimates[position]][0]])
        believed = islice(game.intruder.believes(int(game.beliefs[position])), _MOST_COMPARED)
        gaps[position] = min(_WIDEST_GAP, *(sum(map(ne, truth, parts_of(state))) for state in believed))
    return gaps
