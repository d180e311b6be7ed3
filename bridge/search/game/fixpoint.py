"""The supremal controllable and nonblocking part of a game, which every game of the search is solved by.

This is the fixpoint of Ramadge and Wonham (1987) with several markings, as in the multitasking control of
Queiroz, Cury and Wonham (2005). The player may not know the plant's state, so nonblocking is judged on
*pairs* of a position and one state that the plant may be in there. A *link* is a step between two pairs.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bridge.automata import Flags
from bridge.automata.graph import spread
from bridge.search.game.rules import Goal, Rules
from bridge.search.limits import Meter

Ints: TypeAlias = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Pairs:
    rules: Rules
    positions: Ints
    states: Ints
    may_rest: Flags
    """For each pair: its position, its state of the watched plant, and whether a marked state counts
    there."""
    sources: Ints
    targets: Ints
    labels: Ints
    """For each link: its two pairs, and the plant's event, which is negative where the plant does nothing."""

    @cached_property
    def _state_goals(self) -> dict[Goal, Flags]:
        plant, goals = self.rules.plant, self.rules.goals
        fitting = {goals[0]: np.array(plant.is_marked)[self.states] & self.may_rest}
        if demands := [goal for goal in goals[1:] if goal.key != "keep.events"]:
            distinct, places = np.unique(self.states, return_inverse=True)
            met = [plant.demands_met(state) for state in distinct.tolist()]
            for goal in demands:
                fitting[goal] = np.array([bits >> goal.place & 1 for bits in met], dtype=bool)[places]
        return fitting

    def meeting(self, goal: Goal, linked: Flags) -> Flags:
        """The pairs that meet the goal. A goal of `keep.events` is met where a link has that event."""
        if goal.key != "keep.events":
            return self._state_goals[goal]
        return self.starting(linked & (self.labels == goal.place))

    def starting(self, linked: Flags) -> Flags:
        """The pairs that one of these links starts from."""
        return np.bincount(self.sources[linked], minlength=len(self.states)) > 0

    def reached(self, linked: Flags) -> Flags:
        """The pairs that these links lead to from the initial position, which is 0."""
        return spread(self.positions == 0, self.sources[linked], self.targets[linked])

    def missed_goals(self, living: Flags, linked: Flags, meter: Meter) -> Ints:
        """For each living pair, the place of the first recurring goal that it cannot reach; otherwise -1."""
        missed = np.full(len(living), -1)
        sources, targets = self.sources[linked], self.targets[linked]
        for place, goal in reversed(list(enumerate(self.rules.goals))):
            if goal.recurs:
                missed[living & ~spread(self.meeting(goal, linked) & living, targets, sources)] = place
                meter.charge_pass(4 * len(sources))
        return missed

    def meet_every_goal(self, living: Flags, linked: Flags) -> bool:
        return all((self.meeting(goal, linked) & living).any() for goal in self.rules.goals)


class Solvable(Protocol):
    """A game that can give up positions. How a loss spreads backwards depends on how it is stored."""

    @property
    def pairs(self) -> Pairs: ...

    def safe_part(self) -> tuple[Flags, Flags] | None:
        """Give up each position from which the plant can force a loss.

        Return the pairs and the links that can still be reached, or None if the initial position is lost.
        """

    def give_up(self, missed: Ints) -> None:
        """Give up the positions of the pairs that miss a goal, as `Pairs.missed_goals` tells them."""


def solve(game: Solvable, meter: Meter) -> bool:
    """Shrink the game to its winning region, and say whether the player wins."""
    while (part := game.safe_part()) is not None:
        missed = game.pairs.missed_goals(*part, meter)
        if (missed < 0).all():
            return game.pairs.meet_every_goal(*part)
        game.give_up(missed)
    return False
