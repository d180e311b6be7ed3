"""The coordinator's game, in which the player knows only what the supervisor receives."""

import math
from collections import Counter
from contextlib import suppress

import pytest

from benchmarks.measure import PROBLEMS
from benchmarks.variants import varied
from bridge.search.covers.games import Variant
from bridge.search.covers.plan import Tactic
from bridge.search.findings import NoOrdinarySupervisor
from bridge.search.game.outlooks import Outlooks
from tests.search.parts import HALL, Parts, changed
from tests.search.test_quality import best_without_memory, unplanted
from tests.strategies import as_problem

# Both ways in must look alike, but only one of them is safe to leave by `a`, and the other by `b`.
FORK = {
    "plant": {
        "initial": "start",
        "marked": ["start"],
        "secret": ["vault"],
        "avoid": ["pit"],
        "controllable": ["a", "b"],
        "transitions": [
            ["start", "left", "vault"], ["vault", "a", "start"], ["vault", "b", "pit"],
            ["start", "right", "shop"], ["shop", "b", "start"], ["shop", "a", "pit"],
        ],
    },
    "edit": {"editable": ["left", "right", "a", "b"], "may": ["replace"]},
    "intruder": {"observes": "all", "commands": "none"},
}  # fmt: skip


def played(parts, enough=math.inf):
    """Judge the covers of the coordinator's games, and say how many transitions the games promised."""
    for variant in parts.games.coordinator_variants():
        for candidate in filter(None, parts.games.candidates(variant, Tactic())):
            parts.judged(candidate)
        if parts.incumbent.kept >= enough:
            break
    return max((planner.most for planner in parts.games.planners.values() if planner), default=-1)


def test_a_masked_event_widens_the_estimate_and_a_sensed_one_gets_answers():
    parts = Parts(changed(HALL, mask={"sensors": {"door": ["left"]}}))
    outlooks = Outlooks(parts.ordinary, parts.rules.components.beliefs(), parts.rules.all_means, parts.meter)
    left, right = parts.labels("left", "right")
    sensed, masked = (outlooks.outlook(outlooks.initial, 1 << left, off) for off in (0, 1 << left))
    assert {reply.reports for reply in sensed.replies[left]} == {(right,), ()}
    assert (len(sensed.members), len(masked.members), masked.replies) == (2, 3, {})
    assert "right" in parts.names(sensed.held_back)


def test_the_coordinator_sees_that_a_lie_confuses_the_supervisor():
    parts = Parts(FORK)
    assert parts.games.planner(Variant(parts.rules.all_means)).most == 4
    parts.games.planners.clear()
    assert played(parts) == -1 and parts.games.coordinator_loses


def test_nothing_confuses_a_supervisor_that_receives_the_truth():
    parts = Parts(changed(FORK, supervisor={"receives": "truth"}))
    assert played(parts) == parts.incumbent.kept == 4


@pytest.mark.parametrize(
    ("name", "variant", "kept"),
    [("demands/truth-line-1", "no-demands", 99), ("suite/decoy-1310", None, 7), ("scale/grid-4", None, 30)],
)
def test_it_finds_the_covers_that_must_keep_the_supervisor_informed(name, variant, kept, tmp_path):
    parts = Parts(varied(PROBLEMS / f"{name}.toml", variant, tmp_path))
    played(parts, enough=kept)
    assert parts.incumbent.kept == kept


def test_a_win_nearly_always_gives_a_solution_and_after_a_loss_the_brute_force_finds_none():
    outcomes = Counter()
    for problem in map(unplanted, range(120)):
        with suppress(NoOrdinarySupervisor):
            parts = Parts(as_problem(problem))
            if (promised := played(parts)) >= 0:
                outcomes["kept" if parts.incumbent.kept >= promised else "broken"] += 1
            elif parts.games.coordinator_loses:
                outcomes["lost"] += 1
                assert not best_without_memory(problem)[1], problem
    assert outcomes["kept"] > 8 * outcomes["broken"] and min(outcomes["kept"], outcomes["lost"]) >= 8
