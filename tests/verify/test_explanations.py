"""The verifier's intruder, one observation at a time."""

import random
from collections import Counter

import pytest

from bridge.automata import Budget
from bridge.checkers.verify.explanations import DECODED, NO_EXPLANATION, Explanations
from bridge.problem import plant_view
from tests.oracle import Oracle
from tests.strategies import NOTIONS, as_problem, busy_problem, random_problem
from tests.verify.cases import varied


def intruder_of(tables, **options):
    problem = as_problem(tables)
    view = plant_view(problem)
    return Explanations(problem, view, Budget(), **options), view


@pytest.mark.parametrize("notion", NOTIONS, ids=str)
def test_it_believes_what_the_oracles_intruder_believes(notion):
    outcomes = Counter()
    for seed in range(24):
        rng = random.Random(seed)
        tables = busy_problem(rng) if seed % 2 else random_problem(rng, most_states=6, varied=True)
        tables = varied(tables, intruder={"knows": ["requirements"] * (seed % 3 == 0)}) | {"opacity": notion}
        oracle, (intruder, view) = Oracle(tables), intruder_of(tables)
        told = {oracle.reported(event): view.alphabet.index(event) for event in oracle.intruder_observes}
        told |= {("command", command): frozenset(command) for command in oracle.heard}
        level = {(intruder.initial, oracle.first_belief)}
        for _ in range(5):
            for own, twin in level:
                assert intruder.sure[own] == oracle.is_sure(twin)
                assert {int(view.name(state)) for state in intruder.believed[own]} == {
                    oracle.plant_state_of(member) for member in twin.now
                }
                outcomes[intruder.sure[own]] += 1
            level = {
                (intruder.after(own, news), oracle.belief_after(twin, event))
                for own, twin in level
                for event, news in told.items()
                if own != NO_EXPLANATION
            }
    assert min(outcomes[True], outcomes[False]) >= 10


@pytest.mark.parametrize("strong", [False, True])
def test_a_visit_is_forgotten_after_k_steps_that_are_seen_and_counted(strong):
    """The last event shows that the plant started in the secret state."""

    def is_sure(k, word, uncounted=""):
        transitions = [[0, "a", 1], [1, "unseen", 2], [2, "b", 3], [3, "c", 4], [5, "a", 6], [6, "b", 7]]
        plant = {"initial": [0, 5], "secret": [0], "controllable": [], "transitions": transitions}
        plant["events"] = ["a", "b", "c", "unseen"]
        opacity = {"notion": "k-step", "k": k, "strong": strong}
        tables = {"plant": plant, "opacity": opacity, "intruder": {"observes": ["a", "b", "c"]}}
        alphabet = as_problem(tables).plant.alphabet
        intruder, _ = intruder_of(tables, uncounted=[alphabet.index(event) for event in uncounted])
        belief = intruder.initial
        for event in word:
            belief = intruder.after(belief, alphabet.index(event))
        assert intruder.sure[DECODED] and not intruder.sure[NO_EXPLANATION]
        return intruder.sure[belief]

    assert (is_sure(3, "ab"), is_sure(3, "abc"), is_sure(2, "abc")) == (False, True, False)
    assert is_sure(2, "abc", uncounted="b")
