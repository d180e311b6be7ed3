"""The components, against the sizes of a separate implementation and against the oracle."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings

from bridge import problem_from_dict, read_problem
from bridge.automata import all_marked, minimize
from bridge.problem.components import Alphabet, Components, ensemble_plant, full_plant
from bridge.search.synthesis.procedure import Procedure
from bridge.tools.engines import EngineSettings, solve
from tests.oracle import AGENTS, Oracle, explore
from tests.paths import CAMPUS
from tests.strategies import as_problem, as_word, busy_problem, problems, seeds, with_demands


@pytest.fixture(scope="module")
def campus():
    return Components(read_problem(CAMPUS))


def size_of(automaton):
    return automaton.size, automaton.transition_count


def test_the_campus_components_have_the_reference_sizes(campus):
    assert size_of(campus.plant.automaton) == (8, 12)
    assert size_of(campus.command_execution) == (8, 55)
    assert [size_of(each) for each in campus.sensor_constraints] == [(3, 41), (3, 41)]
    assert size_of(campus.mask_constraints()) == (9, 95)
    assert size_of(campus.edit_constraints) == (4, 33)
    assert size_of(campus.supervisor_constraints) == (2, 39)
    assert size_of(campus.weak_intruder.automaton()) == (9, 55)
    assert size_of(campus.intruder.automaton()) == (57, 748)


@pytest.mark.parametrize(
    ("compose", "size", "bad"), [(ensemble_plant, (1099, 2126), 576), (full_plant, (1631, 3515), 786)]
)
def test_the_campus_systems_have_the_reference_sizes(campus, compose, size, bad):
    whole = compose(campus, stop_at_bad=False).automaton
    assert (size_of(whole), whole.forbidden.sum()) == (size, bad)


@pytest.mark.parametrize("engine", ["builtin", "tct"])
def test_the_campus_ensemble_has_the_reference_size(campus, engine):
    closed_loop = solve(Procedure(campus.problem).ensemble_task(), EngineSettings(engine)).closed_loop
    assert size_of(minimize(all_marked(closed_loop))) == (101, 298)


def assert_is_the_oracles(system, components, oracle, stop_at_bad):
    """Walk both in step: the same events, plant states, marking and badness after every word."""
    automaton, expected = system.automaton, oracle.full_plant(stop_at_bad)
    events = as_word(components.alphabet.names, components.alphabet)

    def paired(state, known):
        """A fork stands for its branches."""
        own = [to for label, to in automaton.rows[state].items() if label >= len(events)] or [state]
        named = {components.plant.view.name(system.plant_states[each]): each for each in own}
        assert (len(own), named.keys()) == (len(known), {str(each.plant) for each in known})
        return [(named[str(each.plant)], each) for each in known]

    def successors(pair):
        state, known = pair
        moves = {events[label]: target for label, target in automaton.rows[state].items()}
        assert moves.keys() == expected["moves"][known].keys()
        assert automaton.marked[state] == (known in expected["marked"])
        broken, violations = (
            {goal for goal, flags in system.violations.items() if flags[state]},
            oracle.violations(known),
        )
        # keep.near is blamed only where nothing else is.
        assert broken == (violations - {"keep"} or violations)
        assert automaton.forbidden[state] == bool(broken)
        return {event: paired(target, expected["moves"][known][event]) for event, target in moves.items()}

    explore(paired(automaton.initial, expected["initial"]), successors)


@pytest.mark.parametrize("stop_at_bad", [True, False])
@settings(max_examples=80)
@given(problem=problems(most_states=4, varied=True))
def test_the_system_is_the_one_that_the_definitions_give(stop_at_bad, problem):
    components = Components(as_problem(problem))
    assert_is_the_oracles(
        full_plant(components, stop_at_bad=stop_at_bad), components, Oracle(problem), stop_at_bad
    )


@settings(max_examples=80)
@given(seeds)
def test_the_system_follows_the_architecture_the_allowed_lies_and_what_the_intruder_knows(rng):
    problem = with_demands(rng, busy_problem(rng))
    components, oracle = Components(as_problem(problem)), Oracle(problem)
    assert_is_the_oracles(full_plant(components), components, oracle, True)
    alphabet = components.alphabet
    assert set(as_word(alphabet.supervisor.observable, alphabet)) == oracle.sees["supervisor"]


@given(problems())
def test_each_agent_has_the_powers_and_senses_that_the_paper_gives(problem):
    alphabet, oracle = Alphabet(as_problem(problem)), Oracle(problem)
    assert sorted(as_word(alphabet.names, alphabet), key=str) == sorted(oracle.events, key=str)
    for agent in AGENTS:
        constraint = getattr(alphabet, agent)
        assert set(as_word(constraint.controllable, alphabet)) == oracle.controls[agent]
        assert set(as_word(constraint.observable, alphabet)) == oracle.sees[agent]


def test_the_campus_names_stay_as_stored_runs_have_them(campus):
    assert " ".join(campus.alphabet.names) == (
        "a b d f c_on c_off e_on e_off b_sent c_sent stop s3_on s3_off s5_on s5_off "
        "cmd_a cmd_b cmd_c cmd_a_b cmd_a_c cmd_b_c cmd_a_b_c decode"
    )


def test_names_are_legal_and_distinct_whatever_the_plant_calls_its_events():
    legal = ["a", "b", "a_b", "stop", "stop_2", "decode", "c_on", "a_sent", "cmd_a", "e1", "_"]
    events = [*legal, "c", "1", "a b", "a.b", "門", "窓"]
    problem = problem_from_dict(
        {
            "plant": {
                "transitions": [[0, event, 1] for event in events],
                **{"initial": 0, "marked": [1], "secret": [1], "controllable": ["a", "b", "a_b"]},
            },
            "mask": {"sensors": {"c": ["c"], "第一": ["門"], "第二": ["窓"]}},
            "edit": {"editable": ["a", "門", "窓"]},
            "intruder": {"observes": events},
        }
    )
    alphabet = Alphabet(problem)
    masked, sent, switches, commands = 3, 3, 6, 7
    assert len(set(alphabet.names)) == len(events) + masked + sent + switches + commands + 2
    assert all(re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) for name in alphabet.names)
    assert [(alphabet[name].kind, alphabet[name].of) for name in legal] == [("plant", e) for e in legal]
    reordered = replace(problem, sensors=dict(reversed(problem.sensors.items())))
    assert Alphabet(reordered).events == alphabet.events
