"""One `SimpleComponent`: its automaton as drawn, and the conditions on its edges."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from bridge.automata import Automaton, Role
from importers.safe_xml import Element, flag, place_of
from importers.wmod.events import listed, propositions
from importers.wmod.expressions import conditions
from importers.wmod.instantiate import Declaration
from importers.wmod.scope import ACCEPTING, FORBIDDEN
from importers.wmod.source import Origin, content, misplaced, sections, tag_of, tagged
from importers.wmod.terms import StepCondition, negation, size_of

_ROLES: dict[str, Role] = {
    "PLANT": "plant",
    "SPEC": "requirement",
    "SUPERVISOR": "supervisor",
    "PROPERTY": "requirement",
}


# The node that a transition was drawn from, and its guards. It is kept only in an automaton with groups.
_Drawn: TypeAlias = tuple[str, tuple[StepCondition, ...]]


class Edge(NamedTuple):
    source: int
    event: str
    target: int
    conditions: tuple[StepCondition, ...]


@dataclass(frozen=True)
class Component:
    """`automaton` ignores the conditions. `guarded_edges` is every edge if any has one, and else empty."""

    automaton: Automaton
    guarded_edges: list[Edge]
    origin: Origin

    def edges(self) -> list[Edge]:
        alphabet = self.automaton.alphabet
        return self.guarded_edges or [
            Edge(source, alphabet[label], target, ())
            for source, label, target in self.automaton.numbered_transitions()
        ]


def read_component(declaration: Declaration) -> Component:
    return _GraphReader(declaration).component()


class _GraphReader:
    def __init__(self, declaration: Declaration) -> None:
        self.name, self.element, self.scope = declaration.name, declaration.element, declaration.scope
        self.graph = declaration.children[0]
        self.labels: dict[str, int] = {}
        self.states_of: dict[str, tuple[int, ...]] = {}
        self.groups: dict[str, Element] = {}
        self.initial: list[int] = []
        self.flagged: dict[str, list[int]] = {}
        self.transitions: list[tuple[int, int, int]] = []
        self.conditions: dict[int, tuple[StepCondition, ...]] = {}
        self.nodes_in: dict[str, set[str]] = {}
        self.drawn: list[_Drawn] = []
        self._plain_labels: dict[str | None, list[int]] = {}

    def component(self) -> Component:
        scope = self.scope
        parts = sections(self.graph, scope.path, "LabelBlock", "NodeList", "EdgeList")
        self._nodes(parts["NodeList"])
        for edge in parts["EdgeList"]:
            self._edge(edge)
        if self.groups:
            self._override_groups()
        for name in listed(parts["LabelBlock"], scope):
            if name in scope.whole.propositions:
                self.flagged.setdefault(name, [])
            else:
                self.labels.setdefault(name, len(self.labels))
        alphabet = list(self.labels)
        automaton = Automaton.from_numbers(
            self.name,
            alphabet,
            [str(state) for state in scope.whole.domains[self.name].values],
            [source for source, _, _ in self.transitions],
            [label for _, label, _ in self.transitions],
            [target for _, _, target in self.transitions],
            initial=self.initial,
            # An automaton that never mentions :accepting is all marked.
            marked=self.flagged.get(ACCEPTING),
            forbidden=self.flagged.get(FORBIDDEN, ()),
            role=self._role(),
        )
        guarded = [
            Edge(source, alphabet[label], target, self.conditions.get(at, ()))
            for at, (source, label, target) in enumerate(self.transitions if self.conditions else ())
        ]
        return Component(automaton, guarded, scope.origin(self.element))

    def _role(self) -> Role:
        kind = self.scope.attribute(self.element, "Kind").strip().upper()
        if kind not in _ROLES:
            cause = f"automaton {self.name!r} has the kind {kind!r}, not one of {', '.join(_ROLES)}"
            raise self.scope.refusal(self.element, cause)
        if kind == "PROPERTY":
            self.scope.whole.note(f"automaton {self.name!r} is a property, and is read as a requirement")
        return _ROLES[kind]

    def _nodes(self, nodes: list[Element]) -> None:
        scope = self.scope
        for node in nodes:
            tag = tag_of(node)
            if tag not in ("SimpleNode", "GroupNode"):
                raise misplaced(node, scope.path)
            name = scope.attribute(node, "Name")
            if name in self.states_of or name in self.groups:
                raise scope.refusal(node, f"automaton {self.name!r} has two nodes named {name!r}")
            if tag == "GroupNode":
                self.groups[name] = node
                continue
            if flag(node, "Initial", False, scope.path):
                self.initial.append(len(self.states_of))
            self.states_of[name] = (len(self.states_of),)
        for node in nodes:
            states = self._states(node, "Name")
            for tag, child in tagged(node):
                if tag == "EventList" and tag_of(node) == "GroupNode":
                    if names := propositions(content(child), scope):
                        scope.whole.note(
                            f"the group {node.get('Name')!r} of {self.name!r} carries {', '.join(names)}, "
                            "which is ignored, as it is by Waters; put it on the group's states instead"
                        )
                elif tag == "EventList":
                    for proposition in propositions(content(child), scope):
                        self.flagged.setdefault(proposition, []).extend(states)
                elif tag != "NodeRef" or tag_of(node) != "GroupNode":
                    raise misplaced(child, scope.path)

    def _states(self, element: Element, attribute: str, within: tuple[str, ...] = ()) -> tuple[int, ...]:
        """The state that the attribute names, or all those in the group that it names."""
        name = element.get(attribute) or self.scope.attribute(element, attribute)
        if name not in self.states_of:
            if name not in self.groups:
                raise self.scope.refusal(element, f"automaton {self.name!r} has no node {name!r}")
            if name in within:
                raise self.scope.refusal(element, f"the group {name!r} of {self.name!r} contains itself")
            states: set[int] = set()
            nodes = self.nodes_in[name] = set()
            for member in self.groups[name].iterfind("{*}NodeRef"):
                inner = self._states(member, "Name", (*within, name))
                self.scope.spend(len(inner), member, f"the group {name!r}")
                states.update(inner)
                nodes.update([member.attrib["Name"]], self.nodes_in.get(member.attrib["Name"], ()))
            self.states_of[name] = tuple(sorted(states))
        return self.states_of[name]

    def _edge(self, edge: Element) -> None:
        scope = self.scope
        if tag_of(edge) != "Edge":
            raise misplaced(edge, scope.path)
        sources, targets = self._states(edge, "Source"), self._states(edge, "Target")
        labels: list[int] = []
        blocks = []
        for tag, child in tagged(edge):
            if tag == "LabelBlock":
                for kind, identifier in tagged(child):
                    labels += self._labels(kind, identifier)
            elif tag == "GuardActionBlock":
                blocks.append(child)
            else:
                raise misplaced(child, scope.path)
        if not labels and not any(content(block) for block in edge.iterfind("{*}LabelBlock")):
            scope.whole.note(f"the edge of {self.name!r} at {place_of(edge)} has no event, so is never taken")
        guards = self._conditions(blocks, "Guards") if blocks else ()
        if guards is None:
            return
        actions = self._conditions(blocks, "Actions") or ()
        # The first pass has counted one transition for the edge.
        if (more := len(sources) * len(labels) * len(targets) - 1) > 0:
            scope.whole.limits.transitions.spend(more, scope.origin(edge), repr(self.name))
        first = len(self.transitions)
        self.transitions += [(one, label, other) for one in sources for label in labels for other in targets]
        if both := tuple(dict.fromkeys(guards + actions)):
            self.conditions.update(dict.fromkeys(range(first, len(self.transitions)), both))
        if self.groups:
            self.drawn += [(edge.attrib["Source"], guards)] * (len(self.transitions) - first)

    def _labels(self, tag: str, identifier: Element) -> list[int]:
        is_plain = tag == "SimpleIdentifier"
        if is_plain and (known := self._plain_labels.get(identifier.get("Name"))) is not None:
            return known
        names = listed([identifier], self.scope)
        for name in names:
            if name in self.scope.whole.propositions:
                raise self.scope.refusal(identifier, f"the proposition {name!r} cannot label an edge")
        labels = [self.labels.setdefault(name, len(self.labels)) for name in names]
        if is_plain:
            self._plain_labels[identifier.get("Name")] = labels
        return labels

    def _conditions(self, blocks: list[Element], kind: str) -> tuple[StepCondition, ...] | None:
        """An edge's "Guards" or its "Actions". None for an edge that the constants rule out."""
        found: list[StepCondition] = []
        for block in blocks:
            for element in sections(block, self.scope.path, "Guards", "Actions")[kind]:
                parts = conditions(element, self.scope, is_action=kind == "Actions")
                if parts is None:
                    return None
                self.scope.spend(sum(size_of(part.term) for part in parts), element, "this expression")
                found += parts
        return tuple(found)

    def _override_groups(self) -> None:
        """A group's edge applies only where no node inside the group has an enabled edge with that event.

        As in Waters, only the inner edge's guards count as enabling it, and its actions do not.
        """
        rivals: dict[tuple[int, int], dict[_Drawn, None]] = defaultdict(dict)
        for (source, label, _), drawn in zip(self.transitions, self.drawn, strict=True):
            rivals[source, label][drawn] = None
        transitions, own = self.transitions, self.conditions
        self.transitions, self.conditions = [], {}
        for at, (transition, (node, _)) in enumerate(zip(transitions, self.drawn, strict=True)):
            inside = self.nodes_in.get(node, ())
            others = rivals[transition[:2]] if inside else ()
            self.scope.spend(len(others), self.element, f"the group {node!r}")
            inner = [guards for other, guards in others if other in inside]
            if all(inner):
                if needed := own.get(at, ()) + tuple(map(negation, inner)):
                    self.conditions[len(self.transitions)] = needed
                self.transitions.append(transition)
