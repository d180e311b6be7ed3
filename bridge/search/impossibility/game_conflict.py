"""Why a game is lost: the plant goes for a goal or does its worst, and the agent holds out."""

from typing import Literal

import numpy as np

from bridge.automata import Budget
from bridge.search.game.answers import UNSEEN
from bridge.search.game.board import Board, Region
from bridge.search.game.commands import labels_in
from bridge.search.game.cover_game import Game
from bridge.search.game.fixpoint import Ints
from bridge.search.game.observations import SEND, SILENT
from bridge.search.game.ordinary import Ordinary
from bridge.search.game.rules import IN_FORCE, READY, STUCK, Goal, Rules
from bridge.search.impossibility.play import Play, PlayStep
from bridge.search.limits import Meter

_NEVER = 1 << 60


class _Losses(Region):
    """For each position: when it was lost, and by which turn, or else which pair missed which goal."""

    def __init__(self, board: Board, ordinary: Ordinary | None, budget: Budget) -> None:
        prompt = board.observations.rules.prompt
        super().__init__(
            board, Meter(budget), owed=board.owed_turns(prompt, ordinary.allowed if ordinary else {})
        )
        self.turns, self.missing, self.goals = np.full((3, board.size), -1)
        self.times, self._time = np.full(board.size, _NEVER), 0
        self.winning()

    def give_up(self, missed: Ints) -> None:
        blocked = np.flatnonzero(missed == missed[missed >= 0].min())
        lost = self.pairs.positions[blocked]
        self.missing[lost], self.goals[lost] = blocked, missed[blocked]
        self._record(lost)

    def _lose(self, turns: Ints, answers: Ints) -> None:
        lost = self.board.turn_positions[turns[::-1]]
        self.turns[lost] = turns[::-1]
        self._record(lost)

    def _record(self, lost: Ints) -> None:
        self._time += 1
        self.times[lost], self.alive[lost] = self._time, False


def losing_play(board: Board, game: Game | None, ordinary: Ordinary | None, budget: Budget) -> Play:
    """Without a game, the board is that of the ordinary supervisor, and all is told truly."""
    observations, rules, pairs = board.observations, board.observations.rules, board.pairs
    losses, labels = _Losses(board, ordinary, budget), board.turn_labels
    steps: list[PlayStep] = []
    owed: dict[str, None] = {}
    position, goal, route, is_due = 0, None, [], True

    def play(ending: Literal["bad", "in force", "dead end"], label: int = SILENT) -> Play:
        return Play(steps, goal, ending, rules.events[label] if label >= 0 else None, tuple(owed))

    while True:
        budget.check_time()
        if is_due and (turn := losses.turns[position]) >= 0:
            route = [int(labels[turn])]
            if ordinary is not None and route == [SEND]:
                states = observations.members[board.estimates[position]]
                route += max(labels_in(ordinary.allowed.get(each, 0) & rules.prompt)[:1] for each in states)
            if not board.turn_is_forced[turn]:
                owed[rules.events[route[-1]]] = None
        elif is_due:
            pair, goal = int(losses.missing[position]), rules.goals[losses.goals[position]]
            if pair < 0:
                living, linked = losses.alive[pairs.positions], losses.usable[pairs.edges]
                unmet = (each for each in rules.goals if not (pairs.meeting(each, linked) & living).any())
                pair, goal = 0, next(unmet)
            found = _route(rules, int(pairs.states[pair]), goal, ordinary, budget)
            if found is None:
                return play("dead end")
            route = [label for label in found if not observations.is_silent(label)]
        status = None if game is None else game.statuses[position]
        is_held_up = status == STUCK and route and rules.controllable[route[0]]
        if game is not None and (is_held_up or (status == IN_FORCE and not route)):
            route = [*_idle_report(game, position, labels), *route]
        if not route:
            return play("in force" if status == IN_FORCE else "dead end")
        label = route.pop(0)
        here = board.turn_positions == position
        if not (here & (labels == label)).any() and (here & (labels == SEND)).any():
            route, label = [label, *route], SEND
        turns = np.flatnonzero(here & (labels == label))
        if not len(turns) or (status == STUCK and label >= 0 and rules.controllable[label]):
            return play("dead end", label)
        edges = np.flatnonzero(board.edge_turns == turns[0]).tolist()
        if not edges:
            doomed = (
                _doom(board, position, label) if game is None else route[:1] if label == SEND else [label]
            )
            steps += [PlayStep(each, (each,)) for each in doomed if each != SILENT]
            return play("bad", label)
        truth = (label,)
        edge = max(
            edges,
            key=lambda edge: (
                losses.times[board.edge_targets[edge]],
                game is None or game.reports[game.edge_answers[edge]] == truth,
            ),
        )
        answer = UNSEEN if game is None else int(game.edge_answers[edge])
        if label not in (SILENT, SEND):
            told = truth if game is None or answer == UNSEEN else game.reports[answer]
            steps.append(PlayStep(label, told))
        before, position = position, int(board.edge_targets[edge])
        is_due = losses.times[position] < losses.times[before]


def _idle_report(game: Game, position: int, labels: Ints) -> list[int]:
    """An event that changes nothing, and whose every answer frees the supervisor, if there is one."""
    board = game.board
    for turn in np.flatnonzero((board.turn_positions == position) & board.turn_is_forced).tolist():
        targets = board.edge_targets[board.edge_turns == turn]
        is_idle = (board.estimates[targets] == board.estimates[position]) & (game.statuses[targets] == READY)
        if len(targets) and is_idle.all():
            return [int(labels[turn])]
    return []


def _doom(board: Board, position: int, label: int) -> list[int]:
    """The move that leads straight to an unsafe state: this one, or else one that cannot be stopped."""
    observations = board.observations
    unsafe = [
        move
        for move in observations.moves(int(board.estimates[position]))
        if observations.is_unsafe[move.target]
    ]
    return (
        [label]
        if any(move.label == label for move in unsafe)
        else [move.label for move in unsafe if move.is_forced][:1]
    )


def _route(
    rules: Rules, start: int, goal: Goal, ordinary: Ordinary | None, budget: Budget
) -> list[int] | None:
    """The labels of a shortest way to a goal under the ordinary supervisor.

    Without one, a safe way if there is one.
    """
    plant = rules.plant

    def is_goal(state: int) -> bool:
        if goal.key == "keep.events":
            return goal.place in plant.moves(state) and (
                ordinary is None or (state, goal.place) in ordinary.steps
            )
        return (
            plant.is_marked[state]
            if goal.key == "plant.marked"
            else bool(plant.demands_met(state) >> goal.place & 1)
        )

    for is_careful in (True, False):
        ways: dict[int, tuple[int, int] | None] = {start: None}
        pending = [start]
        for state in pending:
            if is_goal(state):
                labels = [goal.place] if goal.key == "keep.events" else []
                while (way := ways[state]) is not None:
                    state, label = way
                    labels.append(label)
                return labels[::-1]
            budget.check_size("the plant with its requirements", len(pending))
            for label, targets in (
                {} if is_careful and plant.is_unsafe[state] else plant.moves(state)
            ).items():
                for target in targets if ordinary is None or (state, label) in ordinary.steps else ():
                    if target not in ways:
                        ways[target] = (state, label)
                        pending.append(target)
    return None
