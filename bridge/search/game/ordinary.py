"""The plant's ordinary supervisor, which takes no thought of the intruder. Every solution stays inside it."""

from array import array
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bridge.automata import Flags
from bridge.problem.components.plant import PlantTransition
from bridge.search.findings import NoOrdinarySupervisor
from bridge.search.game.board import Board, Region
from bridge.search.game.observations import Observations, Restraint
from bridge.search.game.rules import Rules
from bridge.search.limits import Meter


@dataclass(frozen=True, eq=False)
class Ordinary:
    observations: Observations
    moves: frozenset[int]
    """The numbers of the moves that the all-seeing agent may enable."""
    states: frozenset[int]
    """The states of the watched plant that it visits."""
    steps: frozenset[tuple[int, int]]
    """Each such state with each label that it may enable there."""
    kept: frozenset[PlantTransition]
    allowed: dict[int, int]
    """For each state, the bits of the controllable events that a supervisor may enable if it knows the state.
    An event is *held back* where this allows it and the solution does not."""


def ordinary_supervisor(rules: Rules, meter: Meter, restraint: Restraint = None) -> Ordinary:
    """Raises NoOrdinarySupervisor if there is none. Nothing is built beyond an unsafe state."""
    observations = Observations(rules, restraint)
    board, usable = _solved(observations, meter)
    steps = informed = _steps(board, usable)
    is_in_doubt = any(len(members) > 1 for members in observations.members)
    if restraint is None and (is_in_doubt or rules.commands.events.bit_count() < sum(rules.controllable)):
        informed = _steps(*_solved(Observations(rules, knows_state=True), meter))
    allowed: dict[int, int] = defaultdict(int)
    for state, label in informed:
        allowed[state] |= rules.controllable[label] << label
    return Ordinary(
        observations,
        frozenset(board.edge_moves[usable].tolist()),
        frozenset(board.pairs.states[board.reached(usable)[board.pairs.positions]].tolist()),
        steps,
        board.kept_transitions(usable),
        allowed,
    )


def _steps(board: Board, usable: Flags) -> frozenset[tuple[int, int]]:
    pairs = board.pairs
    taken = usable[pairs.edges] & (pairs.labels >= 0)
    return frozenset(
        zip(pairs.states[pairs.sources[taken]].tolist(), pairs.labels[taken].tolist(), strict=True)
    )


def _solved(observations: Observations, meter: Meter) -> tuple[Board, Flags]:
    if observations.is_unsafe[0]:
        raise NoOrdinarySupervisor(None)
    problem, is_unsafe = observations.rules.components.problem, observations.is_unsafe
    automata = len(problem.requirements) + 2 * len(problem.parts) * (not observations.plant.view.is_whole)
    estimates, positions = [0], {0: 0}
    turns, edges = array("q"), array("q")
    for position, estimate in enumerate(estimates):
        if not position % 512:
            meter.check()
            meter.budget.growing("the plant under its requirements", len(estimates), len(edges) // 3)
        moves = observations.moves(estimate)
        meter.charge("plant move", steps := len(moves) * len(observations.members[estimate]))
        meter.charge("component step", steps * automata)
        is_doomed = any(move.is_forced and is_unsafe[move.target] for move in moves)
        for number, label, target, is_forced in moves:
            if not is_doomed and not is_unsafe[target]:
                if positions.setdefault(target, len(estimates)) == len(estimates):
                    estimates.append(target)
                edges.extend((len(turns) // 4, positions[target], number))
            turns.extend((position, label, is_forced, False))
    fields = np.array(turns).reshape(-1, 4).T, np.array(edges).reshape(-1, 3).T
    board = Board.of(observations, np.array(estimates), np.ones(len(estimates), dtype=bool), *fields)
    usable = Region(board, meter).winning()
    if usable is None:
        raise NoOrdinarySupervisor(board)
    return board, usable
