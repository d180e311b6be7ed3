"""Places for the states and edges of a small automaton, so that it opens tidy in an editor.

States stand in columns by their distance from the start, or on a ring when they form one line. An edge
bends just enough to miss its opposite and the states in its way, and its events slide along it to a free
spot. Points are complex numbers, in pixels, with y growing downwards.

Graphviz, which places our other pictures, does not serve here. Every run writes several modules, and `dot`
can take seconds for one automaton, which no time limit can interrupt. And its edges, once cut down to the one
turning point that a module's edge has here, run through states.
"""

import cmath
from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from statistics import fmean

from bridge.automata import Automaton

MAX_STATES = 60
MAX_TRANSITIONS = 400
# From a state to the top left corner of its name.
NAME_OFFSET = 10j

_LETTER, _LINE = 7, 14
_MARGIN = 48
_CLEARANCE = 20
_LOOP_HEIGHT = 32
_BENDS = (0, 24, -24, 44, -44, 68, -68, 96, -96, 128, -128)
_SLIDES = (0.5, 0.38, 0.62, 0.26, 0.74)
_CELL = 10

_Pair = tuple[int, int]


@dataclass(frozen=True)
class Route:
    """`through` is the point that a curved edge turns at; `label` is the offset of the top left corner of
    its events from that point, or from the middle of a straight edge."""

    through: complex | None
    label: complex


@dataclass(frozen=True)
class Layout:
    states: list[complex]
    edges: dict[_Pair, Route]


def layout(automaton: Automaton) -> Layout | None:
    """None for an automaton that is too large for any drawing to be read."""
    if not 0 < automaton.size <= MAX_STATES or automaton.transition_count > MAX_TRANSITIONS:
        return None
    events: dict[_Pair, list[str]] = defaultdict(list)
    for source, label, target in automaton.numbered_transitions():
        events[source, target].append(automaton.alphabet[label])
    boxes = {
        pair: complex(_LETTER * max(map(len, names)), _LINE * len(names)) for pair, names in events.items()
    }
    widest = max([_LETTER * len(name) for name in automaton.states] + [box.real for box in boxes.values()])
    tallest = max((box.imag for box in boxes.values()), default=0)
    spacing = complex(min(max(128, widest + 64), 360), min(96 + tallest, 360))

    places = _places(_columns(automaton, list(boxes)), spacing)
    taken: set[_Pair] = set()
    for place, name in zip(places, automaton.states, strict=True):
        taken |= _cells(place + NAME_OFFSET, complex(_LETTER * len(name), _LINE))
    routes = {pair: _route(pair, box, places, pair[::-1] in boxes, taken) for pair, box in boxes.items()}
    return _inside_margins(places, routes)


def _columns(automaton: Automaton, pairs: list[_Pair]) -> list[list[int]]:
    """Breadth first, each column ordered by where its states' predecessors stand, to spare crossings."""
    successors: dict[int, list[int]] = defaultdict(list)
    for source, target in pairs:
        successors[source].append(target)
    columns: list[list[int]] = []
    unplaced = set(range(automaton.size))
    column = list(automaton.initial_states)
    while unplaced:
        column = column or [min(unplaced)]
        columns.append(column)
        unplaced.difference_update(column)
        parents: dict[int, list[int]] = defaultdict(list)
        for row, source in enumerate(column):
            for target in successors[source]:
                if target in unplaced:
                    parents[target].append(row)
        column = [state for _, state in sorted((fmean(rows), state) for state, rows in parents.items())]
    return columns


def _places(columns: list[list[int]], spacing: complex) -> list[complex]:
    count = sum(map(len, columns))
    places = [0j] * count
    if count == len(columns) > 3:
        radius = max(spacing.real, spacing.imag) / abs(1 - cmath.rect(1, cmath.tau / count))
        for step, (state,) in enumerate(columns):
            places[state] = -cmath.rect(radius, cmath.tau * step / count)
        return places
    for across, column in enumerate(columns):
        for down, state in enumerate(column):
            places[state] = complex(across * spacing.real, (down - (len(column) - 1) / 2) * spacing.imag)
    return places


def _route(pair: _Pair, box: complex, places: list[complex], has_opposite: bool, taken: set[_Pair]) -> Route:
    """`taken` holds the cells that texts cover so far, and gains those of this edge's events."""
    start, end = places[pair[0]], places[pair[1]]
    if pair[0] == pair[1]:
        top = start - _LOOP_HEIGHT * 1j
        taken |= _cells(top + _beside(box, -1j), box)
        return Route(top, _beside(box, -1j))
    length = abs(end - start)
    along = (end - start) / length
    left = along * -1j
    # Each state that lies between the ends: how much of the bend applies there, and how far left it is.
    obstacles = [
        (4 * share * (1 - share), -offset.imag)
        for offset in ((place - start) / along for place in places)
        if 0.01 < (share := offset.real / length) < 0.99
    ]

    def clearance(bend: int) -> float:
        return min([_CLEARANCE, *(abs(aside - bend * part) for part, aside in obstacles)])

    # Opposite edges both keep to their own left, and so apart.
    bend = max((each for each in _BENDS if each > 0 or not has_opposite), key=clearance)
    middle = (start + end) / 2 + bend * left
    outside = _beside(box, left if bend >= 0 else -left)
    for share in (*_SLIDES, _SLIDES[0]):
        corner = start + share * (end - start) + 4 * share * (1 - share) * bend * left + outside
        if taken.isdisjoint(cells := _cells(corner, box)):
            break
    taken |= cells
    return Route(middle if bend else None, corner - middle)


def _cells(corner: complex, box: complex) -> set[_Pair]:
    """The squares of a coarse grid that a text covers. Of a huge text, only its beginning counts."""
    first = corner / _CELL
    last = first + complex(min(box.real, 360), min(box.imag, 120)) / _CELL
    columns, rows = range(round(first.real), round(last.real)), range(round(first.imag), round(last.imag))
    return set(product(columns, rows))


def _beside(box: complex, direction: complex) -> complex:
    """The top left corner of a box that just clears the origin in the given direction."""
    reach = 4 + (abs(direction.real) * box.real + abs(direction.imag) * box.imag) / 2
    return direction * reach - box / 2


def _inside_margins(places: list[complex], routes: dict[_Pair, Route]) -> Layout:
    points = list(places)
    for (source, target), route in routes.items():
        middle = (places[source] + places[target]) / 2 if route.through is None else route.through
        points += [middle, middle + route.label]
    shift = complex(
        _MARGIN - min(point.real for point in points), _MARGIN - min(point.imag for point in points)
    )
    return Layout(
        [place + shift for place in places],
        {
            pair: Route(None if route.through is None else route.through + shift, route.label)
            for pair, route in routes.items()
        },
    )
