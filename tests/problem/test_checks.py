"""A problem that is built or changed in Python."""

import pickle
from dataclasses import fields, replace

import numpy as np
import pytest

from bridge.automata import Automaton
from bridge.common.errors import InputError
from bridge.problem import Demand, Notion, Problem, read_problem, without_avoided, write_problem
from tests.paths import CAMPUS
from tests.problem.test_problem import meaning

PROBLEM = read_problem(CAMPUS)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("plant", Automaton.empty("G", "abcdef")),
        *(("secret", value) for value in ({"5"}, {8}, {-1}, {True}, {5.0}, "5", 5, [[5]])),
        *(("controllable", value) for value in ("abc", {"z"}, {1}, [["a"]])),
        ("unobservable", {"z"}),
        ("intruder_observes", {"b "}),
        ("requirements", [Automaton.from_names("R", [("0", "z", "0")], "0")]),
        ("requirements", PROBLEM.plant),
        *(("sensors", value) for value in ({"s": "c"}, {"s": []}, {"s": ["c"], "t": ["c"]}, {1: ["c"]})),
        ("editable", {"z"}),
        *(("edit_bound", value) for value in (0, True, 1.5, "2")),
        *(("commands", value) for value in ("all", ["a"], [[]], [["d"]], {frozenset("z")})),
        ("heard_commands", [["d"]]),
        ("unheard_commands", [["z"]]),
        ("marking", "all"),
        ("notion", "initial-state"),
        *(("edit_may", value) for value in ("insert", {"remove"})),
        ("keep_reach", [5]),
        ("keep_always", [Demand("vault", {"5"})]),
        *(("keep_near", value) for value in ({5}, {(5, 2, 1)}, {(5, 8)}, {("5", "2")})),
    ],
)
def test_a_bad_value_is_refused_under_its_field(field, value):
    with pytest.raises(InputError) as raised:
        replace(PROBLEM, **{field: value})
    assert raised.value.place.startswith(f"Problem.{field}")


@pytest.mark.parametrize("field", [each.name for each in fields(Problem) if each.init])
def test_no_field_goes_unchecked(field):
    with pytest.raises(InputError):
        replace(PROBLEM, **{field: object()})


@pytest.mark.parametrize(
    "change", [{"unobservable": {"e"}}, {"unobservable": {"b"}}, {"edit_observes": {"b"}}]
)
def test_fields_that_contradict_each_other_are_refused(change):
    with pytest.raises(InputError):
        replace(PROBLEM, **change)


@pytest.mark.parametrize(
    "arguments",
    [
        ("weak",),
        ("k-step",),
        ("k-step", 0),
        ("infinite-step", 2),
        ("initial-state", None, True),
        ("k-step", 1, "no"),
    ],
)
def test_a_bad_notion_is_refused(arguments):
    with pytest.raises(InputError):
        Notion(*arguments)


def test_lists_and_sets_stand_for_frozensets():
    loose = replace(
        PROBLEM,
        secret=np.array([5]),
        controllable=["a", "b", "c"],
        sensors={"s3": ["c"], "s5": {"e"}},
        unheard_commands=[["a"]],
        requirements=[],
    )
    assert meaning(loose) == meaning(PROBLEM)
    assert {type(each) for each in (loose.secret, loose.controllable, loose.sensors["s3"])} == {frozenset}
    assert replace(PROBLEM, keep_near=[[5, 3]]).keep_near == {(5, 3)}


def test_a_nondeterministic_requirement_is_determinized_once():
    rule = Automaton.from_names("R", [("0", "a", "0"), ("0", "a", "1")], "0", ["1"])
    problem = replace(replace(PROBLEM, requirements=[rule]), marking="any")
    assert (problem.requirements[0].nondeterminism, len(problem.notes)) == (None, 1)


def test_commands_that_are_never_sent_are_not_written(tmp_path):
    problem = replace(PROBLEM, controllable={"b", "c"}, commands=[["b"]], heard_commands=[["b"], ["c"]])
    again = read_problem(write_problem(problem, tmp_path)[0])
    assert (again.heard_commands, again.unheard_commands) == ({frozenset("b")}, set())


def test_without_avoided_changes_nothing_else():
    assert meaning(without_avoided(PROBLEM)) == meaning(PROBLEM) | {"avoid": set()}


def test_a_problem_can_go_to_another_process():
    assert meaning(pickle.loads(pickle.dumps(PROBLEM))) == meaning(PROBLEM)
