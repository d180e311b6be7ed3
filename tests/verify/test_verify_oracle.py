"""The verifier, against the definitions as `tests.oracle` spells them."""

import random
from collections import Counter

from hypothesis import given, settings

from bridge.checkers.verify import verify
from bridge.problem.components import Components
from tests.oracle import AGENTS, Oracle, distance, ends, explore, kept_transitions, run
from tests.strategies import (
    as_problem,
    as_solution,
    as_word,
    problems_with_agents,
    random_agents,
    random_problem,
    seeds,
    with_a_sensor_each,
)


def matched_states(loop, expected):
    """(ours, the oracle's) pairs, once it is shown that each of the oracle's does just what ours does."""
    automaton, events = loop.automaton, as_word(loop.automaton.alphabet, loop.alphabet)
    moves = {state: {} for state in range(automaton.size)}
    for source, label, target in automaton.numbered_transitions():
        moves[source].setdefault(events[label], []).append(target)

    def paired(own, twins):
        named = {loop.plant.name(loop.plant_states[state]): state for state in own}
        assert (len(own), named.keys()) == (len(twins), {str(twin[0].plant) for twin in twins})
        return [(named[str(twin[0].plant)], twin) for twin in twins]

    def successors(pair):
        state, twin = pair
        assert moves[state].keys() == expected["moves"][twin].keys()
        assert automaton.marked[state] == (twin in expected["marked"])
        return {event: paired(own, expected["moves"][twin][event]) for event, own in moves[state].items()}

    pairs = explore(paired(automaton.initial_states, expected["initial"]), successors)
    assert len({state for state, _ in pairs}) == automaton.size
    return pairs


@settings(max_examples=150)
@given(problems_with_agents(lawful=False, varied=True))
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
            assert ends(loop, word) & failing[check.name]
            assert check.name == "keep" or len(word) == distance(loop, failing[check.name])
            continue
        if (
            check.name == "controllability"
            and word
            and any((state, word[-1]) in oracle.overstepping(loop) for state in ends(loop, word[:-1]))
        ):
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
            assert ends(loop, word[:-1]) & shown
            assert len(word) == distance(loop, shown) + 1
        else:
            assert check.run != check.trace


@settings(max_examples=100)
@given(problems_with_agents(varied=True))
def test_the_closed_loop_is_the_one_that_the_definitions_give(case):
    problem, agents = case
    components = Components(as_problem(problem))
    plant = components.problem.plant
    loop = verify(components, as_solution(agents, components.alphabet)).closed_loop
    oracle = Oracle(problem)
    expected = oracle.closed_loop(agents)
    for state, (twin, *memories) in matched_states(loop, expected):
        assert loop.agent_states[state].tolist() == memories
        assert set(loop.believes(state)) == set(map(str, oracle.believed(twin)))
    assert set(plant.names_of(loop.kept_states)) == {str(state[0].plant) for state in expected["moves"]}
    assert {each for each, kept in zip(plant.transitions(), loop.kept_transitions, strict=True) if kept} == {
        tuple(map(str, each)) for each in kept_transitions(expected)
    }


@settings(max_examples=12)
@given(seeds)
def test_one_interleaving_of_many_sensors_decides_as_all_do(rng):
    problem = with_a_sensor_each(
        rng, random_problem(rng, most_states=3, most_events=2, most_controllable=1, varied=True)
    )
    oracle, components = Oracle(problem), Components(as_problem(problem))
    agents = random_agents(rng, oracle, most_states=2)
    verification = verify(components, as_solution(agents, components.alphabet))
    assert {check.name: check.ok for check in verification.checks} == oracle.checks(agents)
    assert len(verification.closed_loop.kept) == len(kept_transitions(oracle.closed_loop(agents)))


def test_the_random_cases_pass_and_fail_each_check():
    outcomes = Counter()
    for rng in map(random.Random, range(100)):
        oracle = Oracle(random_problem(rng, varied=True))
        checks = oracle.checks(random_agents(rng, oracle, lawful=False))
        outcomes.update([*checks.items(), ("all", all(checks.values()))])
    assert len(outcomes) == 16
    assert min(outcomes.values()) >= 2
