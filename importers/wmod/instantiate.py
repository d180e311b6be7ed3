"""The first pass: unroll loops and instances, and declare every event, automaton and variable.

Graphs and guards are read afterwards, because they may name what is declared further down.
"""

from dataclasses import dataclass
from pathlib import Path

from importers.safe_xml import Element, local_name, read_xml
from importers.wmod.events import declared, define_aliases, resolved
from importers.wmod.expressions import domain, named
from importers.wmod.limits import MAX_INSTANCE_DEPTH
from importers.wmod.loops import unrolled
from importers.wmod.scope import ACCEPTING, FORBIDDEN, Constant, Scope, Whole
from importers.wmod.source import Origin, content, exactly, misplaced, sections, tag_of
from importers.wmod.terms import Domain

_SCOPES = ("LOCAL", "OPTIONAL_PARAMETER", "REQUIRED_PARAMETER")


@dataclass(frozen=True)
class Declaration:
    """A `SimpleComponent` or `VariableComponent` under its full name, and its children after that name."""

    name: str
    element: Element
    children: list[Element]
    scope: Scope


@dataclass(frozen=True)
class _Call:
    """An `Instance` element, and its bindings that no parameter has claimed yet."""

    origin: Origin
    arguments: dict[str, Constant]


class Instantiation:
    def __init__(self, path: Path) -> None:
        self.whole = Whole()
        self.modules: dict[Path, Element] = {}
        self.automata: list[Declaration] = []
        self.variables: list[Declaration] = []
        self._siblings: dict[str, Path] = {}
        self._module(Scope(self.whole, path), None, 0)

    def _loaded(self, path: Path) -> Element:
        if path not in self.modules:
            root = self.modules[path] = read_xml(path)
            if local_name(root) != "Module":
                cause = f"a Waters module starts with <Module>, not <{local_name(root)}>"
                raise Origin(path, root).refusal(cause)
            for enumeration in root.iter("{*}EnumSetExpression"):
                self.whole.atoms.update(member.get("Name", "") for member in enumeration)
        return self.modules[path]

    def _module(self, scope: Scope, call: _Call | None, depth: int) -> None:
        lists = ("ConstantAliasList", "EventDeclList", "EventAliasList", "ComponentList")
        root = self._loaded(scope.path)
        constants, events, aliases, components = sections(root, scope.path, *lists).values()
        if call:
            scope.spend(len(constants) + len(events) + len(aliases), root, f"instance {scope.prefix[:-1]!r}")
        for element in constants:
            self._constant(element, scope, call)
        for element in events:
            self._event(element, scope, call)
        if call and call.arguments:
            raise call.origin.refusal(f"{scope.path.name} has no parameter {next(iter(call.arguments))!r}")
        define_aliases(aliases, scope)
        for element, inner in unrolled(components, scope):
            self._component(element, inner, depth)

    def _argument(self, element: Element, name: str, scope: Scope, call: _Call | None) -> Constant | None:
        """What the instance binds to this declaration. The top module's parameters keep their defaults."""
        kind = element.get("Scope", "LOCAL")
        if kind not in _SCOPES:
            raise scope.refusal(element, f"{name!r} has the scope {kind!r}, not one of {', '.join(_SCOPES)}")
        if call is None or kind == "LOCAL":
            return None
        if kind == "REQUIRED_PARAMETER" and name not in (*call.arguments, ACCEPTING, FORBIDDEN):
            raise call.origin.refusal(f"the required parameter {name!r} of {scope.path.name} is not bound")
        return call.arguments.pop(name, None)

    def _constant(self, element: Element, scope: Scope, call: _Call | None) -> None:
        if tag_of(element) != "ConstantAlias":
            raise misplaced(element, scope.path)
        name, children = named(element, scope)
        if len(children) == 1 and tag_of(children[0]) == "ConstantAliasExpression":
            children = content(children[0])
        (expression,) = exactly(1, children, element, scope.path, "one expression")
        if name in scope.constants:
            raise scope.refusal(element, f"the constant {name!r} is declared twice")
        scope.constants[name] = self._argument(element, name, scope, call) or Constant(expression, scope)

    def _event(self, element: Element, scope: Scope, call: _Call | None) -> None:
        if tag_of(element) != "EventDecl":
            raise misplaced(element, scope.path)
        name, children = named(element, scope)
        if name in scope.events:
            raise scope.refusal(element, f"event {name!r} is declared twice")
        if argument := self._argument(element, name, scope, call):
            scope.events[name] = resolved(argument.expression, argument.scope)
        else:
            scope.events[name] = declared(element, name, children, scope)

    def _component(self, element: Element, scope: Scope, depth: int) -> None:
        tag = tag_of(element)
        if tag not in ("SimpleComponent", "VariableComponent", "Instance"):
            raise misplaced(element, scope.path)
        local, children = named(element, scope)
        declaration = Declaration(scope.prefix + local, element, children, scope)
        name = declaration.name
        self.whole.limits.components.spend(1, scope.origin(element), repr(name))
        if name in (self.whole.instances if tag == "Instance" else self.whole.domains):
            raise scope.refusal(element, f"two components are named {name!r}")
        if tag == "Instance":
            self._instance(declaration, depth + 1)
        elif tag == "SimpleComponent":
            self.whole.domains[name] = self._states(declaration)
            self.whole.automata.add(name)
            self.automata.append(declaration)
        else:
            ranges = [
                each for child in children if tag_of(child) == "VariableRange" for each in content(child)
            ]
            self.whole.domains[name] = domain(exactly(1, ranges, element, scope.path, "one range")[0], scope)
            self.variables.append(declaration)

    def _states(self, automaton: Declaration) -> Domain:
        scope, limits = automaton.scope, self.whole.limits
        (graph,) = exactly(1, automaton.children, automaton.element, scope.path, "one <Graph>")
        if tag_of(graph) != "Graph":
            raise misplaced(graph, scope.path)
        origin, name = scope.origin(automaton.element), repr(automaton.name)
        limits.states.spend(sum(map(len, graph.iterfind("{*}NodeList"))), origin, name)
        limits.transitions.spend(sum(map(len, graph.iterfind("{*}EdgeList"))), origin, name)
        names = tuple(scope.attribute(node, "Name") for node in graph.iterfind("{*}NodeList/{*}SimpleNode"))
        self.whole.atoms.update(names)
        return Domain(names)

    def _instance(self, instance: Declaration, depth: int) -> None:
        scope, element = instance.scope, instance.element
        if depth > MAX_INSTANCE_DEPTH:
            raise scope.refusal(
                element,
                f"instances of {element.get('ModuleName')!r} are nested deeper than the limit of "
                f"{MAX_INSTANCE_DEPTH}; does a module instantiate itself?",
            )
        arguments: dict[str, Constant] = {}
        for binding in instance.children:
            if tag_of(binding) != "ParameterBinding":
                raise misplaced(binding, scope.path)
            name = scope.attribute(binding, "Name")
            if name in arguments:
                raise scope.refusal(binding, f"the parameter {name!r} is bound twice")
            (expression,) = exactly(1, content(binding), binding, scope.path, "one expression")
            arguments[name] = Constant(expression, scope)
        inner = Scope(self.whole, self._sibling(element, scope), f"{instance.name}.")
        self.whole.instances[instance.name] = inner
        self._module(inner, _Call(scope.origin(element), arguments), depth)

    def _sibling(self, element: Element, scope: Scope) -> Path:
        name = scope.attribute(element, "ModuleName")
        if name not in self._siblings:
            self._siblings[name] = _beside(name, scope.origin(element))
        return self._siblings[name]


def _beside(module: str, instance: Origin) -> Path:
    """Only the folder's own entries are candidates, so a module's name cannot lead out of it.

    Letter case is ignored if it has to be, as it was on the Windows machine that saved the files.
    """
    wanted = f"{module}.wmod"
    try:
        files = instance.path.parent.iterdir()
        alike = sorted(file for file in files if file.name.casefold() == wanted.casefold() and file.is_file())
    except OSError as error:
        raise instance.refusal(f"cannot look for {wanted!r}: {error.strerror or error}") from None
    found = [file for file in alike if file.name == wanted] or alike
    if not found:
        raise instance.refusal(f"module {module!r} is instantiated here, but no {wanted!r} is in this folder")
    if len(found) > 1:
        raise instance.refusal(f"module {module!r} could be {found[0].name!r} or {found[1].name!r}")
    return found[0]
