"""Of the commands that win, as few as keep the same transitions: one in each state wherever one will do."""

from collections.abc import Iterable

import numpy as np

from bridge.automata import Flags
from bridge.automata.graph import UNREACHED, distances, spread
from bridge.search.control.knowledge import Knowledge
from bridge.search.covers.board import Ints


def needed_nodes(knowledge: Knowledge, link_transitions: Ints) -> Flags:
    """`link_transitions` numbers the plant's transition on each link, and is negative where there is none."""
    nodes, pair_nodes, alive = knowledge.nodes, knowledge.pair_nodes, knowledge.alive
    linked = alive[pair_nodes[knowledge.sources]] & alive[pair_nodes[knowledge.targets]]
    sources, targets, transitions = (
        knowledge.sources[linked],
        knowledge.targets[linked],
        link_transitions[linked],
    )
    moving = transitions >= 0
    width = int(transitions.max(initial=0)) + 1
    offered = np.unique(pair_nodes[sources[moving]] * width + transitions[moving]) // width
    freedom = np.bincount(offered, minlength=len(nodes)).tolist()

    chosen = alive & np.array([node.sender is None for node in nodes])
    for node in nodes:
        winners = [each for each in node.commands.values() if alive[each.number]]
        best = max(winners, key=lambda each: freedom[each.number], default=None)
        if best is not None and freedom[best.number] > freedom[node.number]:
            chosen[best.number] = True
    if np.array_equal(chosen, alive):
        return alive

    always = 1 + knowledge.rounds.powers.always_count
    from_start = _ways(pair_nodes == 0, sources, targets)
    to_goals = [_ways(goal & alive[pair_nodes], targets, sources) for goal in knowledge.goals[:always]]

    def choose_along(ways: list[int], starts: Iterable[int]) -> None:
        passed: set[int] = set()
        for pair in starts:
            while pair >= 0 and pair not in passed:
                passed.add(pair)
                pair = ways[pair]
        chosen[pair_nodes[list(passed)]] = True

    while True:
        reached = knowledge.reached_by(chosen)
        living = reached[pair_nodes]
        used = living[sources] & living[targets]
        lacking = np.flatnonzero(moving & ~np.isin(transitions, transitions[used & moving]))
        if len(lacking):
            # Links from where the closed loop already goes cost the fewest commands.
            lacking = lacking[np.argsort(~living[sources[lacking]], kind="stable")]
            _, firsts = np.unique(transitions[lacking], return_index=True)
            choose_along(from_start, sources[lacking[firsts]].tolist())
            continue
        for goal, ways in zip(knowledge.goals, to_goals, strict=False):
            blocked = living & ~spread(goal & living, targets[used], sources[used])
            if blocked.any():
                choose_along(ways, np.flatnonzero(blocked).tolist())
                break
        else:
            return reached


def _ways(seeds: Flags, sources: Ints, targets: Ints) -> list[int]:
    """For each pair, the one before it on a shortest way from the seeds; -1 for a seed."""
    distance = distances(seeds, sources, targets)
    onward = (distance[sources] != UNREACHED) & (distance[targets] == distance[sources] + 1)
    before = np.full(len(seeds), len(seeds))
    np.minimum.at(before, targets[onward], sources[onward])
    ways: list[int] = np.where(before == len(seeds), -1, before).tolist()
    return ways
