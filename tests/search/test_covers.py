"""The ways to derive a cover: plans, steering, compact covers, and the events near the secret."""

from bridge.search.covers.compact import compact_covers
from bridge.search.covers.games import Variant
from bridge.search.covers.nearby import events_near_secret
from bridge.search.covers.plan import Tactic
from bridge.search.covers.tracking import tracking_cover
from tests.paths import CASES
from tests.search.parts import HALL, Parts, changed


def test_a_plan_tells_the_truth_wherever_that_wins_and_is_not_made_twice():
    parts = Parts(HALL)
    planner = parts.games.planner(Variant(parts.rules.all_means))
    best = parts.judged(tracking_cover(planner.game, planner.plan(Tactic()), parts.meter))
    assert {(each.label, each.reports) for each in best.lies} == {
        (*parts.labels("left"), parts.labels("right"))
    }
    assert planner.plan(Tactic()) is None


def test_a_strategy_is_steered_to_goals_that_need_different_answers():
    # The report of `go` commits the plant to one of two jobs, and both jobs must stay possible.
    tables = {
        "plant": {
            "initial": "idle",
            "secret": ["inside"],
            "controllable": ["a", "b"],
            "transitions": [
                ["idle", "go", "inside"], ["inside", "a", "idle"], ["inside", "b", "idle"],
                ["idle", "x", "at_x"], ["at_x", "a", "idle"], ["idle", "y", "at_y"], ["at_y", "b", "idle"],
            ],
        },
        "keep": {"always": ["inside"]},
        "edit": {"editable": ["go", "x", "y"]},
        "supervisor": {"receives": "truth"},
        "intruder": {"observes": "all", "commands": "none"},
    }  # fmt: skip
    parts, kept = Parts(tables), []
    for candidate in parts.games.candidates(Variant(parts.rules.all_means), Tactic()):
        kept.append(parts.judged(candidate).kept_count)
    assert (kept[0], kept[-1]) == (6, 7)


def test_compact_covers_come_with_the_fewest_falsified_events_first():
    parts = Parts(changed(HALL, edit={"editable": "all", "bound": 3}, supervisor={"receives": "truth"}))
    planner = parts.games.planner(Variant(parts.rules.all_means))
    parts.meter.allow(float("inf"))
    covers = list(
        compact_covers(planner.game, planner.region(Tactic(prompt=-1)), 0, 1, lambda: 3, parts.meter)
    )
    falsified = [sum(word != (label,) for (_, label), ((word, _),) in cover.edit.items()) for cover in covers]
    assert falsified[0] == 1 < falsified[-1]
    assert parts.judged(covers[0]).waiting == (False, 0)


def test_the_events_near_the_secret_grow_with_the_radius():
    parts = Parts(CASES / "ward.toml")
    near, wider = (parts.names(events_near_secret(parts.rules, radius)) for radius in (1, 3))
    assert near == {f"{who}_{event}" for who in "ab" for event in ("to_onco", "onco_ward", "to_ward")}
    assert wider == set(parts.rules.events)


def test_the_ladder_has_the_means_without_the_mask_before_all_of_them():
    parts = Parts(CASES / "ward.toml")
    ladder = parts.games.ladder
    assert ladder[-1] == parts.rules.all_means
    assert {"replace", "delete"} in [means.actions for means in ladder[:-1]]


def test_an_event_that_the_plant_leaves_out_is_not_near_the_secret():
    parts = Parts(CASES / "unlisted-event.toml")
    assert parts.names(events_near_secret(parts.rules, 6)) == set(parts.rules.events)
