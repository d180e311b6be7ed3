"""The report's pictures: the plant with what became of it, and the three parts of a solution."""

from collections import defaultdict
from dataclasses import dataclass, replace

from lxml import etree

from bridge.automata import Automaton, Event, keep_transitions
from bridge.problem import Problem
from bridge.report.recheck import Recheck
from bridge.verify.closed_loop import ClosedLoop
from exporters.drawing import Drawing, readable_drawing
from exporters.svg import element

_SECRET_FILL = "#ffe9a8"


@dataclass(frozen=True, eq=False)
class Figure:
    """`svg` is None for an automaton that is too large to draw."""

    key: str
    automaton: Automaton
    svg: str | None = None
    width: int = 0
    has_faded: bool = False


def plant_figure(problem: Problem, checked: Recheck | None) -> Figure:
    plant = problem.plant
    events = [
        Event(name, name in problem.controllable, name in problem.observable) for name in plant.alphabet
    ]
    drawing = readable_drawing(plant, events)
    if drawing is None:
        return Figure("plant", plant)
    states = []
    for number, state in enumerate(drawing.states):
        secret = number in problem.secret
        caption = ", ".join(["secret"] * secret + ["avoid"] * state.forbidden)
        states.append(replace(state, caption=caption, fill=_SECRET_FILL if secret else None))
    drawing = replace(drawing, states=tuple(states))
    if checked is not None and checked.verification.closed_loop.limit is None:
        drawing = _faded(drawing, plant, checked.verification.closed_loop)
    return _figure("plant", plant, drawing)


def agent_figures(checked: Recheck) -> list[Figure]:
    """A self-loop is idle, and hidden, unless its event is one that the part itself decides on."""
    loop = checked.verification.closed_loop
    figures = []
    for key in ("mask", "edit", "supervisor"):
        automaton: Automaton = getattr(checked.solution, key)
        own = getattr(loop.components.alphabet, key).controllable
        busy = (automaton.sources != automaton.targets) | automaton.event_flags(own)[automaton.labels]
        # As a plant it keeps a decision that is the same at every state; and a ring on each says nothing.
        shown = replace(
            keep_transitions(automaton, busy),
            role="plant",
            marked=automaton.marked & (not automaton.marked.all()),
        )
        drawing = readable_drawing(shown, [Event(name, name in own) for name in automaton.alphabet])
        figures.append(Figure(key, automaton) if drawing is None else _figure(key, automaton, drawing))
    return figures


def _faded(drawing: Drawing, plant: Automaton, loop: ClosedLoop) -> Drawing:
    """What the solution makes impossible is drawn pale."""
    lost: dict[tuple[int, int], set[str]] = defaultdict(set)
    for source, label, target in keep_transitions(plant, ~loop.kept_transitions).numbered_transitions():
        lost[source, target].add(plant.alphabet[label])
    return replace(
        drawing,
        states=tuple(replace(each, faded=not loop.kept_states[at]) for at, each in enumerate(drawing.states)),
        arrows=tuple(
            replace(each, faded_events=frozenset(lost[each.source, each.target])) for each in drawing.arrows
        ),
    )


def _figure(key: str, automaton: Automaton, drawing: Drawing) -> Figure:
    svg = element(drawing)
    faded = any(state.faded for state in drawing.states) or any(
        arrow.faded_events for arrow in drawing.arrows
    )
    return Figure(key, automaton, svg, int(etree.fromstring(svg).attrib["width"]), faded)
