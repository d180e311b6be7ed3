"""SVG pictures. They have no ids, style sheet or script, so any number can stand in one page."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bridge.automata import Automaton, Model
from bridge.common.errors.phrases import visible
from exporters import drawing as drawn
from exporters.drawing import Drawing, Span
from exporters.placement import ENTRY_LENGTH, Curve, Placement, place
from templates import render

_GAP = 16
_HEAD_LENGTH, _HEAD_HALF_WIDTH = 9, 3.2
_MOST_EVENTS_IN_TOOLTIP = 100


@dataclass(frozen=True)
class _Panel:
    """One automaton: a heading, its picture if it has one, and lines of text."""

    heading: str
    drawing: Drawing | None
    placement: Placement
    text: Sequence[Sequence[Span]]

    @property
    def picture_top(self) -> float:
        return drawn.LINE_HEIGHT + 6 if self.heading else 0

    @property
    def text_top(self) -> float:
        return self.picture_top + self.placement.height

    @property
    def width(self) -> float:
        return max(self.placement.width, drawn.label_size([*self.text, [Span(self.heading)]])[0] + _GAP)

    @property
    def height(self) -> float:
        return self.text_top + (drawn.label_size(self.text)[1] + 6 if self.text else 0)


def write(model: Model, path: Path) -> list[str]:
    """The automata stand one under another, each under its name if there are several."""
    drawings, notes = drawn.drawings_of(model)
    panels = []
    for automaton, drawing in zip(model.automata, drawings, strict=True):
        heading = drawn.clipped(automaton.name)
        if drawing is None:
            summary = [[Span(line)] for line in drawn.instead_of_picture(automaton)]
            panels.append(_Panel(heading, None, Placement(0, 0, [], []), summary))
        else:
            panels.append(_Panel(heading * (len(drawings) > 1), drawing, place(drawing), drawing.footnote))
    path.write_text(_document(model.name, panels), encoding="utf-8", newline="\n")
    return notes


def picture(automaton: Automaton) -> str | None:
    """Draw an automaton as an `<svg>` element. Return None if it has no states or is too large to draw."""
    drawing = drawn.readable_drawing(automaton)
    return None if drawing is None else element(drawing)


def element(drawing: Drawing) -> str:
    """States carry `data-state` and arrows `data-ends`, in state numbers, for a page to light them up."""
    return _document(drawing.name, [_Panel("", drawing, place(drawing), drawing.footnote)])


def _document(title: str, panels: Sequence[_Panel]) -> str:
    tops = [0.0]
    for panel in panels:
        tops.append(tops[-1] + panel.height + _GAP)
    return render(
        "drawings/automata.svg.j2",
        title=title,
        panels=list(zip(tops, panels, strict=False)),
        width=round(max((panel.width for panel in panels), default=1)),
        height=round(max(tops[-1] - _GAP, 1)),
        drawn=drawn,
        visible=visible,
        entry_length=ENTRY_LENGTH,
        most_events=_MOST_EVENTS_IN_TOOLTIP,
        path_of=_path,
        head_of=_head,
    )


def _pair(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _path(curve: Curve) -> str:
    return f"M{_pair(curve.points[0])}C{' '.join(map(_pair, curve.points[1:]))}"


def _head(behind: complex, tip: complex) -> str:
    along = (tip - behind) / (abs(tip - behind) or 1)
    base, across = tip - _HEAD_LENGTH * along, _HEAD_HALF_WIDTH * along * 1j
    return " ".join(map(_pair, (tip, base + across, base - across)))
