"""What a picture of an automaton shows: shared by the DOT, SVG and TikZ writers."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bridge.automata import Automaton, Event, Model, keep_transitions
from bridge.common.errors.phrases import visible

MAX_STATES = 80
MAX_ARROWS = 150

# In points. A monospaced letter is 0.6 of the font's size wide, so no font needs measuring.
FONT_SIZE, CAPTION_SIZE, LINE_HEIGHT = 13, 9, 15
_LETTER_WIDTH = 0.6
_SMALLEST_STATE, _WIDEST_CIRCLE = 36, 54

_MOST_EVENTS, _EVENTS_WHEN_SHORTENED = 30, 10
_LONGEST_NAME = 40
_LABEL_COLUMNS, _NOTE_COLUMNS = 22, 70


@dataclass(frozen=True)
class Span:
    """A piece of a label's line."""

    text: str
    italic: bool = False
    faded: bool = False


@dataclass(frozen=True)
class State:
    name: str
    initial: bool
    marked: bool
    forbidden: bool
    caption: str = ""
    """A word in small print under the name."""
    fill: str | None = None
    faded: bool = False

    @property
    def text(self) -> str:
        return clipped(self.name)

    @property
    def size(self) -> tuple[float, float]:
        """A circle, or a box with round ends where the name is long."""
        inside = max(text_width(self.text) + 16, text_width(self.caption, CAPTION_SIZE) + 18)
        ring = 7 * self.marked
        width = max(inside, _SMALLEST_STATE)
        height = width if width <= _WIDEST_CIRCLE else _SMALLEST_STATE + 6 * bool(self.caption)
        return width + ring, height + ring


@dataclass(frozen=True)
class Arrow:
    """All the transitions from one state to another. It is dashed if none of them is observable."""

    source: int
    target: int
    events: tuple[Event, ...]
    faded_events: frozenset[str] = frozenset()

    @property
    def faded(self) -> bool:
        return len(self.faded_events) == len(self.events)

    @property
    def dashed(self) -> bool:
        return not any(event.observable for event in self.events)

    @property
    def lines(self) -> list[list[Span]]:
        return _label(self.events, _LABEL_COLUMNS, self.faded_events)


@dataclass(frozen=True)
class Drawing:
    name: str
    states: tuple[State, ...]
    arrows: tuple[Arrow, ...]
    everywhere: tuple[Event, ...] = ()
    """Events that self-loop at every state, and are listed once instead of drawn."""

    @property
    def footnote(self) -> list[list[Span]]:
        if not self.everywhere:
            return []
        return [[Span("self-looped at every state:")], *_label(self.everywhere, _NOTE_COLUMNS)]

    @property
    def notes(self) -> list[str]:
        """Warnings about what the picture leaves out."""
        labels = [self.everywhere, *(arrow.events for arrow in self.arrows)]
        names = {state.name for state in self.states} | {event.name for label in labels for event in label}
        notes = []
        if max(map(len, labels)) > _MOST_EVENTS:
            notes.append(f"automaton {self.name!r}: labels of more than {_MOST_EVENTS} events are shortened")
        if any(len(name) > _LONGEST_NAME for name in names):
            notes.append(f"automaton {self.name!r}: names of more than {_LONGEST_NAME} letters are shortened")
        return notes


def drawing_of(automaton: Automaton, events: Sequence[Event] = ()) -> Drawing:
    """Whatever its size. Without `events`, all count as controllable and observable."""
    declared = {event.name: event for event in events}
    alphabet = [declared.get(name) or Event(name) for name in automaton.alphabet]
    everywhere = np.zeros(len(alphabet), dtype=bool)
    if automaton.role == "supervisor" and automaton.size > 1:
        is_loop = automaton.sources == automaton.targets
        everywhere = np.bincount(automaton.labels[is_loop], minlength=len(alphabet)) == automaton.size
        automaton = keep_transitions(automaton, ~(is_loop & everywhere[automaton.labels]))
    between: dict[tuple[int, int], list[Event]] = defaultdict(list)
    for source, label, target in automaton.numbered_transitions():
        between[source, target].append(alphabet[label])
    initial = set(automaton.initial_states)
    flags = zip(automaton.states, automaton.marked.tolist(), automaton.forbidden.tolist(), strict=True)
    return Drawing(
        automaton.name,
        tuple(State(name, number in initial, *rest) for number, (name, *rest) in enumerate(flags)),
        tuple(Arrow(*ends, tuple(label)) for ends, label in between.items()),
        tuple(alphabet[label] for label in np.flatnonzero(everywhere)),
    )


def readable_drawing(
    automaton: Automaton,
    events: Sequence[Event] = (),
    most_states: int = MAX_STATES,
    most_arrows: int = MAX_ARROWS,
) -> Drawing | None:
    """None for an automaton with no states, or with too much in it for a picture to be read."""
    if not 0 < automaton.size <= most_states:
        return None
    drawing = drawing_of(automaton, events)
    return drawing if len(drawing.arrows) <= most_arrows else None


def instead_of_picture(automaton: Automaton) -> list[str]:
    """The lines that stand in for an automaton that `readable_drawing` turns down."""
    if not automaton.size:
        return ["The empty automaton: it has no states."]
    return [
        f"Too large to draw: more than {MAX_STATES} states or {MAX_ARROWS} arrows.",
        f"states: {automaton.size:,} ({automaton.marked.sum():,} marked, "
        f"{automaton.forbidden.sum():,} forbidden)",
        f"transitions: {automaton.transition_count:,}; events: {len(automaton.alphabet):,}",
    ]


def drawings_of(model: Model) -> tuple[list[Drawing | None], list[str]]:
    """A readable drawing of each automaton, and the warnings for a writer to pass on."""
    drawings = [readable_drawing(automaton, model.events) for automaton in model.automata]
    notes = []
    for automaton, drawing in zip(model.automata, drawings, strict=True):
        if drawing is not None:
            notes += drawing.notes
        elif automaton.size:
            notes.append(
                f"automaton {automaton.name!r} has more than {MAX_STATES} states or {MAX_ARROWS} arrows, "
                "so a summary stands in for its picture; a .dot file holds any size"
            )
    return drawings, notes


def clipped(name: str) -> str:
    """The middle goes: names that are alike mostly differ at one end."""
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME - 15]}...{name[-12:]}"
    return visible(name)


def text_width(text: str, font_size: float = FONT_SIZE) -> float:
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(each) in "WF" for each in text)
    return (len(text) + wide) * _LETTER_WIDTH * font_size


def label_size(lines: Sequence[Sequence[Span]]) -> tuple[float, float]:
    widths = (sum(text_width(span.text) for span in line) for line in lines)
    return max(widths, default=0), LINE_HEIGHT * len(lines)


def _label(events: Sequence[Event], columns: int, faded: frozenset[str] = frozenset()) -> list[list[Span]]:
    shown = events if len(events) <= _MOST_EVENTS else events[:_EVENTS_WHEN_SHORTENED]
    spans = [Span(clipped(event.name), not event.controllable, event.name in faded) for event in shown]
    if len(shown) < len(events):
        spans.append(Span(f"and {len(events) - len(shown):,} more"))
    lines = [[spans[0]]]
    for span in spans[1:]:
        if sum(len(each.text) for each in lines[-1]) + len(span.text) + 2 <= columns:
            lines[-1] += [Span(", "), span]
        else:
            lines[-1].append(Span(","))
            lines.append([span])
    return lines
