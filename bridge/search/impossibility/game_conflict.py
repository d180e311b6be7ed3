"""Why a game is lost: the plant goes for a goal or does its worst, and the agent holds out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bridge.automata import Budget
from bridge.automata.graph import spread
from bridge.problem.components.plant import WatchedPlant
from bridge.search.covers.board import Board, Ints
from bridge.search.covers.game import IN_FORCE, MASKED, READY, STALLED, UNSEEN, Game
from bridge.search.covers.observations import SEND, SILENT
from bridge.search.covers.ordinary import Ordinary
from bridge.search.impossibility.play import Play, PlayStep

_NEVER = 1 << 60


@dataclass(frozen=True)
class _Losses:
    """For each position: when it was lost, and by which turn, or else which pair missed which goal."""

    times: Ints
    turns: Ints
    pairs: Ints
    goals: Ints


def losing_play(board: Board, game: Game | None, ordinary: Ordinary | None, budget: Budget) -> Play:
    """Without a game, the board is that of the ordinary supervisor, and all is told truly."""
    observations, plant, pairs = board.observations, board.observations.plant, board.pairs
    losses, labels = _losses(board, budget), np.array(observations.labels, dtype=np.int64)[board.turn_moves]
    steps: list[PlayStep] = []
    position, goal, route = 0, None, []
    is_due = True
    while True:
        budget.check_time()
        if is_due and losses.turns[position] >= 0:
            route = [int(labels[losses.turns[position]])]
        elif is_due:
            pair, goal = int(losses.pairs[position]), int(losses.goals[position])
            if pair < 0:
                living = losses.times[pairs.positions] == _NEVER
                pair, goal = 0, next(at for at, flags in enumerate(pairs.goals) if not (flags & living).any())
            found = _route(plant, int(pairs.states[pair]), _goal_test(plant, goal), ordinary, budget)
            if found is None:
                return Play(steps, goal, "dead end")
            route = [label for label in found if not observations.is_silent(label)]
        status = None if game is None else game.statuses[position]
        is_held_up = status == STALLED and route and board.powers.controllable[route[0]]
        if game is not None and (is_held_up or (status == IN_FORCE and not route)):
            route = [*_idle_report(game, position, labels), *route]
        if not route:
            return Play(steps, goal, "in force" if status == IN_FORCE else "dead end")
        label = route.pop(0)
        here = board.turn_positions == position
        if not (here & (labels == label)).any() and (here & (labels == SEND)).any():
            route, label = [label, *route], SEND
        turns = np.flatnonzero(here & (labels == label))
        if not len(turns):
            return Play(steps, goal, "stalled" if status == STALLED else "dead end", label)
        edges = np.flatnonzero(board.edge_turns == turns[0]).tolist()
        if not edges:
            doomed = (
                _doom(board, position, label) if game is None else route[:1] if label == SEND else [label]
            )
            return Play(
                [*steps, *(PlayStep(each, (each,)) for each in doomed if each != SILENT)], goal, "bad"
            )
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
            steps.append(PlayStep(label, None if answer == MASKED else told))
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


def _losses(board: Board, budget: Budget) -> _Losses:
    pairs, size = board.pairs, len(board.estimates)
    losses = _Losses(np.full(size, _NEVER), np.full(size, -1), np.full(size, -1), np.full(size, -1))
    time = 0
    while losses.times[0] == _NEVER:
        budget.check_time()
        time, alive = time + 1, losses.times == _NEVER
        usable = alive[board.edge_sources] & alive[board.edge_targets]
        answers = np.bincount(board.edge_turns[usable], minlength=len(board.turn_positions))
        turns = np.flatnonzero(board.turn_is_forced & (answers == 0) & alive[board.turn_positions])[::-1]
        losses.times[board.turn_positions[turns]], losses.turns[board.turn_positions[turns]] = time, turns
        if len(turns):
            continue
        living, linked = alive[pairs.positions], usable[pairs.edges]
        for goal, flags in enumerate(pairs.goals[: 1 + board.powers.always_count]):
            blocked = np.flatnonzero(
                living & ~spread(flags & living, pairs.targets[linked], pairs.sources[linked])
            )
            at = pairs.positions[blocked]
            losses.times[at], losses.pairs[at], losses.goals[at] = time, blocked, goal
            if len(blocked):
                break
        else:
            # Only keep.reach is left to fail, and what cannot be reached does not count for it.
            unreached = alive & ~spread(
                np.arange(size) == 0, board.edge_sources[usable], board.edge_targets[usable]
            )
            losses.times[unreached] = time
            break
    return losses


def _goal_test(plant: WatchedPlant, goal: int) -> Callable[[int], bool]:
    return (
        (lambda state: bool(plant.demands_met(state) >> (goal - 1) & 1))
        if goal
        else plant.is_marked.__getitem__
    )


def _route(
    plant: WatchedPlant, start: int, is_goal: Callable[[int], bool], ordinary: Ordinary | None, budget: Budget
) -> list[int] | None:
    """The labels of a shortest way to a goal under the ordinary supervisor.

    Without one, a safe way if there is one.
    """
    for is_careful in (True, False):
        ways: dict[int, tuple[int, int] | None] = {start: None}
        pending = [start]
        for state in pending:
            if is_goal(state):
                labels = []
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
