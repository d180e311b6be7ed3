import sys

import pytest

from bridge.automata import Automaton, Model
from bridge.tools.engines.known_cases import known_cases
from exporters import write_model
from tests.paths import CAMPUS, ROOT

TCT_IS_WRONG = ROOT / "tests" / "data" / "tct-gets-this-wrong.json"
CASE = known_cases()[1]


@pytest.fixture(autouse=True)
def no_supremica(monkeypatch):
    monkeypatch.delenv("SUPREMICA_HOME", raising=False)


def save(path, automaton):
    write_model(Model(CASE.task.events, (automaton,)), path)
    return path


@pytest.fixture
def model(tmp_path):
    return save(tmp_path / "model.json", CASE.task.plant)


def answers(finished, step=0):
    return {answer["source"]: answer for answer in finished.json["steps"][step]["answers"]}


def test_tct_is_named_and_shown_unrepaired(desbridge):
    finished = desbridge("crosscheck", TCT_IS_WRONG)
    assert finished.code == 1
    assert "TCT is wrong" in finished.out
    assert "Right: builtin, libFAUDES" in finished.out

    finished = desbridge("crosscheck", TCT_IS_WRONG, "--json")
    assert (finished.json["agree"], finished.json["wrong"]) == (False, ["TCT"])
    assert (answers(finished)["TCT"]["states"], answers(finished)["TCT"]["word"]) == (0, [])


def test_agreement_exits_0(desbridge, model, waters_home):
    finished = desbridge("crosscheck", model, "--supremica-home", waters_home, "--json")
    assert finished.code == 0
    assert finished.json["steps"][0]["right"] == ["builtin", "TCT", "libFAUDES", "Supremica"]


def test_a_problem_is_compared_at_both_steps(desbridge):
    finished = desbridge("crosscheck", CAMPUS, "--json")
    step_5, step_9 = finished.json["steps"]
    assert (finished.code, step_5["states"], step_5["transitions"]) == (0, 101, 298)
    assert (step_9["name"], step_9["right"]) == ("Step 9", ["builtin", "TCT", "libFAUDES"])
    assert desbridge("crosscheck", CAMPUS, "--closed").code == 2


def test_an_impossible_problem_has_its_proof_in_place_of_step_9(desbridge, impossible_problem):
    finished = desbridge("crosscheck", impossible_problem, "--json")
    assert [step["name"] for step in finished.json["steps"]] == ["Step 5", "the all-seeing agent"]
    assert (finished.code, finished.json["steps"][1]["states"]) == (0, 0)
    assert "no Step 9" in finished.err


def test_the_users_results_are_judged(desbridge, model, tmp_path):
    right = save(tmp_path / "right.xml", CASE.closed_loop)
    wrong = save(tmp_path / "wrong.fsm", CASE.task.plant)
    finished = desbridge("crosscheck", model, "--result", right, "--result", wrong, "--json")
    assert (finished.code, finished.json["wrong"]) == (1, [str(wrong)])
    assert answers(finished)[str(wrong)]["word"] == ["a"]
    assert answers(finished)[str(wrong)]["fault"]["check"] == "nonblocking"


def test_a_result_with_other_events_is_bad_input(desbridge, model, tmp_path):
    other = known_cases()[0].task
    write_model(Model(other.events, (other.plant,)), tmp_path / "other.json")
    finished = desbridge("crosscheck", model, "--result", tmp_path / "other.json")
    assert (finished.code, "has no event 'load'" in finished.err) == (2, True)


def test_a_failing_tool_exits_4_beside_the_others(desbridge, model, settings_of, scratch, monkeypatch):
    monkeypatch.setenv("STAND_IN_MISBEHAVIOUR", "crash")
    tool = ["--tct-exe", settings_of("classic stand-in").tct_exe, "--tct-launcher", f'"{sys.executable}"']
    finished = desbridge("crosscheck", model, *tool, "--json")
    assert (finished.code, finished.json["failed"]) == (4, ["classic TCT"])
    assert answers(finished)["TCT"]["status"] == "right"

    finished = desbridge("engines", "--test", *tool)
    assert (finished.code, "I am confused" in finished.out) == (4, True)
    assert finished.out.count("passed all") == 3


def test_a_step_too_large_for_tct_is_no_disagreement(desbridge, tmp_path):
    chain = Automaton.from_numbers("chain", "a", 3000, range(2999), [0] * 2999, range(1, 3000))
    finished = desbridge(
        "crosscheck", save(tmp_path / "g.json", chain), "--closed", "--engine-memory", 120, "--json"
    )
    assert (finished.code, answers(finished)["TCT"]["status"]) == (0, "too large")


def test_engines_lists_what_was_found(desbridge, tmp_path):
    listed = desbridge("engines", "--json").json["engines"]
    expected = {"builtin": True, "tct": True, "faudes": True, "supremica": False}
    assert {each["name"]: each["available"] for each in listed} == expected
    assert desbridge("engines", "--test", "--supremica-home", tmp_path).code == 4
