"""What a part of the plant may assume where the problem does not name states by component."""

from dataclasses import replace

from bridge.automata import Budget
from bridge.checkers.proof.abstraction import abstraction
from bridge.problem import Demand
from tests.proof.twins import automaton, parts, problem_of

KEYS = parts("0 s 1", "0 c 1", "A.1", "c")


def test_states_that_are_given_by_number_are_never_secret_and_always_goals():
    problem = replace(problem_of(KEYS), secret={1}, keep_reach=(Demand("1", {1}),))
    part = abstraction(problem, ["A"], Budget())
    assert (part.secret, part.keep_reach[0].states) == (set(), {0, 1})


def test_a_plant_with_several_starts_is_not_taken_apart():
    starts = [{"A": "0", "B": "0"}, {"A": "1", "B": "1"}]
    assert abstraction(problem_of(KEYS | {"plant_initial": starts}), ["A"], Budget()) is None


def test_only_the_named_requirements_are_kept():
    problem = problem_of(KEYS | {"plant_requirements": {name: automaton("0 s 0") for name in "QR"}})
    assert [each.name for each in abstraction(problem, ["A", "R"], Budget()).requirements] == ["R"]
