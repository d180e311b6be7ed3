"""TikZ pictures: a `.tex` file is a whole document, and any other holds just the pictures."""

import string
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from bridge.automata import Model
from exporters.drawing import Drawing, Span, clipped, drawings_of, instead_of_picture
from exporters.placement import Curve, place
from templates import render

# TeX cannot measure a length past 16,383 pt.
_LONGEST_SIDE = 15_000
_STRAIGHT_WITHIN = 1.5

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return f"\\ensuremath{{\\{name.capitalize() if letter.isupper() else name.lower()}}}"


_ESCAPES = {
    **{each: f"\\{each}" for each in "#$%&_{}"},
    # These would join their neighbours in a ligature, or be read as an argument of `\\`.
    **{each: f"{{{each}}}{{}}" for each in "-`'[*"},
    **{letter: _greek(letter) for letter in _GREEK},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
# What pdfLaTeX sets with no further package.
_SETTABLE = frozenset(
    (*string.printable, *_GREEK, *"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ")
)


def write(model: Model, path: Path) -> list[str]:
    drawings, notes = drawings_of(model)
    pictures = [
        {
            "name": _escaped(clipped(automaton.name)),
            "parts": None if drawing is None else _parts(drawing),
            "text": instead_of_picture(automaton) if drawing is None else [],
        }
        for automaton, drawing in zip(model.automata, drawings, strict=True)
    ]
    text = render("drawings/automata.tikz.j2", pictures=pictures, whole=path.suffix.lower() == ".tex")
    if strange := sorted(set(text) - _SETTABLE):
        notes.append(
            f"pdfLaTeX may lack {' '.join(strange[:8])}; use LuaLaTeX or XeLaTeX with a font that has them"
        )
    path.write_text(text, encoding="utf-8", newline="\n")
    return notes


def _parts(drawing: Drawing) -> dict[str, object]:
    placement = place(drawing)
    states = []
    for state, centre in zip(drawing.states, placement.states, strict=True):
        width, height = state.size
        styles = ["state", *["long"] * (width != height)]
        styles += [style for style in ("marked", "forbidden") if getattr(state, style)]
        states.append((", ".join(styles), state.initial, _point(centre), _escaped(state.text)))
    arrows = [
        (arrow, _route(curve), _point(curve.label), _lines(arrow.lines))
        for arrow, curve in zip(drawing.arrows, placement.arrows, strict=True)
    ]
    return {
        "unit": f"{0.8 * min(1, _LONGEST_SIDE / max(placement.width, placement.height)):.3g}pt",
        "corner": _point(complex(placement.width, placement.height)),
        "states": states,
        "arrows": arrows,
        "footnote": _lines(drawing.footnote),
    }


def _route(curve: Curve) -> str:
    """What stands between the two states' names, so that an arrow follows a state that is moved by hand."""
    start, *rest = curve.points
    chord = curve.tip - start
    if all(abs(((point - start) * chord.conjugate()).imag) < _STRAIGHT_WITHIN * abs(chord) for point in rest):
        return "--"
    pieces = []
    for first in range(0, len(rest), 3):
        pieces.append(f".. controls {_point(rest[first])} and {_point(rest[first + 1])} ..")
        pieces.append(_point(rest[first + 2]))
    return " ".join(pieces[:-1])


def _point(point: complex) -> str:
    return f"({point.real:.0f},{-point.imag:.0f})"


def _lines(lines: Sequence[Sequence[Span]]) -> str:
    return r" \\ ".join(
        "".join(f"\\textit{{{_escaped(span.text)}}}" if span.italic else _escaped(span.text) for span in line)
        for line in lines
    )


def _escaped(text: str) -> str:
    return "".join(_ESCAPES.get(each, each) for each in text)
