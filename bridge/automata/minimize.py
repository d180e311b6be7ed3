"""The smallest deterministic automaton with the same closed and marked languages."""

from dataclasses import replace

import numpy as np

from bridge.automata.automaton import Automaton, offsets_of
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.explore import explore
from bridge.automata.graph import Integers

_SPLITTERS_BETWEEN_CHECKS = 256


def minimize(automaton: Automaton, *, budget: Budget = DEFAULT_BUDGET) -> Automaton:
    """States are numbered breadth first, so equal languages over one alphabet give equal automata.

    Forbidden states are merged only with each other.
    """
    automaton.require_deterministic()
    if automaton.is_empty:
        return Automaton.empty(automaton.name, automaton.alphabet, automaton.role)
    block_of = equivalent_states(automaton, budget=budget)
    member = dict(zip(block_of, range(automaton.size), strict=True))
    offsets = automaton.offsets.tolist()
    moves = list(zip(automaton.labels.tolist(), np.array(block_of)[automaton.targets].tolist(), strict=True))
    explored = explore(
        automaton.name,
        automaton.alphabet,
        block_of[automaton.initial],
        lambda block: moves[offsets[member[block]] : offsets[member[block] + 1]],
        budget=budget,
    )
    members = [member[block] for block in explored.keys]
    return replace(
        explored.automaton,
        marked=automaton.marked[members],
        forbidden=automaton.forbidden[members],
        role=automaton.role,
    )


def equivalent_states(
    automaton: Automaton, colours: Integers | None = None, *, budget: Budget = DEFAULT_BUDGET
) -> list[int]:
    """For each state the number of its class, by Hopcroft's refinement. Colours are never mixed."""
    order = np.argsort(automaton.targets, kind="stable")
    offsets = offsets_of(automaton.targets, automaton.size).tolist()
    labels, sources = automaton.labels[order].tolist(), automaton.sources[order].tolist()
    kinds = automaton.marked + 2 * automaton.forbidden + (0 if colours is None else 4 * colours)
    distinct, first_blocks = np.unique(kinds, return_inverse=True)
    block_of: list[int] = first_blocks.tolist()
    blocks: list[set[int]] = [set() for _ in distinct]
    for state, block in enumerate(block_of):
        blocks[block].add(state)
    # Transitions are partial, so every first block is a splitter; later only the smaller half is.
    splitters = list(range(len(blocks)))
    used = 0
    while splitters:
        used += 1
        if not used % _SPLITTERS_BETWEEN_CHECKS:
            budget.check_time()
        by_label: dict[int, list[int]] = {}
        for state in blocks[splitters.pop()]:
            for transition in range(offsets[state], offsets[state + 1]):
                source = sources[transition]
                if len(blocks[block_of[source]]) > 1:
                    by_label.setdefault(labels[transition], []).append(source)
        for predecessors in by_label.values():
            touched: dict[int, list[int]] = {}
            for source in predecessors:
                touched.setdefault(block_of[source], []).append(source)
            for block, inside in touched.items():
                whole = blocks[block]
                if len(inside) == len(whole):
                    continue
                smaller = set(inside) if 2 * len(inside) <= len(whole) else whole.difference(inside)
                whole -= smaller
                for state in smaller:
                    block_of[state] = len(blocks)
                splitters.append(len(blocks))
                blocks.append(smaller)
    return block_of
