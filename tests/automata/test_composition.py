"""Each way of expanding states gives the product that a plain search over tuples gives."""

from importlib import import_module
from itertools import product as combinations

import numpy as np
import pytest
from hypothesis import given, settings

from bridge.automata import (
    Automaton,
    Budget,
    difference,
    excess,
    explore_product,
    keep_transitions,
    minimize,
    monitored,
    product,
    pruned_product,
)
from bridge.common.errors import StateLimitError, TimeLimitError
from tests.automata.test_automata import EVENTS, random_automaton
from tests.strategies import seeds

WAYS = {
    "singly": {"composition._WIDE": 10**6},
    "by turns": {"composition._WIDE": 3, "composition._CELLS_IN_A_STEP": 1},
    "together": {"composition._WIDE": 1},
    "without tables": {"packed._MOST_CELLS": -1},
}


def each_way(build):
    results = []
    for limits in WAYS.values():
        with pytest.MonkeyPatch.context() as patch:
            for name, value in limits.items():
                patch.setattr(f"bridge.automata.{name}", value)
            results.append(build())
    return results


def content(automaton):
    flags = (automaton.marked.tolist(), automaton.forbidden.tolist())
    return list(automaton.numbered_transitions()), automaton.initial_states, flags


def plain_product(parts, alphabet):
    def targets(part, state, event):
        if event not in part.alphabet:
            return [state]
        return [
            b for a, label, b in part.numbered_transitions() if (a, part.alphabet[label]) == (state, event)
        ]

    keys, moves = list(combinations(*(part.initial_states for part in parts))), set()
    for key in keys:
        for event in alphabet:
            for target in combinations(*(targets(*each, event) for each in zip(parts, key, strict=True))):
                keys += [target] * (target not in keys)
                moves.add((key, event, target))
    return keys, moves


def idle(count):
    """Components that only make the codes longer than 63 bits, and the alphabet than 64 events."""
    return [Automaton.from_numbers("idle", [f"e{n}"], 2, (), (), (), initial=[1]) for n in range(count)]


def cycles(count, length=2):
    states = np.arange(length)
    return [
        Automaton.from_numbers(f"M{n}", [f"e{n}"], length, states, states * 0, (states + 1) % length)
        for n in range(count)
    ]


@settings(max_examples=150)
@given(seeds)
def test_states_and_moves_are_those_of_a_plain_search(rng):
    parts = [random_automaton(rng, deterministic=rng.random() < 0.7) for _ in range(rng.randint(1, 3))]
    parts = idle(rng.choice((0, 0, 0, 0, 70))) + parts
    for explored in each_way(lambda: explore_product(parts)):
        whole, keys = explored.automaton, list(explored.keys)
        used = [event for event in whole.alphabet if event in EVENTS]
        expected, moves = plain_product(parts, used)
        assert (
            keys == expected
            if all(part.nondeterminism is None for part in parts)
            else sorted(keys) == sorted(expected)
        )
        assert {(keys[a], whole.alphabet[e], keys[b]) for a, e, b in whole.numbered_transitions()} == moves
        assert {keys[state] for state in whole.initial_states} == set(
            combinations(*(part.initial_states for part in parts))
        )
        assert list(map(tuple, np.asarray(explored.keys).tolist())) == explored.keys[:] == keys


@given(seeds)
def test_watching_pruning_and_comparing_do_not_depend_on_the_way(rng):
    plant = random_automaton(rng, events=EVENTS, most_states=8)
    others = [random_automaton(rng) for _ in range(2)]
    nearly = keep_transitions(plant, np.array([rng.random() < 0.9 for _ in plant.labels], dtype=bool))
    first, *rest = each_way(
        lambda: (
            content(monitored(plant, others[0]).automaton),
            content(pruned_product([plant], others, "a", "pruned")),
            content(pruned_product([plant], others, "a", "pruned", with_violations=False)),
            difference(nearly, plant),
            excess(plant, nearly, ("marked",)),
        )
    )
    assert all(each == first for each in rest)


def test_nothing_is_explored_beyond_a_lost_state():
    alarm = Automaton.from_names("alarm", [("0", "arm", "1"), ("1", "ring", "1"), ("1", "go", "2")], "0")
    quiet = Automaton.from_names("quiet", [], "0", alphabet=["ring"])
    pruned = pruned_product([alarm], [quiet], {"ring"}, "pruned")
    assert [event for _, event, _ in pruned.transitions()] == ["arm", "ring"]
    assert pruned.forbidden.tolist() == [False, False, True]


def test_a_wide_product_is_whole():
    whole = product(cycles(8, 3))
    assert (whole.size, whole.transition_count, len(set(whole.states))) == (3**8, 8 * 3**8, 3**8)


def test_a_product_that_explodes_stops_at_either_limit():
    with pytest.raises(StateLimitError):
        product(cycles(40), budget=Budget(max_states=5000))
    with pytest.raises(TimeLimitError):
        product(cycles(40), budget=Budget(time_limit=0.05, max_states=10**8))
    undecided = Automaton.from_numbers("coin", (), 2, (), (), (), initial=[0, 1])
    with pytest.raises(StateLimitError):
        product([undecided] * 40)


@pytest.mark.parametrize("fault", [None, "gives up", "collides"])
@given(rng=seeds)
def test_minimizing_by_hashes_gives_what_hopcroft_does(fault, rng):
    automaton = product([random_automaton(rng, events="ab", most_states=9) for _ in range(2)])
    expected = content(minimize(automaton))
    module = import_module("bridge.automata.minimize")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "_FEWEST_STATES_TO_HASH", 0)
        if fault == "gives up":
            patch.setattr(module, "_MOST_SLOW_ROUNDS", 0)
        if fault == "collides":
            patch.setattr(module, "_scrambled", lambda numbers: numbers % 3)
        assert content(minimize(automaton)) == expected
