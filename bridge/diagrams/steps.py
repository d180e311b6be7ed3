"""The transitions of one event, as a relation over only the variables that the event concerns."""

from collections.abc import Iterable
from functools import cached_property

from oxidd.util import BooleanOperator

from bridge.diagrams.space import Diagram, Space

_AND = BooleanOperator.AND


class Step:
    """`relation` ties the old values of `reads` to the new values of `writes`. Other variables stay."""

    def __init__(self, space: Space, relation: Diagram, reads: Iterable[str], writes: Iterable[str]) -> None:
        self.space, self.relation = space, relation
        self.writes = frozenset(name for name in writes if space.levels[name])
        self.reads = self.writes.union(name for name in reads if space.levels[name])
        self.top = min((space.levels[name][0] for name in self.reads), default=0)
        """The highest level of the diagrams that the event concerns."""
        self._old, self._new = space.cube(self.writes), space.cube(self.writes, primed=True)
        self._to_old = space.renaming(self.writes, to_primed=False)
        self._to_new = space.renaming(self.writes, to_primed=True)
        self.enabled = relation.exists(self._new)
        """The states in which the event can happen."""

    @cached_property
    def branching(self) -> Diagram:
        """The states from which the event can lead to more than one state."""
        digits = (digit for name in self.writes for digit in self.space.digits(name, primed=True))
        sides = ([self.relation.apply_exists(_AND, side, self._new) for side in (d, ~d)] for d in digits)
        return self.space.any_of(ones & zeros for ones, zeros in sides)

    def after(self, states: Diagram) -> Diagram:
        """The states to which the event leads from `states`."""
        return states.apply_exists(_AND, self.relation, self._old).substitute(self._to_old)

    def before(self, states: Diagram) -> Diagram:
        """The states from which the event can lead into `states`."""
        return states.substitute(self._to_new).apply_exists(_AND, self.relation, self._new)

    def joined(self, other: "Step") -> "Step":
        """Both steps at once."""
        relation = self.relation & other.relation
        return Step(self.space, relation, self.reads | other.reads, self.writes | other.writes)

    def guarded(self, guard: Diagram) -> "Step":
        """The same event, allowed only in the states of `guard`."""
        tested = {name for name, *_ in self.space.table([guard]).nodes}
        return Step(self.space, self.relation & guard, self.reads | tested, self.writes)
