from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import exporters.supremica_xml
import exporters.wmod
import importers.supremica_xml
import importers.wmod
from bridge.automata import Automaton, Event, Model
from bridge.common.errors import InputError
from exporters.layout import MAX_STATES, layout

both_formats = pytest.mark.parametrize(
    ("writer", "reader"),
    [(exporters.wmod, importers.wmod), (exporters.supremica_xml, importers.supremica_xml)],
    ids=["wmod", "xml"],
)
EVENTS = (Event("a"), Event("b <&>", False), Event('"c"\n', True, False))
ALPHABET = [event.name for event in EVENTS]


@st.composite
def automata(draw):
    size = draw(st.integers(0, 7))
    states = st.integers(0, max(size - 1, 0))
    subset = st.lists(states, max_size=size)
    triples = draw(st.lists(st.tuples(states, st.integers(0, 2), states), max_size=3 * size))
    return Automaton.from_numbers(
        "A&B",
        ALPHABET,
        [f"é<{state}>\t" for state in range(size)],
        *np.array(triples).reshape(-1, 3).T,
        initial=draw(subset),
        marked=draw(subset),
        forbidden=draw(subset),
        role=draw(st.sampled_from(["plant", "requirement", "supervisor"])),
    )


def facts(one):
    flags = (one.initial_states, one.marked.tolist(), one.forbidden.tolist())
    return one.name, one.role, set(one.alphabet), list(one.states), set(one.transitions()), flags


def ring(size):
    states = np.arange(size)
    return Automaton.from_numbers("ring", ALPHABET, size, states, states % 3, (states + 1) % size)


@both_formats
@given(automaton=automata())
def test_what_is_written_is_read_back(tmp_path, writer, reader, automaton):
    writer.write(Model(EVENTS, (automaton,), "m'\""), tmp_path / "file")
    back = reader.read(tmp_path / "file")
    assert (back.name, back.events, back.notes) == ("m'\"", EVENTS, ())
    assert facts(back.automata[0]) == facts(automaton)


@both_formats
def test_an_automaton_written_in_several_pieces_is_whole(tmp_path, writer, reader):
    automaton = ring(writer.ROWS_AT_ONCE + 5)
    writer.write(Model(EVENTS, (automaton,)), tmp_path / "file")
    assert facts(reader.read(tmp_path / "file").automata[0]) == facts(automaton)


@pytest.mark.parametrize("writer", [exporters.wmod, exporters.supremica_xml])
def test_a_name_that_xml_cannot_hold_is_refused(tmp_path, writer):
    with pytest.raises(InputError, match="cannot hold"):
        writer.write(Model((), (Automaton.from_names("A", [], "\x01"),)), tmp_path / "file")


@given(automaton=automata())
def test_a_module_has_no_empty_list_and_declares_what_it_uses(tmp_path, automaton):
    exporters.wmod.write(Model(EVENTS, (automaton,)), tmp_path / "file")
    root = etree.parse(tmp_path / "file").getroot()
    assert root.tag == "{http://waters.sourceforge.net/xsd/module}Module"
    assert all(len(element) for element in root.iter() if element.tag.endswith(("List", "Block")))
    declared = {element.get("Name") for element in root.iter("{*}EventDecl")}
    assert {element.get("Name") for element in root.iter("{*}SimpleIdentifier")} <= declared
    assert len(list(root.iter("{*}PointGeometry"))) == automaton.size


@given(automaton=automata().filter(lambda automaton: automaton.size))
def test_a_layout_keeps_states_and_edges_apart(automaton):
    drawing = layout(automaton)
    assert all(abs(one - other) > 90 for one, other in combinations(drawing.states, 2))
    for (source, target), route in drawing.edges.items():
        start, end = drawing.states[source], drawing.states[target]
        middle = (start + end) / 2 if route.through is None else route.through
        assert min((middle + route.label).real, (middle + route.label).imag, start.real, start.imag) > 0
        if source != target and (target, source) in drawing.edges:
            assert abs(route.through - drawing.edges[target, source].through) > 40
        others = [place for place in drawing.states if place not in (start, end)]
        for share in np.linspace(0, 1, 30):
            point = start + share * (end - start) + 4 * share * (1 - share) * (middle - (start + end) / 2)
            assert all(abs(point - place) > 12 for place in others)


def test_the_events_of_crossing_edges_do_not_cover_each_other():
    crossing = [("p", "first", "s"), ("q", "other", "r")]
    others = [("p", "a", "r"), ("q", "a", "s")]
    automaton = Automaton.from_names("X", crossing + others, ["p", "q"], states="pqrs")
    drawing = layout(automaton)
    assert drawing.states[0] + drawing.states[3] == drawing.states[1] + drawing.states[2]
    apart = drawing.edges[0, 3].label - drawing.edges[1, 2].label
    assert abs(apart.real) >= 30 or abs(apart.imag) >= 12


def test_only_small_automata_get_a_layout():
    assert len(layout(ring(MAX_STATES)).states) == MAX_STATES
    assert layout(ring(MAX_STATES + 1)) is None
