"""The tables beside a file: when they are written, and how far they are trusted."""

import hashlib
import json
import shutil
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.automata import Automaton, Event, Model
from bridge.common.errors import InputError
from bridge.common.files.tables import table_checksum
from exporters import tct_des, write_model
from exporters.tct_labels import folder_labels
from importers import read_model
from importers import tct_des as bare_reader
from tests.formats.samples import LAB_FILES, everything, lab_model, machine, saved, single, write


def names_in(folder):
    return sorted(file.name for file in folder.iterdir())


def loop(*events):
    return single([("s", event.name, "s") for event in events], "s", ["s"], events)


def save_as_tct_would(path, triples):
    automaton = Automaton.from_names("X", triples, "0")
    tct_des.write_labelled(automaton, {event: int(event) for event in automaton.alphabet}, path)


@pytest.mark.parametrize("format", ["des", "pitct", "ads", "cfg", "fsm", "gen", "json"])
def test_a_file_that_says_everything_has_no_table(format, tmp_path):
    (path,) = write(lab_model(), tmp_path, format)
    assert names_in(tmp_path) == [path.name]


def test_a_table_that_is_no_longer_needed_goes(tmp_path):
    write(machine(), tmp_path, "fsm")
    assert names_in(tmp_path) == ["M.fsm", "M.fsm.names.json"]
    write(lab_model(), tmp_path, "fsm")
    assert names_in(tmp_path) == ["M.fsm"]


def test_the_model_lists_the_tables_that_were_read(tmp_path):
    written = write_model(machine(), tmp_path / "M.DES")
    assert [file.name for file in written.files] == ["M.DES", "M.DES.names.json", "tct-labels.json"]
    assert read_model(tmp_path / "M.DES").files == written.files[:2]


def test_a_file_without_its_tables_reads_by_number(tmp_path):
    (path,) = write(machine(), tmp_path / "ours", "des")
    model = read_model(shutil.copy(path, tmp_path))
    assert set(model.automata[0].transitions()) == {
        ("0", "1", "1"),
        ("1", "0", "0"),
        ("1", "2", "2"),
        ("3", "3", "3"),
    }
    assert model.controllable == {"1", "3"}


@pytest.mark.parametrize("name", ["SUP.DES", "M.DES"])
def test_what_tct_saves_in_the_folder_gets_event_names_but_no_state_names(name, tmp_path):
    write(machine(), tmp_path, "des")
    save_as_tct_would(tmp_path / name, [("0", "1", "1"), ("1", "2", "2"), ("2", "0", "0")])
    model = read_model(tmp_path / name)
    transitions = {("0", "start", "1"), ("1", "break down", "2"), ("2", "done", "0")}
    assert set(model.automata[0].transitions()) == transitions
    assert model.observable == {"start", "done"}
    assert any("has changed since" in note for note in model.notes) == (name == "M.DES")


def test_an_edited_file_keeps_its_own_flags(tmp_path):
    (path,) = write(machine(), tmp_path, "gen")
    path.write_text(path.read_text(encoding="utf-8").replace("+o+", "+C+"), encoding="utf-8")
    model = read_model(path)
    assert Event("break down", True, True) in model.events
    assert "kaputt_e" in model.automata[0].states


def test_a_label_that_the_table_lacks_is_reported(tmp_path):
    write(machine(), tmp_path, "des")
    save_as_tct_would(tmp_path / "SPEC.DES", [("0", "1", "0"), ("0", "77", "0")])
    model = read_model(tmp_path / "SPEC.DES")
    assert model.automata[0].alphabet == ("start", "77")
    assert "no name for label 77" in model.notes[0]


def test_files_of_one_folder_agree_on_labels(tmp_path):
    write(loop(Event("a"), Event("b")), tmp_path, "des", "ONE")
    (second,) = write(loop(Event("c"), Event("b"), Event("u", False)), tmp_path, "des", "TWO")
    assert folder_labels(tmp_path) == {"a": 1, "b": 3, "c": 5, "u": 0}
    assert bare_reader.read(second).automata[0].alphabet == ("0", "3", "5")


def test_an_event_that_changes_its_controllability_gets_a_new_label(tmp_path):
    models = [loop(Event("a")), loop(Event("a", False))]
    paths = [write(model, tmp_path, "des", stem)[0] for model, stem in zip(models, "AB", strict=True)]
    assert [bare_reader.read(path).automata[0].alphabet for path in paths] == [("1",), ("0",)]
    assert [read_model(path).events for path in paths] == [model.events for model in models]


@pytest.mark.parametrize(("name", "sample"), [("LAB.ADS", "M.ADS"), ("LAB.TXT", "M.PDS")])
def test_a_labs_own_files_are_not_renamed_by_our_table(name, sample, tmp_path):
    theirs = saved(tmp_path, name, LAB_FILES[sample].replace("11", "999"))
    before = everything(read_model(theirs))
    written = write_model(machine(), tmp_path / "M.DES")
    assert folder_labels(tmp_path)["start"] == 999
    assert any("labels of their own" in note for note in written.notes)
    assert everything(read_model(theirs)) == before


def test_a_labs_labels_are_kept(tmp_path):
    model = read_model(saved(tmp_path, "LAB.ADS", LAB_FILES["M.ADS"]))
    (path,) = write(model, tmp_path, "des")
    assert bare_reader.read(path).automata[0].alphabet == ("10", "11", "12")


def test_a_labs_labels_survive_a_folder_that_uses_them_for_other_events(tmp_path):
    (ours,) = write(loop(Event("a")), tmp_path, "des", "OURS")
    written = write_model(loop(Event("1")), tmp_path / "LAB.DES")
    assert bare_reader.read(written.files[0]).automata[0].alphabet == ("1",)
    assert "gives these labels to other events: 1. They are kept" in written.notes[0]
    assert [read_model(path).events for path in (ours, written.files[0])] == [(Event("a"),), (Event("1"),)]


def test_a_label_that_another_file_of_the_folder_uses_is_not_reused(tmp_path):
    write(loop(Event("a")), tmp_path, "des", "OURS")
    written = write_model(loop(Event("1"), Event("b")), tmp_path / "LAB.DES")
    assert bare_reader.read(written.files[0]).automata[0].alphabet == ("3", "5")
    assert "They are changed" in written.notes[0]
    (tmp_path / "OURS.DES").unlink()
    write_model(loop(Event("1")), tmp_path / "LAB.DES")
    assert bare_reader.read(written.files[0]).automata[0].alphabet == ("1",)


def test_what_the_tool_will_not_see_is_reported(tmp_path):
    automaton = Automaton.from_names("M", [("p", "a", "q")], ["p", "q"], alphabet="ab", forbidden="q")
    model = Model((Event("a", observable=False), Event("b"), Event("c")), (automaton,))
    notes = "\n".join(write_model(model, tmp_path / "M.ADS").notes)
    for loss in ("unobservable ('a')", "Sync", "automaton ('c')", "forbidden ('q')", "states ('q')"):
        assert loss in notes
    assert write_model(model, tmp_path / "M.json").notes == ()


def test_several_automata_get_distinct_names_that_tct_takes(tmp_path):
    (first,) = machine().automata
    titles = ("a very long name of a machine", "A very long name of a machine!", "con", "../x")
    model = replace(machine(), automata=tuple(replace(first, name=title) for title in titles))
    files = write_model(model, tmp_path, "des").files[:4]
    assert [file.stem for file in files] == ["A_VERY_LONG_NAME_OF_", "A_VERY_LONG_NAME_O_2", "CON_2", "___X"]


@pytest.mark.parametrize("table", ["M.DES.names.json", "tct-labels.json"])
def test_a_table_of_a_later_version_is_refused(table, tmp_path):
    (path,) = write(machine(), tmp_path, "des")
    save_as_tct_would(path, [("0", "1", "0")])
    saved(tmp_path, table, json.dumps({**json.loads((tmp_path / table).read_bytes()), "format": 3}))
    with pytest.raises(InputError, match=r"reads format 1( or 2)?, not 3"):
        read_model(path)


@given(st.lists(st.sampled_from(["<?xml?>", "a", "é", "\n", "\n\t", "\t", " ", "\r", "\xa0", "\x1f"])))
def test_a_checksum_is_that_of_the_stripped_lines(pieces):
    text = "".join(pieces)
    lines = [line.strip() for line in text.removeprefix("<?xml?>").replace("\r", "\n").split("\n")]
    assert table_checksum(text) == hashlib.sha256("\n".join(filter(None, lines)).encode()).hexdigest()
