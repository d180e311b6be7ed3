"""Waters .wmod: one module of plain automata, the small ones with a layout. No list is written empty."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bridge.automata import Automaton, Model
from exporters.capacity import Capacity, identifier
from exporters.layout import NAME_OFFSET, Layout, Route, layout
from exporters.xml_text import DECLARATION, ROWS_AT_ONCE, escaped

CAPACITY = Capacity(
    event_name=identifier,
    state_name=identifier,
    automaton_name=identifier,
    model_name=identifier,
    # Waters lists them as blocked events, but other readers of its files go by the edges alone.
    unused_events=False,
    states_named_as_automata=False,
)

_NAMESPACES = (
    'xmlns="http://waters.sourceforge.net/xsd/module" xmlns:B="http://waters.sourceforge.net/xsd/base"'
)
_KINDS = {"plant": "PLANT", "requirement": "SPEC", "supervisor": "SUPERVISOR"}
_ACCEPTING = '<SimpleIdentifier Name=":accepting"/>\n'
_FORBIDDEN = '<SimpleIdentifier Name=":forbidden"/>\n'
_PROPOSITIONS = {
    (False, False): "",
    (True, False): f"<EventList>\n{_ACCEPTING}</EventList>\n",
    (False, True): f"<EventList>\n{_FORBIDDEN}</EventList>\n",
    (True, True): f"<EventList>\n{_ACCEPTING}{_FORBIDDEN}</EventList>\n",
}


def write(model: Model, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{DECLARATION}<Module {_NAMESPACES} Name="{escaped([model.name])[0]}">\n')
        file.writelines(_declarations(model))
        if model.automata:
            file.write("<ComponentList>\n")
            for automaton in model.automata:
                file.writelines(_component(automaton))
            file.write("</ComponentList>\n")
        file.write("</Module>\n")


def _declarations(model: Model) -> Iterator[str]:
    yield '<EventDeclList>\n<EventDecl Kind="PROPOSITION" Name=":accepting"/>\n'
    if any(automaton.forbidden.any() for automaton in model.automata):
        yield '<EventDecl Kind="PROPOSITION" Name=":forbidden"/>\n'
    for event, name in zip(model.events, escaped(each.name for each in model.events), strict=True):
        kind = "CONTROLLABLE" if event.controllable else "UNCONTROLLABLE"
        observable = "" if event.observable else ' Observable="false"'
        yield f'<EventDecl Kind="{kind}" Name="{name}"{observable}/>\n'
    yield "</EventDeclList>\n"


def _component(automaton: Automaton) -> Iterator[str]:
    states = escaped(automaton.states)
    events = [f'<SimpleIdentifier Name="{name}"/>\n' for name in escaped(automaton.alphabet)]
    drawing = layout(automaton)
    yield f'<SimpleComponent Kind="{_KINDS[automaton.role]}" Name="{escaped([automaton.name])[0]}">\n'
    is_deterministic = automaton.nondeterminism is None and not automaton.is_empty
    yield "<Graph>\n" if is_deterministic else '<Graph Deterministic="false">\n'

    uses = np.bincount(automaton.labels, minlength=len(events))
    blocked = [events[label] for label in np.flatnonzero(uses == 0).tolist()]
    if not automaton.marked.any():
        # An automaton that never mentions :accepting would be all marked.
        blocked.append(_ACCEPTING)
    if blocked:
        corner = complex(max(place.real for place in drawing.states) + 128, 24) if drawing else None
        yield f"<LabelBlock>\n{''.join(blocked)}{'' if corner is None else _label_at(corner)}</LabelBlock>\n"
    if states:
        yield "<NodeList>\n"
        yield from _nodes(automaton, states, drawing)
        yield "</NodeList>\n"
    if automaton.transition_count:
        yield "<EdgeList>\n"
        yield from _edges(automaton, states, events, drawing)
        yield "</EdgeList>\n"
    yield "</Graph>\n</SimpleComponent>\n"


def _nodes(automaton: Automaton, names: list[str], drawing: Layout | None) -> Iterator[str]:
    starts = set(automaton.initial_states)
    for state, flags in enumerate(zip(automaton.marked.tolist(), automaton.forbidden.tolist(), strict=True)):
        initial = ' Initial="true"' if state in starts else ""
        content = _PROPOSITIONS[flags]
        if drawing:
            content += f"<PointGeometry>\n{_point(drawing.states[state])}</PointGeometry>\n"
            content += _label_at(NAME_OFFSET)
        ending = f">\n{content}</SimpleNode>\n" if content else "/>\n"
        yield f'<SimpleNode{initial} Name="{names[state]}"{ending}'


def _edges(
    automaton: Automaton, states: list[str], events: list[str], drawing: Layout | None
) -> Iterator[str]:
    """One edge for each pair of states. Every transition is a row of ready-made texts, picked by number:
    the edge's opening if it is the pair's first, its event, and the closing if it is the last."""
    pairs = automaton.sources.astype(np.int64) * automaton.size + automaton.targets
    order = np.argsort(pairs, kind="stable")
    sources, labels, targets = automaton.sources[order], automaton.labels[order], automaton.targets[order]
    is_first = np.diff(pairs[order], prepend=-1) != 0
    is_last = np.roll(is_first, -1)
    if drawing:
        closings = [_closing(drawing.edges[pair]) for pair in sorted(drawing.edges)]
        closing_numbers = np.where(is_last, np.cumsum(is_first) - 1, -1)
    else:
        closings, closing_numbers = ["</LabelBlock>\n</Edge>\n"], np.where(is_last, 0, -1)
    columns = [
        (_texts([f'<Edge Source="{name}"' for name in states]), np.where(is_first, sources, -1)),
        (_texts([f' Target="{name}">\n<LabelBlock>\n' for name in states]), np.where(is_first, targets, -1)),
        (_texts(events), labels),
        (_texts(closings), closing_numbers),
    ]
    for start in range(0, len(order), ROWS_AT_ONCE):
        rows = np.column_stack([texts[numbers[start : start + ROWS_AT_ONCE]] for texts, numbers in columns])
        yield "".join(rows.ravel().tolist())


def _texts(texts: Sequence[str]) -> NDArray[np.object_]:
    """Number -1 picks nothing."""
    return np.array([*texts, ""], dtype=object)


def _closing(route: Route) -> str:
    spline = "" if route.through is None else f"<SplineGeometry>\n{_point(route.through)}</SplineGeometry>\n"
    return f"{_label_at(route.label)}</LabelBlock>\n{spline}</Edge>\n"


def _label_at(offset: complex) -> str:
    return f'<LabelGeometry Anchor="NW">\n{_point(offset)}</LabelGeometry>\n'


def _point(point: complex) -> str:
    return f'<Point X="{round(point.real)}" Y="{round(point.imag)}"/>\n'
