"""Variables with finitely many values, and sets of their states as binary decision diagrams.

A variable's value is a number below its size, written in binary with the highest bit first. Each bit is
followed in the diagram by a primed copy, which holds its value after a step. A bit that would take the
number out of range is ignored: for a size of 3, both 10 and 11 stand for 2. So every pattern of bits is
a state, and `~states` is exactly the other states.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import TypeAlias

from oxidd.bcdd import BCDDFunction, BCDDManager, BCDDSubstitution
from oxidd.util import DDMemoryError

from bridge.automata import DEFAULT_BUDGET, DEFAULT_MAX_STATES, Budget
from bridge.common.errors import StateLimitError

Diagram: TypeAlias = BCDDFunction
"""A set of states, or of steps. Combine with `&`, `|` and `~`, and test with `==` and `.satisfiable()`."""

# A node takes about 30 bytes, so the default of --max-states allows about 600 MB.
_NODES_PER_STATE = 10
_MOST_NODES = 2**31 - 1
_CACHE_ENTRIES = 2**19
_NODES_BEFORE_COLLECTING = 2_000_000
_MOST_CUBES_KEPT = 5_000
_SECONDS_BETWEEN_REPORTS = 0.2


class OutOfWorkError(Exception):
    """The work that `Space.working_at_most` allowed is used up."""


@dataclass(frozen=True)
class NodeTable:
    """Diagrams as plain data. Number 0 is false, 1 is true, and `nodes[i]` has the number `i + 2`.

    A node is (variable, bit, low, high): go to `high` if `value >> bit & 1`, and otherwise to `low`. Its
    children stand before it.
    """

    nodes: tuple[tuple[str, int, int, int], ...]
    roots: tuple[int, ...]

    def holds(self, root: int, state: Mapping[str, int]) -> bool:
        """Whether the state is in the set whose node has the number `root`."""
        while root > 1:
            name, bit, low, high = self.nodes[root - 2]
            root = high if state[name] >> bit & 1 else low
        return root == 1


class Space:
    """The states of some variables. `sizes` gives their order in the diagrams, from the top down."""

    def __init__(self, sizes: Mapping[str, int], budget: Budget = DEFAULT_BUDGET) -> None:
        self.sizes, self.budget = dict(sizes), budget
        # A low --max-states is meant for lists of states, so it only ever raises this limit.
        self.max_nodes = min(_NODES_PER_STATE * max(budget.max_states, DEFAULT_MAX_STATES), _MOST_NODES)
        self.levels: dict[str, range] = {}
        """For each variable, the levels of its unprimed bits."""
        self._owners: list[tuple[str, int]] = []
        for name, size in self.sizes.items():
            width, top = max(size - 1, 0).bit_length(), 2 * len(self._owners)
            self.levels[name] = range(top, top + 2 * width, 2)
            self._owners += [(name, bit) for bit in reversed(range(width))]
        # Clearing a large cache would take longer than all the work on a small space.
        self.manager = BCDDManager(self.max_nodes, min(_CACHE_ENTRIES, 256 << len(self._owners) // 2), 1)
        self.true, self.false = self.manager.true(), self.manager.false()
        self.bits = [self.manager.var(level) for level in self.manager.add_vars(2 * len(self._owners))]
        self._values: dict[tuple[str, int, bool], Diagram] = {}
        self._cubes: dict[tuple[frozenset[str], bool], Diagram] = {}
        self._work_left = inf
        self._collect_at = _NODES_BEFORE_COLLECTING
        self.activity, self._next_report = "the model", 0.0

    def select(self, name: str, cases: Mapping[int, Diagram], *, primed: bool = False) -> Diagram:
        """The union, over the given values, of "the variable has this value" and that value's diagram."""
        size, false = self.sizes[name], self.false
        for shift, level in enumerate(reversed(self.levels[name])):
            bit, merged = self.bits[level + primed], {}
            for half in {value >> 1 for value in cases}:
                low = cases.get(2 * half, false)
                is_ignored = (2 * half + 1) << shift >= size
                merged[half] = low if is_ignored else bit.ite(cases.get(2 * half + 1, false), low)
            cases = merged
        return cases.get(0, false)

    def among(self, name: str, values: Iterable[int], *, primed: bool = False) -> Diagram:
        """The states in which the variable has one of the values."""
        return self.select(name, dict.fromkeys(values, self.true), primed=primed)

    def value(self, name: str, value: int, *, primed: bool = False) -> Diagram:
        """The states in which the variable has the value."""
        key = name, value, primed
        if key not in self._values:
            self._values[key] = self.among(name, (value,), primed=primed)
        return self._values[key]

    def between(self, name: str, values: range) -> Diagram:
        """The states in which the variable's value lies in the range, however long that is."""

        def below(bound: int) -> Diagram:
            result, digits = self.false, self.digits(name)
            for place, digit in enumerate(reversed(digits)):
                result = ~digit | result if bound >> place & 1 else ~digit & result
            return self.true if bound >> len(digits) else result

        return self.value(name, values[0]) if len(values) == 1 else below(values.stop) & ~below(values.start)

    def ranges(self, name: str, states: Diagram) -> tuple[range, ...]:
        """The values in a set that depends on this variable alone, as sorted ranges that do not touch."""
        found: list[range] = []
        pending = [(states, 0, len(self.levels[name]))]
        while pending:
            part, start, width = pending.pop()
            if part == self.false or start >= self.sizes[name]:
                continue
            if (children := part.cofactors()) is None:
                stop = min(start + (1 << width), self.sizes[name])
                found.append(range(found.pop().start if found and found[-1].stop == start else start, stop))
                continue
            high, low = children if self.owner(part)[1] == width - 1 else (part, part)
            pending += [(high, start + (1 << width - 1), width - 1), (low, start, width - 1)]
        return tuple(found)

    def digits(self, name: str, *, primed: bool = False) -> list[Diagram]:
        """For each binary digit of the value, highest first, the states in which it is 1."""
        highest, is_highest_so_far, digits = self.sizes[name] - 1, self.true, []
        for level in self.levels[name]:
            bit = self.bits[level + primed]
            if highest >> self._owners[level // 2][1] & 1:
                digits.append(bit)
                is_highest_so_far &= bit
            else:
                digits.append(bit & ~is_highest_so_far)
        return digits

    def plain(self, names: Iterable[str], *, primed: bool = False) -> Diagram:
        """Of the patterns of bits that stand for one value, only the plain binary one."""
        return self.all_of(
            self.bits[level + primed].equiv(digit)
            for name in names
            for level, digit in zip(self.levels[name], self.digits(name, primed=primed), strict=True)
        )

    def unchanged(self, name: str) -> Diagram:
        """The steps that leave the variable as it is."""
        pairs = zip(self.digits(name), self.digits(name, primed=True), strict=True)
        return self.all_of(before.equiv(after) for before, after in pairs)

    def all_of(self, diagrams: Iterable[Diagram]) -> Diagram:
        """The intersection. It is built from the bottom up, so that each part is passed only once."""
        result = self.true
        for diagram in sorted(diagrams, key=lambda each: -(each.node_level() or 0)):
            result &= diagram
        return result

    def any_of(self, diagrams: Iterable[Diagram]) -> Diagram:
        """The union."""
        return ~self.all_of(~diagram for diagram in diagrams)

    def cube(self, names: Iterable[str], *, primed: bool = False) -> Diagram:
        """The bits of the variables, in the form that the library's quantifiers take."""
        key = frozenset(names), primed
        if (cube := self._cubes.get(key)) is None:
            cube = self.true
            for level in sorted((level for name in key[0] for level in self.levels[name]), reverse=True):
                cube &= self.bits[level + primed]
            if len(self._cubes) < _MOST_CUBES_KEPT:
                self._cubes[key] = cube
        return cube

    def renaming(self, names: Iterable[str], *, to_primed: bool) -> BCDDSubstitution:
        levels = [level for name in names for level in self.levels[name]]
        return BCDDSubstitution((level + (not to_primed), self.bits[level + to_primed]) for level in levels)

    def exists(self, states: Diagram, names: Iterable[str]) -> Diagram:
        """The states that are in the set for some values of these variables."""
        return states.exists(self.cube(names))

    def forall(self, states: Diagram, names: Iterable[str]) -> Diagram:
        """The states that are in the set for all values of these variables."""
        return states.forall(self.cube(names))

    def count(self, states: Diagram, names: Iterable[str] | None = None) -> int:
        """The exact number of states, or with `names` that of the values that those variables take."""
        return self.counts([states], names)[0]

    def counts(self, sets: Iterable[Diagram], names: Iterable[str] | None = None) -> list[int]:
        """`count` for each of several sets."""
        kept = set(self.sizes if names is None else names)
        others = self.cube(name for name in self.sizes if name not in kept)
        plain = self.plain(kept)
        unused = len(self.bits) - sum(len(self.levels[name]) for name in kept)
        return [(states.exists(others) & plain).sat_count(len(self.bits)) >> unused for states in sets]

    def pick(self, states: Diagram, names: Iterable[str] | None = None) -> dict[str, int]:
        """One state of a set that is not empty. `names` may list the only variables that it depends on."""
        state = dict.fromkeys(self.sizes if names is None else names, 0)
        while (children := states.cofactors()) is not None:
            high, low = children
            if low == self.false:
                name, bit = self.owner(states)
                state[name] |= 1 << bit
            states = high if low == self.false else low
        return state

    def only(self, state: Mapping[str, int]) -> Diagram:
        """The states that agree with `state` on the variables that it names."""
        return self.all_of(self.value(name, value) for name, value in state.items())

    def owner(self, diagram: Diagram) -> tuple[str, int]:
        """The variable and the bit that a diagram tests first. It must not be a constant."""
        return self._owners[(diagram.node_level() or 0) // 2]

    def table(self, sets: Sequence[Diagram]) -> NodeTable:
        """The sets as one table, in which they share their nodes."""
        numbers, pending = {self.false: 0, self.true: 1}, list(sets)
        nodes: list[tuple[str, int, int, int]] = []
        while pending:
            diagram = pending[-1]
            if diagram in numbers or (children := diagram.cofactors()) is None:
                pending.pop()
            elif missing := [child for child in children if child not in numbers]:
                pending += missing
            else:
                numbers[diagram] = len(numbers)
                nodes.append((*self.owner(diagram), numbers[children[1]], numbers[children[0]]))
        return NodeTable(tuple(nodes), tuple(numbers[each] for each in sets))

    def from_table(self, table: NodeTable) -> list[Diagram]:
        """The sets of a table, which may come from another space that has these variables too."""
        sets = [self.false, self.true]
        for name, bit, low, high in table.nodes:
            sets.append(self.bits[self.levels[name][-1 - bit]].ite(sets[high], sets[low]))
        return [sets[root] for root in table.roots]

    @contextmanager
    def working_on(self, activity: str) -> Iterator[None]:
        """Name what is being built, for the progress line and for the error if it outgrows the memory."""
        outer, self.activity = self.activity, activity
        try:
            yield
        except DDMemoryError:
            raise self._overflow() from None
        finally:
            self.activity = outer

    @contextmanager
    def working_at_most(self, work: int | None) -> Iterator[None]:
        """Raise OutOfWorkError once `tick` has counted so much. Unlike time, it is the same in every run."""
        outer = self._work_left
        self._work_left = allowed = min(outer, inf if work is None else work)
        try:
            yield
        finally:
            self._work_left = outer if outer == inf else outer - (allowed - self._work_left)

    def tick(self, work: int = 1) -> None:
        """Check the limits, show progress and free unused nodes. Every long loop calls this."""
        self._work_left -= work
        if self._work_left < 0:
            raise OutOfWorkError
        self.budget.check_time()
        nodes = self.manager.approx_num_inner_nodes()
        if nodes > self._collect_at:
            self.manager.gc()
            nodes = self.manager.num_inner_nodes()
            if nodes > 0.8 * self.max_nodes:
                raise self._overflow()
            self._collect_at = min(max(self._collect_at, 2 * nodes), int(0.9 * self.max_nodes))
        if (now := monotonic()) >= self._next_report:
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            self.budget.report(f"{self.activity}: {nodes:,} diagram nodes")

    def _overflow(self) -> StateLimitError:
        return StateLimitError(
            f"the decision diagrams for {self.activity} outgrew the limit of {self.max_nodes:,} nodes; "
            f"raise --max-states above {self.max_nodes // _NODES_PER_STATE:,}",
            self.activity,
        )
