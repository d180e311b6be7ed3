"""`holds_against`: both wiser intruders are tried, whatever the problem asks."""

from collections import Counter

import pytest

from bridge.automata import Budget
from bridge.checkers.verify import holds_against
from tests.oracle import distance
from tests.strategies import NOTIONS
from tests.verify.cases import AS_SHOPPING, VAULT, by_hand, random_cases, varied

# The event right may happen only once.
ONCE = {"initial": 0, "marked": {0, 1}, "moves": {0: {"right": 1}, 1: {}}, "alphabet": ["right"]}


def answers(case, **limits):
    checks = holds_against(case.problem, case.verification, Budget(**limits))
    return {item: check.ok for item, check in checks.items()}


def test_each_answer_is_what_the_oracle_says_with_that_one_item():
    outcomes = Counter()
    for case in random_cases():
        for item, check in holds_against(case.problem, case.verification).items():
            wiser = case.knowing(item)
            assert (check.name, check.ok) == (item, all(wiser.oracle.checks(case.agents).values()))
            if case.verification.ok:
                outcomes[item, check.ok] += 1
            if case.verification.ok and item == "requirements" and not check.ok:
                bad = {state for state in wiser.loop["moves"] if wiser.oracle.violations(state[0])}
                assert wiser.ends(check) & bad
                assert len(check.run) == distance(wiser.loop, bad)
    assert min(outcomes[item, ok] for item in ("requirements", "solution") for ok in (True, False)) >= 2


@pytest.mark.parametrize("receives", ["reports", "truth"])
@pytest.mark.parametrize("notion", NOTIONS, ids=str)
def test_an_excuse_that_breaks_a_requirement_is_none_for_any_notion(notion, receives):
    """From the shop, the only way to do left leads into the cellar, which is to be avoided."""
    transitions = [
        ["vault", "out", "hall"],
        ["hall", "left", "hall"],
        ["shop", "leave", "yard"],
        ["yard", "left", "cellar"],
        ["cellar", "left", "cellar"],
    ]
    plant = {"initial": ["vault", "shop"], "marked": ["hall", "yard"], "controllable": ["left"]}
    tables = {
        "plant": plant | {"transitions": transitions, "secret": ["vault", "hall"], "avoid": ["cellar"]},
        "opacity": notion,
        "supervisor": {"receives": receives},
        "intruder": {"observes": ["left"], "commands": "none"},
    }
    case = by_hand(tables, {})
    assert case.verification.ok
    for check in holds_against(case.problem, case.solution).values():
        assert (check.ok, check.plant_did) == (False, ("out", "left"))
        assert "is sure that" in check.message


def test_a_lie_that_breaks_a_requirement_is_noticed():
    case = by_hand(VAULT | {"requirements": [ONCE]}, AS_SHOPPING, [["left"]])
    check = holds_against(case.problem, case.solution)["requirements"]
    assert (check.ok, check.intruder_saw) == (False, ("right", "back", "right"))
    assert "notices the cover" in check.message


def test_keep_near_is_judged_with_the_wiser_estimate():
    transitions = [*VAULT["plant"]["transitions"], ["hall", "right", "yard"], ["yard", "back", "hall"]]
    tables = varied(VAULT, plant={"transitions": transitions, "avoid": ["yard"]})
    for near, holds in (("yard", False), ("shop", True)):
        case = by_hand(varied(tables, keep={"near": [["vault", near]]}), AS_SHOPPING, [["left"]])
        check = holds_against(case.problem, case.solution)["requirements"]
        assert (case.verification.ok, check.ok, "keep.near" in check.message) == (True, holds, not holds)


def test_a_failure_against_one_intruder_says_nothing_about_the_other():
    tables = varied(VAULT, supervisor={"receives": "truth"}, plant={"secret": []}) | {"requirements": [ONCE]}
    case = by_hand(tables, AS_SHOPPING, [["left"]]).knowing("requirements")
    assert (case.verification.ok, answers(case)) == (False, {"requirements": False, "solution": True})
    case = by_hand(VAULT, AS_SHOPPING, [["left"]]).knowing("solution")
    assert (case.verification.ok, answers(case)) == (False, {"requirements": True, "solution": False})


def test_a_limit_leaves_only_the_unasked_checks_open(monkeypatch):
    anything = {"initial": 0, "marked": {0}, "moves": {0: {"left": 0}}, "alphabet": ["left"]}
    case = by_hand(VAULT | {"requirements": [anything]}, AS_SHOPPING, [["left", "right"]])
    assert answers(case) == {"requirements": True, "solution": True}
    assert answers(case, time_limit=0) == {"requirements": None, "solution": None}
    assert answers(case, max_states=2) == {"requirements": None, "solution": None}
    monkeypatch.setattr("bridge.checkers.verify.wiser._FREE_WORK", 0)
    assert answers(case) == {"requirements": True, "solution": True}
    monkeypatch.setattr("bridge.checkers.verify.wiser._WORK_PER_TRANSITION", 1)
    assert answers(case) == {"requirements": None, "solution": None}
    assert answers(case.knowing("requirements")) == {"requirements": True, "solution": None}
    assert answers(case.knowing("solution")) == {"requirements": None, "solution": True}
    assert answers(by_hand(VAULT, AS_SHOPPING, [["left", "right"]]))["requirements"] is True
