import shutil
import subprocess
from itertools import combinations

import pygraphviz
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from bridge.automata import Automaton, Event, Model
from exporters import write_model
from exporters.drawing import MAX_ARROWS, MAX_STATES, clipped, drawing_of, label_size
from exporters.placement import place
from exporters.svg import picture

SVG = {"s": "http://www.w3.org/2000/svg"}
AWKWARD = ['a"b', "back\\", "\\N", "<b>&amp;", "50%_#1$", "{x}^~|", "[y]--", "é αΩλ", "node", "a, b", "q0"]

DOOR = Automaton.from_names(
    "door",
    [
        ("shut", "open", "ajar"),
        ("shut", "force", "ajar"),
        ("ajar", "close", "shut"),
        ("ajar", "jam", "stuck"),
    ],
    "shut",
    ["shut"],
    forbidden=["stuck"],
)
DOOR_EVENTS = (Event("open"), Event("force", False), Event("close"), Event("jam", False, False))


def model_of(*automata):
    names = dict.fromkeys(event for automaton in automata for event in automaton.alphabet)
    return Model(tuple(map(Event, names)), automata)


def ring(names):
    transitions = [(name, name, after) for name, after in zip(names, [*names[1:], names[0]], strict=True)]
    return Automaton.from_names(names[0], transitions, names[0], names[:1])


def chain(size):
    return Automaton.from_numbers("chain", ["a"], size, range(size - 1), [0] * (size - 1), range(1, size))


def many_commands():
    return Automaton.from_names("S", [("0", f"cmd{number}", "0") for number in range(1023)], "0")


def texts(svg, kind):
    groups = etree.fromstring(svg).xpath(f"//s:g[@class='{kind}']", namespaces=SVG)
    return [" ".join("".join(text.itertext()) for text in each.findall(".//s:text", SVG)) for each in groups]


def as_graphviz_draws(path):
    """The text that Graphviz itself puts on the states and on the arrows."""
    svg = pygraphviz.AGraph(string=path.read_text("utf-8")).draw(format="svg", prog="dot")
    return tuple(sorted(filter(None, texts(svg, kind))) for kind in ("node", "edge"))


def test_svg_merges_parallel_transitions_and_shows_every_flag(tmp_path):
    assert write_model(Model(DOOR_EVENTS, (DOOR,)), tmp_path / "door.svg").notes == ()
    svg = (tmp_path / "door.svg").read_bytes()
    assert texts(svg, "state") == ["shut", "ajar", "stuck"]
    assert texts(svg, "arrow") == ["open, force", "close", "jam"]

    def found(path):
        return etree.fromstring(svg).xpath(path, namespaces=SVG)

    assert found("//s:tspan[@font-style='italic']/text()") == ["force", "jam"]
    assert found("//s:g[s:path/@stroke-dasharray]/s:title/text()") == ["jam"]
    assert found("//s:g[s:rect/@class='ring']/s:title/text()") == ["shut"]
    assert found("//s:g[@class='state'][s:polygon]/s:title/text()") == ["shut"]
    assert found("//s:g[@class='state'][@fill='#b42318']/s:title/text()") == ["stuck"]


def test_graphviz_reads_our_dot(tmp_path):
    write_model(Model(DOOR_EVENTS, (DOOR,)), tmp_path / "door.dot")
    assert as_graphviz_draws(tmp_path / "door.dot") == (
        ["ajar", "shut", "stuck"],
        ["close", "jam", "open, force"],
    )


def test_automata_with_the_same_state_names_stay_apart_in_dot(tmp_path):
    write_model(model_of(chain(2), ring(["0", "1"]), Automaton.empty("none")), tmp_path / "m.dot")
    assert as_graphviz_draws(tmp_path / "m.dot")[0] == ["0", "0", "1", "1", "no states"]


def test_names_stay_text(tmp_path):
    automaton = ring(AWKWARD)
    assert texts(picture(automaton), "state") == texts(picture(automaton), "arrow") == AWKWARD
    write_model(model_of(automaton), tmp_path / "m.dot")
    assert as_graphviz_draws(tmp_path / "m.dot") == (sorted(AWKWARD), sorted(AWKWARD))


@settings(max_examples=30)
@given(st.lists(st.text(min_size=1, max_size=50), min_size=1, max_size=4, unique=True))
def test_any_name_gives_well_formed_svg(names):
    assert texts(picture(ring(names)), "state") == [clipped(name) for name in names]


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 7), st.sampled_from("abc"), st.integers(0, 7)), max_size=20))
def test_arrows_join_their_states_and_no_label_covers_anything(transitions):
    names = [f"state{'x' * number}" if number % 2 else str(number) for number in range(8)]
    triples = [(names[source], event * 9, names[target]) for source, event, target in transitions]
    drawing = drawing_of(Automaton.from_names("A", triples, names[2:4], names[:3], states=names))
    placed = place(drawing)
    assert {(each.source, each.target) for each in drawing.arrows} == {each[::2] for each in transitions}
    for arrow, curve in zip(drawing.arrows, placed.arrows, strict=True):
        for state, end in ((arrow.source, curve.points[0]), (arrow.target, curve.tip)):
            (width, height), offset = drawing.states[state].size, end - placed.states[state]
            assert abs(offset.real) < width / 2 + 4 and abs(offset.imag) < height / 2 + 4
    boxes = [
        (centre, complex(*state.size)) for centre, state in zip(placed.states, drawing.states, strict=True)
    ]
    for arrow, curve in zip(drawing.arrows, placed.arrows, strict=True):
        boxes.append((curve.label, complex(*label_size(arrow.lines))))
    for centre, size in boxes:
        assert size.real / 2 <= centre.real <= placed.width - size.real / 2
        assert size.imag / 2 <= centre.imag <= placed.height - size.imag / 2
    for (one, size), (other, other_size) in combinations(boxes, 2):
        apart, room = one - other, (size + other_size) / 2
        assert abs(apart.real) >= room.real or abs(apart.imag) >= room.imag


@pytest.mark.parametrize("suffix", ["svg", "dot", "tex"])
def test_a_thousand_commands_are_shortened_with_a_warning(tmp_path, suffix):
    written = write_model(model_of(many_commands()), tmp_path / f"m.{suffix}")
    assert "and 1,013 more" in written.files[0].read_text("utf-8")
    assert written.notes == ("automaton 'S': labels of more than 30 events are shortened",)


def test_dot_loses_no_event_and_no_state(tmp_path):
    write_model(model_of(many_commands(), chain(500)), tmp_path / "m.dot")
    graph = pygraphviz.AGraph(string=(tmp_path / "m.dot").read_text("utf-8"))
    assert graph.get_edge("a0_q0", "a0_q0").attr["tooltip"].split("\\n") == list(many_commands().alphabet)
    assert graph.has_edge("a1_q498", "a1_q499")


def test_what_a_supervisor_always_allows_is_listed_once():
    loops = [(state, "tick", state) for state in "01"]
    transitions = [*loops, ("0", "go", "1"), ("1", "go", "1")]
    supervisor = picture(Automaton.from_names("S", transitions, "0", role="supervisor"))
    assert texts(supervisor, "arrow") == ["go", "go"]
    assert "self-looped at every state:" in supervisor and ">tick<" in supervisor
    assert sorted(texts(picture(Automaton.from_names("G", transitions, "0")), "arrow")) == [
        "go",
        "tick",
        "tick, go",
    ]


@pytest.mark.parametrize("suffix", ["svg", "tex"])
def test_a_summary_stands_in_for_a_large_automaton(tmp_path, suffix):
    written = write_model(model_of(chain(2000), DOOR), tmp_path / f"m.{suffix}")
    text = written.files[0].read_text("utf-8")
    assert "states: 2,000" in text and "transitions: 1,999" in text and "ajar" in text
    assert len(written.notes) == 1 and "a summary stands in" in written.notes[0]


def test_there_is_a_picture_up_to_the_limits_only():
    pairs = [(str(source), "a", str(target)) for source in range(13) for target in range(13)]
    assert len(pairs) > MAX_ARROWS
    assert len(texts(picture(chain(MAX_STATES)), "state")) == MAX_STATES
    assert picture(chain(MAX_STATES + 1)) is None
    assert picture(Automaton.from_names("dense", pairs, "0")) is None
    assert picture(Automaton.empty("none")) is None


def test_jupyter_gets_the_picture():
    assert texts(DOOR._repr_svg_(), "state") == ["shut", "ajar", "stuck"]
    assert chain(MAX_STATES + 1)._repr_svg_() is None


def test_only_a_tex_file_is_a_whole_document(tmp_path):
    for name in ("m.tex", "m.tikz"):
        write_model(Model(DOOR_EVENTS, (DOOR,)), tmp_path / name)
    whole, bare = ((tmp_path / name).read_text("utf-8") for name in ("m.tex", "m.tikz"))
    assert whole.startswith("\\documentclass") and "\\documentclass" not in bare
    assert "{open, \\textit{force}}" in bare and bare.split("\n", 1)[1] in whole


def test_tikz_warns_of_letters_that_pdflatex_lacks(tmp_path):
    assert write_model(model_of(ring(AWKWARD)), tmp_path / "m.tex").notes == ()
    assert "pdfLaTeX may lack 門" in write_model(model_of(ring(["門"])), tmp_path / "m.tex").notes[0]


def has_latex():
    tools = shutil.which("pdflatex") and shutil.which("kpsewhich")
    return tools and not subprocess.run(["kpsewhich", "standalone.cls"], capture_output=True).returncode


@pytest.mark.skipif(not has_latex(), reason="needs pdflatex with the standalone class")
def test_pdflatex_compiles_our_tikz(tmp_path):
    greek = ring(["αβγδεζηθικλμνξπρστυφχψω", "ΓΔΘΛΞΠΣΦΨΩ", "\\input{x}\n%", "[" + "x" * 30])
    wide = ring([f"{number:_>40}" for number in range(MAX_STATES)])
    automata = (ring(AWKWARD), greek, wide, many_commands(), chain(500), Automaton.empty("none"))
    write_model(model_of(*automata), tmp_path / "m.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "m.tex"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="latin-1", timeout=120)
    assert finished.returncode == 0, finished.stdout
    assert f"({len(automata)} pages" in finished.stdout
