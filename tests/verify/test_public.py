"""The intruder who knows the solution."""

import random
from collections import Counter

import pytest

from bridge.automata import Budget
from bridge.checkers.verify import verify
from bridge.checkers.verify.public import public_opacity
from bridge.common.errors import StateLimitError
from tests.oracle import KnowingIntruder, Oracle
from tests.strategies import NOTIONS, busy_problem, random_problem, random_words
from tests.verify.cases import AS_SHOPPING, VAULT, by_hand, random_cases, varied


def leak_in(case):
    """The verifier's check, once it is shown to have the oracle's answer and a shortest observation."""
    check = public_opacity(case.verification.closed_loop, Budget(), "public")
    intruder = KnowingIntruder(case.oracle, case.loop)
    assert (None if check.ok else len(check.intruder_saw)) == intruder.shortest_leak()
    if not check.ok:
        assert case.ends(check)
        assert intruder.is_sure(intruder.belief_at_end_of(case.word(check)))
    return check


def test_it_agrees_with_the_oracle_on_right_and_wrong_solutions():
    assert min(Counter(leak_in(case).ok for case in random_cases())[ok] for ok in (True, False)) >= 20


@pytest.mark.parametrize("receives", ["reports", "truth"])
def test_it_agrees_with_the_oracle_for_every_notion(receives):
    outcomes = Counter()
    for seed in range(18):
        rng = random.Random(f"{receives} {seed}")
        tables = busy_problem(rng) if seed % 2 else random_problem(rng, most_states=6, most_sensors=0)
        starts = [0, *tables["plant"]["secret"]] if seed % 3 else 0
        tables = varied(tables, supervisor={"receives": receives}, plant={"initial": starts})
        tables.pop("mask", None)
        oracle = Oracle(tables)
        words, commands = random_words(rng, oracle), sorted(oracle.commands)
        commands = rng.sample(commands, min(1, len(commands)))
        for notion in NOTIONS:
            outcomes[str(notion), leak_in(by_hand(tables | {"opacity": notion}, words, commands)).ok] += 1
    assert len(outcomes) == 2 * len(NOTIONS)


def test_a_cover_story_that_is_never_true_gives_the_secret_away():
    """The run that has left the vault and has yet to report it must not count as an explanation."""
    check = by_hand(VAULT, AS_SHOPPING, [["left"]]).knowing("solution").failures["public_opacity"]
    assert (check.plant_did, check.intruder_saw) == (("left",), ("right",))
    assert by_hand(VAULT, AS_SHOPPING, [["left", "right"]]).knowing("solution").verification.ok


def test_a_round_in_which_nothing_is_seen_is_an_unseen_event():
    tables = varied(VAULT, supervisor={"receives": "truth"})
    assert leak_in(by_hand(tables, {"left": ["right"], "back": []}, [["left"]])).ok


def test_an_event_is_pending_until_a_report_that_the_intruder_gets():
    tables = varied(VAULT, intruder={"observes": ["right", "back"]})
    assert not leak_in(by_hand(tables, {"left": ["right"], "back": ["left", "back"]}, [["left"]])).ok


@pytest.mark.parametrize("strong", [False, True])
@pytest.mark.parametrize(("k", "holds"), [(1, True), (2, False), (None, False)])
def test_a_visit_that_shows_two_steps_later_breaks_two_step_opacity(k, holds, strong):
    """The heard commands in between are no steps."""
    transitions = [
        ["hall", "left", "vault"],
        ["vault", "back", "cellar"],
        ["cellar", "up", "hall"],
        ["hall", "right", "shop"],
        ["shop", "back", "yard"],
        ["yard", "in", "hall"],
    ]
    notion = {"notion": "infinite-step"} if k is None else {"notion": "k-step", "k": k}
    tables = varied(
        VAULT,
        plant={"transitions": transitions},
        intruder={"observes": ["left", "right", "back", "up", "in"], "commands": "all"},
        opacity=notion | {"strong": strong},
    )
    assert leak_in(by_hand(tables, AS_SHOPPING, [["left", "right"]])).ok == holds


def test_the_check_is_never_passed_unchecked(monkeypatch):
    monkeypatch.setattr("bridge.checkers.verify.work._ENTRIES_PER_UNIT", 10**9)
    right = by_hand(VAULT, AS_SHOPPING, [["left", "right"]]).knowing("solution")
    with pytest.raises(StateLimitError, match="knows the solution"):
        verify(right.problem, right.solution)
    honest = by_hand(VAULT, {}, [["left", "right"]]).knowing("solution")
    assert (honest.verification.ok, honest.verification.checks[-1].ok) == (False, None)


def test_a_closed_loop_that_is_cut_short_leaves_the_check_open():
    case = by_hand(VAULT, {}, [["left", "right"]]).knowing("solution")
    size = case.verification.closed_loop.automaton.size
    assert verify(case.problem, case.solution, budget=Budget(max_states=size - 1)).checks[-1].ok is None
