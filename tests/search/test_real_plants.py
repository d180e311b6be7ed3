"""Plants of a lab's size, and plants too large to build."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

from bridge import Budget, EngineSettings, SearchSettings, problem_from_dict, read_problem, synthesize
from bridge.checkers.proof import check_certificate, sealed
from bridge.search import limits
from tests.paths import ROOT
from tests.strategies import as_problem, problems

BUILTIN = EngineSettings("builtin")
LAB, HARD = (ROOT / "benchmarks" / "problems" / name for name in ("lab", "hard"))


def kept(result):
    return len(result.record["behaviour"]["kept"]["transitions"])


@pytest.mark.parametrize(
    ("path", "least"),
    [
        (LAB / "building-3x3x2-2.toml", 328),
        (LAB / "line-4x2-2.toml", 144),
        (LAB / "maze-2-1.toml", 105),
        (LAB / "fleet-2x6-2.toml", 86),
        (HARD / "building-5x4x1-1.toml", 48),
    ],
    ids=lambda value: getattr(value, "stem", None),
)
def test_a_labs_plant_keeps_working_with_or_without_keep(path, least):
    problem = read_problem(path)
    for each in (problem, replace(problem, keep_always=())):
        result = synthesize(each, engine=BUILTIN)
        assert (kept(result), result.record["cautions"]) == (least, [])
        assert result.record["behaviour"]["deceived"]


def test_nothing_is_hidden_from_an_intruder_who_sees_nothing():
    problem = read_problem(LAB / "line-4x2-2.toml")
    blind = replace(problem, intruder_observes=frozenset(), heard_commands=frozenset())
    behaviour = synthesize(blind, engine=BUILTIN).record["behaviour"]
    assert (behaviour["deceived"], len(behaviour["kept"]["transitions"])) == (0, behaviour["ordinary"])


def test_lies_stay_within_one_machine_of_a_line():
    result = synthesize(read_problem(LAB / "line-4x2-2.toml"), engine=BUILTIN)
    assert (result.record["behaviour"]["deceived"], result.solution.edit.size) == (4, 5)


def test_a_building_runs_on_tct_with_one_command_in_each_state():
    result = synthesize(read_problem(LAB / "building-5x4x1-1.toml"), engine=EngineSettings("tct"))
    assert [step["engine"] for step in result.record["steps"] if "engine" in step] == ["tct"]
    supervisor = result.reduced.supervisor
    commands = supervisor.event_flags(result.reduced.commands)[supervisor.labels]
    assert sorted(supervisor.sources[commands]) == list(range(supervisor.size))


def test_auto_keeps_a_task_with_many_events_from_tct():
    result = synthesize(read_problem(LAB / "building-8x8x1-1.toml"))
    assert [step["engine"] for step in result.record["steps"] if "engine" in step] == ["builtin"]


def cycle(*events, marked=(0,)):
    states = len(events)
    return {
        "initial": 0,
        "marked": list(marked),
        "transitions": [[at, e, (at + 1) % states] for at, e in enumerate(events)],
    }


def workshop(machines, **others):
    """Machines that nothing ties together, so that their product is huge."""
    components = {f"M{at}": cycle(f"start{at}", f"half{at}", f"done{at}") for at in range(machines)}
    components |= others
    events = {event for each in components.values() for _, event, _ in each["transitions"]}
    return {
        "plant": {
            "components": components,
            "controllable": sorted(event for event in events if event.startswith("start")),
            "secret": ["M0.1"],
        },
        "intruder": {"observes": sorted(events), "commands": "none"},
    }


@pytest.fixture
def little_room(monkeypatch):
    monkeypatch.setattr(limits, "ORDINARY_WORK", 150_000)


def test_a_plant_that_its_requirement_makes_small_is_never_built():
    tables = workshop(20)
    turns = [[0, f"start{at}", 1] for at in range(20)] + [[1, f"done{at}", 0] for at in range(20)]
    tables["plant"]["requirements"] = {"one at a time": {"initial": 0, "marked": [0], "transitions": turns}}
    tables["edit"] = {"editable": ["start0", "half0", "done0", "start1", "half1", "done1"]}
    result = synthesize(problem_from_dict(tables), engine=BUILTIN, budget=Budget(max_states=100_000))
    assert (kept(result), result.record["behaviour"]["is_partial"], result.record["cautions"]) == (
        60,
        True,
        [],
    )


def test_a_plant_too_large_to_search_is_run_patiently_and_says_so(little_room, monkeypatch):
    # This is what remains where the modular method cannot serve a key.
    monkeypatch.setattr("bridge.search.modular.method.obstacle", lambda _: "it is switched off")
    result = synthesize(problem_from_dict(workshop(20)), engine=BUILTIN)
    assert (kept(result), result.record["behaviour"]["all_seeing"]) == (57, None)
    assert any("--effort" in caution for caution in result.record["cautions"])


def test_a_few_components_prove_a_huge_plant_impossible(little_room):
    tables = workshop(20, Order={"initial": 0, "marked": [1], "transitions": [[0, "done0", 1]]})
    problem = problem_from_dict(tables)
    result = synthesize(problem, engine=BUILTIN, budget=Budget(max_states=100_000))
    assert (result.verdict, result.certificate["within"]) == ("impossible", ["M0", "Order"])
    assert not check_certificate(problem, sealed("cover-game", [], within=["M0"])).ok


def small_product(rng):
    events = list("abcdef")
    components = {}
    for name in "XYZ":
        own = rng.sample(events, 3)
        moves = [
            [0, own[0], 1],
            [1, own[1], 2],
            *([rng.randrange(3), rng.choice(own), rng.randrange(3)] for _ in range(3)),
        ]
        components[name] = {"initial": 0, "marked": rng.sample(range(3), 2), "transitions": moves}
    used = sorted({event for each in components.values() for _, event, _ in each["transitions"]})
    unobservable = rng.sample(used, rng.choice((0, 0, 1)))
    seen = [event for event in used if event not in unobservable]
    return {
        "plant": {
            "components": components,
            "secret": [rng.choice(("X.1", "X.2", {"X": 1, "Y": 0}))],
            "controllable": rng.sample(used, 2),
            "unobservable": unobservable,
        },
        "keep": {rng.choice(("reach", "always")): rng.sample(("Y.1", "Z.0", "X.0"), rng.choice((0, 1)))},
        "mask": {"sensors": {"s": rng.sample(seen, 1)}},
        "edit": {"editable": rng.sample(seen, 2), "bound": rng.choice((1, 2))},
        "intruder": {"observes": rng.sample(used, len(used) - 1), "commands": "none"},
    }


def test_no_part_of_a_solvable_problem_is_refuted():
    outcomes = set()
    for rng in map(random.Random, range(120)):
        problem = problem_from_dict(small_product(rng))
        refuted = any(
            check_certificate(problem, sealed("cover-game", [], within=list(names))).ok
            for names in ("X", "XY", "XZ")
        )
        if refuted or len(outcomes) < 2:
            verdict = synthesize(problem, engine=BUILTIN, search=SearchSettings(effort=0.03)).verdict
            outcomes.add((refuted, verdict))
    assert (True, "solved") not in outcomes
    assert {(True, "impossible"), (False, "solved")} <= outcomes


@settings(max_examples=150)
@given(problems())
def test_a_solvable_problem_is_not_lost_to_a_listening_intruder(tables):
    problem = as_problem(tables)
    if check_certificate(problem, sealed("cover-game", [], listening=True)).ok:
        assert synthesize(problem, engine=BUILTIN, search=SearchSettings(effort=0.03)).verdict != "solved"


def test_a_report_that_no_heard_command_allowed_is_a_proof_among_any_number_of_commands():
    """The slip can happen before a command is sent, and could only pass for an event that needs one."""
    others = [f"e{at}" for at in range(20)]
    moves = [
        [0, "slip", 1],
        [0, "walk", 2],
        [1, "back", 0],
        [2, "back", 0],
        *([0, each, 0] for each in others),
    ]
    tables = {
        "plant": {"initial": 0, "secret": [1], "controllable": ["walk", *others], "transitions": moves},
        "edit": {"editable": ["slip", "walk"]},
        "intruder": {"observes": ["slip", "walk", "back", *others]},
    }
    result = synthesize(problem_from_dict(tables), engine=BUILTIN)
    assert (result.verdict, result.certificate["listening"]) == ("impossible", True)
    assert "slip" in result.record["explanation"]["run"]
    assert "commands" in [
        each["change"] for each in result.record["explanation"]["remedies"] if each["solved"]
    ]


def test_an_unheard_command_is_tried_among_any_number_of_commands():
    spare = [f"x{at}" for at in range(11)]
    plant = {
        "initial": 0,
        "transitions": [[0, "c", 1], [1, "a", 2], [2, "c", 2], [2, "c", 3]],
        "events": ["a", "c", *spare],
        "marked": [1, 2, 3],
        "secret": [1],
        "controllable": ["a", "c", *spare],
    }
    intruder = {"observes": ["a"], "commands_except": [["c"], ["a"]]}
    result = synthesize(problem_from_dict({"plant": plant, "intruder": intruder}), engine=BUILTIN)
    assert (kept(result), result.record["behaviour"]["deceived"]) == (4, 0)
