"""The smallest deterministic automaton with the same closed and marked languages."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bridge.automata.automaton import Automaton, offsets_of
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.graph import Integers, breadth_first, leaving

_SPLITTERS_BETWEEN_CHECKS = 256
_FEWEST_STATES_TO_HASH = 500
_MOST_SLOW_ROUNDS = 12


def minimize(automaton: Automaton, *, budget: Budget = DEFAULT_BUDGET) -> Automaton:
    """Reduce a deterministic automaton to the smallest one with the same closed and marked languages.

    Its states are numbered breadth first, so equal languages over one alphabet give equal automata. Forbidden
    states are merged only with each other.
    """
    automaton.require_deterministic()
    if automaton.is_empty:
        return Automaton.empty(automaton.name, automaton.alphabet, automaton.role)
    block_of = _blocks(automaton, budget)
    member = np.empty(block_of.max() + 1, dtype=np.intp)
    member[block_of] = np.arange(automaton.size)
    # Each state stands aside for one member of its block.
    merged = replace(
        automaton,
        initial_states=(int(member[block_of[automaton.initial]]),),
        targets=member.astype(np.int32).take(block_of).take(automaton.targets),
    )
    kept = breadth_first(merged)
    number = np.empty(automaton.size, dtype=np.int32)
    number[kept] = np.arange(len(kept))
    sources, transitions = leaving(merged, kept)
    return Automaton.from_numbers(
        automaton.name,
        automaton.alphabet,
        len(kept),
        sources,
        merged.labels.take(transitions),
        number.take(merged.targets.take(transitions)),
        marked=automaton.marked[kept],
        forbidden=automaton.forbidden[kept],
        role=automaton.role,
    )


def equivalent_states(
    automaton: Automaton, colours: Integers | None = None, *, budget: Budget = DEFAULT_BUDGET
) -> list[int]:
    """For each state the number of its class. Colours are never mixed."""
    return _hopcroft(automaton, _kinds(automaton, colours), budget)


def _kinds(automaton: Automaton, colours: Integers | None) -> Integers:
    kinds = automaton.marked + 2 * automaton.forbidden + (0 if colours is None else 4 * colours)
    return np.asarray(kinds, dtype=np.int64)


def _blocks(automaton: Automaton, budget: Budget) -> Integers:
    kinds = _kinds(automaton, None)
    if automaton.size >= _FEWEST_STATES_TO_HASH:
        guess = _hashed_blocks(automaton, kinds, budget)
        if _is_stable(automaton, kinds, guess):
            return guess
        kinds = _kinds(automaton, guess)
    return np.array(_hopcroft(automaton, kinds, budget))


def _hashed_blocks(automaton: Automaton, kinds: Integers, budget: Budget) -> Integers:
    """Moore's refinement, on hashes of the states' futures. It never parts states that are equivalent.

    A shallow automaton needs few rounds. A deep one needs thousands, so it is given up once they gain little.
    """
    weights = _scrambled(np.arange(len(automaton.alphabet), dtype=np.uint64)).take(automaton.labels) | 1
    targets = automaton.targets.astype(np.intp)
    hashes = _scrambled(kinds.astype(np.uint64))
    sums = np.zeros(automaton.transition_count + 1, dtype=np.uint64)
    count, slow_rounds = 0, 0
    while count < automaton.size and slow_rounds < _MOST_SLOW_ROUNDS:
        budget.check_time()
        np.cumsum(hashes.take(targets) * weights, out=sums[1:])
        hashes = _scrambled(hashes + np.diff(sums.take(automaton.offsets)))
        before, count = count, 1 + int(np.count_nonzero(np.diff(np.sort(hashes))))
        if count <= before:
            break
        slow_rounds += count - before < min(before / 4, (automaton.size - count) / 50)
    return np.unique(hashes, return_inverse=True)[1]


def _scrambled(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64's step, by which each bit of a number changes about half the bits of the result."""
    numbers = numbers + np.uint64(0x9E3779B97F4A7C15)
    numbers = (numbers ^ numbers >> 30) * np.uint64(0xBF58476D1CE4E5B9)
    numbers = (numbers ^ numbers >> 27) * np.uint64(0x94D049BB133111EB)
    return (numbers ^ numbers >> 31).astype(np.uint64, copy=False)


def _is_stable(automaton: Automaton, kinds: Integers, block_of: Integers) -> bool:
    """Whether the states of each block are alike and move alike, so that no hash is taken on trust."""
    member = np.empty(automaton.size, dtype=np.intp)
    member[block_of] = np.arange(automaton.size)
    others = np.flatnonzero(member.take(block_of) != np.arange(automaton.size))
    models = member.take(block_of.take(others))
    degrees = np.diff(automaton.offsets)
    if (kinds[others] != kinds[models]).any() or (degrees[others] != degrees[models]).any():
        return False
    (_, own), (_, theirs) = leaving(automaton, others), leaving(automaton, models)
    return np.array_equal(automaton.labels[own], automaton.labels[theirs]) and np.array_equal(
        block_of[automaton.targets[own]], block_of[automaton.targets[theirs]]
    )


def _hopcroft(automaton: Automaton, kinds: Integers, budget: Budget) -> list[int]:
    order = np.argsort(automaton.targets, kind="stable")
    offsets = offsets_of(automaton.targets, automaton.size).tolist()
    labels, sources = automaton.labels[order].tolist(), automaton.sources[order].tolist()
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
