"""Where the parts of a drawing go, as Graphviz's `dot` would have it.

Graphviz is told only sizes. So no name can upset it, and the result does not depend on the fonts installed.
Points are complex numbers, in points, with y growing downwards.
"""

import json
from dataclasses import dataclass
from math import ceil

from exporters.drawing import Drawing, label_size

ENTRY_LENGTH = 22
"""Of the arrow that points at an initial state."""

_MARGIN = 6
_FEW_ARROWS = 40
_POINTS_PER_INCH = 72


@dataclass(frozen=True)
class Curve:
    """A start and three more points for each cubic Bézier piece. The arrowhead reaches on to `tip`."""

    points: list[complex]
    tip: complex
    label: complex


@dataclass(frozen=True)
class Placement:
    width: float
    height: float
    states: list[complex]
    arrows: list[Curve]


def place(drawing: Drawing) -> Placement:
    import pygraphviz

    graph = pygraphviz.AGraph(string=_sizes_in_dot(drawing))
    placed = json.loads(graph.draw(format="json0", prog="dot"))
    left, bottom, right, top = map(float, placed["bb"].split(","))

    def point(text: str) -> complex:
        x, y = map(float, text.split(",")[-2:])
        return complex(x - left + _MARGIN, top - y + _MARGIN)

    centres = {node["name"]: point(node["pos"]) for node in placed["objects"] if "pos" in node}
    edges = {edge.get("id"): edge for edge in placed.get("edges", ())}
    curves = []
    for number in range(len(drawing.arrows)):
        edge = edges[f"a{number}"]
        tip, *points = map(point, edge["pos"].split())
        curves.append(Curve(points, tip, point(edge["lp"])))
    states = [centres[f"q{number}"] for number in range(len(drawing.states))]
    return Placement(right - left + 2 * _MARGIN, top - bottom + 2 * _MARGIN, states, curves)


def _sizes_in_dot(drawing: Drawing) -> str:
    # With no limit on its iterations, `dot` can take a minute over a tangle of a hundred arrows.
    haste = "nslimit=1; mclimit=0.3" if len(drawing.arrows) > _FEW_ARROWS else ""
    lines = [
        f"digraph {{ rankdir=LR; nodesep=0.28; ranksep=0.3; {haste}",
        'node [label="", fixedsize=true]; edge [arrowsize=0.8]',
    ]
    for number, state in sorted(enumerate(drawing.states), key=lambda pair: not pair[1].initial):
        width, height = (length / _POINTS_PER_INCH for length in state.size)
        shape = "circle" if width == height else "box"
        lines.append(f"q{number} [shape={shape}, width={width:.3f}, height={height:.3f}]")
        if state.initial:
            lines.append(f"i{number} [shape=point, width=0.01]; i{number} -> q{number} [weight=50]")
    for number, arrow in enumerate(drawing.arrows):
        width, height = label_size(arrow.lines)
        size = f'WIDTH="{ceil(width) + 8}" HEIGHT="{ceil(height) + 6}"'
        box = f'<TABLE BORDER="0" FIXEDSIZE="TRUE" {size}><TR><TD></TD></TR></TABLE>'
        lines.append(f"q{arrow.source} -> q{arrow.target} [id=a{number}, label=<{box}>]")
        if arrow.source == arrow.target and width > drawing.states[arrow.source].size[0]:
            # `dot` leaves no room beside a state for its self-loop's label, so a blank widens that rank.
            blank = f"w{number} [shape=box, width={width / _POINTS_PER_INCH:.3f}, height=0.02]"
            lines.append(f"{{rank=same; q{arrow.source}; {blank}}}")
    return "\n".join([*lines, "}"])
