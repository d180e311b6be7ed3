"""The rules of a round, the ordinary supervisor, and the cover game with its fixpoint."""

import random
from itertools import product

import pytest

from bridge.problem.components import Components
from bridge.search.covers.games import Variant
from bridge.search.findings import CoverGameLost, NoOrdinarySupervisor
from bridge.search.game.board import Region
from bridge.search.game.ordinary import ordinary_supervisor
from bridge.search.game.rules import IN_FORCE, READY, STUCK, Means, Rules
from bridge.search.limits import Meter
from tests.oracle import Oracle
from tests.search.parts import HALL, Parts, changed
from tests.strategies import as_problem, random_problem, with_demands


def drawn(count):
    for rng in map(random.Random, range(count)):
        problem = with_demands(rng, random_problem(rng, varied=True))
        yield problem, Oracle(problem), Rules(Components(as_problem(problem)))


def test_the_rules_permit_just_the_words_that_the_oracle_finds_lawful():
    permitted = refused = 0
    for _, oracle, rules in drawn(150):
        for event, length in product(sorted(oracle.edit_observes), range(oracle.bound + 1)):
            for word in product(sorted({event, *oracle.editable}), repeat=length):
                is_sendable = event in oracle.editable or (word[:1] == (event,) and event not in word[1:])
                expected = is_sendable and oracle.is_lawful(event, word)
                assert (
                    rules.permits(rules.events.index(event), tuple(map(rules.events.index, word))) == expected
                )
                permitted, refused = permitted + expected, refused + (not expected)
    assert min(permitted, refused) > 100


@pytest.mark.parametrize(
    ("receives", "status", "reports", "after"),
    [
        ("reports", IN_FORCE, (1,), READY),
        ("reports", IN_FORCE, (), STUCK),
        ("reports", READY, (), READY),
        ("reports", STUCK, None, STUCK),
        ("truth", IN_FORCE, (), READY),
        ("truth", IN_FORCE, None, IN_FORCE),
    ],
)
def test_only_news_lets_the_supervisor_send_again(receives, status, reports, after):
    rules = Parts(changed(HALL, supervisor={"receives": receives})).rules
    assert rules.status_after(status, rules.received(0, reports)) == after


def test_the_ordinary_supervisor_allows_what_the_oracles_does():
    compared = 0
    for _, oracle, rules in drawn(150):
        try:
            ordinary = ordinary_supervisor(rules, Meter(rules.components.budget))
        except NoOrdinarySupervisor:
            continue
        plant = rules.plant
        allowed = {
            (plant.view.name(plant.plant_states[state]), event)
            for state, bits in ordinary.allowed.items()
            for label, event in enumerate(rules.events)
            if bits >> label & 1
        }
        expected = {(str(source), event) for source, event, _ in oracle.ordinary_transitions()}
        assert allowed == {each for each in expected if each[1] not in oracle.uncontrollable}
        compared += bool(allowed)
    assert compared > 30


@pytest.mark.parametrize("form", ["deaf", "listening"])
def test_a_game_keeps_the_vault_only_with_a_lie(form):
    parts = Parts(HALL)
    assert parts.games.planner(Variant(Means(frozenset()), form)).most == 2
    assert parts.games.planner(Variant(parts.rules.all_means, form)).most == 4


def test_only_the_loss_of_the_game_with_every_power_is_a_proof():
    parts = Parts(changed(HALL, keep={"events": ["left"]}, edit={"may": ["delete"]}))
    assert parts.games.planner(Variant(Means(frozenset()))) is None
    with pytest.raises(CoverGameLost):
        parts.games.planner(Variant(parts.rules.all_means))


def test_a_prompt_event_cannot_be_disabled():
    parts = Parts(HALL)
    board = parts.games.planner(Variant(Means(frozenset()))).game.board
    for event, wins in (("right", True), ("left", False)):
        owed = board.owed_turns(1 << parts.labels(event)[0], parts.ordinary.allowed)
        assert (Region(board, parts.meter, owed=owed).winning() is not None) == wins


def test_an_agent_that_may_not_stall_must_enable_something():
    parts = Parts(changed(HALL, plant={"secret": ["vault", "shop"]}))
    board = parts.games.planner(Variant(Means(frozenset()))).game.board
    assert Region(board, parts.meter).winning() is not None
    assert Region(board, parts.meter, may_stall=False).winning() is None
