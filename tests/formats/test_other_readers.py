"""Our files mean the same to tools that read them their own way, and we read all that those tools do."""

import shutil

import pytest

from bridge.automata import Automaton, Event, Model, accessible
from bridge.common.errors import InputError
from importers import read_model
from tests.formats.samples import LAB_FILES, content, everything, saved, single, write
from tests.paths import ROOT

GATE = Automaton.from_names("gate", [("gate", "1", "blocked_events")], "gate", ["gate"], alphabet=["1", "3"])


@pytest.mark.parametrize("format", ["wmod", "fsm", "des", "pitct", "ads"])
def test_every_event_of_an_alphabet_is_on_a_transition(format, tmp_path):
    model = Model((Event("1"), Event("3")), (GATE,))
    (path,) = write(model, tmp_path / "ours", format)
    (bare,) = read_model(shutil.copy(path, tmp_path)).automata
    assert len({event for _, event, _ in bare.transitions()}) == 2
    assert (accessible(bare).size, accessible(bare).transition_count) == (2, 1)
    assert everything(read_model(path)) == everything(model)


@pytest.mark.parametrize("format", ["wmod", "supremica"])
def test_no_state_has_the_name_of_an_automaton(format, tmp_path):
    other = Automaton.from_names("gate_", [("gate", "1", "gate_")], "gate")
    model = Model((Event("1"), Event("3")), (GATE, other))
    (path,) = write(model, tmp_path / "ours", format)
    bare = read_model(shutil.copy(path, tmp_path)).automata
    assert not {each.name for each in bare} & {state for each in bare for state in each.states}
    assert everything(read_model(path)) == everything(model)


def test_mdesops_gets_no_name_that_it_would_evaluate(tmp_path):
    model = single([("(a, b)", "go", "(c")], "(a, b)", ["(c"], [Event("go")])
    (path,) = write(model, tmp_path, "fsm")
    assert not any(field.startswith("(") for field in path.read_text(encoding="utf-8").split())
    assert everything(read_model(path)) == everything(model)


def test_mdesops_probabilities_are_left_out(tmp_path):
    text = "2\n\np\t1\t2\na\tq\tc\tuo\t0.25\nb\tp\tuc\to\t7.5e-1\n\nq\t0\t1\nb\tp\tuc\to\t1\n"
    model = read_model(saved(tmp_path, "M.fsm", text))
    assert model.events == (Event("a", True, False), Event("b", False))
    assert (model.automata[0].transition_count, len(model.notes)) == (3, 1)


@pytest.mark.parametrize(
    ("states", "moves"),
    [("2", "1 a 2"), ("2", "1 a 5 5 a 2"), ("x", "x a y 2 a 1"), ("", "x a y 2 a x"), ("3 x", "x a y 4 a y")],
)
def test_transitions_add_states_as_in_libfaudes(tmp_path, states, moves):
    faudes = pytest.importorskip("faudes")
    sections = f"<Alphabet> a </Alphabet> <States> {states} </States> <TransRel> {moves} </TransRel>"
    ends = "<InitStates> 2 </InitStates> <MarkedStates> </MarkedStates>"
    path = saved(tmp_path, "M.gen", f'<Generator> "M" {sections} {ends} </Generator>')
    ours = read_model(path)
    faudes.System(str(path)).Write(str(path))
    assert content(ours.automata[0]) == content(read_model(path).automata[0])
    assert len(ours.notes) == bool(states)


def test_a_guessed_encoding_is_told_if_a_name_depends_on_it(tmp_path):
    text = LAB_FILES["M.json"].replace("für das Labor", "闸门")
    (note,) = read_model(saved(tmp_path, "M.json", text.encode("gbk"))).notes
    assert "windows-1252" in note
    assert read_model(saved(tmp_path, "M.json", text.encode())).notes == ()
    assert read_model(saved(tmp_path, "M.cfg", LAB_FILES["M.cfg"].encode("windows-1252"))).notes == ()


REMAINDER = ROOT / "tests" / "data" / "negative-remainder.wmod"


def test_a_remainder_has_the_sign_of_its_dividend():
    (values,) = [each for each in read_model(REMAINDER).automata if "||" in each.name]
    source, _, target = next(values.transitions())
    after = dict(zip(values.name.split("||"), target.split("."), strict=True))
    assert source != target
    assert [after[name] for name in "abc"] == ["-1", "-4", "-4"]


def test_a_division_by_zero_is_not_blamed_on_a_limit(tmp_path):
    text = REMAINDER.read_text(encoding="utf-8")
    for divisor in "357":
        text = text.replace(f'Value="{divisor}"', 'Value="0"')
    with pytest.raises(InputError, match="divides by zero"):
        read_model(saved(tmp_path, "M.wmod", text))


@pytest.mark.parametrize(
    ("other", "state"),
    [("0: 11 1: 13", None), ("0: 11 2: 13", "1"), ("0: 11 15 1: 13", "0"), ("empty.", "0")],
)
def test_control_data_is_compared_by_what_it_disables(desbridge, tmp_path, other, state):
    files = [
        saved(tmp_path, f"{name}.PDT", f"Control data are displayed\n\ncontrol data:\n\n{entries}\n")
        for name, entries in (("A", "0: 11 1: 13"), ("B", other))
    ]
    finished = desbridge("compare", *files, "--json")
    assert (finished.code, finished.json["state"]) == (state is not None, state)
