"""The one composition: the reachable part of a packed product, numbered breadth first.

Products of many components are wide, and NumPy expands thousands of their states in one step. While few
states are waiting, as in a small or deep product, a plain loop is quicker. Both give the same numbers.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from typing import overload

import numpy as np
from numpy.typing import DTypeLike

from bridge.automata.automaton import Automaton, Numbers, Word
from bridge.automata.budget import Budget
from bridge.automata.explore import Explored
from bridge.automata.names import LazyNames, joined_name
from bridge.automata.packed import VIOLATION, Codes, PackedProduct, unpacked

# No joined name ends in a lone backslash, so this is no other state's.
VIOLATION_NAME = "violation\\"

_WIDE = 48
_STATES_BETWEEN_CHECKS = 512
# The states of one vectorized step, times the events and components, which bounds its memory and its time.
_CELLS_IN_A_STEP = 2**19


class Composition:
    """`codes` has the code of each state found so far."""

    def __init__(self, packed: PackedProduct, name: str, budget: Budget) -> None:
        self._packed, self._name, self._budget = packed, name, budget
        budget.check_size(name, packed.initial_count)
        self.codes = packed.initial_codes()
        # Looking a code up gives it the next number if it has none, with no Python in between.
        self._numbers = defaultdict(count(len(self.codes)).__next__, zip(self.codes, count()))
        self._numbers[VIOLATION] = VIOLATION
        self._expanded = 0
        self._sources, self._labels, self._targets = array("i"), array("i"), array("i")

    def growth(self) -> Iterator[None]:
        """Expand the states, with a pause whenever some more are done."""
        packed, moves_of = self._packed, None
        step = max(_CELLS_IN_A_STEP // (len(packed.alphabet) + len(packed.components) + 1), _WIDE)
        while waiting := len(self.codes) - self._expanded:
            self._budget.growing(self._name, len(self.codes), len(self._labels))
            if waiting < _WIDE and packed.is_tabled:
                moves_of = moves_of or packed.stepper()
                self._expand_singly(moves_of)
            else:
                self._expand_together(min(waiting, step))
            yield
        self._budget.check_size(self._name, len(self.codes))

    def _expand_singly(self, moves_of: Callable[[int], list[tuple[int, int]]]) -> None:
        codes, numbers, state = self.codes, self._numbers, self._expanded
        add_source, add_label, add_target = self._sources.append, self._labels.append, self._targets.append
        found, pause = len(codes), state + _STATES_BETWEEN_CHECKS
        while state < pause and 0 < found - state < _WIDE:
            for label, code in moves_of(codes[state]):
                target = numbers[code]
                if target == found:
                    codes.append(code)
                    found += 1
                add_source(state)
                add_label(label)
                add_target(target)
            state += 1
        self._expanded = state

    def _expand_together(self, states: int) -> None:
        first, known = self._expanded, len(self._numbers)
        codes = np.array(self.codes[first : first + states], self._packed.code_type)
        sources, labels, targets = self._packed.moves_from(codes)
        numbers = np.fromiter(map(self._numbers.__getitem__, targets.tolist()), np.intc, len(targets))
        self.codes += reversed(list(islice(reversed(self._numbers), len(self._numbers) - known)))
        self._sources.frombytes((sources + first).astype(np.intc).tobytes())
        self._labels.frombytes(labels.astype(np.intc).tobytes())
        self._targets.frombytes(numbers.tobytes())
        self._expanded += states

    def word_to(self, state: int) -> Word:
        """The word by which a state was found, which is a shortest one."""
        # States are numbered as they are found, so each first shows where the highest target rises to it.
        highest = np.maximum.accumulate(np.array(self._targets))
        found_by = highest.searchsorted(np.arange(state + 1, dtype=highest.dtype))
        word, initial_count = [], self._packed.initial_count
        while state >= initial_count:
            word.append(self._packed.alphabet[self._labels[found_by[state]]])
            state = self._sources[found_by[state]]
        return tuple(reversed(word))

    def finished(self) -> Explored[tuple[int, ...]]:
        """A state is marked if all its parts are, and forbidden if any is, or if a watcher has refused.

        If some move is a violation, one forbidden state comes after those that have keys.
        """
        for _ in self.growth():
            pass
        self._numbers.clear()
        packed, size = self._packed, len(self.codes)
        keys = _StateTuples(packed, np.array(self.codes, packed.code_type))
        sources, labels, targets = (
            np.frombuffer(column, np.intc) for column in (self._sources, self._labels, self._targets)
        )
        violations = targets == VIOLATION
        targets[violations] = size
        total = size + bool(violations.any())
        marked, forbidden = np.arange(total) < size, np.arange(total) == size
        for automaton, states in zip(packed.components, unpacked(keys.codes, packed.radices), strict=True):
            marked[:size] &= np.append(automaton.marked, False).take(states)
            forbidden[:size] |= np.append(automaton.forbidden, True).take(states)
        names = LazyNames(total, keys.name_of)
        initial = tuple(range(packed.initial_count))
        automaton = Automaton(
            self._name, packed.alphabet, names, initial, marked, forbidden, sources, labels, targets
        )
        return Explored(automaton, keys)


class _StateTuples(Sequence[tuple[int, ...]]):
    """For each state of a product, the states of its components, unpacked when they are asked for."""

    def __init__(self, packed: PackedProduct, codes: Codes) -> None:
        self.codes = codes
        # Only these of it, so that its tables can be freed.
        self._components, self._radices = packed.components, packed.radices

    def __len__(self) -> int:
        return len(self.codes)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Numbers:
        return unpacked(self.codes, self._radices).T.astype(dtype or np.intp)

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return map(tuple, np.asarray(self).tolist())

    @overload
    def __getitem__(self, index: int) -> tuple[int, ...]: ...
    @overload
    def __getitem__(self, index: slice) -> list[tuple[int, ...]]: ...
    def __getitem__(self, index: int | slice) -> tuple[int, ...] | list[tuple[int, ...]]:
        if isinstance(index, slice):
            return [self[state] for state in range(len(self))[index]]
        code, states = int(self.codes[index]), []
        for radix in self._radices:
            code, state = divmod(code, radix)
            states.append(state)
        return tuple(states)

    def name_of(self, state: int) -> str:
        if state == len(self):
            return VIOLATION_NAME
        parts: list[str] = []
        for automaton, own in zip(self._components, self[state], strict=True):
            parts += (automaton.states[own],) if own < automaton.size else (automaton.name, "broken")
        return joined_name(parts)
