"""Reachability, distances and shortest words.

Products of many components are wide and shallow, and are searched a level at a time. Other graphs are tens
of thousands of levels deep with a few states on each, where a plain loop is quicker.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bridge.automata.automaton import Automaton, Flags, Word, offsets_of

Integers: TypeAlias = NDArray[np.integer]

UNREACHED = -1

# A vectorized level takes as long as a plain loop over this many nodes.
_WIDE = 48


def adjacency(sources: Integers, targets: Integers, size: int) -> tuple[list[int], list[int]]:
    """(offsets, ends): the edges from node q end at `ends[offsets[q]:offsets[q + 1]]`."""
    return offsets_of(sources, size).tolist(), targets[np.argsort(sources, kind="stable")].tolist()


def distinct(values: Integers) -> Integers:
    """The values in order, each once. It is quicker than `np.unique`, which also loads `numpy.ma`."""
    values = np.sort(values)
    return np.concatenate((values[:1], values[1:].compress(values[1:] != values[:-1])))


def spread(seeds: Flags, sources: Integers, targets: Integers) -> Flags:
    """The seeds, and every node that the edges lead to from them. Swap the ends to search backwards."""
    reached: Flags = distances(seeds, sources, targets) != UNREACHED
    return reached


def distances(seeds: Flags, sources: Integers, targets: Integers) -> NDArray[np.int64]:
    """The fewest edges from a seed to each node, or UNREACHED."""
    # The first level needs no index of the edges, and a large set of seeds is never walked.
    distance = np.full(len(seeds), UNREACHED, dtype=np.int64)
    distance[targets.compress(seeds.take(sources))] = 1
    distance[seeds] = 0
    level = np.flatnonzero(distance == 1)
    if len(level):
        still_open = (distance == UNREACHED).take(targets)
        sources, targets = sources.compress(still_open), targets.compress(still_open)
        if (sources[1:] < sources[:-1]).any():
            # Sorting one number for each edge is several times as fast as an argsort.
            edges = sources.astype(np.int64) << 32 | targets
            edges.sort()
            targets = edges & 0xFFFFFFFF
        _search(level, offsets_of(sources, len(seeds)), targets, distance)
    return distance


def breadth_first(automaton: Automaton) -> NDArray[np.intp]:
    """The reachable states, in the order in which a search along the sorted transitions meets them."""
    level = np.array(automaton.initial_states, dtype=np.intp)
    distance = np.full(automaton.size, UNREACHED, dtype=np.int64)
    distance[level] = 0
    return np.concatenate(_search(level, automaton.offsets, automaton.targets, distance))


def _search(
    level: NDArray[np.intp], offsets: NDArray[np.intp], ends: Integers, distance: NDArray[np.int64]
) -> list[NDArray[np.intp]]:
    """Fill in `distance` onward from `level`, and give the nodes in the order met, in pieces."""
    met = []
    # A wide graph has a few narrow levels too, at its start and end. A deep one has little else.
    narrow_nodes_left = len(distance) // 32 if len(distance) > 10 * _WIDE else 0
    first_edge = np.full(len(distance), len(ends))
    while len(level) and narrow_nodes_left > 0:
        if len(level) < _WIDE:
            done, level = _narrow_levels(level, offsets.data, ends.data, distance.data, narrow_nodes_left)
            narrow_nodes_left -= len(done)
            met.append(done)
            continue
        met.append(level)
        starts = offsets.take(level)
        found = ends.take(ranges(starts, offsets.take(level + 1) - starts))
        found = found.compress(distance.take(found) == UNREACHED).astype(np.intp, copy=False)
        places = np.arange(len(found))
        np.minimum.at(first_edge, found, places)
        distance[found] = distance[level[0]] + 1
        level = found.compress(first_edge.take(found) == places)
    if len(level):
        # Lists take time to make, and are the quickest to walk.
        pending, bounds, heads, known = level.tolist(), offsets.tolist(), ends.tolist(), distance.tolist()
        for node in pending:
            further = known[node] + 1
            for end in heads[bounds[node] : bounds[node + 1]]:
                if known[end] < 0:
                    known[end] = further
                    pending.append(end)
        level = np.fromiter(pending, np.intp, len(pending))
        distance[:] = np.fromiter(known, np.int64, len(known))
    return [*met, level]


def _narrow_levels(
    level: NDArray[np.intp], offsets: memoryview, ends: memoryview, distance: memoryview, most: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Go on until a level is wide or `most` nodes are done: (the nodes before that level, the level)."""
    done: list[int] = []
    nodes: list[int] = level.tolist()
    while 0 < len(nodes) < _WIDE and len(done) < most:
        done += nodes
        further, found = distance[nodes[0]] + 1, []
        for node in nodes:
            for end in ends[offsets[node] : offsets[node + 1]]:
                if distance[end] < 0:
                    distance[end] = further
                    found.append(end)
        nodes = found
    return np.array(done, dtype=np.intp), np.array(nodes, dtype=np.intp)


def ranges(starts: Integers, counts: Integers) -> NDArray[np.intp]:
    """`counts[i]` consecutive numbers from `starts[i]`, for each i in turn."""
    shifts: NDArray[np.intp] = (starts + counts - counts.cumsum()).repeat(counts)
    return np.arange(len(shifts)) + shifts


def reachable(automaton: Automaton) -> Flags:
    seeds = np.zeros(automaton.size, dtype=bool)
    seeds[list(automaton.initial_states)] = True
    return spread(seeds, automaton.sources, automaton.targets)


def coreachable(automaton: Automaton) -> Flags:
    """The states from which a marked state can be reached."""
    return spread(automaton.marked, automaton.targets, automaton.sources)


def leaving(automaton: Automaton, states: Integers) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every transition that leaves one of `states`: (the place in `states`, the transition's number)."""
    starts = automaton.offsets[states]
    counts = automaton.offsets[states + 1] - starts
    return np.repeat(np.arange(len(states)), counts), ranges(starts, counts)


def shortest_path(automaton: Automaton, goals: Flags, start: int | None = None) -> list[int] | None:
    """The transitions, by number, of a shortest path to a goal from `start` or an initial state."""
    if not goals.any():
        return None
    offsets, targets = automaton.offsets.tolist(), automaton.targets.tolist()
    pending = list(automaton.initial_states) if start is None else [start]
    arrived_by = dict.fromkeys(pending, UNREACHED)
    for state in pending:
        if goals[state]:
            path = []
            while (transition := arrived_by[state]) != UNREACHED:
                path.append(transition)
                state = int(automaton.sources[transition])
            return path[::-1]
        for transition in range(offsets[state], offsets[state + 1]):
            if targets[transition] not in arrived_by:
                arrived_by[targets[transition]] = transition
                pending.append(targets[transition])
    return None


def shortest_word(automaton: Automaton, goals: Flags, start: int | None = None) -> Word | None:
    """Find a shortest word that leads to a state flagged in `goals`, or return None if there is none.

    The word starts in the state `start`, or by default in an initial state.
    """
    path = shortest_path(automaton, goals, start)
    return None if path is None else tuple(automaton.alphabet[automaton.labels[step]] for step in path)
