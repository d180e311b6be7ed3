"""Events and propositions: declarations, arrays, aliases, and what a label's identifiers stand for."""

from collections.abc import Iterable, Sequence
from math import prod

from bridge.automata import Event
from importers.safe_xml import Element, flag
from importers.wmod.expressions import constant, domain, operands, spelled
from importers.wmod.loops import unrolled
from importers.wmod.scope import ACCEPTING, FORBIDDEN, Events, Scope
from importers.wmod.source import IDENTIFIERS, content, exactly, misplaced, sections, tag_of
from importers.wmod.terms import Value

_KINDS = ("CONTROLLABLE", "UNCONTROLLABLE", "PROPOSITION")


def declared(element: Element, name: str, children: list[Element], scope: Scope) -> Events:
    """Make the event, or the array of events, that an `EventDecl` declares."""
    kind = scope.attribute(element, "Kind").strip().upper()
    if kind not in _KINDS:
        raise scope.refusal(element, f"event {name!r} has the kind {kind!r}, not one of {', '.join(_KINDS)}")
    if name in (ACCEPTING, FORBIDDEN):
        if kind != "PROPOSITION":
            raise scope.refusal(element, f"{name} must be a PROPOSITION")
        # As in Waters, an instance that declares one of them, and is not given the module's, has its own.
        if not scope.prefix or element.get("Scope") == "REQUIRED_PARAMETER":
            return name
    ranges: list[Sequence[Value]] = []
    for child in children:
        if tag_of(child) != "RangeList":
            raise misplaced(child, scope.path)
        ranges += (domain(each, scope).values for each in content(child))
    whole, observable = scope.whole, flag(element, "Observable", True, scope.path)
    whole.limits.events.spend(prod(len(each) or 1 for each in ranges), scope.origin(element), repr(name))

    def made(full_name: str, dimension: int) -> Events:
        if dimension < len(ranges):
            return {index: made(f"{full_name}[{index}]", dimension + 1) for index in ranges[dimension]}
        if full_name in whole.events or full_name in whole.propositions:
            raise scope.refusal(element, f"event {full_name!r} is declared twice")
        if kind == "PROPOSITION":
            whole.propositions.add(full_name)
        else:
            whole.events[full_name] = Event(full_name, kind == "CONTROLLABLE", observable)
        return full_name

    return made(scope.prefix + name, 0)


def define_aliases(elements: Iterable[Element], module: Scope) -> None:
    """An alias may be defined member by member, as `any[i]` within a loop."""
    alias_arrays: set[int] = set()
    for element, scope in unrolled(elements, module):
        if tag_of(element) != "EventAlias":
            raise misplaced(element, scope.path)
        children = content(element)
        head = children.pop(0) if element.get("Name") is None and children else element
        name = scope.attribute(head, "Name")
        keys = [name, *(constant(index, scope) for index in content(head) if head is not element)]
        (expression,) = exactly(1, children, element, scope.path, "one list of events")
        table: dict[Value, Events] = scope.events  # type: ignore[assignment]
        for key in keys[:-1]:
            if key not in table:
                table[key] = {}
                alias_arrays.add(id(table[key]))
            inner = table[key]
            if not isinstance(inner, dict) or id(inner) not in alias_arrays:
                raise scope.refusal(element, f"the alias {name!r} is already defined")
            table = inner
        if keys[-1] in table:
            raise scope.refusal(element, f"the alias {name!r} is already defined")
        table[keys[-1]] = resolved(expression, scope)


def resolved(element: Element, scope: Scope) -> Events:
    """What an identifier or a list of them stands for."""
    tag = tag_of(element)
    if tag == "EventListExpression":
        members = sections(element, scope.path, "EventList")["EventList"]
        return [resolved(member, inner) for member, inner in unrolled(members, scope)]
    if tag not in IDENTIFIERS:
        raise misplaced(element, scope.path)
    owner, last = scope, element
    while tag_of(last) == "QualifiedIdentifier":
        base, last = operands(last, 2, scope)
        instance = owner.prefix + spelled(base, scope)
        if instance not in scope.whole.instances:
            raise scope.refusal(element, f"no instance is named {instance!r}")
        owner = scope.whole.instances[instance]
    name = scope.attribute(last, "Name")
    found = owner.events.get(name, name if name in (ACCEPTING, FORBIDDEN) else None)
    if found is None:
        # Scripts declare members one by one, as `move[1]`, and use them as an array.
        found = owner.events.get(spelled(last, scope))
        if found is None:
            raise scope.refusal(element, f"event {spelled(element, scope)!r} is not declared")
        return found
    for index in content(last):
        found = _member(found, constant(index, scope), element, scope)
    return found


def _member(events: Events, index: Value, element: Element, scope: Scope) -> Events:
    if isinstance(events, list):
        scope.spend(len(events), element, "this alias")
        return [_member(each, index, element, scope) for each in events]
    if isinstance(events, str) or index not in events:
        raise scope.refusal(element, f"event {spelled(element, scope)!r} is outside its declared range")
    return events[index]


def listed(elements: Iterable[Element], scope: Scope) -> list[str]:
    """The full names of the events and propositions in a label, in order and without repeats."""
    names: dict[str, None] = {}
    for element, inner in unrolled(elements, scope):
        pending, seen = [resolved(element, inner)], set()
        while pending:
            events = pending.pop()
            if isinstance(events, str):
                names[events] = None
            elif id(events) not in seen:
                seen.add(id(events))
                scope.spend(len(events), element, "this label")
                pending += reversed(events if isinstance(events, list) else events.values())
    return list(names)


def propositions(elements: list[Element], scope: Scope) -> list[str]:
    """The same, where only propositions may stand."""
    names = listed(elements, scope)
    for name in names:
        if name not in scope.whole.propositions:
            raise scope.refusal(elements[0], f"{name!r} is an event, and only a proposition can mark")
        if (own := name.removeprefix(scope.prefix)) != name and own in (ACCEPTING, FORBIDDEN):
            scope.whole.note(
                f"{own} in {scope.path.name} is ignored, as it is by Waters, because its instances do not "
                f"share it with the module; make it a parameter, and bind it to {own} in each instance"
            )
        elif name not in (ACCEPTING, FORBIDDEN):
            scope.whole.note(f"the proposition {name!r} is not kept: only {ACCEPTING} and {FORBIDDEN} are")
    return names
