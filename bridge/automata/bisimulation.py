"""Branching bisimulation: which states nobody can tell apart who does not see one silent event."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bridge.automata.automaton import Automaton
from bridge.automata.budget import Budget
from bridge.automata.graph import Integers, adjacency

_MARKED = -1
_STATES_BETWEEN_CHECKS = 4096


def branching_blocks(automaton: Automaton, silent: int, budget: Budget) -> NDArray[np.intp]:
    """For each state the number of its class, by Blom and Orzan's refinement of signatures.

    A state's signature is all that it can do, being marked included, after silent moves within its class.
    Forbidden states, which must have no moves, form a class of their own.
    """
    is_silent = automaton.labels == silent
    cycle_of = _strong_components(automaton.sources[is_silent], automaton.targets[is_silent], automaton.size)
    size = int(cycle_of.max()) + 1
    sources, targets = cycle_of[automaton.sources], cycle_of[automaton.targets]
    kept = ~is_silent | (sources != targets)
    merged = Automaton.from_numbers(
        automaton.name,
        automaton.alphabet,
        size,
        sources[kept],
        automaton.labels[kept],
        targets[kept],
        marked=cycle_of[automaton.marked],
        forbidden=cycle_of[automaton.forbidden],
    )
    moves = list(zip(merged.labels.tolist(), merged.targets.tolist(), strict=True))
    rows = [moves[start:end] for start, end in pairwise(merged.offsets.tolist())]
    marked, width = merged.marked.tolist(), len(automaton.alphabet)
    block_of: list[int] = merged.forbidden.astype(int).tolist()
    block_count = len(set(block_of))
    while True:
        signatures: list[frozenset[int]] = []
        # Silent moves lead to lower numbers, so the signatures that a state inherits are ready.
        for state, row in enumerate(rows):
            if not state % _STATES_BETWEEN_CHECKS:
                budget.check_time()
            signature = {_MARKED} if marked[state] else set()
            for label, target in row:
                if label == silent and block_of[target] == block_of[state]:
                    signature |= signatures[target]
                else:
                    signature.add(block_of[target] * width + label)
            signatures.append(frozenset(signature))
        blocks: dict[tuple[int, frozenset[int]], int] = {}
        block_of = [blocks.setdefault(key, len(blocks)) for key in zip(block_of, signatures, strict=True)]
        if len(blocks) == block_count:
            return np.array(block_of, dtype=np.intp).take(cycle_of)
        block_count = len(blocks)


def _strong_components(sources: Integers, targets: Integers, size: int) -> NDArray[np.intp]:
    """Each node's component, by Kosaraju's two searches. No edge leads to a higher number."""
    offsets, ends = adjacency(targets, sources, size)
    next_edge, seen, finished = offsets[:-1], [False] * size, []
    for root in range(size):
        stack = [] if seen[root] else [root]
        while stack:
            node = stack[-1]
            seen[node] = True
            if next_edge[node] == offsets[node + 1]:
                finished.append(stack.pop())
                continue
            if not seen[end := ends[next_edge[node]]]:
                stack.append(end)
            next_edge[node] += 1

    offsets, ends = adjacency(sources, targets, size)
    component_of, count = [-1] * size, 0
    for root in reversed(finished):
        if component_of[root] < 0:
            component_of[root], pending = count, [root]
            for node in pending:
                for end in ends[offsets[node] : offsets[node + 1]]:
                    if component_of[end] < 0:
                        component_of[end] = count
                        pending.append(end)
            count += 1
    return np.array(component_of, dtype=np.intp)
