"""PiTCT and libFAUDES load what we write, and we read what they write."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import example, given, settings

from bridge.automata import Automaton, Event, Model, difference
from exporters import write_model
from importers import faudes_gen, read_model
from tests.formats.samples import AWKWARD, content, everything, machine, models, single, write

# PiTCT has global state and can crash, so it gets a process of its own.
PITCT_SESSION = """
import pitct
pitct.init(".", overwrite=True)
pitct.supcon("SUP", "PLANT", "SPEC")
pitct.condat("DATA", "PLANT", "SUP")
pitct.printdat("DATA", "DATA", convert=False)
for name in ("PLANT", "UNMARKED", "EMPTY"):
    pitct.printdes(name + "_LIST", name)
"""


@pytest.fixture(scope="module")
def pitct_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tct")
    moves = [
        ("bad", "stop", "home"),
        ("home", "go", "away"),
        ("away", "back", "home"),
        ("home", "risk", "odd"),
    ]
    automata = (
        Automaton.from_names("plant", [*moves, ("odd", "slip", "bad")], "home", ["home"]),
        Automaton.from_names("spec", [("0", event, "0") for _, event, _ in moves], "0", ["0"]),
        Automaton.from_names("unmarked", [], "0"),
        Automaton.empty("empty"),
    )
    events = (Event("go"), Event("risk"), Event("stop"), Event("back", False), Event("slip", False))
    write_model(Model(events, automata), folder, "pitct")
    subprocess.run([sys.executable, "-c", PITCT_SESSION], cwd=folder, check=True, timeout=120)
    return folder


def test_pitcts_supervisor_comes_back_with_event_names(pitct_folder):
    (supervisor,) = read_model(pitct_folder / "SUP.DES").automata
    assert set(supervisor.transitions()) == {("0", "go", "1"), ("1", "back", "0")}


@pytest.mark.parametrize("name", ["PLANT", "UNMARKED", "EMPTY"])
def test_pitcts_listing_is_the_automaton_that_we_wrote(name, pitct_folder):
    (ours,), (listed,) = (
        read_model(pitct_folder / file).automata for file in (f"{name}.DES", f"{name}_LIST.TXT")
    )
    assert (listed.size, listed.transition_count) == (ours.size, ours.transition_count)
    assert difference(ours, listed) is None


@pytest.mark.parametrize("file", ["DATA.DAT", "DATA.TXT"])
def test_pitcts_control_data(file, pitct_folder):
    assert list(read_model(pitct_folder / file).automata[0].transitions()) == [("0", "risk", "0")]


@pytest.fixture(scope="module")
def faudes():
    return pytest.importorskip("faudes")


@settings(max_examples=40)
@given(model=models(most_automata=1))
@example(model=single([(name, name, name) for name in AWKWARD], "a", AWKWARD, list(map(Event, AWKWARD))))
def test_libfaudes_loads_our_file_and_saves_the_same_in_both_forms(faudes, model):
    with tempfile.TemporaryDirectory() as folder:
        (path,) = write(model, Path(folder), "gen")
        system, ours = faudes.System(str(path)), faudes_gen.read(path)
        (automaton,) = model.automata
        assert (system.Size(), system.TransRelSize()) == (automaton.size, automaton.transition_count)
        for event in ours.events:
            assert Event(event.name, system.Controllable(event.name), system.Observable(event.name)) == event
        for save in (system.Write, system.XWrite):
            save(str(path))
            assert everything(faudes_gen.read(path)) == everything(ours)


def test_libfaudes_writes_a_large_generator_by_index(faudes, tmp_path):
    system = faudes.System()
    system.InsControllableEvent("next")
    states = [system.InsState() for _ in range(150)]
    for state in states:
        system.SetTransition(state, system.EventIndex("next"), state % 150 + 1)
        system.SetMarkedState(state)
    system.SetInitState(7)
    for save in (system.Write, system.XWrite):
        save(str(tmp_path / "ring.gen"))
        found = content(read_model(tmp_path / "ring.gen").automata[0])
        assert found["transitions"] == {(str(state), "next", str(state % 150 + 1)) for state in states}
        assert (found["initial"], len(found["marked"])) == ({"7"}, 150)


def test_event_names_survive_libfaudes(faudes, tmp_path):
    (path,) = write(machine(), tmp_path, "gen")
    faudes.System(str(path)).Write(str(path))
    assert set(read_model(path).events) == set(machine().events)
