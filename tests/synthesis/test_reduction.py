"""S keeps all that the supremal supervisor for its M and E keeps, and the reduced one does the same."""

import tomllib

import pytest
from hypothesis import given, settings

from bridge import EngineSettings, SearchSettings, synthesize
from tests.oracle import Oracle, coreachable, explore
from tests.paths import CAMPUS, SUITE
from tests.strategies import as_agents, as_problem, problems


def supremal_loop(oracle, agents):
    """By the textbook: drop the supervisor's estimates until all that are left are safe and nonblocking."""
    free = {"initial": 0, "marked": {0}, "moves": {0: dict.fromkeys(oracle.events, 0)}}
    plant = oracle.closed_loop({**agents, "supervisor": free})
    seen, commands = oracle.sees["supervisor"], oracle.controls["supervisor"]
    moves = {state: {} if oracle.violations(state[0]) else row for state, row in plant["moves"].items()}
    hidden = {state: {e: to for e, to in row.items() if e not in seen} for state, row in moves.items()}

    def estimate_of(arrivals):
        return frozenset().union(*(explore(state, hidden.get) for state in arrivals))

    def observations(estimate):
        events = seen & {event for state in estimate for event in moves[state]}
        return {e: estimate_of({moves[state][e] for state in estimate if e in moves[state]}) for e in events}

    start = estimate_of([plant["initial"]])
    observer = explore(start, observations)
    kept = {each for each in observer if not any(oracle.violations(state[0]) for state in each)}
    while True:
        pairs = {
            (state, estimate): {
                event: (target, observer[estimate].get(event, estimate))
                for event, target in moves[state].items()
                if observer[estimate].get(event, estimate) in kept
            }
            for estimate in kept
            for state in estimate
        }
        marked = {pair for pair in pairs if pair[0] in plant["marked"]}
        loop = {"initial": (plant["initial"], start), "marked": marked, "moves": pairs}
        dropped = {estimate for _, estimate in set(pairs) - coreachable(loop)}
        dropped |= {
            each for each in kept for e, to in observer[each].items() if not (e in commands or to in kept)
        }
        if not dropped:
            return loop
        kept -= dropped


def assert_same_languages(first, second):
    def successors(pair):
        left, right = first["moves"][pair[0]], second["moves"][pair[1]]
        assert left.keys() == right.keys()
        assert (pair[0] in first["marked"]) == (pair[1] in second["marked"])
        return {event: (left[event], right[event]) for event in left}

    explore((first["initial"], second["initial"]), successors)


def done(moves, state_of_p):
    return {
        (state_of_p(state).plant, of)
        for state, row in moves.items()
        for kind, of in row
        if kind in ("plant", "sensed", "masked")
    }


def checked(problem):
    result = synthesize(
        as_problem(problem), engine=EngineSettings("builtin"), search=SearchSettings(effort=0.03)
    )
    if result.verdict == "solved":
        oracle, alphabet = Oracle(problem), result.components.alphabet
        expected = supremal_loop(oracle, as_agents(result.solution, alphabet))
        full, small = (
            oracle.closed_loop(as_agents(each, alphabet)) for each in (result.solution, result.reduced)
        )
        assert_same_languages(full, small)
        reached = explore(expected["initial"], expected["moves"].get)
        assert done(full["moves"], lambda state: state[0]) == done(reached, lambda pair: pair[0][0])
        assert result.reduced.supervisor.size <= result.solution.supervisor.size
    return result


@settings(max_examples=80)
@given(problems())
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
