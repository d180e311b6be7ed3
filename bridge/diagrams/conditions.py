"""Guards and actions as diagrams over the values before and after a step."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from bridge.diagrams.arithmetic import Number
from bridge.diagrams.space import Diagram, Space
from importers.wmod.terms import Domain, Operation, Reference, Term, is_numeric

# A term whose value is a name, such as a state: for each name, the states in which the term has it.
_Names: TypeAlias = Mapping[str, Diagram]

_COMPARISONS: dict[str, Callable[[Number, Number], Diagram]] = {
    "==": Number.equals,
    "!=": lambda left, right: ~left.equals(right),
    "<": Number.is_below,
    ">": lambda left, right: right.is_below(left),
    "<=": lambda left, right: ~right.is_below(left),
    ">=": lambda left, right: ~left.is_below(right),
}
_FUNCTIONS: dict[str, Callable[[Number, Number], Number]] = {
    "+": Number.__add__,
    "-": Number.__sub__,
    "*": Number.__mul__,
    "/": Number.quotient,
    "%": lambda left, right: left - right * left.quotient(right),
    "min": lambda left, right: left.where(left.is_below(right), right),
    "max": lambda left, right: right.where(left.is_below(right), left),
}


class Conditions:
    """Translates the terms of a Waters module. `domains` gives the values that the numbers stand for."""

    def __init__(self, space: Space, domains: Mapping[str, Domain]) -> None:
        self.space, self.domains = space, domains
        self._known: dict[Reference, Number] = {}

    def holds(self, term: Term) -> Diagram:
        """Where the term is true, which is to say not zero."""
        if not isinstance(term, Operation) or term.symbol not in ("&", "|", *_COMPARISONS):
            return self._number(term).is_nonzero
        left, right = term.operands
        if term.symbol == "&":
            return self.holds(left) & self.holds(right)
        if term.symbol == "|":
            return self.holds(left) | self.holds(right)
        if is_numeric(left):
            return _COMPARISONS[term.symbol](self._number(left), self._number(right))
        same = self._same_name(left, right)
        return same if term.symbol == "==" else ~same

    def divides_by_zero(self, term: Term) -> Diagram:
        """Where working the term out from left to right meets a division by zero."""
        false = self.space.false
        if not isinstance(term, Operation):
            return false
        first, second, *rest = map(self.divides_by_zero, term.operands)
        if term.symbol in ("/", "%"):
            return first | second | ~self.holds(term.operands[1])
        if term.symbol not in ("&", "|", "ite") or all(each == false for each in (second, *rest)):
            return first | second
        branches = {"&": (second, false), "|": (false, second), "ite": (second, *rest)}[term.symbol]
        return first | self.holds(term.operands[0]).ite(*branches)

    def _number(self, term: Term) -> Number:
        space = self.space
        if isinstance(term, Reference):
            if term not in self._known:
                place = Number(space, [*reversed(space.digits(term.name, primed=term.primed)), space.false])
                self._known[term] = place + Number.constant(space, int(self.domains[term.name].values[0]))
            return self._known[term]
        if not isinstance(term, Operation):
            return Number.constant(space, int(term))
        if term.symbol == "ite":
            test, then, otherwise = term.operands
            return self._number(then).where(self.holds(test), self._number(otherwise))
        if term.symbol in _FUNCTIONS:
            return _FUNCTIONS[term.symbol](*map(self._number, term.operands))
        return Number(space, [self.holds(term), space.false])

    def _same_name(self, left: Term, right: Term) -> Diagram:
        for one, other in ((left, right), (right, left)):
            if isinstance(one, Reference) and isinstance(other, str):
                place = self.domains[one.name].place_of(other)
                return (
                    self.space.false
                    if place is None
                    else self.space.value(one.name, place, primed=one.primed)
                )
        ours, theirs = self._names(left), self._names(right)
        return self.space.any_of(ours[name] & theirs[name] for name in ours if name in theirs)

    def _names(self, term: Term) -> _Names:
        space = self.space
        if isinstance(term, Reference):
            values = enumerate(self.domains[term.name].values)
            return {str(name): space.value(term.name, place, primed=term.primed) for place, name in values}
        if not isinstance(term, Operation):
            return {str(term): space.true}
        test, (then, otherwise) = self.holds(term.operands[0]), map(self._names, term.operands[1:])
        return {
            name: test.ite(then.get(name, space.false), otherwise.get(name, space.false))
            for name in {**then, **otherwise}
        }
