"""From the coordinator's game to covers."""

from collections.abc import Hashable, Iterable

import numpy as np

from bridge.automata import Flags
from bridge.search.covers.cover import Answers, Cover
from bridge.search.covers.plan import Plan, Tactic
from bridge.search.covers.tracking import cover_from
from bridge.search.game.board import Region
from bridge.search.game.commands import labels_in
from bridge.search.game.coordinator import Choice, CoordinatorGame, Prescription
from bridge.search.limits import Meter


class CoordinatorPlanner:
    """It has the interface of `Planner`. A tactic's debt and its ways of breaking ties do not apply here."""

    def __init__(self, game: CoordinatorGame, meter: Meter) -> None:
        self.game, self.board, self._meter = game, game.board, meter
        self._rules = game.board.pairs.rules
        self._winning: Flags | None = np.ones(len(game.costs), dtype=bool)
        self._winning = self._region(Tactic())
        self.most = -1 if self._winning is None else len(game.board.kept(self._winning))
        """How many transitions the winning region has, or -1 if the game is lost."""
        self.tried: set[Hashable] = set()

    def plan(self, tactic: Tactic) -> Plan | None:
        """None if the tactic loses, or if it leaves the same edges as an earlier one."""
        if (usable := self._region(tactic)) is None or usable.tobytes() in self.tried:
            return None
        self.tried.add(usable.tobytes())
        return Plan(usable, [self.game.costs], [np.zeros(self.board.size, dtype=bool)])

    def signature(self, plan: Plan) -> Hashable:
        return plan

    def cover(self, plan: Plan) -> Cover:
        return cover_from(_Follower(self.game, plan), self._rules)

    def _region(self, tactic: Tactic) -> Flags | None:
        if self._winning is None:
            return None
        game, board, usable = self.game, self.board, self._winning.copy()
        prompt = (tactic.prompt | self._rules.prompt) & self._rules.commands.events
        if tactic.prompt or tactic.honest or not tactic.may_stall:
            unfit = [position for position, choice in game.choices.items() if not _fits(choice, tactic)]
            usable &= ~np.isin(board.edge_targets, unfit)
            usable[[edge for edge, own in game.prescriptions.items() if not _is_honest(own, tactic)]] = False
            self._meter.charge("game edge", len(usable))
        owed = board.turn_is_forced | np.isin(game.turn_labels, labels_in(prompt))
        return Region(board, self._meter, usable, owed, may_stall=tactic.may_stall).winning()


def _fits(choice: Choice, tactic: Tactic) -> bool:
    return (
        not any(choice.setting.off >> label & 1 for label in tactic.honest)
        and _is_honest(choice.prescription, tactic)
        and not any(
            each.held_back & tactic.prompt or (each.stalls and not tactic.may_stall)
            for each in choice.outlooks.values()
        )
    )


def _is_honest(prescription: Prescription, tactic: Tactic) -> bool:
    return all(own.reports == (label,) for (_, label), own in prescription.items() if label in tactic.honest)


class _Follower:
    """The cover that carries out a plan. It remembers the mode, the coordinator's choice and its estimate."""

    def __init__(self, game: CoordinatorGame, plan: Plan) -> None:
        board, self._game, self._ends = game.board, game, plan.ends
        chosen = plan.chosen(board)
        self._edges = [dict(zip(board.edge_turns[own].tolist(), own.tolist(), strict=True)) for own in chosen]
        self._choosing = {position: turn for turn, position in enumerate(board.turn_positions.tolist())}
        """A position at which the player chooses has one turn."""
        self._rivals: dict[int, list[int]] = {}
        """For the position after each winning choice, those after all the winning choices of its turn."""
        of_turn: dict[int, list[int]] = {}
        for turn, target in np.column_stack((board.edge_turns, board.edge_targets))[plan.usable].tolist():
            if target in game.choices and target != board.turn_positions[turn]:
                self._rivals[target] = of_turn.setdefault(turn, [])
                self._rivals[target].append(target)
        self._states: list[tuple[int, int, int]] = []
        self._numbers: dict[tuple[int, int, int], int] = {}
        self.off: list[int] = []
        self._number(*self._after(0, self._choosing[0]), game.outlooks.initial)

    def labels(self, state: int) -> Iterable[int]:
        _, position, estimate = self._states[state]
        return self._game.choices[position].outlooks[estimate].replies

    def answers(self, state: int, label: int) -> Answers:
        (mode, planned, estimate), game = self._states[state], self._game
        # An event that was not planned for shows that the supervisor has sent another command that wins.
        for position in (planned, *self._rivals[planned]):
            choice, key = game.choices[position], (estimate, label)
            edge = self._edges[mode].get(choice.turns.get(label, -1), -1)
            reply = choice.prescription.get(key) or game.prescriptions.get(edge, {}).get(key)
            if reply is not None and choice.setting.off == self.off[state]:
                break
        else:
            return ()
        for report in reply.received:
            mode, position = self._after(mode, game.choices[position].turns[report])
            mode, position = self._after(mode, self._choosing[position])
        return ((reply.reports, self._number(mode, position, reply.estimate)),)

    def _after(self, mode: int, turn: int) -> tuple[int, int]:
        position = int(self._game.board.edge_targets[self._edges[mode][turn]])
        return (mode + int(self._ends[mode][position])) % len(self._ends), position

    def _number(self, mode: int, position: int, estimate: int) -> int:
        key = (mode, position, estimate)
        if self._numbers.setdefault(key, len(self._states)) == len(self._states):
            self._states.append(key)
            self.off.append(self._game.choices[position].setting.off)
        return self._numbers[key]
