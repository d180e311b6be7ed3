"""`keep.events` and `keep.prompt`. test_rules.py holds the whole check against the oracle."""

import pytest

from bridge.automata import Budget
from bridge.checkers.verify import verify
from bridge.common.errors import StateLimitError
from tests.verify.cases import AS_SHOPPING, VAULT, by_hand, varied


def missed(keep, commands, tables=VAULT):
    return by_hand(varied(tables, keep=keep), AS_SHOPPING, commands).failures.get("keep")


def test_a_kept_event_must_happen_in_the_plant_and_not_only_in_the_reports():
    assert missed({"events": ["left", "back"]}, [["left"]]) is None
    check = missed({"events": ["right"]}, [["left"]])
    assert check.message == "The plant can never do 'right', which keep.events asks for."


def test_a_kept_event_must_stay_possible_after_every_run():
    transitions = [*VAULT["plant"]["transitions"], ["shop", "leave", "street"]]
    tables = varied(VAULT, plant={"transitions": transitions, "marked": ["hall", "street"]})
    check = missed({"events": ["left"]}, [["left", "right"]], tables)
    assert check.plant_did == ("right", "leave")
    assert check.message == "After this the plant can no longer do 'left', which keep.events asks for."
    assert missed({"reach": ["vault"]}, [["left", "right"]], tables) is None


@pytest.mark.parametrize(
    ("prompt", "commands", "held"),
    [
        ("all", [["left", "right"]], None),
        (["left"], [["left"]], None),
        ("all", [["left"]], "'right'"),
        (["right"], [["left", "right"], ["left"]], "'right'"),
        (["left"], [], "'left'"),
    ],
)
def test_a_prompt_event_is_in_every_command_that_can_be_sent(prompt, commands, held):
    check = missed({"prompt": prompt}, commands)
    assert (check and check.message) == (
        held
        and f"With the plant in state 'hall', the solution holds back {held}, which the ordinary "
        "supervisor allows there and keep.prompt asks for."
    )


def test_an_event_that_the_ordinary_supervisor_forbids_too_is_not_held_back():
    assert missed({"prompt": "all"}, [["left"]], varied(VAULT, plant={"avoid": ["shop"]})) is None


def test_keep_prompt_is_never_passed_unchecked():
    """The closed loop is tiny, but the ordinary supervisor would also go down a long corridor."""
    corridor = [["hall", "far", 0], *([step, "far", step + 1] for step in range(60)), [60, "back", "hall"]]
    plant = {
        "transitions": VAULT["plant"]["transitions"] + corridor,
        "controllable": ["far", "left", "right"],
    }
    anything = {"initial": 0, "marked": {0}, "moves": {0: {"far": 0}}, "alphabet": ["far"]}
    tables = varied(VAULT, plant=plant, keep={"prompt": ["left"]}) | {"requirements": [anything]}
    case = by_hand(tables, AS_SHOPPING, [["left"]])
    assert case.verification.ok
    with pytest.raises(StateLimitError, match="ordinary supervisor"):
        verify(case.problem, case.solution, budget=Budget(max_states=40))


def test_meeting_keep_prompt_does_not_make_up_for_another_demand():
    assert "keep.reach" in missed({"prompt": ["left"], "reach": ["shop"]}, [["left"]]).message
