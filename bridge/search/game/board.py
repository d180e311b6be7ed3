"""A game between the plant and one agent, stored in arrays.

At a position the plant picks a move, unless the agent has disabled it, and the agent picks one of its answers
to that move. A *turn* is a move at a position, and an *edge* is an answer in a turn. Position 0 is initial.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bridge.automata import Flags
from bridge.automata.graph import ranges, spread
from bridge.problem.components.plant import PlantTransition
from bridge.search.game.commands import labels_in
from bridge.search.game.fixpoint import Ints, Pairs, solve
from bridge.search.game.observations import SEND, Observations
from bridge.search.limits import Meter


@dataclass(frozen=True, eq=False)
class BoardPairs(Pairs):
    edges: Ints
    transitions: Ints
    """For each link: its edge, and the number of the plant's transition, or a negative one if it has none."""


@dataclass(frozen=True, eq=False)
class GameGraph:
    size: int
    """The number of positions."""
    turn_positions: Ints
    turn_is_forced: Flags
    turn_is_allowed: Flags
    """Whether the ordinary supervisor allows the turn's controllable event. For sending a command, whether it
    allows any."""
    edge_turns: Ints
    edge_targets: Ints
    pairs: BoardPairs

    @cached_property
    def edge_sources(self) -> Ints:
        return self.turn_positions[self.edge_turns]

    def kept(self, usable: Flags) -> Ints:
        """The numbers of the plant's transitions that happen on these edges."""
        return np.flatnonzero(np.bincount(self.pairs.transitions[usable[self.pairs.edges]] + 1)[1:])


@dataclass(frozen=True, eq=False)
class Board(GameGraph):
    """The graph of a game in which each position has one estimate of an observer, and each turn one event."""

    observations: Observations
    estimates: Ints
    turn_labels: Ints
    edge_moves: Ints
    """The number of the move in `observations`."""

    @classmethod
    def of(
        cls,
        observations: Observations,
        estimates: Ints,
        may_rest: Flags,
        turns: Iterable[Ints],
        edges: Iterable[Ints],
    ) -> "Board":
        """`may_rest` says for each position whether a marked state counts there.

        `turns` and `edges` have an array for each field of a turn, or of an edge.
        """
        positions, labels, forced, allowed = map(np.ascontiguousarray, turns)
        edge_turns, targets, moves = map(np.ascontiguousarray, edges)
        pairs = _pairs(observations, estimates, may_rest, positions[edge_turns], targets, moves)
        graph = (len(estimates), positions, forced > 0, allowed > 0, edge_turns, targets, pairs)
        return cls(*graph, observations, estimates, labels, moves)

    @cached_property
    def edge_labels(self) -> Ints:
        return self.turn_labels[self.edge_turns]

    def owed_turns(self, prompt: int, allowed: dict[int, int]) -> Flags:
        """The turns that the agent must not disable, if it may not hold back the `prompt` events.

        `allowed` gives the controllable events that the ordinary supervisor allows in each state.
        """
        if not prompt:
            return self.turn_is_forced
        owed = self.turn_is_allowed & np.isin(self.turn_labels, labels_in(prompt))
        if (sends := self.turn_labels == SEND).any():
            members = self.observations.members
            is_urgent = np.array([any(allowed.get(state, 0) & prompt for state in each) for each in members])
            owed |= sends & is_urgent[self.estimates[self.turn_positions]]
        return self.turn_is_forced | owed

    def reached(self, usable: Flags) -> Flags:
        """The positions that the edges of a winning region visit."""
        flags: Flags = np.arange(self.size) == 0
        flags[self.edge_targets[usable]] = True
        return flags

    def kept_transitions(self, usable: Flags) -> frozenset[PlantTransition]:
        return frozenset(map(list(self.observations.transitions).__getitem__, self.kept(usable).tolist()))


def _pairs(
    observations: Observations, estimates: Ints, may_rest: Flags, sources: Ints, targets: Ints, moves: Ints
) -> BoardPairs:
    """Each position stands for the members of its estimate, and each edge for the steps of its move."""
    sizes = np.array([len(members) for members in observations.members])
    members = np.array([state for members in observations.members for state in members])
    counts = sizes[estimates]
    firsts = counts.cumsum() - counts
    positions = np.repeat(np.arange(len(counts)), counts)
    states = members[ranges((sizes.cumsum() - sizes)[estimates], counts)]
    offsets = np.array(observations.link_offsets)
    widths = offsets[moves + 1] - offsets[moves]
    links = np.array(observations.links).reshape(-1, 3)[ranges(offsets[moves], widths)]
    edges = np.repeat(np.arange(len(moves)), widths)
    return BoardPairs(
        observations.rules,
        positions,
        states,
        may_rest[positions],
        firsts[sources[edges]] + links[:, 0],
        firsts[targets[edges]] + links[:, 1],
        observations.transition_labels()[links[:, 2]],
        edges,
        links[:, 2],
    )


class Region:
    """A part of a game, which `winning` shrinks to the edges that a winning agent may take."""

    def __init__(
        self,
        board: GameGraph,
        meter: Meter,
        usable: Flags | None = None,
        owed: Flags | None = None,
        *,
        may_stall: bool = True,
    ) -> None:
        """Each `owed` turn needs an answer; by default these are the uncontrollable ones.

        Unless the agent `may_stall`, it must also answer one of the allowed turns at each position.
        """
        self.board, self.pairs, self._meter, self._may_stall = board, board.pairs, meter, may_stall
        self.usable = np.ones(len(board.edge_turns), dtype=bool) if usable is None else usable
        self.owed = board.turn_is_forced if owed is None else owed
        self.alive = np.ones(board.size, dtype=bool)

    def winning(self) -> Flags | None:
        return self.usable if solve(self, self._meter) else None

    def safe_part(self) -> tuple[Flags, Flags] | None:
        board, alive = self.board, self.alive
        while alive[0]:
            self._meter.budget.check_time()
            self._meter.charge_pass(len(self.usable))
            self.usable = self.usable & alive[board.edge_targets] & alive[board.edge_sources]
            answers = np.bincount(board.edge_turns[self.usable], minlength=len(board.turn_positions))
            unanswered = self.owed & (answers == 0)
            if not self._may_stall:
                moving = board.turn_positions[board.turn_is_allowed & (answers > 0)]
                unanswered |= board.turn_is_allowed & ~np.isin(board.turn_positions, moving)
            if len(turns := np.flatnonzero(unanswered & alive[board.turn_positions])):
                self._lose(turns, answers)
                continue
            usable = self.usable
            alive &= spread(
                np.arange(len(alive)) == 0, board.edge_sources[usable], board.edge_targets[usable]
            )
            self.usable = usable & alive[board.edge_sources]
            return alive[self.pairs.positions], self.usable[self.pairs.edges]
        return None

    def give_up(self, missed: Ints) -> None:
        self.alive[self.pairs.positions[missed >= 0]] = False

    def _lose(self, turns: Ints, answers: Ints) -> None:
        board = self.board
        self.alive[board.turn_positions[turns]] = False
        # Where an owed turn has one answer left, a loss passes straight back, however long the way is.
        only = self.usable & (self.owed & (answers == 1))[board.edge_turns]
        self.alive &= ~spread(~self.alive, board.edge_targets[only], board.edge_sources[only])
