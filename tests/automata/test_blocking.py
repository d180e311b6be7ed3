"""The compositional search for a blocking word, against the whole product."""

import pytest
from hypothesis import given, settings

from bridge.automata import Automaton, Budget, coreachable, product
from bridge.automata.blocking import blocking_word
from tests.strategies import seeds


def component(rng):
    """Mostly a ring with a few shortcuts, which blocks only in company."""
    alphabet = rng.sample("abcdefghijkl", rng.randint(2, 4))
    states = [str(number) for number in range(rng.randint(1, len(alphabet)))]
    ring = zip(states, alphabet, states[1:] + states[:1], strict=False)
    moves = {
        (state, event): rng.choice(states) for state in states for event in alphabet if rng.random() < 0.45
    }
    moves |= {(state, event): target for state, event, target in ring if rng.random() < 0.97}
    marked = [state for state in states if rng.random() < (0.99 if state == "0" else 0.1)]
    transitions = [(*move, target) for move, target in moves.items()]
    return Automaton.from_names("part", transitions, "0", marked, states=states, alphabet=alphabet)


@settings(max_examples=200)
@given(seeds)
def test_a_word_is_found_just_when_the_product_blocks_and_it_leads_there(rng):
    parts = [component(rng) for _ in range(rng.randint(1, 7))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bridge.automata.blocking._STATES_TO_BUILD_WHOLE", 0)
        word = blocking_word(parts, "the check")
    whole = product(parts)
    blocks = ~coreachable(whole)
    assert (word is not None) == blocks.any()
    if word is not None:
        assert (state := whole.run(word)) is not None
        assert blocks[state]


def philosophers(count, left_handed):
    def automaton(transitions):
        return Automaton.from_names("part", map(str.split, transitions.split(",")), "0", ["0"])

    for n in range(count):
        first, second = ("right", "left") if n < left_handed else ("left", "right")
        other = (n - 1) % count
        yield automaton(f"0 {first}{n} 1, 1 {second}{n} 2, 2 done{n} 0")
        yield automaton(f"0 left{n} 1, 1 done{n} 0, 0 right{other} 2, 2 done{other} 0")


def test_a_product_far_past_the_budget_is_decided():
    budget = Budget(max_states=5000)
    assert blocking_word(list(philosophers(30, 1)), "the table", budget=budget) is None
    word = blocking_word(list(philosophers(30, 0)), "the table", budget=budget)
    assert sorted(word) == sorted(f"left{n}" for n in range(30))
