"""The searches give the same answers on wide graphs, deep ones, and those that are both."""

import numpy as np
import pytest

from bridge.automata import Automaton
from bridge.automata.graph import UNREACHED, breadth_first, distances, spread


def graph(wide, deep, seed):
    """A random part, then a long path out of it that leads back into it."""
    random = np.random.default_rng(seed)
    path = np.arange(wide - 1, wide + deep)
    sources = np.concatenate((random.integers(wide, size=3 * wide), path, [0]))
    targets = np.concatenate((random.integers(wide, size=3 * wide), path[1:], [wide // 2, wide - 1]))
    return wide + deep + 1, sources.astype(np.int32), targets.astype(np.int32)


def plain_search(starts, sources, targets):
    following = {}
    for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
        following.setdefault(source, []).append(target)
    distance, pending = dict.fromkeys(starts, 0), list(starts)
    for node in pending:
        for target in following.get(node, ()):
            if target not in distance:
                distance[target] = distance[node] + 1
                pending.append(target)
    return distance


shapes = pytest.mark.parametrize(("wide", "deep"), [(1, 0), (9, 3), (3000, 0), (3000, 500), (2, 3000)])


@shapes
@pytest.mark.parametrize("starts", [0, 1, 300])
def test_distances_are_those_of_a_plain_search(wide, deep, starts):
    size, sources, targets = graph(wide, deep, starts)
    seeds = np.arange(size) < starts
    for ends in ((sources, targets), (targets, sources)):
        found = plain_search(np.flatnonzero(seeds).tolist(), *ends)
        assert distances(seeds, *ends).tolist() == [found.get(node, UNREACHED) for node in range(size)]
        assert np.flatnonzero(spread(seeds, *ends)).tolist() == sorted(found)


@shapes
def test_states_are_met_in_the_order_of_a_plain_search(wide, deep):
    size, sources, targets = graph(wide, deep, 0)
    automaton = Automaton.from_numbers("A", "abc", size, sources, np.arange(len(sources)) % 3, targets)
    assert breadth_first(automaton).tolist() == list(plain_search([0], automaton.sources, automaton.targets))
