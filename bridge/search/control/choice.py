"""Of the commands that win, as few as keep the same transitions: one in each state wherever one will do."""

from collections.abc import Iterable

import numpy as np

from bridge.automata import Flags
from bridge.automata.graph import UNREACHED, distances, distinct, spread
from bridge.search.control.knowledge import Knowledge
from bridge.search.game.fixpoint import Ints


def needed_nodes(knowledge: Knowledge, link_transitions: Ints, *, may_be_late: bool) -> Flags:
    """`link_transitions` numbers the plant's transition on each link, and is negative where there is none."""
    nodes, pairs, alive = knowledge.nodes, knowledge.pairs, knowledge.alive
    moving = knowledge.within(alive)[1] & (link_transitions >= 0)
    width = int(link_transitions.max(initial=0)) + 1
    offered = distinct(pairs.positions[pairs.sources[moving]] * width + link_transitions[moving]) // width
    freedom = np.bincount(offered, minlength=len(nodes)).tolist()
    chosen, is_alive = alive & np.array([node.sender is None for node in nodes]), alive.tolist()
    for node in nodes:
        if winners := [each.number for each in node.commands.values() if is_alive[each.number]]:
            chosen[max(winners, key=freedom.__getitem__)] = True
    if np.array_equal(chosen, alive):
        return alive
    # Every node with a winning command now has one, so sending at once cuts the same links whatever is added.
    views = [knowledge.within] if may_be_late else [knowledge.at_once, knowledge.within]
    additions = [_Additions(knowledge, link_transitions, *view(alive)) for view in views]
    while True:
        reached = knowledge.reached_by(chosen)
        needed = (each.pairs(*view(reached)) for each, view in zip(additions, views, strict=True))
        if (more := next(filter(None, needed), None)) is None:
            return reached
        chosen[pairs.positions[more]] = True


class _Additions:
    """Shortest ways through the closed loop with every winning command."""

    def __init__(self, knowledge: Knowledge, transitions: Ints, living: Flags, linked: Flags) -> None:
        self._pairs, self._transitions, self._living, self._linked = (
            knowledge.pairs,
            transitions,
            living,
            linked,
        )
        self._ways: dict[int, list[int]] = {}

    def pairs(self, living: Flags, linked: Flags) -> list[int]:
        """Pairs to add to this part of the closed loop, if it lacks a transition or misses a goal."""
        pairs, transitions = self._pairs, self._transitions
        moving = self._linked & (transitions >= 0)
        if len(lacking := np.flatnonzero(moving & ~np.isin(transitions, transitions[linked & moving]))):
            # Links from where the closed loop already goes cost the fewest commands.
            lacking = lacking[np.argsort(~living[pairs.sources[lacking]], kind="stable")]
            _, firsts = np.unique(transitions[lacking], return_index=True)
            return self._along(-1, pairs.sources[lacking[firsts]].tolist())
        for place, goal in enumerate(pairs.rules.goals):
            meeting = pairs.meeting(goal, linked) & living
            blocked = living & ~spread(meeting, pairs.targets[linked], pairs.sources[linked])
            if goal.recurs and blocked.any():
                return self._along(place, np.flatnonzero(blocked).tolist())
        return []

    def _along(self, goal: int, starts: Iterable[int]) -> list[int]:
        """The pairs on the ways from these to the goal with this place, or for -1 back to the start."""
        pairs, linked = self._pairs, self._linked
        if goal not in self._ways:
            ends = (pairs.sources[linked], pairs.targets[linked])
            seeds = pairs.positions == 0 if goal < 0 else pairs.meeting(pairs.rules.goals[goal], linked)
            self._ways[goal] = _ways(seeds & self._living, *(ends if goal < 0 else ends[::-1]))
        ways, passed = self._ways[goal], set()
        for pair in starts:
            while pair >= 0 and pair not in passed:
                passed.add(pair)
                pair = ways[pair]
        return list(passed)


def _ways(seeds: Flags, sources: Ints, targets: Ints) -> list[int]:
    """For each pair, the one before it on a shortest way from the seeds; -1 for a seed."""
    distance = distances(seeds, sources, targets)
    onward = (distance[sources] != UNREACHED) & (distance[targets] == distance[sources] + 1)
    before = np.full(len(seeds), len(seeds))
    np.minimum.at(before, targets[onward], sources[onward])
    ways: list[int] = np.where(before == len(seeds), -1, before).tolist()
    return ways
