"""What `synthesize` answers on random problems with the new keys, held against the oracle."""

import random
from collections import Counter

from bridge import Budget, EngineSettings, synthesize
from tests.oracle import Oracle, kept_transitions
from tests.strategies import (
    as_agents,
    as_problem,
    busy_problem,
    likely_solution,
    random_problem,
    with_demands,
)
from tests.verify.cases import varied


def drawn(seed):
    rng = random.Random(seed)
    tables = busy_problem(rng) if seed % 2 else random_problem(rng, most_sensors=1, varied=True)
    return with_demands(rng, tables)


def is_solution(oracle, agents):
    return all(oracle.checks(agents).values())


def judged(tables, attempts=3):
    """The verdict, once the oracle has confirmed it. For `impossible`, it only tries some solutions."""
    oracle, problem = Oracle(tables), as_problem(tables)
    result = synthesize(problem, engine=EngineSettings("builtin"), budget=Budget())
    if result.verdict == "impossible":
        for rng in map(random.Random, range(attempts)):
            assert not is_solution(oracle, likely_solution(rng, oracle))
    if result.verdict != "solved":
        return result.verdict
    agents = as_agents(result.solution, result.solution.alphabet(problem), oracle)
    loop, behaviour = oracle.closed_loop(agents), result.record["behaviour"]
    assert is_solution(oracle, agents)
    assert behaviour["kept_transitions"] == len(kept_transitions(loop))
    assert behaviour["held_back"] == sorted(set().union(*oracle.held_back(loop).values()))
    assert behaviour["stalls"] == bool(oracle.stalling(loop))
    assert behaviour["needs_late_commands"] == oracle.needs_late_commands(loop)
    for item, holds in result.record["holds_against"].items():
        assert holds == is_solution(Oracle(varied(tables, intruder={"knows": [item]})), agents)
    return result.verdict


def test_verdicts_and_recorded_behaviour_agree_with_the_oracle():
    verdicts = Counter(judged(drawn(seed)) for seed in range(12))
    assert min(verdicts["solved"], verdicts["impossible"]) >= 3
