"""From a game to strategies worth trying: tell the truth where that wins, and otherwise lie briefly.

The *debt* of a position is the fewest lies until the intruder's estimate holds the true state again. Each
event gets the answer with the least debt. Ties go to the truth, and then to lies that stay within one
component.
"""

import hashlib
import random
from collections import deque
from collections.abc import Hashable
from functools import cache
from itertools import islice
from operator import ne

import numpy as np

from bridge.automata import Flags
from bridge.automata.automaton import offsets_of
from bridge.automata.graph import distinct
from bridge.search import limits
from bridge.search.covers.cover import Cover
from bridge.search.covers.plan import Plan, Tactic
from bridge.search.covers.tracking import tracking_cover
from bridge.search.game.answers import MASKED, UNSEEN
from bridge.search.game.board import Region
from bridge.search.game.cover_game import Game
from bridge.search.game.fixpoint import Ints
from bridge.search.game.observations import SEND
from bridge.search.game.ordinary import Ordinary
from bridge.search.limits import Meter

_WIDEST_GAP = 7
_NEVER = 1000
"""The debt of a position from which the intruder never comes to believe the truth again."""


class Planner:
    def __init__(self, ordinary: Ordinary, game: Game, winning: Flags, meter: Meter) -> None:
        self.game, self.board = game, game.board
        self._ordinary, self._winning, self._meter = ordinary, winning, meter
        self.most = len(game.board.kept(winning))
        """How many transitions the winning region has."""
        self.tried: set[Hashable] = set()
        self._regions: dict[tuple[int, bool, bytes], Flags | None] = {}
        self._known_debts: dict[bytes, Ints] = {}
        """Tactics that differ only in their debt or their seed meet the same regions again."""
        board, rules, intruder = game.board, ordinary.observations.rules, game.intruder
        answers, reports, labels = game.edge_answers, [each or () for each in game.reports], board.edge_labels
        self._lengths = lengths = np.array([len(each) for each in reports])[answers]
        self._first = np.array([each[0] if each else -1 for each in reports])[answers]
        self._lies = (answers != UNSEEN) & ((lengths != 1) | (self._first != labels))
        self._deletes = (answers > MASKED) & (lengths == 0)
        members, plant_states = board.observations.members, rules.plant.plant_states
        self._holds_truth = np.array(
            [
                all(plant_states[state] in intruder.believes(belief) for state in members[estimate])
                for estimate, belief in zip(board.estimates.tolist(), game.beliefs.tolist(), strict=True)
            ]
        )
        self._gaps = _gaps(game, self._holds_truth)
        meter.charge("position", board.size)
        commands, is_forced = rules.commands, board.turn_is_forced[board.edge_turns]
        self._borrows, self._blinds = np.zeros((2, len(answers)), dtype=bool)
        if not rules.receives_truth:
            # The game lets the command come after a deleted uncontrollable event. A real one is sent at once.
            is_busy = np.bincount(board.turn_positions[board.turn_is_allowed], minlength=board.size) > 0
            self._blinds = (
                self._deletes & is_forced & is_busy[board.edge_sources] & is_busy[board.edge_targets]
            )
        if commands.some_heard and not commands.some_unheard and all(intruder.sees):
            # A controllable event is believed only as the first report after a command that was heard.
            controllable = rules.controllable
            late = np.array([any(controllable[label] for label in each[1:]) for each in reports])[answers]
            commanded = np.array([bool(each) and controllable[each[0]] for each in reports])[answers]
            width, moves = len(controllable) + 1, board.observations.moves
            possible = [
                at * width + move.label for at in distinct(board.estimates).tolist() for move in moves(at)
            ]
            is_possible = np.isin(board.estimates[board.edge_sources] * width + self._first, possible)
            self._borrows = commanded & self._lies & is_possible
            self._winning = winning & ~late & ~(commanded & is_forced)

    def region(self, tactic: Tactic, usable: Flags | None = None) -> Flags | None:
        """The edges that win under the tactic's demands, whatever their debt."""
        board, rules = self.game.board, self._ordinary.observations.rules
        if usable is None:
            usable = self._winning & ~(self._lies & np.isin(board.edge_labels, list(tactic.honest)))
            usable &= ~self._blinds | (tactic.may_blind and not rules.prompt)
        prompt = (tactic.prompt | rules.prompt) & (1 << len(rules.events)) - 1
        if (key := (prompt, tactic.may_stall, _packed(usable))) not in self._regions:
            owed = board.owed_turns(prompt, self._ordinary.allowed)
            self._regions[key] = Region(
                board, self._meter, usable, owed, may_stall=tactic.may_stall
            ).winning()
        return self._regions[key]

    def plan(self, tactic: Tactic) -> Plan | None:
        """None if the tactic loses, or if it ranks the answers of every turn as an earlier plan did."""
        board, allowed = self.game.board, None
        while (usable := self.region(tactic, allowed)) is not None:
            if (key := _packed(usable)) not in self._known_debts:
                self._known_debts[key] = self._debts(usable)
            debt = self._known_debts[key]
            allowed = usable & ~self._unconvincing(usable)
            if tactic.debt is not None:
                allowed &= debt[board.edge_targets] <= tactic.debt
            if np.array_equal(allowed, usable):
                costs, edges = self._costs(usable, debt, tactic), np.flatnonzero(usable)
                ranking = edges[np.lexsort((costs[edges], board.edge_turns[edges]))]
                signature = hashlib.sha256(ranking.tobytes()).digest()
                self._meter.charge("plan")
                self._meter.charge("list entry", len(usable))
                if signature in self.tried:
                    return None
                self.tried.add(signature)
                return Plan(usable, [costs], [np.zeros(board.size, dtype=bool)])
        return None

    def signature(self, plan: Plan) -> Hashable:
        """It is the same for two plans that play alike wherever they come, even in different games."""
        game, board = self.game, self.board
        taken = np.flatnonzero(plan.taken(board))
        sources, answers = board.edge_sources[taken], game.edge_answers[taken]
        # Python hashes a tuple of integers alike on every run.
        words = np.array([0 if each is None else hash(each) for each in game.reports])
        columns = (board.edge_moves[taken], game.beliefs[sources], game.statuses[sources], words[answers])
        self._meter.charge_pass(4 * len(plan.usable) * len(plan.costs))
        # A mask is also set where the strategy only might come.
        may_mask = (game.edge_answers[plan.usable] == MASKED).any()
        return (
            game.intruder,
            may_mask,
            len(plan.costs),
            np.column_stack(columns)[np.lexsort(columns)].tobytes(),
        )

    def cover(self, plan: Plan) -> Cover:
        return tracking_cover(self.game, plan, self._meter)

    def _unconvincing(self, usable: Flags) -> Flags:
        """A heard command must hold the event that is reported, which it cannot if that must be disabled."""
        board = self.game.board
        if not self._borrows.any():
            return self._borrows
        width = len(board.observations.rules.events) + 1
        enabled = (board.edge_sources * width + board.edge_labels)[usable]
        return np.asarray(self._borrows & ~np.isin(board.edge_sources * width + self._first, enabled))

    def _debts(self, usable: Flags) -> Ints:
        board = self.game.board
        inward = np.flatnonzero(usable & ~self._holds_truth[board.edge_sources])
        inward = inward[np.argsort(board.edge_targets[inward], kind="stable")]
        offsets = offsets_of(board.edge_targets[inward], board.size).tolist()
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
        self._meter.charge("list entry", len(inward) + len(debt))
        return np.array(debt, dtype=np.int64)

    def _costs(self, usable: Flags, debt: Ints, tactic: Tactic) -> Ints:
        game, board = self.game, self.game.board
        targets, size = board.edge_targets, board.size
        has_truth = (
            np.bincount(board.edge_turns[usable & ~self._lies], minlength=len(board.turn_positions)) > 0
        )
        untrue_turns = np.minimum(np.bincount(board.turn_positions[~has_truth], minlength=size), 15)
        # There is one draw for each event and answer, so that the same lie is told wherever it fits.
        kinds, kind_of = np.unique(
            board.edge_labels * len(game.reports) + game.edge_answers, return_inverse=True
        )
        chance = random.Random(tactic.seed)
        noise = np.array([chance.randrange(256) if tactic.seed else 0 for _ in kinds], dtype=np.int64)
        criteria = [
            (self._lies, 2),
            (self._deletes, 2),
            (np.clip(self._lengths, 1, 7), 8),
            (self._gaps[targets] * (tactic.seed % 3 != 2), _WIDEST_GAP + 1),
            (untrue_turns[targets] * (tactic.seed % 2 == 0), 16),
            (noise[kind_of], 256),
        ]
        costs: Ints = debt[targets] + self._lies
        for values, width in criteria:
            costs = costs * width + values
        if tactic.tells_story:
            costs = self._story_costs(usable, chance, tactic.seed)
        # The game lists the ways to send a command in the order in which they are preferred.
        return np.where(board.edge_labels == SEND, np.arange(len(costs)), costs)

    def _story_costs(self, usable: Flags, chance: random.Random, seed: int) -> Ints:
        """Positions with one belief rank the answers alike: first by how many turns can give them, then by
        lot."""
        game = self.game
        keys = game.beliefs[game.board.edge_sources] * len(game.reports) + game.edge_answers
        kinds, kind_of = np.unique(keys, return_inverse=True)
        uses = np.bincount(kind_of[usable], minlength=len(kinds)) * (seed % 2 == 0)
        lots = np.array([chance.randrange(256) for _ in kinds], dtype=np.int64)
        return np.asarray(((uses.max(initial=0) - uses) * 256 + lots)[kind_of])


def _packed(edges: Flags) -> bytes:
    return np.packbits(edges).tobytes()


def _gaps(game: Game, holds_truth: Flags) -> Ints:
    """For each position, how many components the intruder is wrong about.

    Lies that stay local make few rules.
    """
    rules, members = game.board.observations.rules, game.board.observations.members
    gaps = np.zeros(len(holds_truth), dtype=np.int64)
    parts_of = cache(rules.plant.view.parts_of)
    for position in np.flatnonzero(~holds_truth).tolist() if len(rules.components.problem.parts) > 1 else ():
        truth = parts_of(rules.plant.plant_states[members[game.board.estimates[position]][0]])
        believed = islice(game.intruder.believes(int(game.beliefs[position])), limits.STATES_COMPARED)
        gaps[position] = min(_WIDEST_GAP, *(sum(map(ne, truth, parts_of(state))) for state in believed))
    return gaps
