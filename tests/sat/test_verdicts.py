"""Verdicts, and what a record claims beside them, against an exhaustive search that uses no SAT solver."""

import random
from collections import Counter

import pytest
from hypothesis import given, settings

from bridge import EngineSettings, SearchSettings, synthesize
from bridge.automata import product
from bridge.checkers.proof import check_certificate, sealed
from bridge.problem.components import ensemble_plant
from bridge.search import stages
from bridge.search.joint import KEEPS_ALL, KEEPS_THE_MOST
from tests.exhaustive import Exhaustive
from tests.oracle import Oracle, kept_transitions
from tests.strategies import as_agents, as_problem, errand, problems, random_problem, with_variations

BUILTIN = EngineSettings("builtin")
QUICK = SearchSettings(max_size=3, effort=0.03)


def solved(problem, search=QUICK):
    """The result, once the oracle too has passed any solution in it, and the checker any proof."""
    result = synthesize(as_problem(problem), engine=BUILTIN, search=search)
    assert (result.verdict == "solved") == (result.solution is not None)
    if result.solution is not None:
        for solution in (result.solution, result.reduced):
            checks = Oracle(problem).checks(as_agents(solution, result.components.alphabet))
            assert all(checks.values()), checks
        for proof in ("ordinary", "cover-game", "all-seeing"):
            assert not check_certificate(result.problem, sealed(proof, [])).ok
    if result.verdict == "impossible":
        assert check_certificate(as_problem(problem), result.certificate).ok
    return result


@pytest.fixture(scope="module", params=[False, True], ids=["no cycles", "cycles"])
def errands(request):
    """(problem, result) pairs, and the sizes up to which the exhaustive search can settle them."""
    cases = [
        errand(random.Random(seed), cycles=request.param) for seed in (*range(30, 42), *range(305, 335), 417)
    ]
    return [(problem, solved(problem)) for problem in cases], (2, 2, 2) if request.param else None


def test_verdicts_agree_with_exhaustive_search(errands):
    cases, sizes = errands
    seen = Counter()
    for problem, result in cases:
        exists = Exhaustive(problem, sizes).has_solution()
        assert (result.verdict, exists) != ("impossible", True), problem
        assert (result.verdict, exists, sizes) != ("solved", False, None), problem
        seen[result.verdict, exists] += 1
        seen["the stronger proof"] += (
            exists is False and result.verdict == "impossible" and result.certificate["proof"] == "unfolding"
        )
    assert min(seen["solved", True], seen["impossible", False]) >= 10
    assert seen["the stronger proof"] >= 1
    assert seen["undecided", True] <= 2


def test_verdicts_agree_with_exhaustive_search_under_every_key():
    seen = Counter()
    for rng in map(random.Random, range(40)):
        problem = with_variations(rng, errand(rng, cycles=False, most_states=5))
        outcome = solved(problem).verdict, Exhaustive(problem, (2, 2, 2), most_steps=3000).has_solution()
        assert outcome != ("impossible", True), problem
        seen[outcome] += 1
    assert min(seen["solved", True], seen["impossible", False]) >= 5


def test_no_less_is_kept_than_the_truth_keeps_and_no_lie_is_told_for_nothing():
    seen = Counter()
    for rng in map(random.Random, range(90)):
        problem = random_problem(rng, varied=True)
        truthful = Oracle({key: problem[key] for key in problem.keys() - {"mask", "edit"}}).best_truthful()
        if truthful is not None:
            result, oracle = solved(problem, SearchSettings()), Oracle(problem)
            loop = oracle.closed_loop(as_agents(result.solution, result.components.alphabet))
            gain = len(kept_transitions(loop)) - len(truthful)
            assert gain >= 0, problem
            assert gain or not oracle.deceives(loop), problem
            seen[oracle.deceives(loop)] += 1
    assert seen[True] and seen[False] >= 20


@settings(max_examples=80)
@given(problems(varied=True))
def test_verdicts_agree_on_problems_of_every_shape(problem):
    if solved(problem).verdict != "solved":
        assert not Exhaustive(problem, (1, 2, 2)).has_solution()


@settings(max_examples=30)
@given(problems(most_states=4, varied=True))
def test_the_paper_method_is_right_or_undecided(problem):
    assert solved(problem, SearchSettings("paper", max_size=2, effort=0.1)).verdict != "impossible"


def test_an_edit_function_from_the_solver_keeps_to_edit_may_by_itself():
    """No game finds this cover, and the solver's one-state edit function would be free to delete."""
    transitions = [[0, "c", 3], [0, "d", 1], [1, "d", 2], [2, "a", 1], [2, "c", 3]]
    problem = {
        "plant": {
            "initial": [0, 1, 2],
            "transitions": transitions,
            "marked": [3],
            "secret": [1, 2],
            "controllable": ["a"],
        },
        "opacity": {"notion": "initial-state"},
        "edit": {"observes": ["a", "c"], "editable": ["a", "c"], "may": ["replace", "insert"]},
        "intruder": {"observes": ["c", "d"], "commands": "none"},
    }
    assert solved(problem).verdict == "solved"


def test_a_size_that_is_ruled_out_has_no_solution(errands, monkeypatch):
    # The other stages solve most of these before the SAT search has ruled anything out.
    monkeypatch.setattr(stages, "STAGES", [stage for stage in stages.STAGES if stage.name == "SAT"])
    solvable = [problem for problem, result in errands[0] if result.verdict == "solved"]
    found = [
        Exhaustive(problem, sizes, most_steps=5000).has_solution()
        for problem in solvable
        for sizes in solved(problem).record["search"]["ruled_out"]
    ]
    assert True not in found
    assert found.count(False) >= 3


def transitions(freedom):
    return {(int(source), event) for source, event, _ in freedom["transitions"]}


def test_the_behaviour_is_what_the_closed_loop_does(errands):
    for problem, result in errands[0]:
        if result.verdict == "solved":
            loop = Oracle(problem).closed_loop(as_agents(result.solution, result.components.alphabet))
            done = {(source, event) for source, event, _ in kept_transitions(loop)}
            behaviour = result.record["behaviour"]
            assert set(behaviour["kept"]["states"]) == {str(node[0].plant) for node in loop["moves"]}
            assert done == transitions(behaviour["kept"]) <= transitions(behaviour["all_seeing"])
            if result.record["search"]["improvement"] == KEEPS_ALL:
                assert done == transitions(behaviour["all_seeing"])


def test_no_solution_does_what_the_record_puts_out_of_reach(errands):
    cases, sizes = errands
    found = []
    for problem, result in cases:
        if result.verdict == "solved":
            is_proved = result.record["search"]["improvement"] == KEEPS_THE_MOST
            most = transitions(result.record["behaviour"]["kept" if is_proved else "all_seeing"])
            for beyond in sorted(transitions(problem["plant"]) - most):
                found.append(Exhaustive(problem, sizes, beyond, most_steps=2000).has_solution())
    assert True not in found
    assert False in found


def test_a_pair_inside_the_ensemble_holds_whatever_is_commanded(errands):
    inside = [
        result
        for _, result in errands[0]
        if result.verdict == "solved" and result.record["search"]["inside_ensemble"]
    ]
    assert inside
    for result in inside:
        parts = [ensemble_plant(result.components).automaton, result.solution.mask, result.solution.edit]
        assert not product(parts).forbidden.any()
