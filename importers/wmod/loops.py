"""Foreach blocks, which may stand among components, aliases and the events of a label."""

from collections.abc import Iterable, Iterator

from importers.safe_xml import Element
from importers.wmod.expressions import domain, number
from importers.wmod.scope import Scope
from importers.wmod.source import content, tag_of

_LOOPS = ("ForeachComponent", "ForeachEvent", "ForeachEventAlias")
_BODIES = ("ComponentList", "EventList", "EventAliasList")


def unrolled(elements: Iterable[Element], scope: Scope) -> Iterator[tuple[Element, Scope]]:
    """Each element that is not a loop, once for every round of the loops around it."""
    for element in elements:
        if tag_of(element) not in _LOOPS:
            yield element, scope
            continue
        name = scope.attribute(element, "Name")
        children = content(element)
        body = content(children.pop()) if children and tag_of(children[-1]) in _BODIES else []
        if len(children) not in (1, 2):
            raise scope.refusal(element, f"foreach {name} needs a range, perhaps a guard, and then one list")
        values = domain(children[0], scope).values
        scope.spend(len(values) * (1 + len(body)), element, f"foreach {name}")
        for value in values if body else ():
            inner = scope.within_loop(name, value)
            if len(children) == 1 or number(children[1], inner):
                yield from unrolled(body, inner)
