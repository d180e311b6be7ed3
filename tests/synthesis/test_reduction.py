"""S keeps all that the supremal supervisor for its M and E keeps, and the reduced one does the same."""

import tomllib

import pytest
from hypothesis import given, settings

from bridge import EngineSettings, SearchSettings, synthesize
from tests.oracle import Oracle, explore, kept_transitions
from tests.paths import CAMPUS, SUITE
from tests.strategies import as_agents, as_problem, problems


def assert_same_languages(first, second):
    def successors(pair):
        left, right = first["moves"][pair[0]], second["moves"][pair[1]]
        assert left.keys() == right.keys()
        assert (pair[0] in first["marked"]) == (pair[1] in second["marked"])
        return {event: tuple(zip(left[event], right[event], strict=True)) for event in left}

    explore(zip(first["initial"], second["initial"], strict=True), successors)


def checked(problem):
    result = synthesize(
        as_problem(problem), engine=EngineSettings("builtin"), search=SearchSettings(effort=0.03)
    )
    if result.verdict == "solved":
        oracle, alphabet = Oracle(problem), result.components.alphabet
        agents = as_agents(result.solution, alphabet) | {"supervisor": oracle.free_agents()["supervisor"]}
        expected = oracle.supremal(oracle.closed_loop(agents))
        full, small = (
            oracle.closed_loop(as_agents(each, alphabet)) for each in (result.solution, result.reduced)
        )
        assert_same_languages(full, small)
        assert kept_transitions(full) == kept_transitions(expected)
        assert result.reduced.supervisor.size <= result.solution.supervisor.size
    return result


@settings(max_examples=80)
@given(problems(varied=True))
def test_both_supervisors_keep_what_the_supremal_one_keeps(problem):
    checked(problem)


@pytest.mark.parametrize(
    "path",
    [CAMPUS, *(SUITE / f"decoy-{number}.toml" for number in (52, 70, 148))],
    ids=lambda path: path.stem,
)
def test_the_reduced_supervisor_is_small_enough_to_draw(path):
    result = checked(tomllib.loads(path.read_text(encoding="utf-8")))
    reduced, supremal = result.reduced.supervisor.size, result.solution.supervisor.size
    assert reduced < supremal
    assert reduced <= 12
    assert [result.record["sizes"][part]["states"] for part in ("reduced", "supervisor")] == [
        reduced,
        supremal,
    ]
