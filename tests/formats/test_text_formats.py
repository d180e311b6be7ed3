"""JSON, SuSyNA, DESUMA and libFAUDES files, with the quirks of real ones."""

import json

import pytest

from bridge.automata import Event
from bridge.common.errors import InputError
from importers import read_model, read_models
from tests.formats.samples import LAB_FILES, LAB_TRANSITIONS, content, lab_model, saved, single, write


def edited(folder, name, old, new):
    assert old in LAB_FILES[name]
    return read_model(saved(folder, name, LAB_FILES[name].replace(old, new)))


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("M.json", '"format": 1', '"format": 3', "format: this desbridge reads format 1 or 2, not 3"),
        ("M.json", '"format": 1', '"format": true', "format: expected a whole number"),
        ("M.json", '"observable"', '"observeable"', r"events\[0\].observeable: unknown key; did you mean"),
        ("M.json", '"12", "2"]', '"12", "3"]', r"automata\[0\].transitions\[2\]: '3' is not in the states"),
        ("M.json", '["1", "10", "0"]', '"110"', r"transitions\[1\]: expected \[source, event, target\]"),
        ("M.json", '"initial": "0", ', "", "initial: this key is missing"),
        ("M.json", '"initial": "0"', '"marked": []', "marked: this key is given twice"),
        ("M.json", '"plant"', '"spec"', "role: expected plant, requirement or supervisor"),
        ("M.json", '["0", "1", "2"]', '["0", "1", "2", "1"]', "two states named '1'"),
        ("M.cfg", "(1, 0, 10)", "(1, 10, 0)", "line 9: '10' is not in 'states'"),
        ("M.cfg", "(1, 0, 10)", "(1, 0, 13)", "line 9: '13' is not in 'alphabet'"),
        ("M.cfg", "(1, 2, 12)", "(1, 2, 12", r"line 9: expected \(source, target, event\)"),
        ("M.cfg", "controllable = 11", "controllable = 13", "line 5: '13' is not in 'alphabet'"),
        (
            "M.cfg",
            "initial-state",
            "inital-state",
            "without the key 'initial-state'; is 'inital-state' meant",
        ),
        ("M.cfg", "marker-states", "states", "line 7: the key 'states' is given twice"),
        ("M.fsm", "12\t2\tuc", "12\t5\tuc", "line 8: the target '5'"),
        ("M.fsm", "12\t2\tuc", "11\t2\tuc", "line 8: line 4 disagrees on whether event '11' is controllable"),
        ("M.fsm", "3\n\n", "2\n\n", "line 10: '2 0 0' follows the last of the 2 states"),
        ("M.fsm", "1\t0\t2", "1\t0\t3", "line 10: expected c, uc, o or uo"),
        ("M.fsm", "\n2\t0\t0\n", "\n2\t0\t1\n13\t0", "line 11: the last transition is cut short"),
        ("M.gen", "<MarkedStates> 1", "<MarkedStates> 4", "line 12: no state has the index '4'"),
        ("M.gen", '2 "10" 1', '2 "13" 1', "line 8: event '13' is not in the alphabet"),
        ("M.gen", '"12" "2"\n', '"12"\n', "line 9: a transition needs"),
        ("M.gen", "</States>", "</Sates>", "line 5: expected </States>"),
        ("xml.gen", ' x2="2"', "", "line 13: <Transition> has no 'x2'"),
        ("xml.gen", 'SYSTEM "generator.dtd"', '[<!ENTITY a "b">]', "line 2: .* is unfinished or misplaced"),
    ],
)
def test_a_mistake_is_named_with_its_place(name, old, new, complaint, tmp_path):
    with pytest.raises(InputError, match=complaint):
        edited(tmp_path, name, old, new)


def test_json_has_the_documented_shape(tmp_path):
    (path,) = write(single([("0", "a", "0")], "0", ["0"], [Event("a")], role="supervisor"), tmp_path, "json")
    automaton = {"name": "M", "role": "supervisor", "alphabet": ["a"], "states": ["0"], "initial": "0"}
    assert json.loads(path.read_bytes()) == {
        "format": 1,
        "name": "M",
        "events": [{"name": "a", "controllable": True, "observable": True}],
        "automata": [{**automaton, "marked": ["0"], "transitions": [["0", "a", "0"]]}],
    }


def test_cfg_is_written_with_the_target_before_the_event(tmp_path):
    (path,) = write(lab_model(), tmp_path, "cfg")
    assert "transitions = (0, 1, 11),\n    (1, 0, 10),\n    (1, 2, 12)\n" in path.read_text(encoding="ascii")


def test_a_misspelt_observable_hides_every_event_and_says_so(tmp_path):
    model = edited(tmp_path, "M.cfg", "observable", "observalble")
    assert not model.observable
    assert "line 6: the unknown key 'observalble' is ignored; did you mean 'observable'?" in model.notes[0]


def test_cfg_continues_on_lines_without_indentation(tmp_path):
    model = edited(tmp_path, "M.cfg", "(0, 1, 11),\n  ", "\n(0, 1, 11) ; first\n")
    assert set(model.automata[0].transitions()) == LAB_TRANSITIONS


def test_weights_are_reported(tmp_path):
    text = LAB_FILES["M.cfg"].replace("[auto", "[weighted-auto").replace(")", ", 5)")
    model = read_model(saved(tmp_path, "M.cfg", text))
    assert set(model.automata[0].transitions()) == LAB_TRANSITIONS
    assert "weights" in model.notes[0]


def test_fsm_is_written_as_mdesops_reads_it(tmp_path):
    (path,) = write(lab_model(), tmp_path, "fsm")
    assert path.read_text(encoding="ascii") == LAB_FILES["M.fsm"]


def test_fsm_with_spaces_default_flags_and_unused_events(tmp_path):
    model = read_model(saved(tmp_path, "M.fsm", "1\n\nq 1 1\na q\n\nEVENTS\nb\tuc\tuo\n"))
    assert model.events == (Event("a"), Event("b", False, False))
    assert model.automata[0].alphabet == ("a", "b")


def test_veips_dialect(tmp_path):
    model = read_model(saved(tmp_path, "M.fsm", "3\t2\n\np\t1\t1\na\tq\tuo\n\nq\t0\t0\n\nr\t1\t0\n"))
    found = content(model.automata[0])
    assert (found["initial"], found["marked"], model.observable) == ({"p", "q"}, {"p", "r"}, set())
    assert "secret" in model.notes[0]


def test_a_bare_number_in_gen_is_an_index_and_a_quoted_one_a_name(tmp_path):
    text = '<Generator><S>"2#1" 2 s#9</S><T>"2" a 2 2 a&lt;b 9</T><I>1</I><M>s</M></Generator>'
    found = content(read_model(saved(tmp_path, "M.gen", text)).automata[0])
    assert found["transitions"] == {("2", "a", "#2"), ("#2", "a<b", "s")}
    assert (found["initial"], found["marked"]) == ({"2"}, {"s"})


def test_the_old_gen_form_lists_its_flags_last(tmp_path):
    lists = "<Controllable>a</Controllable><Observable>b</Observable>"
    text = f"<cGenerator><Generator><T>1 a 2 2 b 1</T></Generator>{lists}</cGenerator>"
    assert read_model(saved(tmp_path, "M.gen", text)).events == (
        Event("a", True, False),
        Event("b", False, True),
    )


def test_what_a_generator_has_beyond_an_automaton_is_reported(tmp_path):
    model = edited(tmp_path, "M.gen", '"12" "2"\n', '"12" "2" <Timing><Resets>c</Resets></Timing>\n')
    assert set(model.automata[0].transitions()) == LAB_TRANSITIONS
    assert "<Timing>" in model.notes[0]


def test_files_that_disagree_on_an_event(tmp_path):
    plain, hidden, free = (
        saved(tmp_path, f"{name}.fsm", f"1\n\nq\t1\t1\na\tq\t{flags}\n")
        for name, flags in (("plain", "c\to"), ("hidden", "c\tuo"), ("free", "uc\to"))
    )
    model = read_models([plain, hidden, plain])
    assert model.events == (Event("a", True, False),)
    assert [automaton.name for automaton in model.automata] == ["plain", "hidden", "plain_2"]
    assert "taken as unobservable" in model.notes[0]
    with pytest.raises(InputError, match=r"controllable in .*plain.fsm and uncontrollable in .*free.fsm"):
        read_models([plain, free])


def test_cfg_keys_may_be_capitalized(tmp_path):
    assert edited(tmp_path, "M.cfg", "observable", "Observable").observable == {"10", "11", "12"}


def test_an_extra_key_in_json_is_only_reported(tmp_path):
    assert "'note' is ignored" in edited(tmp_path, "M.json", '"role"', '"note": "", "role"').notes[0]
