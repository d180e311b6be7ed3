"""Make a strategy meet every goal that its winning region can meet.

The cheapest answers alone may circle for ever, or never come to a part of the plant. Where they cannot reach
a goal, a steered strategy takes answers that lead nearer to it. Two goals may need different answers at one
position, so in general it steers for one goal at a time and remembers which, as in generalized Büchi games.
"""

from collections.abc import Iterator

import numpy as np

from bridge.automata import Flags
from bridge.automata.graph import UNREACHED, distances, spread
from bridge.search import limits
from bridge.search.covers.plan import Plan, cheapest_edges
from bridge.search.game.board import GameGraph
from bridge.search.game.fixpoint import Ints
from bridge.search.limits import Meter

_ABOVE_ANY_COST = 1 << 36


def steered_plans(board: GameGraph, plan: Plan, meter: Meter) -> Iterator[Plan]:
    """A plan without further memory first, then one with a mode for each goal, and none if none is needed."""
    steering, pairs, (base,) = _Steering(board, plan.usable, meter), board.pairs, plan.costs
    goals = [pairs.meeting(goal, steering.linked) for goal in pairs.rules.goals]
    costs = base
    for goal in goals:
        costs = steering.towards(goal, costs)
    if not np.array_equal(steering.cheapest(costs), steering.cheapest(base)):
        yield Plan(plan.usable, [costs], plan.ends)
    modes = Plan(plan.usable, [], [])
    for goal in goals:
        modes = steering.with_mode(modes, goal, base)
    lacking = steering.lacking(modes)
    while lacking.any() and len(modes.costs) < len(goals) + limits.STEERING_MODES:
        longer = steering.with_mode(modes, pairs.starting(lacking), base)
        still_lacking = steering.lacking(longer)
        if still_lacking.sum() >= lacking.sum():
            # There may be no way back from a goal, and then the other transitions have to come first.
            longer = Plan(plan.usable, [longer.costs[-1], *modes.costs], [longer.ends[-1], *modes.ends])
            still_lacking = steering.lacking(longer)
        if still_lacking.sum() >= lacking.sum():
            break
        modes, lacking = longer, still_lacking
    if not all(np.array_equal(steering.cheapest(each), steering.cheapest(costs)) for each in modes.costs):
        yield modes


class _Steering:
    def __init__(self, board: GameGraph, usable: Flags, meter: Meter) -> None:
        self._board, self._pairs, self._usable, self._meter = board, board.pairs, usable, meter
        self.linked = usable[board.pairs.edges]

    def cheapest(self, costs: Ints) -> Flags:
        self._meter.charge_pass(4 * int(self._usable.sum()))
        return cheapest_edges(self._board, self._usable, costs)

    def towards(self, goal: Flags, costs: Ints) -> Ints:
        """These costs, changed only at positions from which they do not lead to one of the `goal` pairs."""
        pairs, linked = self._pairs, self.linked
        taken = self.cheapest(costs)[pairs.edges]
        arriving = spread(goal, pairs.targets[taken], pairs.sources[taken])
        left = distances(arriving, pairs.targets[linked], pairs.sources[linked])
        nearer = linked & (left[pairs.targets] != UNREACHED) & (left[pairs.targets] < left[pairs.sources])
        changed = costs.copy()
        changed[pairs.edges[nearer]] += min(int(costs.min(initial=0)), 0) - _ABOVE_ANY_COST
        self._meter.charge_pass(8 * len(linked))
        return changed

    def with_mode(self, plan: Plan, goal: Flags, costs: Ints) -> Plan:
        """The new mode ends where its goal is met, and where that goal is no longer within reach."""
        pairs, size = self._pairs, self._board.size
        hopeful = spread(goal, pairs.targets[self.linked], pairs.sources[self.linked])
        is_met, has_hope = (
            np.bincount(pairs.positions[each], minlength=size) > 0 for each in (goal, hopeful)
        )
        return Plan(plan.usable, [*plan.costs, self.towards(goal, costs)], [*plan.ends, is_met | ~has_hope])

    def lacking(self, plan: Plan) -> Flags:
        """The links of the winning region whose transition of the plant never happens under the plan."""
        pairs = self._pairs
        happening = pairs.transitions[plan.taken(self._board)[pairs.edges]]
        self._meter.charge_pass(4 * len(self._usable) * len(plan.costs))
        return self.linked & (pairs.transitions >= 0) & ~np.isin(pairs.transitions, happening)
