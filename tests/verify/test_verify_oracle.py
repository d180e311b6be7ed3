"""The verifier and the composed plant P, against the paper's definitions as `tests.oracle` spells them."""

import random
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.components import Components, full_plant
from bridge.verify import verify
from tests.oracle import AGENTS, Oracle, distance, run
from tests.strategies import (
    as_problem,
    as_solution,
    as_word,
    problems,
    problems_with_agents,
    random_agents,
    random_problem,
)


def matched_states(automaton, alphabet, expected):
    """Our state -> the oracle's, once it is shown that each of the oracle's does just what ours does.

    The oracle tells apart which requirement was broken, so several of its states may stand for one of ours.
    """
    events = as_word(automaton.alphabet, alphabet)
    pairs = [(automaton.initial, expected["initial"])]
    met = set(pairs)
    for state, twin in pairs:
        row = {events[label]: target for label, target in automaton.rows[state].items()}
        assert row.keys() == expected["moves"][twin].keys()
        assert automaton.marked[state] == (twin in expected["marked"])
        new = {(target, expected["moves"][twin][event]) for event, target in row.items()} - met
        met |= new
        pairs += new
    assert len({state for state, _ in pairs}) == automaton.size
    assert len(pairs) == len(expected["moves"])
    return pairs


@settings(max_examples=150)
@given(problems(), st.booleans())
def test_the_full_plant_is_the_papers(problem, stop_at_bad):
    oracle, components = Oracle(problem), Components(as_problem(problem))
    system = full_plant(components, stop_at_bad=stop_at_bad)
    alphabet = components.alphabet
    assert set(as_word(alphabet.names, alphabet)) == set(oracle.events)
    for name in AGENTS:
        assert set(as_word(getattr(alphabet, name).controllable, alphabet)) == oracle.controls[name]
        assert set(as_word(getattr(alphabet, name).observable, alphabet)) == oracle.sees[name]
    for state, twin in matched_states(system.automaton, alphabet, oracle.full_plant(stop_at_bad)):
        assert {goal for goal, flags in system.violations.items() if flags[state]} == oracle.violations(twin)
        assert system.automaton.forbidden[state] == bool(oracle.violations(twin))
        assert components.problem.plant.states[system.plant_states[state]] == str(twin.plant)


@settings(max_examples=300)
@given(problems_with_agents(lawful=False))
def test_every_check_and_trace_is_right(case):
    problem, agents = case
    oracle, components = Oracle(problem), Components(as_problem(problem))
    alphabet = components.alphabet
    verification = verify(components, as_solution(agents, alphabet))
    loop = oracle.closed_loop(agents)
    failing, faults = oracle.failing_states(loop), oracle.faults(agents)

    assert {check.name: check.ok for check in verification.checks} == oracle.checks(agents)
    for check in verification.failures:
        word = as_word(check.trace, alphabet)
        if check.name in failing:
            assert run(loop, word) in failing[check.name]
            assert len(word) == distance(loop, failing[check.name])
            continue
        if word:
            assert any(
                (name, run(agents[name], word[:-1]), word[-1]) in faults[check.name] for name in AGENTS
            )
        shown = {
            state
            for state in loop["moves"]
            for name, at, event in faults[check.name]
            if state[1 + AGENTS.index(name)] == at and event in oracle.moves(state[0])
        }
        if shown:
            assert check.run == check.trace
            assert run(loop, word[:-1]) in shown
            assert len(word) == distance(loop, shown) + 1
        else:
            assert check.run != check.trace


@settings(max_examples=100)
@given(problems_with_agents())
def test_the_closed_loop_is_the_papers(case):
    problem, agents = case
    components = Components(as_problem(problem))
    plant = components.problem.plant
    loop = verify(components, as_solution(agents, components.alphabet)).closed_loop
    expected = Oracle(problem).closed_loop(agents)
    for state, (twin, *memories) in matched_states(loop.automaton, components.alphabet, expected):
        assert plant.states[loop.plant_states[state]] == str(twin.plant)
        assert loop.agent_states[state].tolist() == memories
        believed = () if twin.intruder == "unsafe" else twin.intruder
        assert set(loop.believes(state)) == {str(member[0]) for member in believed}
    assert set(plant.names_of(loop.kept_states)) == {str(state[0].plant) for state in expected["moves"]}
    assert {each for each, kept in zip(plant.transitions(), loop.kept_transitions, strict=True) if kept} == {
        (str(state[0].plant), of, str(target[0].plant))
        for state, row in expected["moves"].items()
        for (kind, of), target in row.items()
        if kind in ("plant", "sensed", "masked")
    }


def test_the_random_cases_pass_and_fail_each_check():
    outcomes = Counter()
    for rng in map(random.Random, range(150)):
        oracle = Oracle(random_problem(rng))
        checks = oracle.checks(random_agents(rng, oracle, lawful=False))
        outcomes.update([*checks.items(), ("all", all(checks.values()))])
    assert len(outcomes) == 14
    assert min(outcomes.values()) >= 3
