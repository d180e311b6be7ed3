"""The report's pictures: the plant or its components with what became of them, and the three parts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from lxml import etree

from bridge.automata import Automaton, Event, keep_transitions
from bridge.automata.graph import distinct
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.common.errors.phrases import listed
from bridge.output.controller import Controller
from bridge.output.controller.guarded import GuardedController
from bridge.output.report.places import Places
from bridge.output.report.recheck import Recheck
from bridge.problem import Problem
from bridge.problem.assembly import ComposedPlant, Condition, conditions_of
from exporters.drawing import Drawing, readable_drawing
from exporters.svg import element

_SECRET_FILL = "#ffe9a8"
_SENDING, _OTHER = "(sending a command)", "(another event)"
# A page can be zoomed, so it takes more than a picture on paper. Graphviz's time sets the limits.
_MOST_STATES, _MOST_ARROWS = 150, 300
_MOST_ARROWS_OF_ALL_COMPONENTS = 1500


@dataclass(frozen=True, eq=False)
class Figure:
    """`svg` is None for an automaton that is too large to draw."""

    key: str
    automaton: Automaton
    svg: str | None = None
    width: int = 0
    has_faded: bool = False


@dataclass(frozen=True)
class StateSets:
    """Each is a list of alternatives."""

    secret: Sequence[Condition]
    avoided: Sequence[Condition]
    marked: Sequence[Condition]


def state_sets(problem: Problem) -> StateSets:
    """By component, as the problem gave them. Secret states that a program gave by number are not told."""
    plant = problem.plant
    if isinstance(plant, ComposedPlant):
        blueprint = plant.blueprint
        secret = conditions_of(problem.secret, blueprint.assembly)
        return StateSets(secret or (), blueprint.avoided, blueprint.marked)
    sets = (
        sorted(problem.secret),
        *(np.flatnonzero(each).tolist() for each in (plant.forbidden, plant.marked)),
    )
    return StateSets(*([{0: states}] if states else [] for states in sets))


def plant_figures(problem: Problem, places: Places, checked: Recheck | None) -> list[Figure]:
    """One for each component, or else one for the plant."""
    events = [
        Event(name, name in problem.controllable, name in problem.observable)
        for name in problem.plant.alphabet
    ]
    sets, room = state_sets(problem), _MOST_ARROWS_OF_ALL_COMPONENTS
    loop = None if checked is None else checked.closed_loop
    kept = None if loop is None or loop.limit is not None else _kept(loop, places)
    figures = []
    for place, automaton in enumerate(problem.parts or [problem.plant]):
        key = f"component-{place + 1}" if problem.parts else "plant"
        drawing = readable_drawing(
            replace(automaton, role="plant"), events, _MOST_STATES, min(room, _MOST_ARROWS)
        )
        if drawing is not None:
            room -= len(drawing.arrows)
            drawing = _captioned(drawing, place, sets)
            drawing = drawing if kept is None else _faded(drawing, *kept[place])
        figures.append(_figure(key, automaton, drawing))
    return figures


def controller_figures(controller: Controller | GuardedController) -> list[Figure]:
    """The three tables, with the states that the rules speak of. A self-loop is drawn only for a lie."""
    mask, edit = controller.mask, controller.edit
    lies = [
        {event: f"{event} / {' '.join(reports) or 'nothing'}" for event, reports in row.items()}
        for row in edit.altered
    ]
    return [
        _machine_figure(
            "mask", mask.after, captions=[f"{listed(sorted(off), 3)} off" * bool(off) for off in mask.off]
        ),
        _machine_figure("edit", edit.after, labels=lies),
        _supervisor_figure(controller),
    ]


def _supervisor_figure(controller: Controller | GuardedController) -> Figure:
    """Of a guarded supervisor, only the knowledge automaton is drawn."""
    if isinstance(controller, Controller):
        rows = [dict(row) for row in controller.supervisor.after]
        sending = [list(row.values()) for row in controller.supervisor.commands]
    else:
        knowledge = controller.supervisor.knowledge
        rows = [{**row.after, _OTHER: row.after_other} for row in knowledge]
        for row, known in zip(rows, knowledge, strict=True):
            if known.after_guarded != known.after_other and controller.supervisor.guards:
                row["(another controllable event)"] = known.after_guarded
        sending = [[choice.target for choice in row.choices] for row in knowledge]
    for row, targets in zip(rows, sending, strict=True):
        for place, target in enumerate(targets, 1):
            row[_SENDING if len(targets) == 1 else f"(sending command {place})"] = target
    return _machine_figure("supervisor", rows, captions=["sends nothing" * (not each) for each in sending])


def _machine_figure(
    key: str,
    after: Sequence[Mapping[str, int]],
    labels: Sequence[Mapping[str, str]] = (),
    captions: Sequence[str] = (),
) -> Figure:
    names = [f"#{state}" for state in range(len(after))]
    transitions = [
        (names[state], own.get(event, event), names[target])
        for state, (row, own) in enumerate(zip(after, labels or [{}] * len(after), strict=True))
        for event, target in row.items()
        if target != state or event in own
    ]
    automaton = Automaton.from_names(key, transitions, names[0], [], states=names)
    drawing = readable_drawing(automaton)
    if drawing is not None and captions:
        states = (replace(state, caption=text) for state, text in zip(drawing.states, captions, strict=True))
        drawing = replace(drawing, states=tuple(states))
    return _figure(key, automaton, drawing)


def agent_figures(checked: Recheck) -> list[Figure]:
    """The stored automata, for a solution with no controller. Only a part's actions keep self-loops."""
    if checked.closed_loop is None:
        return []
    alphabet = checked.closed_loop.alphabet
    figures = []
    for key in ("mask", "edit", "supervisor"):
        automaton: Automaton = getattr(checked.solution, key)
        if automaton.size > _MOST_STATES:
            figures.append(Figure(key, automaton))
            continue
        own = getattr(alphabet, key).controllable
        telling = automaton.event_flags(own)
        busy = (automaton.sources != automaton.targets) | telling[automaton.labels]
        # As a plant it keeps a decision that is the same at every state; and a ring on each says nothing.
        shown = replace(
            keep_transitions(automaton, busy),
            role="plant",
            marked=automaton.marked & (not automaton.marked.all()),
        )
        drawing = readable_drawing(shown, [Event(name, name in own) for name in automaton.alphabet])
        figures.append(_figure(key, automaton, drawing))
    return figures


def _captioned(drawing: Drawing, place: int, sets: StateSets) -> Drawing:
    """A state that is secret, or avoided, only together with another component's gets a question mark."""

    def captions(word: str, conditions: Sequence[Condition]) -> dict[int, str]:
        own = sorted((each for each in conditions if place in each), key=len, reverse=True)
        return {state: word + "?" * (len(each) > 1) for each in own for state in each[place]}

    secret, avoided = captions("secret", sets.secret), captions("avoid", sets.avoided)
    marked = {state for each in sets.marked for state in each.get(place, range(len(drawing.states)))}
    states = (
        replace(
            state,
            caption=", ".join(each[at] for each in (secret, avoided) if at in each),
            fill=_SECRET_FILL if at in secret else None,
            forbidden=avoided.get(at) == "avoid",
            marked=at in marked,
        )
        for at, state in enumerate(drawing.states)
    )
    return replace(drawing, states=tuple(states))


def _kept(loop: ClosedLoop, places: Places) -> list[tuple[set[int], set[tuple[int, str, int]]]]:
    """For each component, the states and transitions that stay possible."""
    local = {state: places.local_states(state) for state in distinct(loop.plant_states).tolist()}
    moves = [
        (local[source], loop.plant.alphabet[label], local[target]) for source, label, target in loop.kept
    ]
    return [
        (
            {states[place] for states in local.values()},
            {(source[place], event, target[place]) for source, event, target in moves},
        )
        for place in range(len(places.components) or 1)
    ]


def _faded(
    drawing: Drawing, states: Collection[int], transitions: Collection[tuple[int, str, int]]
) -> Drawing:
    """What the solution makes impossible is drawn pale."""
    arrows = []
    for arrow in drawing.arrows:
        lost = (
            each.name for each in arrow.events if (arrow.source, each.name, arrow.target) not in transitions
        )
        arrows.append(replace(arrow, faded_events=frozenset(lost)))
    return replace(
        drawing,
        states=tuple(replace(each, faded=at not in states) for at, each in enumerate(drawing.states)),
        arrows=tuple(arrows),
    )


def _figure(key: str, automaton: Automaton, drawing: Drawing | None) -> Figure:
    if drawing is None:
        return Figure(key, automaton)
    svg = element(drawing)
    faded = any(state.faded for state in drawing.states) or any(
        arrow.faded_events for arrow in drawing.arrows
    )
    return Figure(key, automaton, svg, int(etree.fromstring(svg).attrib["width"]), faded)
