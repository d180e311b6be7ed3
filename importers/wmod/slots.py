"""The parts of a module's state: each variable's value and each automaton's location."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from importers.safe_xml import Element
from importers.wmod.events import propositions
from importers.wmod.expressions import predicate
from importers.wmod.graph import Component
from importers.wmod.instantiate import Declaration
from importers.wmod.limits import MAX_FLATTENED_STATES
from importers.wmod.scope import ACCEPTING, FORBIDDEN
from importers.wmod.source import Origin, content, exactly, misplaced, tag_of
from importers.wmod.terms import (
    Domain,
    Operation,
    Reference,
    StepCondition,
    Term,
    candidates,
    references,
    size_of,
)


@dataclass(frozen=True)
class Slot:
    """Values are given by their place in the domain."""

    name: str
    domain: Domain
    initial: tuple[int, ...]
    is_marked: Callable[[int], bool]
    is_forbidden: Callable[[int], bool]
    origin: Origin
    markings: Mapping[str, list[StepCondition]] = field(default_factory=dict, compare=False)
    """Of a variable: for each proposition, the conditions on its primed value that give it."""

    @property
    def size(self) -> int:
        return len(self.domain.values)


def location_slot(component: Component) -> Slot:
    automaton = component.automaton
    return Slot(
        automaton.name,
        Domain(automaton.states),
        automaton.initial_states,
        automaton.marked.item,
        automaton.forbidden.item,
        component.origin,
    )


def variable_slot(variable: Declaration) -> Slot:
    name, scope = variable.name, variable.scope
    domain = scope.whole.domains[name]
    starts: list[Element] = []
    markings: dict[str, list[StepCondition]] = {}
    for child in variable.children:
        if tag_of(child) == "VariableInitial":
            starts += content(child)
        elif tag_of(child) == "VariableMarking":
            label, test = exactly(2, content(child), child, scope.path, "a proposition and a condition")
            for proposition in propositions([label], scope):
                markings.setdefault(proposition, []).append(_about(variable, test))
        elif tag_of(child) != "VariableRange":
            raise misplaced(child, scope.path)
    (start,) = exactly(1, starts, variable.element, scope.path, "one initial condition")

    def has(proposition: str, place: int) -> bool:
        tests = markings.get(proposition, ())
        for test in tests:
            scope.whole.limits.evaluation.spend(size_of(test.term), test.origin, f"variable {name!r}")
        return any(test.holds({}, {name: domain.values[place]}) for test in tests)

    return Slot(
        name,
        domain,
        _initial(variable, domain, _about(variable, start)),
        lambda place: ACCEPTING not in markings or has(ACCEPTING, place),
        lambda place: has(FORBIDDEN, place),
        scope.origin(variable.element),
        markings,
    )


def _about(variable: Declaration, element: Element) -> StepCondition:
    """A condition on the variable alone. It is primed, as it is a value still to be found."""
    test = predicate(element, variable.scope)
    variable.scope.spend(size_of(test), element, "this expression")
    for reference in references(test):
        if reference.name != variable.name or reference.primed:
            cause = f"the initial value and marking of {variable.name!r} may depend on its own value alone"
            raise variable.scope.refusal(element, cause)
    return StepCondition(_all_primed(test), variable.scope.origin(element))


def _all_primed(term: Term) -> Term:
    if isinstance(term, Operation):
        return Operation(term.symbol, tuple(map(_all_primed, term.operands)))
    return replace(term, primed=True) if isinstance(term, Reference) else term


def _initial(variable: Declaration, domain: Domain, test: StepCondition) -> tuple[int, ...]:
    name = variable.name
    choices = candidates(test.term, name) or []
    values = [choice for choice in choices if isinstance(choice, int | str)]
    if not choices or len(values) < len(choices):
        if len(domain.values) > MAX_FLATTENED_STATES:
            raise test.origin.refusal(
                f"variable {name!r} has more than the limit of {MAX_FLATTENED_STATES:,} values to search "
                f"for its initial one; write {name} == VALUE"
            )
        values = list(domain.values)
    steps = len(values) * size_of(test.term)
    variable.scope.whole.limits.evaluation.spend(steps, test.origin, f"variable {name!r}")
    places = {domain.place_of(value) for value in values if test.holds({}, {name: value})}
    initial = tuple(sorted(place for place in places if place is not None))
    if not initial:
        raise test.origin.refusal(f"no value in the range of {name!r} satisfies its initial condition")
    return initial
