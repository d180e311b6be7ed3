"""The supervisor synthesis that judges a cover, and the order of preference among its results."""

from bridge.search.covers.cover import TRUTH
from tests.paths import CASES
from tests.search.parts import HALL, Parts, changed


def test_the_truth_alone_holds_the_way_to_the_secret_back():
    parts = Parts(HALL)
    best = parts.judged(TRUTH)
    stalls, held_back = best.waiting
    assert (best.kept_count, stalls, parts.names(held_back), best.falsified) == (2, False, {"left"}, set())


def test_more_transitions_come_first_and_then_fewer_falsified_events():
    parts = Parts(changed(HALL, edit={"editable": "all", "bound": 3}))
    wordy, brief = parts.cover(left=["right"], right=["right", "back", "right"]), parts.cover(left=["right"])
    assert parts.judged(TRUTH, wordy).cover is wordy
    assert parts.judged(brief, wordy, TRUTH).cover is brief
    assert parts.incumbent.best.waiting == (False, 0)


def test_a_deleted_report_blinds_only_a_supervisor_that_gets_the_reports():
    tables = changed(HALL, edit={"editable": "all"})
    for receives, kept in (("reports", 3), ("truth", 4)):
        parts = Parts(changed(tables, supervisor={"receives": receives}))
        best = parts.judged(parts.cover(left=[], back=[], right=[]))
        assert (best.kept_count == 4, best.waiting[0]) == (kept == 4, receives == "reports")


def test_a_cover_that_holds_a_prompt_event_back_is_refused():
    assert Parts(changed(HALL, keep={"prompt": ["left"]})).judged(TRUTH) is None
    assert Parts(changed(HALL, keep={"prompt": ["right"]})).judged(TRUTH) is not None


def test_a_supervisor_that_needs_late_commands_is_known_as_such():
    parts = Parts(CASES / "late-command.toml")
    assert parts.judged(parts.cover(enter=[])).needs_late_commands
    assert parts.incumbent.kept == -1


def test_a_lie_about_a_move_that_never_happens_is_seen_through():
    closed_shop = changed(HALL, plant={"avoid": ["shop"]})
    parts = Parts(closed_shop)
    best = parts.judged(parts.cover(left=["right"]))
    assert (best.kept_count, parts.incumbent.withstood(best)) == (2, 0)
    parts = Parts(changed(closed_shop, intruder={"knows": ["solution"]}))
    assert parts.judged(parts.cover(left=["right"])).kept_count == 0
    parts = Parts(HALL)
    assert parts.incumbent.withstood(parts.judged(parts.cover(left=["right"]))) == 2
