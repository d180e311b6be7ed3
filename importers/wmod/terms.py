"""Expressions once their names are resolved: values, references to variables, and operations."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, TypeAlias

from importers.wmod.source import Origin

# A number, or the name of a state or of a member of an enumeration. False is 0 and true is not.
Value: TypeAlias = int | str
Values: TypeAlias = Mapping[str, Value]
Evaluator: TypeAlias = Callable[[Values, Values], Any]


@dataclass(frozen=True)
class Domain:
    """The values of a variable, or the states of an automaton."""

    values: Sequence[Value]

    @property
    def is_numeric(self) -> bool:
        return isinstance(self.values, range)

    @cached_property
    def _places(self) -> dict[Value, int]:
        return {value: place for place, value in enumerate(self.values)}

    def place_of(self, value: Value) -> int | None:
        if isinstance(self.values, range):
            return value - self.values.start if isinstance(value, int) and value in self.values else None
        return self._places.get(value)


@dataclass(frozen=True)
class Reference:
    """A variable or an automaton: its value before the step or, if primed, after it."""

    name: str
    is_numeric: bool
    primed: bool = False
    is_location: bool = False
    """Whether it is an automaton. Only its own edges move one, so a prime just reads where they lead."""


@dataclass(frozen=True)
class Operation:
    symbol: str
    operands: tuple[Term, ...]

    @cached_property
    def size(self) -> int:
        return 1 + sum(map(size_of, self.operands))


Term: TypeAlias = Value | Reference | Operation


@dataclass(frozen=True)
class StepCondition:
    """One thing that a step must satisfy. The action `x += 1` is the condition `x' == x + 1`."""

    term: Term
    origin: Origin = field(compare=False)

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(each.name for each in references(self.term))

    @cached_property
    def written(self) -> frozenset[str]:
        """The variables that it primes. In a step, these may take any value that the conditions allow."""
        return frozenset(each.name for each in references(self.term) if each.primed) - self.next_locations

    @cached_property
    def next_locations(self) -> frozenset[str]:
        """The automata whose state after the step it tests, as `Machine' == busy` does."""
        return frozenset(each.name for each in references(self.term) if each.primed and each.is_location)

    @property
    def looks_ahead(self) -> bool:
        return bool(self.written or self.next_locations)

    @cached_property
    def _evaluator(self) -> Evaluator:
        return evaluator(self.term)

    def holds(self, before: Values, after: Values) -> bool:
        try:
            return bool(self._evaluator(before, after))
        except ArithmeticError as error:
            values = ", ".join(f"{name} = {before[name]}" for name in sorted(self.names) if name in before)
            raise self.origin.refusal(f"this {error}{' when ' if values else ''}{values}") from None


def _quotient(left: int, right: int) -> int:
    """Rounded towards zero, as in Java."""
    if not right:
        raise ArithmeticError("divides by zero")
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


def _remainder(left: int, right: int) -> int:
    """With the sign of the dividend, as in Java."""
    return left - right * _quotient(left, right)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": _remainder,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "min": min,
    "max": max,
}
BINARY_SYMBOLS = frozenset({*_FUNCTIONS, "&", "|"})


def size_of(term: Term) -> int:
    return term.size if isinstance(term, Operation) else 1


def is_numeric(term: Term) -> bool:
    if isinstance(term, Operation):
        return term.symbol != "ite" or is_numeric(term.operands[1])
    return term.is_numeric if isinstance(term, Reference) else isinstance(term, int)


def references(term: Term) -> Iterator[Reference]:
    pending = [term]
    while pending:
        part = pending.pop()
        if isinstance(part, Reference):
            yield part
        elif isinstance(part, Operation):
            pending += part.operands


def conjuncts(term: Term) -> list[Term]:
    if isinstance(term, Operation) and term.symbol == "&":
        return [*conjuncts(term.operands[0]), *conjuncts(term.operands[1])]
    return [term]


def negation(conditions: Sequence[StepCondition]) -> StepCondition:
    """The condition that not all of these hold."""
    together = reduce(lambda left, right: Operation("&", (left, right)), (each.term for each in conditions))
    return StepCondition(Operation("==", (0, together)), conditions[0].origin)


def evaluator(term: Term) -> Evaluator:
    """A function of the values before and after a step. It may raise ArithmeticError."""
    if isinstance(term, Reference):
        name = term.name
        return (lambda _, after: after[name]) if term.primed else (lambda before, _: before[name])
    if not isinstance(term, Operation):
        return lambda _before, _after: term
    first, second, *rest = map(evaluator, term.operands)
    if term.symbol == "ite":
        return lambda before, after: (second if first(before, after) else rest[0])(before, after)
    if term.symbol == "&":
        return lambda before, after: bool(first(before, after) and second(before, after))
    if term.symbol == "|":
        return lambda before, after: bool(first(before, after) or second(before, after))
    function = _FUNCTIONS[term.symbol]
    if isinstance(constant := term.operands[1], int | str):
        return lambda before, after: function(first(before, after), constant)
    return lambda before, after: function(first(before, after), second(before, after))


def candidates(term: Term, name: str) -> list[Term] | None:
    """Terms of the old values, one of which `name'` must equal for `term` to hold; None if not that plain.

    They spare a search through the variable's whole range at every step.
    """
    if not isinstance(term, Operation):
        return None
    if term.symbol == "==":
        for own, other in (term.operands, term.operands[::-1]):
            is_target = isinstance(own, Reference) and own.primed and own.name == name
            if is_target and not any(each.primed for each in references(other)):
                return [other]
    elif term.symbol in ("&", "|"):
        left, right = (candidates(operand, name) for operand in term.operands)
        if term.symbol == "&":
            return left or right
        if left and right:
            return left + right
    return None
