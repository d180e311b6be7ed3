"""The same press, as IDES and as Nadzoru 2 save it."""

import re
from importlib import import_module

import pytest

from bridge.automata import Event
from bridge.common.errors import InputError
from bridge.common.files.formats import FORMATS
from exporters import write_model
from importers import read_model
from importers.detect import format_of
from tests.paths import CORPUS, DATA, needs_corpus

IDES, NADZORU = ((DATA / "formats" / name).read_text(encoding="utf-8") for name in ("press.xmd", "press.xml"))
both_tools = pytest.mark.parametrize(("text", "title"), [(IDES, "IDES"), (NADZORU, "Nadzoru 2")], ids="IN")


@pytest.fixture
def reading(tmp_path):
    def read(text, name="press.xml", encoding="utf-8", newline="\n"):
        (tmp_path / name).write_text(text, encoding=encoding, newline=newline)
        return read_model(tmp_path / name)

    return read


def assert_is_the_press(model):
    (press,) = model.automata
    assert model.events == (Event("démarrer"), Event("done", False), Event("jam", False, False))
    assert (press.name, press.states[press.initial], press.names_of(press.marked)) == (
        "press",
        "prêt",
        ["prêt"],
    )
    busy = "hot & busy"
    assert list(press.transitions()) == [
        ("prêt", "démarrer", busy),
        (busy, "done", "prêt"),
        (busy, "jam", "4"),
    ]


@both_tools
@pytest.mark.parametrize("name", ["press.xml", "press.xmd", "press"])
def test_the_content_tells_the_tool(reading, text, title, name):
    model = reading(text, name)
    assert_is_the_press(model)
    assert (format_of(model.files[0]).title, model.notes) == (title, ())


@both_tools
@pytest.mark.parametrize(
    ("encoding", "declared", "newline"),
    [("utf-8-sig", "UTF-8", "\r\n"), ("utf-16", "UTF-8", "\r\n"), ("cp1252", "windows-1252", "\r")],
)
def test_other_encodings_and_line_endings(reading, text, title, encoding, declared, newline):
    assert_is_the_press(reading(text.replace("UTF-8", declared), encoding=encoding, newline=newline))


def test_nadzoru_on_windows_declares_utf_8_and_writes_another_encoding(reading):
    model = reading(NADZORU, encoding="cp1252")
    assert_is_the_press(model)
    assert "windows-1252 was guessed" in model.notes[0]


def test_version_2_0_of_ides(reading):
    data = re.search("<data>(.*)</data>", IDES, re.S)[1].replace("<name />", "<graphic><circle/></graphic>")
    assert_is_the_press(reading(f"<automaton>{data}</automaton>"))


def test_an_ides_edge_without_an_event_is_a_silent_move(reading):
    model = reading(IDES.replace(' event="9"', ""))
    assert model.events[-1] == Event("epsilon_press", controllable=False, observable=False)
    assert ("hot & busy", "epsilon_press", "4") in model.automata[0].transitions()
    assert "line 40 of press.xml has no event" in model.notes[0]


def test_an_event_without_a_name_gets_one(reading):
    model = reading(NADZORU.replace('"jam"', '""'))
    assert (model.events[-1].name, len(model.notes)) == ("unnamed", 1)


def test_nadzoru_keeps_the_last_initial_state(reading):
    model = reading(NADZORU.replace('initial ="False"', 'initial ="True"'))
    assert (model.automata[0].initial_states, len(model.notes)) == ((2,), 1)


@pytest.mark.parametrize(
    ("text", "old", "new", "place", "cause"),
    [
        (IDES, 'target="4"', 'target="5"', 40, "target is '5', but no state has that id"),
        (IDES, 'event="9"', 'event="8"', 40, "no event has that id"),
        (IDES, '<state id="4"', '<state id="2"', 15, "two states have the id '2'"),
        (IDES, "<marked />", "<markd />", 7, "<markd> is no property of this state"),
        (IDES, '"FSA"', '"TemplateDesign"', 2, "IDES file holds a 'TemplateDesign' model"),
        (IDES, '"2.1" type', '"3" type', 2, "has the version '3'"),
        (IDES, "data>", "dada>", 2, "0 <data> elements"),
        (IDES, ">jam<", ">done<", 32, "'done' is both observable and unobservable"),
        (IDES, "</model>", "", 52, "not well-formed"),
        (NADZORU, 'marked="True"', 'marked="yes"', 4, "marked must be True or False"),
        (NADZORU, ' event="9"', "", 12, "has no event attribute"),
        (NADZORU, "&amp;", "&", 5, "not well-formed"),
        (NADZORU, "<transition", "<edge", 10, "<edge> does not belong in <data>"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_file_is_refused_with_its_real_cause(reading, text, old, new, place, cause):
    with pytest.raises(InputError, match=cause) as raised:
        reading(text.replace(old, new))
    assert raised.value.place == f"line {place}"


def test_they_are_not_written(reading, tmp_path):
    for name, format in (("out.xmd", None), ("out.xml", "nadzoru")):
        with pytest.raises(InputError, match="only read"):
            write_model(reading(IDES), tmp_path / name, format)


@pytest.mark.parametrize("format", FORMATS, ids=lambda each: each.name)
def test_each_declared_format_has_its_reader_and_its_writer(format):
    assert format.sign is None or callable(import_module(f"importers.{format.module}").read)
    assert format.writer is None or hasattr(import_module(f"exporters.{format.module}"), format.writer)


@needs_corpus
@pytest.mark.parametrize(
    ("pattern", "sizes"),
    [("ides/*Plant*", (3, 4)), ("ides/*E3*", (2, 3)), ("nadzoru/*-S.*", (2, 4)), ("nadzoru/*-K.*", (4, 12))],
)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_real_files(reading, pattern, sizes, encoding, newline):
    (path,) = CORPUS.glob(pattern)
    (automaton,) = reading(path.read_text(encoding="utf-8"), path.name, encoding, newline).automata
    assert (automaton.size, automaton.transition_count) == sizes
