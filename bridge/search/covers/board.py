"""A game between the plant and one agent, and the greatest part of it in which the agent wins.

At a position the plant picks a move, unless the agent has disabled it, and the agent picks one of its answers
to that move. Winning is multitasking nonblocking (Queiroz, Cury and Wonham, 2005): from each state that
the plant may be in, a marked state and each entry of `keep.always` stay within reach.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bridge.automata import Flags
from bridge.automata.graph import ranges, spread
from bridge.problem.components.plant import PlantTransition
from bridge.search.covers.observations import Observations
from bridge.search.covers.powers import Powers
from bridge.search.covers.work import Meter

Ints = NDArray[np.int64]

_EDGES_PER_UNIT = 25
_UNITS_PER_PASS = 60


class NoSolution(Exception):
    """What the search believes; the proof checker has the last word. Each kind holds its evidence."""


@dataclass(frozen=True, eq=False)
class Board:
    """Position 0 is the initial one. A turn is a move at a position, and an edge is an answer in a turn."""

    observations: Observations
    powers: Powers
    estimates: Ints
    may_rest: Flags
    """For each position, whether a marked state of the plant counts there."""
    turn_positions: Ints
    turn_moves: Ints
    turn_is_forced: Flags
    edge_turns: Ints
    edge_targets: Ints

    @cached_property
    def edge_sources(self) -> Ints:
        return self.turn_positions[self.edge_turns]

    @cached_property
    def pairs(self) -> "_Pairs":
        return _Pairs(self)

    def winning(self, usable: Flags, meter: Meter) -> Flags | None:
        """Of the usable edges, those that a winning agent may take; None if it loses."""
        pairs, size = self.pairs, len(self.estimates)
        alive = np.ones(size, dtype=bool)
        while True:
            usable = self._safe(alive, usable, meter)
            if not alive[0]:
                return None
            alive &= spread(np.arange(size) == 0, self.edge_sources[usable], self.edge_targets[usable])
            usable = usable & alive[self.edge_sources]
            linked = usable[pairs.edges]
            sources, targets = pairs.sources[linked], pairs.targets[linked]
            living = alive[pairs.positions]
            blocked = np.zeros(len(living), dtype=bool)
            for goal in pairs.goals[: 1 + self.powers.always_count]:
                blocked |= living & ~spread(goal & living, targets, sources)
                meter.spent += _UNITS_PER_PASS + 4 * len(sources) // _EDGES_PER_UNIT
            if not blocked.any():
                reaches = all((goal & living).any() for goal in pairs.goals[1 + self.powers.always_count :])
                return usable if reaches else None
            alive[pairs.positions[blocked]] = False

    def reached(self, usable: Flags) -> Flags:
        """The positions that the edges of `winning` visit."""
        flags: Flags = np.arange(len(self.estimates)) == 0
        flags[self.edge_targets[usable]] = True
        return flags

    def kept(self, usable: Flags) -> frozenset[PlantTransition]:
        transitions = list(self.observations.transitions)
        taken = np.unique(self.pairs.transitions[usable[self.pairs.edges]])
        return frozenset(transitions[number] for number in taken.tolist() if number >= 0)

    def _safe(self, alive: Flags, usable: Flags, meter: Meter) -> Flags:
        """Take from `alive` each position with a move that can be neither disabled nor answered."""
        while True:
            meter.budget.check_time()
            meter.spent += _UNITS_PER_PASS + len(usable) // _EDGES_PER_UNIT
            usable = usable & alive[self.edge_targets]
            answers = np.bincount(self.edge_turns[usable], minlength=len(self.turn_positions))
            lost = self.turn_positions[self.turn_is_forced & (answers == 0)]
            if not alive[lost].any():
                return usable & alive[self.edge_sources]
            # Where a forced move has one answer left, losses pass straight back, however long the way.
            only = usable & (self.turn_is_forced & (answers == 1))[self.edge_turns]
            alive[lost] = False
            alive &= ~spread(~alive, self.edge_targets[only], self.edge_sources[only])


class _Pairs:
    """Each position with each state that the plant may be in there, and the plant's steps between these."""

    def __init__(self, board: Board) -> None:
        observations, plant = board.observations, board.observations.plant
        sizes = np.array([len(members) for members in observations.members])
        members = np.array([state for members in observations.members for state in members])
        counts = sizes[board.estimates]
        firsts = counts.cumsum() - counts
        self.positions = np.repeat(np.arange(len(counts)), counts)
        self.states = members[ranges((sizes.cumsum() - sizes)[board.estimates], counts)]
        """Of the watched plant."""
        self.goals = [np.array(plant.is_marked)[self.states] & board.may_rest[self.positions]]
        """The marked pairs, then those that fit each entry of `keep.always`, then of `keep.reach`."""
        if board.powers.demand_count:
            met = [plant.demands_met(state) for state in range(len(plant.plant_states))]
            for place in range(board.powers.demand_count):
                self.goals.append(np.array([bits >> place & 1 for bits in met], dtype=bool)[self.states])

        offsets, moves = np.array(observations.link_offsets), board.turn_moves[board.edge_turns]
        counts = offsets[moves + 1] - offsets[moves]
        links = np.array(observations.links, dtype=np.int64).reshape(-1, 3)[ranges(offsets[moves], counts)]
        self.edges = np.repeat(np.arange(len(moves)), counts)
        self.sources = firsts[board.edge_sources[self.edges]] + links[:, 0]
        self.targets = firsts[board.edge_targets[self.edges]] + links[:, 1]
        self.transitions = links[:, 2]
