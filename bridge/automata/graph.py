"""Reachability, distances and shortest words.

The searches are plain loops over lists. Our graphs can be tens of thousands of levels deep with a few
states on each, where a vectorized step per level costs more than it saves.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bridge.automata.automaton import Automaton, Flags, Word, offsets_of

Integers: TypeAlias = NDArray[np.integer]

UNREACHED = -1


def adjacency(sources: Integers, targets: Integers, size: int) -> tuple[list[int], list[int]]:
    """(offsets, ends): the edges from node q end at `ends[offsets[q]:offsets[q + 1]]`."""
    return offsets_of(sources, size).tolist(), targets[np.argsort(sources, kind="stable")].tolist()


def spread(seeds: Flags, sources: Integers, targets: Integers) -> Flags:
    """The seeds, and every node that the edges lead to from them. Swap the ends to search backwards."""
    open_edges = ~seeds[targets]
    sources, targets = sources[open_edges], targets[open_edges]
    # One vectorized step, so that a large set of seeds is never walked.
    reached = seeds.copy()
    reached[targets[seeds[sources]]] = True
    pending = np.flatnonzero(reached & ~seeds).tolist()
    if not pending:
        return reached
    offsets, ends = adjacency(sources, targets, len(seeds))
    seen = bytearray(reached.tobytes())
    for node in pending:
        for end in ends[offsets[node] : offsets[node + 1]]:
            if not seen[end]:
                seen[end] = True
                pending.append(end)
    return np.frombuffer(seen, dtype=bool)


def distances(seeds: Flags, sources: Integers, targets: Integers) -> NDArray[np.int64]:
    """The fewest edges from a seed to each node, or UNREACHED."""
    offsets, ends = adjacency(sources, targets, len(seeds))
    distance: list[int] = np.where(seeds, 0, UNREACHED).tolist()
    pending = np.flatnonzero(seeds).tolist()
    for node in pending:
        further = distance[node] + 1
        for end in ends[offsets[node] : offsets[node + 1]]:
            if distance[end] == UNREACHED:
                distance[end] = further
                pending.append(end)
    return np.array(distance, dtype=np.int64)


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
    owners = np.repeat(np.arange(len(states)), counts)
    return owners, np.arange(len(owners)) + (starts - (np.cumsum(counts) - counts))[owners]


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
    path = shortest_path(automaton, goals, start)
    return None if path is None else tuple(automaton.alphabet[automaton.labels[step]] for step in path)
