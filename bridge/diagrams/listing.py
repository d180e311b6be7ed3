"""A closed loop on diagrams, listed as a plain automaton.

Each state gets a 64-bit key, which is a weighted sum of its bits. An event changes the key by an amount that
depends only on the few variables that it concerns, so all its transitions are found at once in NumPy.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bridge.automata import Automaton, Flags
from bridge.diagrams.space import Diagram, Space
from bridge.diagrams.steps import Step
from bridge.diagrams.synthesis import ClosedLoop

_Keys: TypeAlias = NDArray[np.uint64]


def listed(loop: ClosedLoop, alphabet: Sequence[str], *, with_marking: bool = True) -> Automaton:
    """The closed loop must be deterministic, and have states. They are named by their numbers."""
    system, space = loop.system, loop.system.space
    transitions, seed = loop.count_transitions(), 0
    with space.working_on("listing the closed loop"):
        space.budget.check_size("the closed loop", space.count(loop.states), transitions)
        while True:
            states = _States(space, loop.states, seed)
            found = [states.transitions(system.steps[event]) for event in alphabet]
            # Keys of more than 64 bits can collide. That is most unlikely, and it shows in these two counts.
            if states.are_distinct and sum(len(sources) for sources, _ in found) == transitions:
                break
            seed += 1
        labels = np.repeat(np.arange(len(found), dtype=np.int32), [len(sources) for sources, _ in found])
        sources, targets = (
            np.concatenate([np.empty(0, np.int32), *(own[end] for own in found)]) for end in (0, 1)
        )
        order = np.argsort(sources, kind="stable")
        return Automaton.from_numbers(
            "supervisor",
            alphabet,
            len(states.keys),
            sources[order],
            labels[order],
            targets[order],
            initial=states.numbers(system.initial).tolist(),
            marked=states.numbers(system.marked) if with_marking else None,
            role="supervisor",
        )


class _States:
    def __init__(self, space: Space, states: Diagram, seed: int) -> None:
        self.space, self.states = space, states & space.plain(space.sizes)
        self.levels = range(0, len(space.bits), 2)
        if len(self.levels) <= 64:
            self.weights = np.uint64(1) << np.arange(len(self.levels), dtype=np.uint64)[::-1]
        else:
            self.weights = np.random.default_rng(seed).integers(2**64, size=len(self.levels), dtype=np.uint64)
        columns, size = _columns(space, self.states, self.levels), space.count(states)
        self.keys: _Keys = np.zeros(size, np.uint64)
        # Eight states to a byte, since a large model has hundreds of bits.
        self.bits = {}
        for level, bits in columns:
            self.keys += bits * self.weights[level // 2]
            self.bits[level] = np.packbits(bits)
        self.order = np.argsort(self.keys, kind="stable").astype(np.int32)
        self.sorted_keys = self.keys[self.order]
        self.are_distinct = bool(np.diff(self.sorted_keys).all())

    def numbers(self, states: Diagram) -> NDArray[np.int32]:
        """The numbers of those of the states that are listed."""
        columns = _columns(self.space, states & self.states, self.levels)
        keys = sum((bits * self.weights[level // 2] for level, bits in columns), np.zeros(1, np.uint64))
        return (
            self.order[_places(self.sorted_keys, keys)[1]]
            if (states & self.states).satisfiable()
            else self.order[:0]
        )

    def transitions(self, step: Step) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The sources and targets of the event's transitions between listed states."""
        space = self.space
        local = space.exists(self.states, space.sizes.keys() - step.reads) & step.relation
        local &= space.plain(step.writes, primed=True)
        if not local.satisfiable():
            return self.order[:0], self.order[:0]
        read, written = (
            {at for name in names for at in space.levels[name]} for names in (step.reads, step.writes)
        )
        cases, changes, own = np.zeros(1, np.uint64), np.zeros(1, np.uint64), np.zeros_like(self.keys)
        for level, bits in _columns(space, local, sorted(read | {level + 1 for level in written})):
            part = bits * self.weights[level // 2]
            if level in read:
                cases, changes = cases + part, changes - part * np.uint64(level in written)
                own += np.unpackbits(self.bits[level], count=len(own)) * self.weights[level // 2]
            else:
                changes = changes + part
        order = np.argsort(cases)
        sources, case = _places(cases[order], own)
        kept, targets = _places(self.sorted_keys, self.keys[sources] + changes[order][case])
        return sources[kept].astype(np.int32), self.order[targets]


def _places(table: _Keys, keys: _Keys) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Which of the keys are in the sorted table, and where they are in it."""
    places = np.minimum(np.searchsorted(table, keys), len(table) - 1)
    hits = np.flatnonzero(table[places] == keys)
    return hits, places[hits]


def _columns(space: Space, diagram: Diagram, levels: Sequence[int]) -> Iterator[tuple[int, Flags]]:
    """For each level, that bit of every member of a set which depends on these levels alone."""
    layer, children = {diagram: 0}, []
    for level in levels:
        below: dict[Diagram, int] = {}
        pairs = [(node.node_level() == level and node.cofactors()) or (node, node) for node in layer]
        children.append(
            np.array([[below.setdefault(child, len(below)) for child in pair[::-1]] for pair in pairs])
        )
        layer = below
    # How many members lie below each node. Member number n then finds its path by subtraction.
    counts = [np.array([node == space.true for node in layer], dtype=np.int64)]
    for low_and_high in reversed(children):
        counts.insert(0, counts[0][low_and_high].sum(axis=1))
    rank, nodes = np.arange(counts[0][0]), np.zeros(counts[0][0], np.intp)
    for level, low_and_high, lower in zip(levels, children, counts[1:], strict=True):
        space.tick()
        skipped = lower[low_and_high[:, 0]].take(nodes)
        bits = rank >= skipped
        rank -= skipped * bits
        nodes = low_and_high.ravel().take(2 * nodes + bits)
        yield level, bits
