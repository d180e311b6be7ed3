"""Waters modules from short descriptions. Expressions are Python: `next(x)` is x', `range(1, 3)` is 1..3."""

import ast
from xml.sax.saxutils import quoteattr

_SYMBOLS = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.Pow: "**", ast.And: "&",
    ast.Or: "|", ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
    ast.Not: "!", ast.USub: "-", ast.BitOr: "|", ast.BitAnd: "&",
}  # fmt: skip


def tag(name, /, *children, **attributes):
    written = "".join(f" {key}={quoteattr(str(value))}" for key, value in attributes.items())
    return f"<{name}{written}>\n{''.join(children)}</{name}>\n" if children else f"<{name}{written}/>\n"


def expression(text):
    text = str(text)
    if text.startswith("<"):
        return text
    return tag("SimpleIdentifier", Name=text) if text.startswith(":") else _xml(ast.parse(text).body[0])


def _binary(symbol, left, right):
    return tag("BinaryExpression", _xml(left), _xml(right), Operator=symbol)


def _xml(node):
    match node:
        case ast.Expr(value):
            return _xml(value)
        case ast.Constant(value):
            return tag("IntConstant", Value=value)
        case ast.Name(name):
            return tag("SimpleIdentifier", Name=name)
        case ast.Attribute(base, name):
            return tag("QualifiedIdentifier", _xml(base), tag("SimpleIdentifier", Name=name))
        case ast.Subscript(ast.Name(name), index):
            return tag("IndexedIdentifier", *map(_xml, getattr(index, "elts", [index])), Name=name)
        case ast.Subscript(ast.Attribute(base, name), index):
            return tag("QualifiedIdentifier", _xml(base), _xml(ast.Subscript(ast.Name(name), index)))
        case ast.List(members):
            return tag("EnumSetExpression", *map(_xml, members))
        case ast.Assign([target], value):
            return _binary("=", target, value)
        case ast.AugAssign(target, operator, value):
            return _binary(_SYMBOLS[type(operator)] + "=", target, value)
        case (
            ast.BinOp(left, operator, right)
            | ast.Compare(left, [operator], [right])
            | ast.BoolOp(operator, [left, right])
        ):
            return _binary(_SYMBOLS[type(operator)], left, right)
        case ast.UnaryOp(operator, operand):
            return tag("UnaryExpression", _xml(operand), Operator=_SYMBOLS[type(operator)])
        case ast.Call(ast.Name("next"), [operand]):
            return tag("UnaryExpression", _xml(operand), Operator="'")
        case ast.Call(ast.Name("range"), [low, high]):
            return _binary("..", low, high)
        case ast.Call(ast.Name(name), arguments):
            return tag("FunctionCallExpression", *map(_xml, arguments), FunctionName="\\" + name)
    raise ValueError(ast.dump(node))


def _holding(name, items):
    return tag(name, *items) if items else ""


def _identifiers(names):
    return [expression(name) for name in (names.split() if isinstance(names, str) else names)]


def _declaration(kind, name, *children, **attributes):
    if "[" in name:
        return tag(kind, expression(name), *children, **attributes)
    return tag(kind, *children, Name=name, **attributes)


def module(*components, events="a b c", constants=(), aliases=()):
    declarations = [event(name) for name in events.split()] if isinstance(events, str) else events
    return tag(
        "Module",
        _holding("ConstantAliasList", constants),
        _holding("EventDeclList", declarations),
        _holding("EventAliasList", aliases),
        _holding("ComponentList", components),
        xmlns="http://waters.sourceforge.net/xsd/module",
        Name="test",
    )


def event(name, *ranges, **attributes):
    """Uncontrollable if its name starts with u."""
    attributes.setdefault("Kind", "UNCONTROLLABLE" if name.startswith("u") else "CONTROLLABLE")
    return tag("EventDecl", _holding("RangeList", _identifiers(ranges)), Name=name, **attributes)


def constant(name, value, **attributes):
    return _declaration(
        "ConstantAlias", name, tag("ConstantAliasExpression", expression(value)), **attributes
    )


def event_list(names):
    return tag("EventListExpression", tag("EventList", *_identifiers(names)))


def alias(name, names):
    return _declaration("EventAlias", name, event_list(names))


def foreach(name, values, *body, guard=None, of="Component"):
    body_tag = tag(f"{of}List", *(_identifiers(body) if of == "Event" else body))
    return tag(f"Foreach{of}", expression(values), expression(guard) if guard else "", body_tag, Name=name)


def instance(name, module_name, /, **bindings):
    bound = [tag("ParameterBinding", expression(value), Name=key) for key, value in bindings.items()]
    return _declaration("Instance", name, *bound, ModuleName=module_name)


def variable(name, values, initial, accepting=None, forbidden=None):
    markings = [
        tag("VariableMarking", expression(proposition), expression(test))
        for proposition, test in ((":accepting", accepting), (":forbidden", forbidden))
        if test
    ]
    return _declaration(
        "VariableComponent",
        name,
        tag("VariableRange", expression(values)),
        tag("VariableInitial", expression(initial)),
        *markings,
    )


def edge(source, events, target, guard=None, action=None):
    guards = _holding("Guards", [expression(guard)] if guard else [])
    actions = _holding("Actions", [expression(each) for each in action.split("; ")] if action else [])
    block = tag("GuardActionBlock", guards, actions) if guard or action else ""
    return tag("Edge", tag("LabelBlock", *_identifiers(events)), block, Source=source, Target=target)


def group(name, members, propositions=""):
    references = [tag("NodeRef", Name=member) for member in members.split()]
    return tag("GroupNode", _holding("EventList", _identifiers(propositions)), *references, Name=name)


def automaton(name, states, *edges, kind="PLANT", blocked="", groups=(), **graph_attributes):
    """The first state is initial. One written `s:accepting` carries that proposition."""
    nodes = []
    for place, state in enumerate(states.split()):
        state_name, *propositions = state.split(":")
        marks = _holding("EventList", [expression(f":{each}") for each in propositions])
        nodes.append(tag("SimpleNode", marks, Name=state_name, Initial=str(place == 0).lower()))
    graph = tag(
        "Graph",
        _holding("LabelBlock", _identifiers(blocked)),
        tag("NodeList", *nodes, *groups),
        _holding("EdgeList", edges),
        **graph_attributes,
    )
    return _declaration("SimpleComponent", name, graph, Kind=kind)


def saved(folder, text, name="test.wmod"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def line_of(text, fragment):
    return f"line {text[: text.index(fragment)].count(chr(10)) + 1}"
