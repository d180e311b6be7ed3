"""The elements of a Waters module for edges with guards and actions, and for variables."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from lxml import etree

from importers.safe_xml import Element, local_name
from importers.wmod.limits import MAX_TERM_SIZE
from importers.wmod.terms import Domain, Operation, Reference, Term, Value, references, size_of

_LOGICAL = ("&", "|", "==", "!=", "<", "<=", ">", ">=")
_INDEXED = re.compile(r"([^\[\]]+)((?:\[[^\[\]]+\])+)")


@dataclass(frozen=True)
class ModuleWriter:
    """Makes elements in the namespace of `root`.

    `names` and `values` give another spelling to variables and automata, and to states and members of
    enumerations. A name such as `cell[1].robot` is taken apart, unless it is among the `plain` ones.
    """

    root: Element
    plain: Collection[str]
    instances: Collection[str] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)

    def element(self, tag: str, *children: Element, **attributes: str) -> Element:
        namespace = str(self.root.tag).removesuffix(local_name(self.root))
        made = etree.Element(namespace + tag, attributes)
        made.extend(children)
        return made

    def identifier(self, name: str) -> Element:
        if name not in self.plain:
            if owner := max(
                (each for each in self.instances if name.startswith(f"{each}.")), key=len, default=""
            ):
                own = name[len(owner) + 1 :]
                return self.element("QualifiedIdentifier", self.identifier(owner), self.identifier(own))
            if found := _INDEXED.fullmatch(name):
                indices = [
                    int(each) if re.fullmatch(r"-?\d+", each) else each for each in found[2][1:-1].split("][")
                ]
                return self.element("IndexedIdentifier", *map(self.expression, indices), Name=found[1])
        return self.element("SimpleIdentifier", Name=name)

    def expression(self, term: Term) -> Element:
        if isinstance(term, int):
            return self.element("IntConstant", Value=str(term))
        if isinstance(term, str):
            return self.element("SimpleIdentifier", Name=self.values.get(term, term))
        if isinstance(term, Reference):
            name = self.identifier(self.names.get(term.name, term.name))
            return self.element("UnaryExpression", name, Operator="'") if term.primed else name
        first, second, *rest = term.operands
        if term.symbol == "==" and first == 0 and _is_logical(second):
            return self.element("UnaryExpression", self.expression(second), Operator="!")
        if term.symbol in ("ite", "min", "max"):
            head = self.condition(first) if rest else self.expression(first)
            others = map(self.expression, (second, *rest))
            return self.element("FunctionCallExpression", head, *others, FunctionName=f"\\{term.symbol}")
        operands = map(self.condition if term.symbol in ("&", "|") else self.expression, term.operands)
        return self.element("BinaryExpression", *operands, Operator=term.symbol)

    def condition(self, term: Term) -> Element:
        """Waters takes no bare number for a truth value."""
        return self.expression(term if _is_logical(term) else Operation("!=", (term, 0)))

    def edges(self, edges: Iterable[tuple[str, str, str, tuple[Term, ...]]]) -> Element:
        """From (source, event, target, conditions). Events that differ in nothing else share an edge."""
        events = defaultdict(list)
        for source, event, target, conditions in edges:
            events[source, target, conditions].append(event)
        made = self.element("EdgeList")
        for (source, target, conditions), own in events.items():
            parts = [self.labels(own), *([self._guard_action_block(conditions)] if conditions else [])]
            made.append(self.element("Edge", *parts, Source=source, Target=target))
        return made

    def labels(self, events: Iterable[str]) -> Element:
        return self.element("LabelBlock", *map(self.identifier, events))

    def variable(self, name: str, domain: Domain, initial: Term, markings: Mapping[str, Term]) -> Element:
        values: Sequence[Value] = domain.values
        if domain.is_numeric:
            span = self.element(
                "BinaryExpression", *map(self.expression, (values[0], values[-1])), Operator=".."
            )
        else:
            span = self.element("EnumSetExpression", *map(self.expression, values))
        return self.element(
            "VariableComponent",
            self.element("VariableRange", span),
            self.element("VariableInitial", self.condition(initial)),
            *(
                self.element("VariableMarking", self.identifier(proposition), self.condition(test))
                for proposition, test in markings.items()
            ),
            Name=self.names.get(name, name),
        )

    def _guard_action_block(self, conditions: Sequence[Term]) -> Element:
        guards, actions, assigned = self.element("Guards"), self.element("Actions"), set()
        for term in conditions:
            if (action := _as_action(term)) is not None and action[0] not in assigned:
                assigned.add(action[0])
                actions.append(self.element("BinaryExpression", *map(self.expression, action), Operator="="))
            else:
                guards.extend(map(self.condition, _small_enough(term)))
        return self.element("GuardActionBlock", *(each for each in (guards, actions) if len(each)))


def _is_logical(term: Term) -> bool:
    return isinstance(term, Operation) and term.symbol in _LOGICAL


def _as_action(term: Term) -> tuple[Reference, Term] | None:
    """The variable and its new value, if the term is `x' == value`."""
    if not isinstance(term, Operation) or term.symbol != "==":
        return None
    target, value = term.operands
    if not isinstance(target, Reference) or not target.primed or target.is_location:
        return None
    return None if any(each.primed for each in references(value)) else (replace(target, primed=False), value)


def _small_enough(term: Term) -> list[Term]:
    """An edge may have several guards, all of which must hold. That keeps each within our reader's limit."""
    if isinstance(term, Operation) and term.symbol == "&" and size_of(term) > MAX_TERM_SIZE:
        return [part for operand in term.operands for part in _small_enough(operand)]
    return [term]
