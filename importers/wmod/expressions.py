"""From the expression elements of a module to terms, with constants worked out and types checked."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import reduce

from bridge.common.errors import InputError
from importers.safe_xml import Element
from importers.wmod.limits import MAX_TERM_SIZE
from importers.wmod.scope import Constant, Scope
from importers.wmod.source import IDENTIFIERS, content, exactly, misplaced, tag_of
from importers.wmod.terms import (
    BINARY_SYMBOLS,
    Domain,
    Operation,
    Reference,
    StepCondition,
    Term,
    Value,
    conjuncts,
    evaluator,
    is_numeric,
    references,
)

_JAVA_INTEGERS = range(-(2**31), 2**31)
_TRUTH = {"false": 0, "true": 1}
_ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=", "|=", "&=")


def spelled(identifier: Element, scope: Scope) -> str:
    """An identifier with its indices worked out: `R[1].x`."""
    tag = tag_of(identifier)
    if tag not in IDENTIFIERS:
        raise misplaced(identifier, scope.path)
    if tag == "QualifiedIdentifier":
        return ".".join(spelled(part, scope) for part in operands(identifier, 2, scope))
    indices = "".join(f"[{constant(index, scope)}]" for index in content(identifier))
    return scope.attribute(identifier, "Name") + indices


def named(element: Element, scope: Scope) -> tuple[str, list[Element]]:
    """A declaration's name, which is an attribute or else the first child, and its other children."""
    children = content(element)
    if element.get("Name") is None and children and tag_of(children[0]) in IDENTIFIERS:
        return spelled(children[0], scope), children[1:]
    return scope.attribute(element, "Name"), children


def operands(element: Element, count: int, scope: Scope) -> list[Element]:
    return exactly(count, content(element), element, scope.path, f"{count} operand{'s' * (count > 1)}")


def constant(element: Element, scope: Scope) -> Value:
    result = term(element, scope)
    if isinstance(result, int | str):
        return result
    if variable := next(references(result), None):
        raise scope.refusal(element, f"a constant is needed here, but {variable.name!r} varies")
    # Only arithmetic that fails is left unfolded, and evaluating it says why.
    return int(StepCondition(result, scope.origin(element)).holds({}, {}))


def number(element: Element, scope: Scope) -> int:
    value = constant(element, scope)
    if isinstance(value, str):
        raise scope.refusal(element, f"a number is needed here, not {value!r}")
    return value


def domain(element: Element, scope: Scope) -> Domain:
    """A range such as `1..n` or `[red, green]`, or a constant that stands for one."""
    tag = tag_of(element)
    scope.spend(1 + len(element), element, "this range")
    if tag == "EnumSetExpression":
        members = [spelled(member, scope) for member in content(element)]
        if len(set(members)) < len(members):
            raise scope.refusal(element, f"the enumeration [{', '.join(members)}] repeats a member")
        return Domain(tuple(members))
    if tag == "BinaryExpression" and element.get("Operator") == "..":
        low, high = (number(bound, scope) for bound in operands(element, 2, scope))
        return Domain(range(low, high + 1))
    if tag not in IDENTIFIERS:
        raise scope.refusal(element, "a range such as 1..3 or [red, green] is needed here")
    name = spelled(element, scope)
    if name not in scope.constants:
        raise scope.refusal(element, f"{name!r} is not the name of a range")
    with _evaluating(name, scope.constants[name]) as alias:
        return domain(alias.expression, alias.scope)


def conditions(element: Element, scope: Scope, *, is_action: bool = False) -> list[StepCondition] | None:
    """A guard or an action as separate conditions. None if the constants already make it false."""
    symbol = element.get("Operator", "")
    if is_action and symbol not in _ASSIGNMENTS:
        raise scope.refusal(element, f"an action must assign with one of {' '.join(_ASSIGNMENTS)}")
    whole = _assignment(element, symbol, scope) if is_action else predicate(element, scope)
    parts = conjuncts(whole)
    if 0 in parts:
        return None
    if not is_action:
        # Waters lets y take any value after `1 == 1 | y' == 1`, though the constants decide that guard.
        kept = set(references(whole))
        parts += [Operation("==", (each, each)) for each in _primed_in(element, scope) if each not in kept]
    return [StepCondition(part, scope.origin(element)) for part in parts if not isinstance(part, int)]


def _primed_in(element: Element, scope: Scope) -> Iterator[Reference]:
    """The primed variables of a guard as it is written. Like Waters, this skips function calls."""
    tag = tag_of(element)
    if tag == "UnaryExpression" and element.get("Operator") == "'":
        # A part that the constants rule out may name a variable that does not exist, such as x[i-1].
        with suppress(InputError):
            yield from references(term(element, scope))
    elif tag in ("UnaryExpression", "BinaryExpression"):
        for operand in content(element):
            yield from _primed_in(operand, scope)


def predicate(element: Element, scope: Scope) -> Term:
    result = term(element, scope)
    if not is_numeric(result):
        raise scope.refusal(element, "a condition is needed here, not a name")
    return result


def term(element: Element, scope: Scope) -> Term:
    tag = tag_of(element)
    scope.spend(1, element, "this expression")
    if tag in IDENTIFIERS:
        return _meaning(element, scope)
    if tag == "IntConstant":
        text = scope.attribute(element, "Value")
        try:
            return _fitting(int(text), element, scope)
        except ValueError:
            raise scope.refusal(element, f"{text[:40]!r} is not a whole number") from None
    if tag == "UnaryExpression":
        return _unary(element, scope)
    if tag == "FunctionCallExpression":
        return _call(element, scope)
    if tag != "BinaryExpression":
        raise misplaced(element, scope.path)
    symbol = scope.attribute(element, "Operator")
    if symbol not in BINARY_SYMBOLS:
        raise scope.refusal(element, f"the operator {symbol!r} is not supported here")
    left, right = operands(element, 2, scope)
    if symbol in ("==", "!="):
        return _combined(symbol, _compared(left, right, scope), element, scope)
    first = term(left, scope)
    # As in `i > 0 & x[i-1] == 0`, the right side need not make sense once the left has decided.
    if symbol in ("&", "|") and isinstance(first, int) and bool(first) == (symbol == "|"):
        return int(bool(first))
    return _combined(symbol, (first, term(right, scope)), element, scope)


def _meaning(identifier: Element, scope: Scope) -> Term:
    name = spelled(identifier, scope)
    if name in scope.loop_values:
        return scope.loop_values[name]
    if (alias := scope.constants.get(name)) is not None:
        if alias.term is None:
            with _evaluating(name, alias):
                alias.term = term(alias.expression, alias.scope)
        return alias.term
    if (values := scope.whole.domains.get(scope.prefix + name)) is not None:
        full_name = scope.prefix + name
        return Reference(full_name, values.is_numeric, is_location=full_name in scope.whole.automata)
    if name in scope.whole.atoms:
        return name
    if name in _TRUTH:
        return _TRUTH[name]
    raise scope.refusal(identifier, f"{name!r} is not a constant, variable, automaton, state or value")


@contextmanager
def _evaluating(name: str, alias: Constant) -> Iterator[Constant]:
    if alias.is_being_evaluated:
        raise alias.scope.refusal(alias.expression, f"the constant {name!r} is defined by itself")
    alias.is_being_evaluated = True
    try:
        yield alias
    finally:
        alias.is_being_evaluated = False


def _compared(left: Element, right: Element, scope: Scope) -> tuple[Term, Term]:
    first, second = term(left, scope), term(right, scope)
    return _read_beside(second, left, first, scope), _read_beside(first, right, second, scope)


def _read_beside(other: Term, element: Element, meaning: Term, scope: Scope) -> Term:
    """In `Machine == idle`, idle is the state even if a variable or automaton has that name too."""
    name = element.get("Name", "") if tag_of(element) == "SimpleIdentifier" else ""
    if not isinstance(other, Reference) or name in scope.loop_values or name in scope.constants:
        return meaning
    if other.is_numeric:
        return _TRUTH.get(name, meaning) if isinstance(meaning, str) else meaning
    is_value = name and scope.whole.domains[other.name].place_of(name) is not None
    return name if is_value and meaning != other else meaning


def _assignment(element: Element, symbol: str, scope: Scope) -> Term:
    left, right = operands(element, 2, scope)
    target = term(left, scope)
    value = _read_beside(target, right, term(right, scope), scope)
    after = _primed(target, left, scope)
    if symbol in ("|=", "&=") and not (_is_truth_value(target, scope) and _is_truth_value(value, scope)):
        raise scope.refusal(element, f"{symbol} is not bitwise: both of its sides must be 0 or 1")
    if symbol != "=":
        value = _combined(symbol[0], (target, value), element, scope)
    return _combined("==", (after, value), element, scope)


def _is_truth_value(operand: Term, scope: Scope) -> bool:
    if isinstance(operand, Operation):
        return operand.symbol not in ("+", "-", "*", "/", "%")
    values = scope.whole.domains[operand.name].values if isinstance(operand, Reference) else [operand]
    return all(value in (0, 1) for value in values)


def _primed(target: Term, element: Element, scope: Scope) -> Reference:
    if not isinstance(target, Reference) or target.primed:
        what = repr(spelled(element, scope)) if tag_of(element) in IDENTIFIERS else "this expression"
        raise scope.refusal(element, f"{what} is not a variable, so it has no next value")
    return replace(target, primed=True)


def _unary(element: Element, scope: Scope) -> Term:
    symbol = scope.attribute(element, "Operator")
    (child,) = operands(element, 1, scope)
    operand = term(child, scope)
    if symbol == "'":
        return _primed(operand, child, scope)
    if symbol not in ("!", "-"):
        raise scope.refusal(element, f"the operator {symbol!r} is not supported here")
    return _combined("==" if symbol == "!" else "-", (0, operand), element, scope)


def _call(element: Element, scope: Scope) -> Term:
    name = scope.attribute(element, "FunctionName")
    function = name.removeprefix("\\")
    if function == "ite":
        test, then, otherwise = operands(element, 3, scope)
        choice = predicate(test, scope)
        if isinstance(choice, int):
            return term(then if choice else otherwise, scope)
        return _combined("ite", (choice, term(then, scope), term(otherwise, scope)), element, scope)
    if function not in ("min", "max") or not content(element):
        raise scope.refusal(element, f"the function {name} is not supported")
    arguments = [term(argument, scope) for argument in content(element)]
    return reduce(lambda left, right: _combined(function, (left, right), element, scope), arguments)


def _combined(symbol: str, parts: tuple[Term, ...], element: Element, scope: Scope) -> Term:
    kinds = {is_numeric(part) for part in parts[-2:]}
    if len(kinds) > 1 or (kinds == {False} and symbol not in ("==", "!=", "ite")):
        culprit = next(part for part in parts[-2:] if not is_numeric(part))
        what = repr(culprit.name if isinstance(culprit, Reference) else culprit)
        raise scope.refusal(
            element, f"{'an ite of names' if isinstance(culprit, Operation) else what} is used as a number"
        )
    operation = Operation(symbol, parts)
    if operation.size > MAX_TERM_SIZE:
        raise scope.refusal(element, f"this expression has more than the limit of {MAX_TERM_SIZE:,} parts")
    if all(isinstance(part, int | str) for part in parts):
        with suppress(ArithmeticError):
            return _fitting(int(evaluator(operation)({}, {})), element, scope)
    return operation


def _fitting(value: int, element: Element, scope: Scope) -> int:
    if value not in _JAVA_INTEGERS:
        raise scope.refusal(element, "this number does not fit the 32 bits that Waters computes with")
    return value
