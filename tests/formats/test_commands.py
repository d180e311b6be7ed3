"""`convert`, `info` and `compare`."""

from dataclasses import replace

import pytest

from bridge.automata import Automaton, Event, Model, product
from exporters import write_model
from importers import read_model
from tests.formats.samples import LAB_FILES, everything, machine, saved
from tests.paths import CAMPUS

LEFT = Automaton.from_names("left", [("0", "a", "1"), ("1", "b", "0")], "0", "0")
RIGHT = Automaton.from_names("right", [("0", "b", "1"), ("1", "c", "0")], "0", "0", role="requirement")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def file_of(name, *automata):
    write_model(Model(tuple(map(Event, "abc")), automata), name)
    return name


def test_convert_splits_and_joins_again(desbridge, tmp_path):
    source = file_of("both.json", LEFT, RIGHT)
    assert desbridge("convert", source, "M.ADS", "--json").json["files"][:2] == ["M_LEFT.ADS", "M_RIGHT.ADS"]
    assert desbridge("convert", source, "tct/", "--to", "pitct").code == 0
    assert b"libtct" in (tmp_path / "tct" / "LEFT.DES").read_bytes()
    assert desbridge("convert", *sorted((tmp_path / "tct").iterdir()), "back.json").code == 0
    assert everything(read_model("back.json")) == everything(read_model(source))


def test_convert_takes_its_target_as_the_other_commands_do(desbridge, tmp_path):
    source = file_of("both.json", LEFT, RIGHT)
    (tmp_path / "reserved.xml").touch()
    assert desbridge("convert", source, "-o", "reserved.xml").code == 0
    assert len(read_model("reserved.xml").automata) == 2
    assert desbridge("convert", source, "lab", "--to", "ads").code == 0
    finished = desbridge("info", *sorted((tmp_path / "lab").iterdir()), "--json")
    assert [each["name"] for each in finished.json["automata"]] == ["left", "right"]
    assert finished.json["file_format"] == "TCT ADS"


def test_compare_is_silent_on_events_that_the_picked_automata_lack(desbridge):
    write_model(Model(tuple(map(Event, "abcz")), (LEFT, RIGHT)), "both.json")
    write_model(Model(tuple(map(Event, "ab")), (LEFT,)), "left.json")
    finished = desbridge("compare", "left.json", "both.json", "--use", "left")
    assert (finished.code, finished.err) == (0, "")


def test_convert_picks_automata(desbridge):
    source = file_of("both.json", LEFT, RIGHT)
    assert desbridge("convert", source, "one.fsm", "--use", "right").code == 0
    assert everything(read_model("one.fsm")) == everything(Model((Event("b"), Event("c")), (RIGHT,)))
    finished = desbridge("convert", source, "two.fsm", "--use", "middle")
    assert finished.code == 2 and "it has 'left', 'right'" in finished.err


def test_convert_replaces_a_file_only_when_told_to(desbridge, tmp_path):
    source, mine = file_of("left.json", LEFT), saved(tmp_path, "M.ADS", LAB_FILES["M.ADS"])
    finished = desbridge("convert", source, mine)
    assert finished.code == 2 and "--force" in finished.err
    assert mine.read_bytes() == LAB_FILES["M.ADS"].encode()
    assert len(list(tmp_path.iterdir())) == 2
    assert desbridge("convert", source, mine, "--force").code == 0
    assert desbridge("convert", source, mine).code == 0, "the same content again destroys nothing"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["left.json", "out.doc"], "its suffix is none of"),
        (["left.json", "out.DAT"], "only read"),
        (["left.json", "out", "--to", "word"], "no format is named 'word'"),
        (["left.json", "."], "name a format"),
        (["missing.json", "out.gen"], "missing.json: No such file"),
        ([".", "out.gen"], "a folder"),
        (["left.json"], "name the file to write too"),
        (["left.json", "out/"], "name a format with --to"),
    ],
)
def test_convert_explains_a_bad_request(desbridge, tmp_path, arguments, complaint):
    file_of("left.json", LEFT)
    finished = desbridge("convert", *arguments, "--json")
    assert finished.code == 2 and complaint in finished.json["error"]
    assert [file.name for file in tmp_path.iterdir()] == ["left.json"]


def test_convert_reports_what_the_target_cannot_hold(desbridge):
    write_model(machine(), "m.json")
    finished = desbridge("convert", "m.json", "M.DES", "--json")
    assert "unobservable" in finished.err and "unobservable" in finished.json["warnings"][0]


def test_info(desbridge):
    choice = Automaton.from_names("[red]\x1b", [("0", "a", "0"), ("0", "a", "1")], "0")
    source = file_of("m.json", RIGHT, choice)
    found = desbridge("info", source, "--json").json["automata"][0]
    assert found.items() >= {"name": "right", "role": "requirement", "states": 2, "transitions": 2}.items()
    assert found["marked"] == 1
    out = desbridge("info", source).out
    assert "'[red]\\x1b' is nondeterministic" in out and "\x1b" not in out and "controllable: a, b, c" in out


def test_a_problem_stands_for_its_plant(desbridge):
    assert desbridge("convert", CAMPUS, "plant.gen").code == 0
    assert desbridge("compare", CAMPUS, "plant.gen").code == 0


def test_compare_gives_a_shortest_word_for_each_language(desbridge):
    longer = Automaton.from_names("x", [("0", "a", "1"), ("1", "b", "2"), ("2", "c", "2")], "0", "012")
    files = file_of("a.json", LEFT), file_of("b.gen", longer)
    finished = desbridge("compare", *files, "--json")
    assert (finished.code, finished.json["equal"], finished.json["word"]) == (1, False, ["a"])
    assert finished.json["differences"] == [
        {"word": ["a"], "language": "marked", "only_in": "b.gen"},
        {"word": ["a", "b", "a"], "language": "closed", "only_in": "a.json"},
    ]
    assert "closed language: only a.json can do the word: a b a" in desbridge("compare", *files).out


def test_compare_takes_nondeterministic_automata(desbridge):
    moves = [("0", "a", "1"), ("0", "a", "2"), ("2", "b", "0")]
    guessing = Automaton.from_names("guess", moves, "0", "0")
    assert desbridge("compare", file_of("a.json", LEFT), file_of("b.fsm", guessing)).code == 0


def test_compare_goes_by_name_where_the_names_match(desbridge):
    # The extra transition is one that the product never takes.
    wider = Automaton.from_names("right", [*RIGHT.transitions(), ("1", "b", "1")], "0", "0")
    once = Automaton.from_names("left", [("0", "b", "1")], "0", "01")
    files = file_of("a.json", once, RIGHT), file_of("b.json", wider, once)
    found = desbridge("compare", *files, "--json").json
    assert (found["compared"], found["automaton"], found["word"]) == ("by name", "right", ["b", "b"])
    assert desbridge("compare", *files, "--product").code == 0
    assert desbridge("compare", *files, "--use", "left").code == 0
    assert desbridge("compare", *files, "--use", "other").code == 2


def test_compare_takes_products_where_the_names_differ(desbridge):
    parts, whole = file_of("a.json", LEFT, RIGHT), file_of("b.json", product([LEFT, RIGHT]))
    finished = desbridge("compare", parts, whole, "--json")
    assert (finished.code, finished.json["compared"]) == (0, "products")
    assert desbridge("compare", parts, file_of("c.json", LEFT), "--use", "left").code == 0
    assert desbridge("compare", parts, whole, "--max-states", "2").code == 3


def test_compare_sees_an_event_that_is_blocked_by_an_alphabet(desbridge):
    blocking = replace(LEFT, alphabet=("a", "b", "c"))
    finished = desbridge(
        "compare", file_of("a.json", LEFT, RIGHT), file_of("b.json", blocking, RIGHT), "--json"
    )
    assert (finished.code, finished.json["word"]) == (1, ["a", "b", "c"])


def test_compare_warns_of_flags_that_differ(desbridge):
    write_model(Model((Event("a", False), Event("b"), Event("c")), (LEFT,)), "b.json")
    finished = desbridge("compare", file_of("a.json", LEFT), "b.json")
    assert finished.code == 0 and "controllability differs for 'a'" in finished.err
