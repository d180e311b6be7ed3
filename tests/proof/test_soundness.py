"""The proofs against the oracle and against each other, on seeded random problems with every key."""

import random

from tests.oracle import Oracle
from tests.proof.forger import accepted
from tests.strategies import as_problem, busy_problem, likely_solution, random_problem, with_demands


def has_solution(rng, problem, tries):
    """False only says that none was found."""
    oracle = Oracle(problem)
    return any(all(oracle.checks(likely_solution(rng, oracle)).values()) for _ in range(tries))


def with_one_player(problem):
    """All three parts have the same information, and so has the agent of the cover game."""
    edit = problem.get("edit", {"editable": []}) | {"observes": problem["plant"]["events"]}
    return {key: value for key, value in problem.items() if key != "mask"} | {
        "plant": problem["plant"] | {"unobservable": []},
        "edit": edit,
        "supervisor": {"marking": problem["supervisor"]["marking"], "receives": "truth"},
        "intruder": problem["intruder"] | {"commands": "none", "commands_except": []},
    }


def test_no_certificate_passes_where_the_oracle_has_a_solution():
    solved = 0
    for seed in range(24):
        rng = random.Random(seed)
        problem = with_demands(rng, busy_problem(rng))
        if has_solution(rng, problem, tries=1):
            solved += 1
            assert accepted(as_problem(problem), horizon=1) == set(), seed
    assert solved >= 4


def test_the_cover_game_proves_no_more_than_the_all_seeing_agent_and_with_one_player_no_less():
    outcomes = set()
    for seed in range(24):
        rng = random.Random(seed)
        problem = with_demands(rng, random_problem(rng, most_sensors=1, varied=True))
        proofs = accepted(as_problem(problem), horizon=0)
        assert "all-seeing" in proofs or proofs <= {"informed"}, seed
        proofs = accepted(as_problem(with_one_player(problem)), horizon=0)
        assert ("cover-game" in proofs) == ("all-seeing" in proofs), seed
        outcomes.add("cover-game" in proofs)
    assert outcomes == {False, True}
