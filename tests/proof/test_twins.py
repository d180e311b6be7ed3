"""The problems that must refuse every certificate do have solutions, and their twins get their verdict."""

import pytest

from bridge import EngineSettings, SearchSettings, read_problem, synthesize
from tests.paths import DATA
from tests.proof.twins import CASES, problem_of

BUILTIN, BRIEF = EngineSettings("builtin"), SearchSettings(effort=0.02)


@pytest.mark.parametrize("name", CASES)
def test_there_is_a_verified_solution_through(name):
    assert synthesize(problem_of(CASES[name][0]), search=BRIEF, engine=BUILTIN).verdict == "solved"


def test_a_lie_that_no_solution_could_make_true_is_proved_useless():
    keys, change, _ = CASES["a lie that can be true"]
    result = synthesize(problem_of(keys | change), search=BRIEF, engine=BUILTIN)
    assert (result.verdict, "informed" in result.certificate) == ("impossible", True)


def test_the_unfolding_takes_keep_into_account():
    result = synthesize(read_problem(DATA / "cases" / "two-states.toml"), search=BRIEF, engine=BUILTIN)
    assert (result.verdict, result.certificate["proof"]) == ("impossible", "unfolding")
