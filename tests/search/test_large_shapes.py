"""The paths that only large problems take, walked by small ones whose answers are known another way."""

import random
from collections import Counter

import pytest

from bridge import EngineSettings, SearchSettings, problem_from_dict, read_run, synthesize, write_run
from bridge.checkers.verify import verify
from bridge.output.opacity import find_leak
from bridge.output.report.page import write_report
from bridge.output.report.summary import print_summary
from bridge.output.simulate import Simulator
from bridge.problem import plant_view
from tests.oracle import Oracle
from tests.strategies import (
    as_agents,
    as_components,
    as_problem,
    random_problem,
    with_a_sensor_each,
    with_more_events,
)


def attempt(problem):
    return synthesize(problem, engine=EngineSettings("builtin"), search=SearchSettings(effort=0.03))


def tiny(rng, **limits):
    return random_problem(
        rng, **{"most_states": 4, "most_events": 3, "requirements": False, "varied": True} | limits
    )


def assert_passes_the_oracle(tables, result):
    oracle = Oracle(tables)
    for solution in (result.solution, result.reduced):
        checks = oracle.checks(as_agents(solution, result.components.alphabet, oracle))
        assert all(checks.values()), (tables, checks)


def assert_opens_and_is_told(result, folder):
    write_run(result, folder)
    stored = read_run(folder)
    print_summary(stored)
    write_report(stored, folder)
    if stored.solution is not None:
        assert verify(stored.problem, stored.reduced).ok
        word = Simulator(stored).random_walk(5).story.word
        assert Simulator(stored).replay(word, fill_in=False).refusal is None


def test_a_mask_that_sets_its_sensors_in_order_passes_the_oracle():
    solved = 0
    for rng in map(random.Random, range(12)):
        tables = with_a_sensor_each(rng, tiny(rng, most_controllable=1))
        if (result := attempt(as_problem(tables))).verdict == "solved":
            assert_passes_the_oracle(tables, result)
            solved += 1
    assert solved >= 3


def test_a_solution_over_some_of_many_commands_passes_the_oracle_which_lists_them_all(tmp_path):
    solved = 0
    for seed in range(4):
        tables = tiny(rng := random.Random(seed), most_states=2, most_sensors=0) | {"opacity": {}, "edit": {}}
        tables = with_more_events(rng, tables, 7 - len(tables["plant"]["controllable"]))
        if (result := attempt(as_problem(tables))).verdict == "solved":
            assert result.record["format"] == 2
            assert_passes_the_oracle(tables, result)
            solved += 1
        assert_opens_and_is_told(result, tmp_path / str(seed))
    assert solved


def test_a_search_that_may_list_no_commands_is_right_or_undecided(monkeypatch):
    """The heard commands are all, none, a list, or all but a list."""
    verdicts = Counter()
    for rng in map(random.Random, range(40)):
        tables = with_more_events(rng, tiny(rng), 1)
        known = attempt(as_problem(tables)).verdict
        with monkeypatch.context() as patch:
            patch.setattr("bridge.problem.alphabet.commands.FEW_COMMANDS", 0)
            patch.setattr("bridge.problem.components.components.MOST_COMMANDS_KEPT", 0)
            patch.setattr("bridge.search.limits.SAT_COMMANDS", 0)
            result = attempt(as_problem(tables))
        assert {known, result.verdict} != {"solved", "impossible"}, tables
        if result.verdict == "solved":
            assert result.record["format"] == 2
            assert_passes_the_oracle(tables, result)
        verdicts[result.verdict] += 1
    assert min(verdicts["solved"], verdicts["impossible"]) >= 8


@pytest.mark.parametrize("seed", range(16))
def test_a_plant_that_is_not_built_whole_gets_the_same_answers(monkeypatch, tmp_path, seed):
    tables = as_components(rng := random.Random(seed), tiny(rng))
    whole = attempt(problem_from_dict(tables))
    monkeypatch.setattr("bridge.problem.assembly.MOST_STATES_BUILT_UNASKED", 0)
    problem = problem_from_dict(tables)
    result, leaks = attempt(problem), [find_leak(each) for each in (problem, whole.problem)]
    assert (plant_view(whole.problem).is_whole, plant_view(problem).is_whole) == (True, False)
    assert result.verdict == whole.verdict
    assert len({leak and len(leak.overheard) for leak in leaks}) == 1
    if result.verdict == "solved":
        kept = verify(whole.problem, result.solution)
        assert kept.ok
        assert len(kept.closed_loop.kept) == len(whole.record["behaviour"]["kept"]["transitions"])
    assert_opens_and_is_told(result, tmp_path / "run")
