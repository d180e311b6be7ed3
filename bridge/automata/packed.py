"""A state of several automata as one number, and its moves: of one state, or of many at once."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from itertools import accumulate
from math import prod
from operator import mul
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bridge.automata.automaton import Automaton, Numbers
from bridge.automata.graph import ranges

Codes: TypeAlias = NDArray[Any]
"""Of int64, or of Python's own integers where 63 bits are too few."""

VIOLATION = -1
"""The code that a move leads to if a requirement refuses it."""

# A table with a cell for each state and event may be this large; past it, transitions are searched for.
_MOST_CELLS = 2**25


class PackedProduct:
    """The code of a state has the state of each component for a digit. Only a watcher may be empty.

    Components take part in the events of their own alphabets, and differ in what it means to refuse one:
    - If one of `plants` refuses an event, it does not happen.
    - One of `watchers` goes to a state after its last one, and stays there. With no plants, an event happens
      if any watcher allows it.
    - If one of `requirements` refuses, the move leads to VIOLATION, or is left out unless `with_violations`.
      A state where they refuse one of `unstoppable` is lost, so it keeps those moves and no other.
    """

    def __init__(
        self,
        alphabet: Sequence[str],
        plants: Sequence[Automaton],
        *,
        watchers: Sequence[Automaton] = (),
        requirements: Sequence[Automaton] = (),
        unstoppable: Collection[str] = (),
        with_violations: bool = True,
    ) -> None:
        self.alphabet = tuple(alphabet)
        self.components = (*plants, *watchers, *requirements)
        self._plants = slice(len(plants))
        self._watchers = slice(len(plants), len(plants) + len(watchers))
        self._requirements = slice(self._watchers.stop, None)
        self._watchers_lead = bool(watchers) and not plants
        self._has_requirements, self._with_violations = bool(requirements), with_violations

        self.radices = [each.size for each in self.components]
        self.radices[self._watchers] = [each.size + 1 for each in watchers]
        *self._strides, bound = accumulate(self.radices, mul, initial=1)
        self.code_type = np.dtype(np.int64 if bound < 2**63 else object)
        self._stride_column = np.array(self._strides, self.code_type).reshape(-1, 1)

        self._mask_bytes = 8 * (len(self.alphabet) // 64 + 1)
        self._all_events = self._mask(np.ones(len(self.alphabet), dtype=bool))
        self._unstoppable = self._mask([event in unstoppable for event in self.alphabet])
        *self._first_masks, state_count = accumulate(self.radices, initial=0)
        self._masks = np.zeros((state_count, self._mask_bytes), dtype=np.uint8)
        self._movers: list[list[tuple[int, int]]] = [[] for _ in self.alphabet]
        self._cell_count = 0
        label_of = {event: label for label, event in enumerate(self.alphabet)}
        entries = [self._enter(place, label_of) for place in range(len(self.components))]
        self.is_tabled = self._cell_count <= _MOST_CELLS and not any(
            (each.sources[1:] == each.sources[:-1]).any(where=each.labels[1:] == each.labels[:-1])
            for each in self.components
        )
        """Whether each move has one target, which a table holds. `stepper` needs that."""
        self._index(entries)

    def _mask(self, flags: Sequence[bool] | NDArray[np.bool_]) -> NDArray[np.uint8]:
        padded = np.zeros(8 * self._mask_bytes, dtype=bool)
        padded[: len(flags)] = flags
        return np.packbits(padded, bitorder="little")

    def _enter(self, place: int, label_of: dict[str, int]) -> tuple[NDArray[np.intp], Numbers]:
        """Note the events that a component allows, and give its transitions as (cell, target).

        It gets a column of cells, one a state, for each event that can change its state.
        """
        automaton, radix, first = self.components[place], self.radices[place], self._first_masks[place]
        own_labels = np.array([label_of[event] for event in automaton.alphabet], dtype=np.intp)
        labels = own_labels.take(automaton.labels)
        masks = self._masks[first : first + radix]
        is_foreign = np.ones(len(self.alphabet), dtype=bool)
        is_foreign[own_labels] = False
        masks[:] = self._mask(is_foreign)
        np.bitwise_or.at(
            masks.reshape(-1),
            automaton.sources * np.intp(self._mask_bytes) + (labels >> 3),
            (1 << (labels & 7)).astype(np.uint8),
        )
        moves = np.full(len(own_labels), radix > automaton.size)
        moves[automaton.labels.compress(automaton.sources != automaton.targets)] = True
        columns = self._cell_count + radix * (moves.cumsum() - 1)
        for label, column in zip(own_labels[moves].tolist(), columns[moves].tolist(), strict=True):
            self._movers[label].append((place, column))
            self._cell_count += radix
        listed = moves.take(automaton.labels)
        cells = columns.take(automaton.labels) + automaton.sources
        return cells.compress(listed), automaton.targets.compress(listed)

    def _index(self, entries: Sequence[tuple[NDArray[np.intp], Numbers]]) -> None:
        if self.is_tabled:
            # Only a watcher is ever asked for a transition that it lacks, and -1 stands for its last digit.
            self._targets = np.full(self._cell_count, -1, dtype=np.int32)
            for cells, targets in entries:
                self._targets[cells] = targets
        else:
            cells = np.concatenate([cells for cells, _ in entries])
            order = cells.argsort(kind="stable")
            self._cells = cells[order]
            self._targets = np.append(np.concatenate([each for _, each in entries])[order], np.int32(-1))

    @property
    def initial_count(self) -> int:
        return prod(len(each.initial_states) or 1 for each in self.components)

    def initial_codes(self) -> list[int]:
        codes = [0]
        for automaton, stride in zip(self.components, self._strides, strict=True):
            starts = automaton.initial_states or (automaton.size,)
            codes = [code + stride * state for code in codes for state in starts]
        return codes

    def moves_from(self, codes: Codes) -> tuple[NDArray[np.intp], NDArray[np.intp], Codes]:
        """(the place in `codes`, label, target) of all their moves, in the order of the first two."""
        states = unpacked(codes, self.radices)
        rows = states + np.array(self._first_masks, dtype=np.intp).reshape(-1, 1)
        masks = self._masks.view(np.uint64).take(rows, axis=0)
        if self._watchers_lead:
            possible = np.bitwise_or.reduce(masks[self._watchers])
        else:
            possible = np.bitwise_and.reduce(masks[self._plants])
        possible &= self._all_events.view(np.uint64)
        if not self._has_requirements:
            return self._follow(codes, states, *_set_bits(possible))

        allowed = possible & np.bitwise_and.reduce(masks[self._requirements])
        forced = (possible ^ allowed) & self._unstoppable.view(np.uint64)
        is_lost = forced.any(axis=1, keepdims=True)
        allowed *= ~is_lost
        sources, labels, targets = self._follow(codes, states, *_set_bits(allowed))
        refused = np.where(is_lost, forced, possible ^ allowed) if self._with_violations else forced
        more_sources, more_labels = _set_bits(refused)
        return _in_order(
            np.concatenate((sources, more_sources)),
            np.concatenate((labels, more_labels)),
            np.concatenate((targets, np.full(len(more_labels), VIOLATION, self.code_type))),
        )

    def stepper(self) -> Callable[[int], list[tuple[int, int]]]:
        """From one code to its (label, target) pairs: `moves_from` without NumPy's cost for each call."""
        rows = self._masks.view(f"V{self._mask_bytes}").ravel().tolist()
        masks = [int.from_bytes(row, "little") for row in rows]
        digits = list(zip(self._strides, self.radices, self._first_masks, strict=True))
        watchers_lead, with_violations = self._watchers_lead, self._with_violations
        leaders = digits[self._watchers if watchers_lead else self._plants]
        requirements = digits[self._requirements]
        all_events, unstoppable = (
            int.from_bytes(mask.tobytes(), "little") for mask in (self._all_events, self._unstoppable)
        )
        movers = [[(*digits[place][:2], column) for place, column in each] for each in self._movers]
        targets = self._targets.data

        def moves_of(code: int) -> list[tuple[int, int]]:
            possible = 0 if watchers_lead else all_events
            for stride, radix, first in leaders:
                mask = masks[first + code // stride % radix]
                possible = possible | mask & all_events if watchers_lead else possible & mask
            refused = 0
            for stride, radix, first in requirements:
                refused |= possible & ~masks[first + code // stride % radix]
            if refused & unstoppable:
                possible = refused & unstoppable
            elif not with_violations:
                possible ^= refused
            moves = []
            while possible:
                bit = possible & -possible
                possible ^= bit
                label, target = bit.bit_length() - 1, code
                if bit & refused:
                    target = VIOLATION
                else:
                    for stride, radix, column in movers[label]:
                        state = code // stride % radix
                        target += (targets[column + state] % radix - state) * stride
                moves.append((label, target))
            return moves

        return moves_of

    @cached_property
    def _ranked_movers(self) -> NDArray[np.intp]:
        """[k] holds, for each label, the place and the column of the k-th component that it moves, or -1."""
        ranked = np.full((max(map(len, self._movers), default=0), 2, len(self.alphabet)), -1, dtype=np.intp)
        for label, movers in enumerate(self._movers):
            if movers:
                ranked[: len(movers), :, label] = movers
        return ranked

    def _follow(
        self, codes: Codes, states: Numbers, sources: NDArray[np.intp], labels: NDArray[np.intp]
    ) -> tuple[NDArray[np.intp], NDArray[np.intp], Codes]:
        targets = codes.take(sources)
        last_digits = np.array(self.radices, dtype=np.int32) - 1
        for place_of, column_of in self._ranked_movers:
            moving = np.flatnonzero((place_of >= 0).take(labels))
            events = labels.take(moving)
            places = place_of.take(events)
            before = states.take(places * len(codes) + sources.take(moving))
            cells = column_of.take(events) + before
            if self.is_tabled:
                after = self._targets.take(cells)
            else:
                first = self._cells.searchsorted(cells)
                counts = self._cells.searchsorted(cells, "right") - first
                after = self._targets.take(np.where(counts > 0, first, -1))
                # Each further choice of this component makes a copy of the move.
                further = np.maximum(counts - 1, 0)
                copied = np.arange(len(cells)).repeat(further)
                originals = moving[copied]
                moving = np.append(moving, len(sources) + np.arange(len(copied)))
                sources, labels, targets = (
                    np.append(each, each[originals]) for each in (sources, labels, targets)
                )
                places, before = np.append(places, places[copied]), np.append(before, before[copied])
                after = np.append(after, self._targets[ranges(first + 1, further)])
            if self._watchers.start < self._watchers.stop:
                after = np.where(after < 0, last_digits.take(places), after)
            targets[moving] += (after - before) * self._stride_column.take(places)
        return (sources, labels, targets) if self.is_tabled else _in_order(sources, labels, targets)


def unpacked(codes: Codes, radices: Sequence[int]) -> Numbers:
    """A row for each component, with its state in each of `codes`."""
    states = np.empty((len(radices), len(codes)), dtype=np.int32)
    for row, radix in zip(states, radices, strict=True):
        rest = codes // radix
        row[:] = codes - rest * radix
        codes = rest
    return states


def _set_bits(masks: NDArray[np.uint64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """(row, bit) of each bit that is set."""
    found = np.flatnonzero(np.unpackbits(masks.view(np.uint8), bitorder="little").view(bool))
    width = 64 * masks.shape[1]
    rows = found // width
    return rows, found - rows * width


def _in_order(
    sources: NDArray[np.intp], labels: NDArray[np.intp], targets: Codes
) -> tuple[NDArray[np.intp], NDArray[np.intp], Codes]:
    order = (sources << 32 | labels).argsort(kind="stable")
    return sources.take(order), labels.take(order), targets.take(order)
