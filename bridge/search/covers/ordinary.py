"""The plant's ordinary supervisor, with no thought of the intruder. Every solution stays inside it."""

from dataclasses import dataclass

import numpy as np

from bridge.problem.components import Components
from bridge.problem.components.plant import PlantTransition
from bridge.search.covers.board import Board, NoSolution
from bridge.search.covers.observations import Observations, Restraint
from bridge.search.covers.powers import Powers
from bridge.search.covers.work import Meter

_ESTIMATES_BETWEEN_CHECKS = 512
_UNITS_PER_MOVE = 12


@dataclass(frozen=True, eq=False)
class Ordinary:
    observations: Observations
    allowed: frozenset[int]
    """The numbers of the moves that it enables."""
    states: frozenset[int]
    """Those of the watched plant that it visits."""
    steps: frozenset[tuple[int, int]]
    """Each such state with each label that it enables there."""
    kept: frozenset[PlantTransition]


@dataclass
class NoOrdinarySupervisor(NoSolution):
    board: Board | None
    """None if the very start is unsafe."""


def ordinary_supervisor(
    components: Components, powers: Powers, meter: Meter, restraint: Restraint = None
) -> Ordinary:
    """Raises NoOrdinarySupervisor if there is none. Nothing is built beyond an unsafe state."""
    seen = components.beliefs(weak=True).sees
    observations = Observations(components.plant, powers, seen, restraint)
    if observations.is_unsafe[0]:
        raise NoOrdinarySupervisor(None)
    problem = components.problem
    cost = (
        _UNITS_PER_MOVE
        + len(problem.requirements) // 2
        + len(problem.parts) * (not components.plant.view.is_whole)
    )
    estimates, positions = [0], {0: 0}
    turns: list[tuple[int, int, bool]] = []
    edges: list[tuple[int, int]] = []
    for position, estimate in enumerate(estimates):
        if not position % _ESTIMATES_BETWEEN_CHECKS:
            meter.check()
            meter.budget.growing("the plant under its requirements", len(estimates), len(observations.links))
        moves = observations.moves(estimate)
        meter.spent += cost * len(moves) * len(observations.members[estimate])
        is_doomed = any(move.is_forced and observations.is_unsafe[move.target] for move in moves)
        for move in moves:
            if not is_doomed and not observations.is_unsafe[move.target]:
                if positions.setdefault(move.target, len(estimates)) == len(estimates):
                    estimates.append(move.target)
                edges.append((len(turns), positions[move.target]))
            turns.append((position, move.number, move.is_forced))
    at, moved, forced = np.array(turns, dtype=np.int64).reshape(-1, 3).T
    board = Board(
        observations, powers, np.array(estimates), np.ones(len(estimates), dtype=bool),
        at, moved, forced > 0, *np.array(edges, dtype=np.int64).reshape(-1, 2).T,
    )  # fmt: skip
    usable = board.winning(np.ones(len(edges), dtype=bool), meter)
    if usable is None:
        raise NoOrdinarySupervisor(board)
    pairs = board.pairs
    taken, labels = usable[pairs.edges], np.array([label for _, label in observations.transitions], np.int64)
    return Ordinary(
        observations,
        frozenset(moved[board.edge_turns[usable]].tolist()),
        frozenset(pairs.states[board.reached(usable)[pairs.positions]].tolist()),
        frozenset(
            zip(
                pairs.states[pairs.sources[taken]].tolist(),
                labels[pairs.transitions[taken]].tolist(),
                strict=True,
            )
        ),
        board.kept(usable),
    )
