"""The summary, the report and `simulate` for a supervisor that is not listed."""

from dataclasses import replace

import pytest

from bridge.output.archive import write_run
from bridge.output.report import guarded_stepper
from bridge.output.report.columns import rows
from bridge.output.simulate import Simulator
from bridge.problem import problem_from_toml
from bridge.problem.results.modular_solution import ModularSolution
from tests.campus_by_hand import result_of
from tests.modular.guard_post import TEXT, guard_post
from tests.report.test_report import page_of, text
from tests.report.test_summary import flat, summary

BEHAVIOUR = {
    "all_seeing": None,
    "plant": {"states": 10**30, "transitions": 10**31},
    "kept_states": 10**29,
    "kept_transitions": 10**30 + 1,
    "held_back": ["on"],
    "stalls": True,
    "stall": {"name": "stall", "message": "It waits.", "plant_did": ["to_kitchen"]},
    "example": ["on", "to_server", "off"],
}


def modular():
    solution = guard_post()
    return result_of(solution, solution.problem, format=3, behaviour=BEHAVIOUR)


def test_the_summary_lists_no_state_of_the_supervisor(monkeypatch):
    monkeypatch.setattr(ModularSolution, "listed", None)
    told = flat(summary(modular()))
    for part in (
        "The plant stalls after `to_kitchen`.",
        "Report `to_kitchen` for `to_server`.",
        "Enable `on` only when `Lamp` is in `dark`.",
        "off -> Lamp in",
        "this solution keeps 1.00e+29 1.00e+30",
    ):
        assert part in told


def test_the_report_steps_through_the_run_and_the_stall():
    page = page_of(modular())
    assert page.xpath("//option/text()") == ["One run", "A run on which the plant stalls"]
    assert page.xpath("//tr[@data-states]/td[@class='believes']/text()")[2] == "Guard in kitchen"
    assert "to_server / to_kitchen" in text(page, "solution")


def test_beliefs_that_are_too_many_are_left_out(monkeypatch):
    monkeypatch.setattr(guarded_stepper, "_MOST_BELIEVED", 0)
    assert "beliefs are left out" in flat(summary(modular())) and "believes" not in summary(modular())
    assert Simulator(modular()).random_walk(3).as_json()["rounds"][0]["intruder_believes"] is None


@pytest.mark.parametrize("is_listable", [True, False])
def test_walks_are_those_of_the_listed_solution(is_listable, monkeypatch):
    solution = guard_post()
    monkeypatch.setattr(guarded_stepper, "is_listable", lambda _: is_listable)
    own, listed = Simulator(modular()), Simulator(result_of(solution.listed(), solution.problem))
    for seed in range(10):
        walk = own.random_walk(12, seed)
        assert (
            listed.replay(walk.story.word).as_json()
            == own.replay(walk.story.word).as_json()
            == walk.as_json()
        )
        word = listed.random_walk(12, seed).story.word
        assert own.replay(word).refusal is None


def test_the_commands_work_on_a_run_folder(desbridge, tmp_path):
    write_run(modular(), tmp_path)
    refused = desbridge("simulate", tmp_path, "--trace", "to_server to_kitchen", "--json")
    assert refused.code == 1 and "the plant cannot do it" in refused.json["refused"]["reason"]
    assert desbridge("report", tmp_path, "--json").json["verified"]
    assert desbridge("controller", tmp_path, "--json").json["states"] == {
        "mask": 1,
        "edit": 1,
        "supervisor": 4,
    }


def test_an_intruder_who_misses_many_components_is_shown_as_seeing_them():
    lamps = "".join(
        f'[plant.components.L{at}]\ninitial = 0\ntransitions = [[0, "up{at}", 1], [1, "down{at}", 0]]\n'
        for at in range(30)
    )
    problem = problem_from_toml(TEXT + lamps)
    walk = Simulator(
        replace(modular(), problem=problem, solution=ModularSolution(problem, guard_post().tables))
    ).replay(["up7", "to_server"])
    assert [row.cells["believes"] for row in rows(walk.story)] == [
        "the truth",
        "the truth",
        "Guard in kitchen",
    ]
    assert "up7" not in walk.story.rounds[1].seen and walk.as_json()["rounds"][1]["intruder_believes"] is None
