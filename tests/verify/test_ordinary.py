"""The verifier's ordinary supervisor."""

import random
from dataclasses import replace

import pytest

from bridge.automata import Automaton, Budget
from bridge.checkers.verify.ordinary import ordinary_supervisor
from bridge.checkers.verify.rules import Rules
from bridge.common.errors import StateLimitError
from bridge.problem.alphabet import Alphabet
from tests.oracle import Oracle
from tests.strategies import as_problem, busy_problem, random_problem
from tests.verify.cases import VAULT, varied

both_ways = pytest.mark.parametrize("is_whole", [True, False], ids=["composed", "walked"])


def kept_by_it(problem, is_whole, **limits):
    rules = Rules(problem, Alphabet(problem), Budget())
    rules.view.is_whole = is_whole
    name, events = rules.view.name, rules.view.alphabet
    rows = ordinary_supervisor(rules, Budget(**limits)).transitions().tolist()
    return {(name(source), events[label], name(target)) for source, label, target in rows}


@both_ways
def test_it_keeps_what_the_oracles_keeps(is_whole):
    restricting = 0
    for seed in range(100):
        rng = random.Random(seed)
        tables = random_problem(rng, most_controllable=3, varied=True) if seed % 3 else busy_problem(rng)
        transitions = tables["plant"]["transitions"]
        if seed % 2:
            tables = varied(tables, keep={"events": [rng.choice(transitions)[1]]})
        expected = {tuple(map(str, each)) for each in Oracle(tables).ordinary_transitions()}
        assert kept_by_it(as_problem(tables), is_whole) == expected
        restricting += 0 < len(expected) < len(transitions)
    assert restricting >= 10


@both_ways
@pytest.mark.parametrize("keep", [{"events": ["left"]}, {"always": ["vault"]}])
def test_it_forbids_a_step_after_which_a_demand_is_out_of_reach(keep, is_whole):
    transitions = [*VAULT["plant"]["transitions"][:3], ["shop", "back", "shop"]]
    tables = varied(VAULT, plant={"transitions": transitions, "marked": ["hall", "shop"]})
    assert len(kept_by_it(as_problem(tables), is_whole)) == 4
    kept = kept_by_it(as_problem(varied(tables, keep=keep)), is_whole)
    assert kept == {("hall", "left", "vault"), ("vault", "back", "hall")}


@both_ways
def test_it_keeps_out_of_the_forbidden_states_of_a_requirement(is_whole):
    moves = [("0", "right", "1"), ("1", "back", "0"), ("0", "back", "0")]
    requirement = Automaton.from_names("R", moves, "0", ["0"], forbidden=["1"], role="requirement")
    problem = replace(as_problem(VAULT), requirements=(requirement,))
    assert kept_by_it(problem, is_whole) == {("hall", "left", "vault"), ("vault", "back", "hall")}
    problem = replace(problem, requirements=(Automaton.empty("R", ["right"], "requirement"),))
    assert kept_by_it(problem, is_whole) == set()


def test_the_walk_over_a_plant_that_is_not_built_keeps_to_the_budget():
    with pytest.raises(StateLimitError, match="the ordinary supervisor grew past 2 states"):
        kept_by_it(as_problem(VAULT), is_whole=False, max_states=2)
