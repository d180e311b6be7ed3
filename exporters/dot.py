"""Graphviz DOT, at any size. A shortened label keeps all its events in the arrow's tooltip."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from bridge.automata import Event, Model
from bridge.common.errors.phrases import visible
from exporters.drawing import Drawing, Span, drawing_of

# Graphviz reads `&amp;` as `&` even in quotes, and `\N` as the node's name.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def write(model: Model, path: Path) -> list[str]:
    """One graph, with a cluster for each automaton if there are several."""
    drawings = [drawing_of(automaton, model.events) for automaton in model.automata]
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f"digraph {_quoted([model.name])} {{\n  rankdir=LR;\n  node [shape=circle];\n")
        if len(drawings) == 1:
            file.writelines(f"  {line};\n" for line in _statements(drawings[0], "", []))
        else:
            for number, drawing in enumerate(drawings):
                file.write(f"  subgraph cluster_{number} {{\n")
                file.writelines(
                    f"    {line};\n" for line in _statements(drawing, f"a{number}_", [drawing.name])
                )
                file.write("  }\n")
        file.write("}\n")
    return [note for drawing in drawings for note in drawing.notes]


def _statements(drawing: Drawing, prefix: str, heading: list[str]) -> Iterator[str]:
    if heading or drawing.everywhere:
        yield f"label={_quoted([*heading, *_plain(drawing.footnote)])}"
    if drawing.everywhere:
        yield f"tooltip={_quoted(event.name for event in drawing.everywhere)}"
    if not drawing.states:
        yield f'{prefix}empty [shape=plaintext, label="no states"]'
    for number, state in enumerate(drawing.states):
        width, height = state.size
        looks = [f"label={_quoted([state.text])}"]
        looks += [f"tooltip={_quoted([state.name])}"] * (state.text != state.name)
        if width != height:
            looks += ["shape=ellipse", *["peripheries=2"] * state.marked]
        elif state.marked:
            looks.append("shape=doublecircle")
        looks += ['color="#b42318", style=filled, fillcolor="#fdecea"'] * state.forbidden
        yield f"{prefix}q{number} [{', '.join(looks)}]"
        if state.initial:
            yield f"{prefix}start{number} [shape=point, style=invis]"
            yield f"{prefix}start{number} -> {prefix}q{number}"
    looks_of: dict[tuple[Event, ...], str] = {}
    for arrow in drawing.arrows:
        if arrow.events not in looks_of:
            lines, names = _plain(arrow.lines), [event.name for event in arrow.events]
            looks = [f"label={_quoted(lines)}"]
            looks += [f"tooltip={_quoted(names)}"] * (" ".join(lines) != ", ".join(names))
            looks += ['fontname="Times-Italic"'] * (not any(event.controllable for event in arrow.events))
            looks += ["style=dashed"] * arrow.dashed
            looks_of[arrow.events] = ", ".join(looks)
        yield f"{prefix}q{arrow.source} -> {prefix}q{arrow.target} [{looks_of[arrow.events]}]"


def _plain(lines: Sequence[Sequence[Span]]) -> list[str]:
    return ["".join(span.text for span in line) for line in lines]


def _quoted(lines: Iterable[str]) -> str:
    return '"' + "\\n".join(visible(line).translate(_ESCAPES) for line in lines) + '"'
