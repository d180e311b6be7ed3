"""The verifier on solutions written out here, right ones and wrong ones."""

from dataclasses import replace

import pytest

from bridge.automata import Automaton, Budget, Event, Model, keep_transitions, over_alphabet
from bridge.checkers.verify import read_solution, verify
from bridge.common.errors import InputError, StateLimitError
from bridge.problem import problem_from_dict, read_problem
from bridge.problem.components import Alphabet
from bridge.problem.results.solution import Solution
from exporters import write_model
from tests.campus_by_hand import HONEST
from tests.paths import CAMPUS

PROBLEM = read_problem(CAMPUS)
ALPHABET = Alphabet(PROBLEM)
CHECKS = ["opacity", "covertness", "safety", "nonblocking", "controllability", "observability"]


def agent(name, rows, alphabet=ALPHABET):
    """`rows` is state -> event -> state. What the agent does not control is self-looped unless given."""
    controls = getattr(alphabet, name).controllable
    transitions = [
        (state, event, row.get(event, state))
        for state, row in rows.items()
        for event in alphabet.names
        if event in row or event not in controls
    ]
    return Automaton.from_names(
        name, transitions, next(iter(rows)), rows, states=rows, alphabet=alphabet.names, role="supervisor"
    )


# The paper's solution: e is hidden and each c is reported as b, so the intruder believes in b f b.
MASK = {"m": {"s3_on": "m", "s5_off": "m"}}
EDIT = {"rest": {"stop": "rest", "c_on": "lie"}, "lie": {"b_sent": "rest"}}
SUPERVISOR = {
    "gate": {"cmd_a": "gate", "a": "drive"},
    "drive": {"cmd_b_c": "drive", "b_sent": "wait"},
    "wait": {"f": "drive"},
}


def campus(mask=MASK, edit=EDIT, supervisor=SUPERVISOR):
    return Solution(agent("mask", mask), agent("edit", edit), agent("supervisor", supervisor))


def failures(solution, problem=PROBLEM):
    verification = verify(problem, solution)
    assert verification.ok == (not verification.failures)
    return {check.name: check for check in verification.failures}


def without(automaton, state, event):
    there = (automaton.sources == automaton.number_of[state]) & (
        automaton.labels == automaton.label_of[event]
    )
    return keep_transitions(automaton, ~there)


def test_the_papers_solution_passes():
    verification = verify(PROBLEM, campus())
    assert [(check.name, check.ok, check.trace) for check in verification.checks] == [
        (name, True, None) for name in CHECKS
    ]
    loop, plant = verification.closed_loop, PROBLEM.plant
    assert plant.names_of(loop.kept_states) == list("014567")
    kept = keep_transitions(plant, loop.kept_transitions)
    assert (kept.transition_count, kept.run("acefc")) == (5, plant.number_of["7"])


def test_a_mask_that_never_decides_is_rejected():
    found = failures(campus(mask={"m": {"s3_on": "m"}}))
    assert list(found) == ["nonblocking"]
    assert "mask never decides" in found["nonblocking"].message


def test_a_mask_cannot_freeze_a_plant_that_starts_marked():
    problem = replace(PROBLEM, plant=replace(PROBLEM.plant, marked=PROBLEM.plant.marked | True))
    assert list(failures(campus(mask={"m": {}}), problem)) == ["nonblocking"]


def test_an_edit_function_that_never_stops_is_rejected():
    (check,) = failures(campus(edit={"e": {}})).values()
    assert "never ends its round" in check.message


def test_a_supervisor_that_gets_stuck_is_told_why():
    assert "no further command is sent" in failures(campus(supervisor={"s": {}}))["nonblocking"].message
    found = failures(campus(supervisor={"s": {"cmd_c": "s"}}))
    assert "the last command is never used up" in found["nonblocking"].message


FOUR_SENSORS = problem_from_dict(
    {
        "plant": {"initial": 0, "secret": [], "controllable": [], "transitions": [[0, e, 0] for e in "abcd"]},
        "mask": {"sensors": {f"s{event}": [event] for event in "abcd"}},
        "intruder": {"observes": []},
    }
)


def with_four_sensors(mask, supervisor):
    alphabet = Alphabet(FOUR_SENSORS)
    parts = {"mask": mask, "edit": {"e": {"stop": "e"}}, "supervisor": supervisor}
    return verify(FOUR_SENSORS, Solution(*(agent(name, rows, alphabet) for name, rows in parts.items())))


def test_many_sensors_are_set_in_one_order_only_if_no_part_oversteps_its_powers():
    all_on = {"m": {f"s{event}_on": "m" for event in "abcd"}}
    lawful = with_four_sensors(all_on, {"s": {}})
    assert (lawful.ok, lawful.closed_loop.automaton.size) == (True, 6)
    # This supervisor peeks at a switch, and reaches its second state only if sb is set before sa.
    peeking = {"s": {"sa_on": "later", "sb_on": "sooner"}, "later": {}, "sooner": {}}
    assert set(with_four_sensors(all_on, peeking).closed_loop.agent_states[:, 2].tolist()) == {0, 1, 2}


def test_a_mask_may_insist_on_its_own_order_of_many_sensors():
    backwards = {"d": {"sd_on": "c"}, "c": {"sc_on": "b"}, "b": {"sb_on": "a"}, "a": {"sa_on": "d"}}
    assert with_four_sensors(backwards, {"s": {}}).ok


def test_a_file_says_whether_its_commands_are_the_only_ones(tmp_path):
    model = campus().as_model(ALPHABET)
    for only_listed, commands in ((False, None), (True, tuple(ALPHABET.commands.values()))):
        write_model(replace(model, only_listed_commands=only_listed), tmp_path / "solution.json")
        assert read_solution(tmp_path / "solution.json").commands == commands


def test_a_secret_revealed_between_two_sent_events_is_found():
    plant = {"initial": 0, "marked": [2, 3], "secret": [1], "controllable": ["x", "y"]}
    problem = problem_from_dict(
        {
            "plant": plant | {"transitions": [[0, "x", 1], [1, "y", 2], [0, "u", 3]]},
            "edit": {"editable": ["u", "x", "y"], "bound": 2},
            "intruder": {"observes": ["u", "x", "y"], "commands": "none"},
        }
    )
    alphabet = Alphabet(problem)
    edit = {"0": {"x_sent": "1"}, "1": {"y_sent": "2"}, "2": {"stop": "0"}}
    solution = Solution(
        agent("mask", {"0": {}}, alphabet),
        agent("edit", edit, alphabet),
        agent("supervisor", {"0": {}}, alphabet),
    )
    verification = verify(problem, solution)
    (check,) = verification.failures
    assert (check.name, check.trace) == ("opacity", ("u", "x_sent"))
    assert (check.plant_did, check.intruder_saw) == (("u",), ("x",))
    # The paper's own test, that `decode` never fires, would pass it.
    loop = verification.closed_loop.automaton
    assert loop.label_of["decode"] not in loop.labels


def test_an_honest_edit_function_leaks():
    check = failures(campus(edit=EDIT | {"lie": {"c_sent": "rest"}}))["opacity"]
    assert (check.plant_did, check.intruder_saw) == (("a", "c"), ("{b, c}", "c"))
    assert "'5'" in check.message


def test_a_sensor_left_on_is_detected():
    found = failures(campus(mask={"m": {"s3_on": "m", "s5_on": "m"}}))
    assert found["covertness"].intruder_saw == ("{b, c}", "b", "e")
    assert "the plant could finish" in found["nonblocking"].message


def test_one_failure_does_not_hide_a_later_one():
    # The plant is in the avoided state 2 before the edit function sends anything.
    edit = {"rest": {"stop": "rest", "b": "lie"}, "lie": {"c_sent": "rest"}}
    found = failures(campus(edit=edit, supervisor={"s": {"cmd_b": "s"}}))
    assert found["covertness"].trace[: len(found["safety"].trace)] == found["safety"].trace
    assert "avoided state '2'" in found["safety"].message


def test_a_broken_requirement_fails_safety():
    once = Automaton.from_names("once", [("0", "c", "1")], "0", ["0", "1"], role="requirement")
    check = failures(campus(), replace(PROBLEM, requirements=(once,)))["safety"]
    assert check.plant_did == tuple("acefc")
    assert "requirement" in check.message
    assert verify(PROBLEM, campus()).checks[2].message == "The plant never reaches an avoided state."


@pytest.mark.parametrize("name", ["mask", "edit", "supervisor"])
def test_the_empty_automaton_is_no_solution(name):
    solution = replace(campus(), **{name: Automaton.empty(name, ALPHABET.names)})
    assert list(failures(solution)) == ["nonblocking", "controllability"]
    assert not verify(PROBLEM, solution).closed_loop.kept_transitions.any()


def test_an_agent_that_marks_nothing_blocks():
    solution = campus()
    unmarked = replace(solution.edit, marked=~solution.edit.marked)
    (check,) = failures(replace(solution, edit=unmarked)).values()
    assert "the edit function does not mark" in check.message


def test_an_event_missing_from_an_alphabet_is_allowed_and_not_disabled():
    solution = campus()
    narrow = over_alphabet(solution.supervisor, [name for name in ALPHABET.names if name != "cmd_b"])
    verification = verify(PROBLEM, replace(solution, supervisor=narrow))
    assert "safety" in [check.name for check in verification.failures]
    assert "'cmd_b'" in verification.notes[0]
    own = over_alphabet(solution.mask, reversed(ALPHABET.switches))
    assert failures(replace(solution, mask=own)) == {}


def test_disabling_an_uncontrollable_event_is_shown_where_it_can_happen():
    solution = campus()
    check = failures(replace(solution, mask=without(solution.mask, "m", "f")))["controllability"]
    assert (check.trace[-1], check.plant_did) == ("f", tuple("acef"))
    assert "the mask disables 'f'" in check.message


def test_reacting_to_a_hidden_event_fails_observability_alone():
    supervisor = SUPERVISOR | {"wait": {"e_off": "knows"}, "knows": {"f": "drive"}}
    (check,) = failures(campus(supervisor=supervisor)).values()
    assert (check.name, check.trace[-1], check.run) == ("observability", "e_off", check.trace)


def test_faults_count_in_every_state():
    solution = campus(supervisor=SUPERVISOR | {"island": {"stop": "gate"}})
    (check,) = failures(solution).values()
    assert (check.name, check.trace, check.run) == ("observability", (), None)
    assert "'island'" in check.message and "no word leads to that state" in check.message

    solution = campus(mask={"m": MASK["m"] | {"d": "aside"}, "aside": {}})
    (check,) = failures(replace(solution, mask=without(solution.mask, "aside", "a"))).values()
    assert (check.name, check.trace, check.run) == ("controllability", ("d", "a"), None)
    assert "a word of that automaton alone" in check.message

    (check,) = failures(replace(solution, edit=without(solution.edit, "rest", "decode"))).values()
    assert (check.trace, check.run) == (("decode",), ())
    (check,) = failures(replace(solution := campus(), edit=without(solution.edit, "lie", "a"))).values()
    assert (check.trace[-2:], check.run) == (("c_on", "a"), check.trace[:-1])


def test_nondeterminism_is_refused():
    mask = Automaton.from_names("mask", [("0", "a", "0"), ("0", "a", "1")], "0", ["0", "1"])
    with pytest.raises(InputError, match="the mask is nondeterministic"):
        verify(PROBLEM, replace(campus(), mask=mask))


def test_the_budget_holds():
    with pytest.raises(StateLimitError, match="closed loop"):
        verify(PROBLEM, campus(), budget=Budget(max_states=20))


def test_a_fault_met_before_the_limit_is_a_verdict(desbridge, tmp_path):
    whole = {check.name: check for check in verify(PROBLEM, HONEST).checks}
    write_model(HONEST.as_model(ALPHABET), path := tmp_path / "honest.json")
    size = verify(PROBLEM, HONEST).closed_loop.automaton.size
    finished = desbridge("verify", CAMPUS, path, "--max-states", size - 1, "--json")
    checks = {check["name"]: check for check in finished.json["checks"]}
    assert (finished.code, finished.json["ok"]) == (1, False)
    assert tuple(checks["opacity"]["trace"]) == whole["opacity"].trace
    assert [checks[name]["ok"] for name in ("safety", "nonblocking", "observability")] == [None, None, True]
    text = desbridge("verify", CAMPUS, path, "--max-states", size - 1).out
    assert "open  nonblocking" in text and "it fails opacity" in text


@pytest.mark.parametrize("suffix", ["json", "wmod", "xml"])
def test_the_command_judges_a_file(desbridge, tmp_path, suffix):
    path = tmp_path / f"solution.{suffix}"
    write_model(campus().as_model(ALPHABET), path)
    finished = desbridge("verify", CAMPUS, path, "--json")
    assert (finished.code, finished.json["ok"]) == (0, True)
    assert [(check["name"], check["trace"]) for check in finished.json["checks"]] == [
        (name, None) for name in CHECKS
    ]

    write_model(campus(edit=EDIT | {"lie": {"c_sent": "rest"}}).as_model(ALPHABET), path)
    finished = desbridge("verify", CAMPUS, path, "--json")
    assert (finished.code, finished.json["ok"]) == (1, False)
    assert finished.json["checks"][0]["trace"][-1] == "c_sent"
    told = desbridge("verify", CAMPUS, path)
    assert told.code == 1
    assert "the intruder saw" in told.out


def test_the_command_judges_a_solution_in_three_tct_files(desbridge, tmp_path):
    written = write_model(campus().as_model(ALPHABET), tmp_path / "solution.des").files
    assert desbridge("verify", CAMPUS, *written).code == 0


def test_other_automata_and_the_files_own_flags_count_for_nothing(desbridge, tmp_path):
    solution = campus(supervisor={"s": {"cmd_b": "s"}})
    helper = Automaton.from_names("helper", [("0", "mine", "0")], "0", ["0"], alphabet=["mine", "cmd_b"])
    automata = (without(solution.mask, "m", "d"), solution.edit, solution.supervisor, helper)
    write_model(Model(tuple(map(Event, (*ALPHABET.names, "mine"))), automata), tmp_path / "s.json")
    checks = desbridge("verify", CAMPUS, tmp_path / "s.json", "--json").json["checks"]
    assert {"safety", "controllability"} <= {check["name"] for check in checks if not check["ok"]}


def test_an_unknown_event_or_a_missing_automaton_exits_2(desbridge, tmp_path):
    path = tmp_path / "solution.json"
    model = campus().as_model(ALPHABET)
    write_model(model, path)
    path.write_text(path.read_text(encoding="utf-8").replace('"b_sent"', '"b_send"'), encoding="utf-8")
    finished = desbridge("verify", CAMPUS, path)
    assert finished.code == 2
    assert all(word in finished.err for word in ("solution.json", "'b_send'", "did you mean 'b_sent'"))

    write_model(replace(model, automata=model.automata[:2]), path)
    finished = desbridge("verify", CAMPUS, path)
    assert finished.code == 2
    assert "'supervisor'" in finished.err


def test_the_wrong_arguments_exit_2(desbridge, tmp_path):
    assert "SOLUTION" in desbridge("verify", CAMPUS).err
    assert [desbridge("verify", path).code for path in (CAMPUS, tmp_path, tmp_path / "gone")] == [2, 2, 2]
