"""A controller under the demands that go beyond the paper: the truth, [keep], and a wiser intruder."""

import random
import sys
from dataclasses import replace

import pytest

from bridge import problem_from_dict, read_problem
from bridge.checkers.verify import cost_of, holds_against, verify
from bridge.output.archive import write_run
from bridge.output.controller import NoControllerError, build_controller, controller_text
from bridge.problem.components import Alphabet
from tests.campus_by_hand import result_of
from tests.controller.cases import by_hand, case, signalling, solved
from tests.controller.lockstep import Lockstep
from tests.controller.runtimes import Python, run
from tests.oracle import Oracle
from tests.paths import CASES, EXAMPLES, ROOT
from tests.strategies import as_problem, as_solution, random_agents, random_problem


def test_a_truthful_supervisor_takes_the_true_event_and_commands_after_a_deletion():
    module = Python(case("truthful")[2]).module
    edit, supervisor = module["Edit"](), module["Supervisor"]()
    supervisor.send(supervisor.commands[0])
    assert module["RECEIVES"] == "truth" and edit.observe("enter") == () and supervisor.commands == ()
    supervisor.observe("enter")
    assert "leave" in supervisor.commands[0] and "fall" not in supervisor.commands[0]


def test_the_example_script_drives_a_truthful_supervisor(tmp_path):
    problem, solution, controller = case("truthful")
    write_run(result_of(solution, problem), tmp_path)
    (tmp_path / "c.py").write_text(controller_text(controller, "python"), "utf-8")
    told = run(
        ROOT, sys.executable, EXAMPLES / "run_controller.py", tmp_path / "problem.toml", tmp_path / "c.py"
    )
    assert told.count("leave, reported as nothing") > 20


def test_a_lie_is_chosen_where_keep_events_needs_it():
    problem, solution = signalling("0 ask 1", "1 x 0", "1 y 0", marked=["0"], keep={"events": ["y"]})
    assert build_controller(problem, solution).edit.altered == [{"ask": ("other",)}]


def late(*edits):
    """`enter` is deleted, so a command that was sent before it is used up, and no new one can follow."""
    problem = read_problem(CASES / "late-command.toml")
    problem = replace(problem, intruder_observes=frozenset(), heard_commands=frozenset())
    return problem, by_hand(problem, edit=["0 stop 0", *edits], supervisor=["0 cmd_work 0"])


def test_a_solution_that_needs_late_commands_gets_a_caution(desbridge, tmp_path):
    problem, solution = late()
    write_run(result_of(solution, problem), tmp_path)
    finished = desbridge("controller", tmp_path, "--to", "c", "--json")
    assert finished.json["needs_late_commands"] and "needs late commands" in finished.err
    assert "Caution: this controller needs late commands" in finished.json["text"]


def test_a_choice_that_works_with_commands_sent_at_once_is_preferred():
    problem = problem_from_dict(
        {
            "plant": {
                "transitions": [[0, "ask", 1], [1, "x", 0], [1, "tick", 0], [1, "y", 0]],
                "initial": 0,
                "marked": [0],
                "secret": [],
                "controllable": ["x", "y"],
            },
            "supervisor": {"commands": [["x"], ["y"]]},
            "keep": {"events": ["x"]},
            "edit": {"editable": ["ask", "tick"]},
            "intruder": {"observes": [], "commands": "none"},
        }
    )
    # After a true report the supervisor sends `y`. It sends `x` only after a lie, or if `tick` overtook it.
    edit = ["0 stop 0", "0 ask 1", "1 ask_sent 0", "1 tick_sent 0", "0 tick 2", "2 tick_sent 0"]
    supervisor = ["0 ask_sent 1", "1 cmd_y 0", "1 tick_sent 2", "2 ask_sent 3", "3 cmd_x 0", "3 tick_sent 0"]
    supervisor += ["0 tick_sent 4", "4 cmd_x 0", "4 ask_sent 1", "4 tick_sent 0", "2 tick_sent 3"]
    solution = by_hand(problem, edit=edit, supervisor=supervisor)
    truthful = replace(
        solution, edit=by_hand(problem, edit=[each for each in edit if each != "1 tick_sent 0"]).edit
    )
    assert build_controller(problem, truthful).needs_late_commands
    controller = build_controller(problem, solution)
    assert not controller.needs_late_commands and controller.edit.altered == [{"ask": ("tick",)}]


def rooms(*reports, knows=()):
    """The plant enters room a, b or s, and s is secret. Each of `reports` is a choice such as "s a"."""
    transitions = [
        step for room in "abs" for step in (["hall", room, f"in_{room}"], [f"in_{room}", "out", "hall"])
    ]
    problem = problem_from_dict(
        {
            "plant": {"transitions": transitions, "initial": "hall", "secret": ["in_s"], "controllable": []},
            "edit": {"editable": ["a", "b", "s"]},
            "intruder": {"observes": ["a", "b", "s", "out"], "knows": list(knows)},
        }
    )
    choices = [f"{event} {report}_sent 0" for event, report in map(str.split, reports)]
    return problem, by_hand(problem, edit=["0 stop 0", *(f"0 {room} {room}" for room in "abs"), *choices])


@pytest.mark.parametrize("knows", [["solution"], []])
def test_choices_are_fixed_so_that_an_intruder_who_knows_them_learns_nothing(knows):
    """With the least deceptive choices, only the secret room would be reported as b."""
    for lines in (("a a", "b a", "b b", "s b"), ("a a", "a b", "b a", "s b")):
        problem, solution = rooms(*lines, knows=knows)
        controller = build_controller(problem, solution)
        assert holds_against(problem, controller.solution)["solution"].ok and not controller.weaker_against


def two_secrets(knows):
    """Room a has to be reported now as a and now as b, to cover both secret rooms."""
    transitions = [
        step for room in "abst" for step in (["hall", room, f"in_{room}"], [f"in_{room}", "out", "hall"])
    ]
    plant = {"transitions": transitions, "initial": "hall", "secret": ["in_s", "in_t"], "controllable": ["b"]}
    intruder = {"observes": [*"abst", "out"], "commands": "none", "knows": knows}
    problem = problem_from_dict({"plant": plant, "edit": {"editable": [*"abst"]}, "intruder": intruder})
    choices = ["a a_sent 0", "a b_sent 0", "s a_sent 0", "t b_sent 0"]
    return problem, by_hand(problem, edit=["0 stop 0", *(f"0 {room} {room}" for room in "ast"), *choices])


def test_nothing_is_written_if_every_fixed_choice_gives_the_secret_away(desbridge, tmp_path):
    problem, solution = two_secrets(["solution"])
    assert verify(problem, solution).ok
    with pytest.raises(NoControllerError, match="public_opacity"):
        build_controller(problem, solution)
    write_run(result_of(solution, problem), tmp_path)
    assert desbridge("controller", tmp_path, "-o", tmp_path / "c.py").code == 1
    assert not (tmp_path / "c.py").exists()


def test_a_controller_that_is_weaker_than_its_solution_says_so():
    controller = build_controller(*two_secrets([]))
    assert controller.weaker_against == ["solution"] and "intruder.knows" in controller.cautions(5)[0]


def test_random_controllers_hold_back_no_more_than_their_solutions():
    built = 0
    for seed in range(80):
        chance = random.Random(seed)
        drawn = random_problem(chance)
        states = {state for transition in drawn["plant"]["transitions"] for state in transition[::2]}
        drawn["plant"] |= {"secret": [], "avoid": [], "marked": sorted(states)}
        drawn["intruder"] = {"observes": [], "commands": "none"}
        drawn["supervisor"] |= {"marking": "any", "receives": "truth" if seed % 2 else "reports"}
        problem = as_problem(drawn)
        checked = verify(
            problem, solution := as_solution(random_agents(chance, Oracle(drawn)), Alphabet(problem))
        )
        if checked.ok:
            controller = build_controller(problem, solution)
            before, now = (
                cost_of(checked.closed_loop),
                cost_of(verify(problem, controller.solution).closed_loop),
            )
            assert set(now.held_back) <= set(before.held_back) and now.stalls <= before.stalls
            Lockstep(controller, Python(controller)).take_every_transition()
            built += seed % 2
    assert built > 10


@pytest.mark.parametrize(
    ("name", "events"),
    [
        ("protocol", ["new_alarm", "tx_long", "deliver", "tx_ack", "rx_ack"]),
        ("truthful", ["enter", "leave"] * 2),
    ],
)
def test_the_tutorials_loop_works_for_other_controllers(name, events, tmp_path):
    controller = case(name)[2] if name == "truthful" else build_controller(*solved(CASES / f"{name}.toml"))
    (tmp_path / "c.py").write_text(controller_text(controller, "python"), "utf-8")
    block = (ROOT / "docs" / "tutorial.md").read_text("utf-8").partition("```python")[2]
    exec(block.partition("to_the_cage =")[0], names := {})
    assert len(list(names["drive"](tmp_path / "c.py", events))) == len(events)


def test_a_lie_that_no_intruder_hears_commanded_does_not_cost_the_supervisor_states():
    """The requirement has two states, and is all the supervisor that this plant needs."""
    controller = build_controller(*solved(CASES / "baggage.toml"))
    assert controller.sizes["supervisor"] == 2
