"""The keys that change the rules: `supervisor.receives`, `edit.reports` and knowing the requirements."""

from collections import Counter

import pytest

from tests.oracle import distance
from tests.verify.cases import AS_SHOPPING, VAULT, by_hand, random_cases, varied

BOTH = [["left", "right"]]


def test_every_check_agrees_with_the_oracle_on_problems_with_the_new_keys():
    outcomes = Counter()
    for case in random_cases():
        found = {check.name: check.ok for check in case.verification.checks}
        assert found == case.oracle.checks(case.agents)
        failing = case.oracle.failing_states(case.loop)
        for name in case.failures.keys() & failing:
            assert case.ends(case.failures[name]) & failing[name]
            assert name == "keep" or len(case.failures[name].run) == distance(case.loop, failing[name])
        outcomes.update(found.items())
    assert len(outcomes) == 16
    assert min(outcomes.values()) >= 2


def test_a_deleted_report_silences_only_a_supervisor_that_receives_the_reports():
    tables = varied(VAULT, plant={"controllable": ["back", "left", "right"]})
    everything, unseen_visit = [["back", "left", "right"]], {"left": [], "right": [], "back": []}
    assert list(by_hand(tables, unseen_visit, everything).failures) == ["nonblocking"]
    truthful = varied(tables, supervisor={"receives": "truth"})
    assert by_hand(truthful, unseen_visit, everything).failures == {}


@pytest.mark.parametrize(
    ("allowed", "word", "wrong"),
    [
        ([], ["left"], None),
        ([], ["right"], "reports 'right' for 'left'"),
        ([], [], "reports nothing for 'left'"),
        ([], ["left", "back"], "reports 'left', 'back' for 'left'"),
        (["right"], ["right"], None),
        ([[]], [], None),
        ([["right", "back"]], ["right", "back"], None),
        ([["right", "back"]], ["right"], "reports 'right' for 'left'"),
        ([["right", "back"]], ["right", "left"], "reports 'right', 'left' for 'left'"),
    ],
)
def test_only_the_listed_words_may_be_reported(allowed, word, wrong):
    case = by_hand(varied(VAULT, edit={"reports": {"left": allowed}}), {"left": word, "right": []}, BOTH)
    check = case.failures.get("controllability")
    assert (check and check.message) == (
        wrong and f"The edit function {wrong}, which edit.reports does not allow."
    )


def test_edit_may_still_applies_to_a_listed_word():
    tables = varied(VAULT, edit={"reports": {"left": ["right"]}, "may": ["delete"]})
    assert "does not list 'replace'" in by_hand(tables, AS_SHOPPING, BOTH).failures["controllability"].message


@pytest.mark.parametrize(("allowed", "is_lawful"), [([], False), ([["back", "right"]], True)])
def test_an_event_that_cannot_be_edited_is_the_first_of_its_word(allowed, is_lawful):
    tables = varied(VAULT, edit={"editable": ["left", "right"], "reports": {"back": allowed}})
    assert ("controllability" not in by_hand(tables, {"back": ["back", "right"]}, BOTH).failures) == is_lawful
    assert "controllability" not in by_hand(tables, {}, BOTH).failures


def test_an_intruder_who_knows_the_requirements_notices_a_report_that_enters_an_avoided_state():
    case = by_hand(varied(VAULT, plant={"avoid": ["shop"]}), AS_SHOPPING, [["left"]])
    assert case.failures == {}
    check = case.knowing("requirements").failures["covertness"]
    assert (check.plant_did, check.intruder_saw) == (("left",), ("right",))
    assert "keeps to the requirements" in check.message


@pytest.mark.parametrize(
    ("word", "needed"),
    [
        (["left"], set()),
        ([], {"delete"}),
        (["right"], {"replace"}),
        (["right", "left"], {"insert"}),
        (["left", "right"], {"insert", "replace"}),
    ],
)
def test_each_kind_of_lie_needs_its_entry_in_edit_may(word, needed):
    for missing in ("delete", "insert", "replace"):
        may = sorted({"delete", "insert", "replace"} - {missing})
        case = by_hand(varied(VAULT, edit={"may": may}), {"left": word}, BOTH)
        assert ("controllability" in case.failures) == (missing in needed)
