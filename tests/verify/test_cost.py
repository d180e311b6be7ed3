"""The cost of privacy, and the ordinary supervisor against which it is measured."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from bridge.automata import Budget
from bridge.checkers.verify import LostTransition, cost_of, verify
from bridge.checkers.verify.cost import late_commands
from bridge.problem import problem_from_dict, write_problem
from exporters import write_model
from tests.oracle import Oracle, distance, kept_transitions
from tests.strategies import as_components, likely_solution
from tests.verify.cases import AS_SHOPPING, VAULT, Case, by_hand, random_cases, varied

LATE = {
    "plant": {
        "initial": "idle",
        "marked": ["done"],
        "secret": ["inside"],
        "controllable": ["work"],
        "transitions": [
            ["idle", "enter", "inside"],
            ["inside", "work", "done"],
            ["idle", "work", "idle"],
            *([state, "reset", "idle"] for state in ("idle", "inside", "done")),
        ],
    },
    "edit": {"editable": ["enter"]},
    "intruder": {"observes": ["enter", "work", "reset"]},
}


def cost_in(case, **limits):
    return cost_of(case.verification.closed_loop, Budget(**limits))


def test_what_is_held_back_and_lost_agrees_with_the_oracle():
    outcomes = Counter()
    for case in random_cases():
        oracle, cost = case.oracle, cost_in(case)
        held, stalling = oracle.held_back(case.loop), oracle.stalling(case.loop)
        assert list(cost.held_back) == sorted(set().union(*held.values()))
        assert cost.stalls == bool(stalling)
        for check, states in ((cost.stall, stalling), (cost.wait, {state for state in held if held[state]})):
            assert (check and len(check.run)) == distance(case.loop, states)
            assert check is None or case.ends(check) & states
        ordinary = oracle.ordinary_transitions()
        lost = {tuple(map(str, each)) for each in ordinary - kept_transitions(case.loop)}
        assert (cost.ordinary_transitions, cost.lost_count) == (len(ordinary), len(lost))
        assert {(each.source, each.event, each.target) for each in cost.lost} == lost
        outcomes[bool(cost.held_back), cost.stalls] += 1
    assert min(outcomes[each] for each in ((False, False), (True, False), (True, True))) >= 5


def test_a_plant_that_is_not_built_has_the_same_cost(monkeypatch):
    compared = 0
    for seed, case in enumerate(random_cases()[:60]):
        if {"prompt", "events"} & case.tables.get("keep", {}).keys():
            continue
        tables, costs = as_components(random.Random(seed), case.tables), []
        for most_built in (1000, 0):
            monkeypatch.setattr("bridge.problem.assembly.MOST_STATES_BUILT_UNASKED", most_built)
            problem = replace(problem_from_dict(tables), requirements=case.problem.requirements)
            loop = verify(problem, case.solution).closed_loop
            assert loop.plant.is_whole == bool(most_built)
            cost = cost_of(loop)
            costs.append((cost.held_back, cost.stalls, cost.ordinary_transitions, set(cost.lost)))
        assert costs[0] == costs[1]
        compared += bool(cost.ordinary_transitions)
    assert compared >= 15


def test_the_need_for_late_commands_agrees_with_the_oracle():
    outcomes = Counter()
    for rng in map(random.Random, range(120)):
        states, events = ["idle", "inside", "done"], ["enter", "work", "reset"]
        transitions = [each for each in LATE["plant"]["transitions"] if rng.random() < 0.95]
        transitions += [[rng.choice(states), rng.choice(events), rng.choice(states)]] * (rng.random() < 0.5)
        tables = varied(
            LATE,
            plant={"transitions": transitions, "events": events, "states": states, "secret": []},
            supervisor={"receives": rng.choice(("reports", "reports", "truth"))},
            intruder={"observes": [], "commands": "none"},
        )
        if keep := rng.choice(({}, {"always": ["done"]}, {"reach": ["done"]}, {"events": ["work"]})):
            tables = varied(tables, keep=keep, plant={"marked": ["idle"]})
        case = Case(tables, likely_solution(rng, Oracle(tables), {"enter": []}))
        if case.verification.ok:
            check = late_commands(case.verification.closed_loop)
            assert (check is not None) == case.oracle.needs_late_commands(case.loop)
            outcomes[check and check.name] += 1
    assert min(outcomes[name] for name in (None, "nonblocking", "keep")) >= 5


def test_a_stall_is_shown_with_its_state_and_events():
    cost = cost_in(by_hand(LATE, {"enter": []}))
    assert (cost.held_back, cost.stalls, cost.needs_late_commands) == (("work",), True, True)
    assert cost.stall.plant_did == ("enter",)
    assert "in state 'inside', the solution holds back 'work'" in cost.stall.message


def test_an_event_can_be_held_back_with_no_stall():
    cost = cost_in(by_hand(VAULT, AS_SHOPPING, [["left"]]))
    assert (cost.held_back, cost.stalls, cost.needs_late_commands) == (("right",), False, False)


def test_the_lost_transitions_on_the_way_to_the_secret_come_first():
    transitions = [
        ["hall", "aside", "yard"],
        ["yard", "back", "hall"],
        ["hall", "left", "stairs"],
        ["stairs", "down", "cellar"],
        ["cellar", "down", "vault"],
        ["vault", "back", "hall"],
        ["hall", "right", "hall"],
    ]
    tables = varied(VAULT, plant={"transitions": transitions, "controllable": ["aside", "left", "right"]})
    cost = cost_in(by_hand(tables, {}, [["right"]]))
    assert (cost.ordinary_transitions, cost.lost_count) == (7, 6)
    assert cost.lost[:3] == (
        LostTransition("hall", "left", "stairs", True),
        LostTransition("cellar", "down", "vault", True),
        LostTransition("hall", "aside", "yard", False),
    )
    assert not any(each.leads_to_secret for each in cost.lost[3:])


def test_a_lost_detour_to_a_secret_that_is_still_reached_is_not_the_only_way():
    transitions = [*VAULT["plant"]["transitions"], ["shop", "down", "vault"]]
    cost = cost_in(by_hand(varied(VAULT, plant={"transitions": transitions}), AS_SHOPPING, [["left"]]))
    assert {each.event: each.leads_to_secret for each in cost.lost} == {
        "down": True,
        "right": False,
        "back": False,
    }


def test_a_limit_leaves_the_cost_unknown(monkeypatch):
    cost = cost_in(by_hand(LATE, {"enter": []}), time_limit=0)
    assert (cost.held_back, cost.stalls, cost.lost_count, cost.needs_late_commands) == (
        None,
        None,
        None,
        True,
    )
    assert "time limit" in cost.as_json()["reason"]

    monkeypatch.setattr("bridge.problem.assembly.MOST_STATES_BUILT_UNASKED", 0)
    case = by_hand(
        varied(VAULT, plant={"avoid": [], "unobservable": [], "events": ["left", "right", "back"]}),
        AS_SHOPPING,
        [["left"]],
    )
    problem = problem_from_dict(as_components(random.Random(0), case.tables))
    loop = verify(problem, case.solution).closed_loop
    monkeypatch.setattr("bridge.checkers.verify.cost._SPARE_STEPS", 2 - loop.automaton.transition_count)
    assert cost_of(loop).reason == "the ordinary supervisor has more than 2 transitions"


@pytest.fixture
def verified(desbridge, tmp_path):
    def run(case, *flags):
        write_problem(case.problem, tmp_path / "problem")
        write_model(case.solution.as_model(case.alphabet), tmp_path / "solution.json")
        return desbridge("verify", tmp_path / "problem" / "problem.toml", tmp_path / "solution.json", *flags)

    return run


def test_the_command_tells_the_cost(verified):
    case = by_hand(LATE, {"enter": []})
    finished = verified(case)
    assert finished.code == 0
    assert all(each in finished.out for each in ("held back: work.", "plant stalls", "needs late commands"))
    behaviour = verified(case, "--json").json["behaviour"]
    assert (behaviour["held_back"], behaviour["stalls"], behaviour["needs_late_commands"]) == (
        ["work"],
        True,
        True,
    )
    assert (behaviour["stall"]["plant_did"], behaviour["late_commands"]["name"]) == (["enter"], "nonblocking")
    assert (behaviour["kept_transitions"], behaviour["ordinary_transitions"], behaviour["lost"]) == (6, 6, [])

    assert "No event is held back" in verified(by_hand(VAULT, AS_SHOPPING, [["left", "right"]])).out
    assert (
        "left from hall to vault, which leads to the secret" in verified(by_hand(VAULT, {}, [["right"]])).out
    )


def test_the_command_shows_the_runs_of_the_wiser_intruders(verified):
    case = by_hand(varied(VAULT, plant={"avoid": ["shop"]}), AS_SHOPPING, [["left"]])
    finished = verified(case)
    assert finished.code == 0
    assert all(each in finished.out for each in ("no    requirements", "no    solution", "saw right"))
    found = verified(case, "--json").json
    assert found["holds_against"] == {"requirements": False, "solution": False}
    assert [each["plant_did"] for each in found["wiser_intruders"]] == [["left"], ["left"]]

    finished = verified(case.knowing("solution"))
    assert (finished.code, "it fails public_opacity" in finished.out) == (1, True)
    assert verified(case.knowing("solution"), "--json").json["behaviour"] is None
