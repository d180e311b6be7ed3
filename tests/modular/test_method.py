"""The modular method from end to end."""

import json
import runpy
from dataclasses import replace

import pytest

from bridge.automata import Budget
from bridge.checkers.verify import verify
from bridge.common.errors import InputError
from bridge.output.archive import read_run, write_run
from bridge.problem import Notion, problem_from_toml, read_problem
from bridge.problem.results.modular_solution import ModularSolution
from bridge.search import limits
from bridge.search.settings import SearchSettings
from bridge.search.synthesis.procedure import Interrupted, synthesize
from bridge.tools.engines import EngineSettings
from importers import read_models
from tests.modular.guard_post import TEXT
from tests.paths import EXAMPLES, ROOT

MODULAR = SearchSettings("modular", effort=0.1)
BUILTIN = EngineSettings("builtin")


def guard_post(**changes):
    return replace(problem_from_toml(TEXT), **changes)


def fleet():
    return read_problem(ROOT / "benchmarks" / "problems" / "lab" / "fleet-3x6-1.toml")


@pytest.fixture(scope="module")
def bottling(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bottling") / "run"
    write_run(synthesize(read_problem(EXAMPLES / "bottling.toml"), engine=BUILTIN), folder)
    return folder


def test_the_default_turns_to_it_for_the_bottling_hall(bottling):
    record = read_run(bottling).record
    behaviour = record["behaviour"]
    assert (record["format"], record["method"], record["verdict"]) == (3, "modular", "solved")
    assert behaviour["plant"]["states"] == 4 * 3**3 * (3 * 3 * 2) ** 4 * 2 * 2
    assert behaviour["kept_transitions"] == behaviour["ordinary"] > 10**8
    assert (behaviour["held_back"], behaviour["stalls"], behaviour["needs_late_commands"]) == (
        [],
        False,
        False,
    )
    assert "kept" not in behaviour and "trial_fill" in behaviour["example"]


def test_the_bottling_hall_gets_a_controller(bottling, desbridge, tmp_path):
    assert desbridge("controller", bottling, "-o", tmp_path / "hall.py").code == 0
    generated = runpy.run_path(str(tmp_path / "hall.py"))
    supervisor = generated["Supervisor"]()
    (command,) = supervisor.commands
    assert {"trial_fill", "fill1"} <= set(command)
    supervisor.send(command)
    for event in ("trial_fill", "trial_filled"):
        supervisor.observe(event)
    (command,) = supervisor.commands
    assert "rinse1" in command and {"trial_fill", "fill1"}.isdisjoint(command)


def test_verify_refuses_a_changed_guard(bottling, desbridge, tmp_path):
    document = json.loads((bottling / "solution.json").read_text())
    document["guards"]["stack3"] = 1
    (tmp_path / "changed.json").write_text(json.dumps(document))
    finished = desbridge("verify", bottling / "problem.toml", tmp_path / "changed.json", "--json")
    (failed,) = [check for check in json.loads(finished.out)["checks"] if check["ok"] is False]
    assert (finished.code, failed["name"], failed["plant_did"]) == (1, "safety", ["stack3"])


def test_step_9_is_a_module_that_has_a_supervisor(tmp_path, desbridge):
    write_run(synthesize(fleet(), search=MODULAR), tmp_path / "run")
    module = tmp_path / "run" / "supremica" / "step9.wmod"
    model = read_models([module])
    assert {"Knowledge", "V2", "V3"} <= {each.name for each in model.automata}
    assert "cmd_v1_call_v1_to1" in model.controllable and "v1_to1" not in model.controllable
    assert desbridge("supervise", module, "-o", tmp_path / "S.json").code == 0


def test_waters_compiles_step_9(bottling, waters):
    assert len(waters.compile(bottling / "supremica" / "step9.wmod").automata) == 36


@pytest.mark.parametrize(
    "changes",
    [
        {"receives": "truth"},
        {"notion": Notion("k-step", 2, strong=True)},
        {"notion": Notion("infinite-step")},
        {"knows": frozenset({"solution", "requirements"})},
        {"keep_prompt": frozenset({"on", "to_server"}), "keep_events": frozenset({"off", "server_out"})},
        {"edit_reports": {"to_kitchen": frozenset()}},
        {
            "editable": frozenset(),
            "sensors": {"door": frozenset({"to_server", "server_out"})},
            "heard_commands": frozenset(),
        },
    ],
    ids=lambda changes: "-".join(changes),
)
def test_it_serves_the_keys(changes):
    problem = guard_post(**changes)
    result = synthesize(problem, search=MODULAR)
    listed = verify(problem, result.solution.listed())
    assert listed.ok and len(listed.closed_loop.kept) == result.record["behaviour"]["kept_transitions"]
    assert ["hall.dark", "to_server", "server.dark"] in result.record["behaviour"]["kept"]["transitions"]


def test_unrelated_secrets_are_covered_each_by_itself():
    problem = read_problem(ROOT / "benchmarks" / "problems" / "lab" / "line-4x2-1.toml")
    tables = synthesize(problem, search=MODULAR).solution.tables
    assert {word for word, _ in tables.edit.rules.values()} == {
        (f"{step}{machine}_plain",) for step in ("start", "done") for machine in (1, 3)
    }
    assert {"Buffer1", "Buffer2", "Buffer3"} <= {copy.name for copy in tables.supervisor.copies}


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"commands": frozenset({frozenset({"on"})})}, "supervisor.commands"),
        ({"knows": frozenset({"solution"}), "receives": "truth"}, "supervisor.receives"),
        ({"knows": frozenset({"solution"}), "notion": Notion("k-step", 1)}, "opacity.notion"),
    ],
)
def test_it_names_the_key_that_is_in_the_way(changes, key):
    with pytest.raises(InputError, match=f"the modular method cannot serve .*{key}"):
        synthesize(guard_post(**changes), search=MODULAR)


def test_a_supervisor_takes_turns_to_learn_where_the_guard_is(monkeypatch):
    """The lamp may be lit only from the server room. Only a command with no way to the kitchen shows that."""
    rule = """
    [plant.requirements.Switch]
    initial = 0
    transitions = [[0, "to_server", 1], [1, "on", 1], [1, "server_out", 0]]
    """
    problem = replace(
        problem_from_toml(TEXT + rule),
        heard_commands=frozenset(),
        edit_may=frozenset({"replace"}),
        edit_reports={"to_kitchen": frozenset(), "kitchen_out": frozenset()},
    )
    assert verify(problem, synthesize(problem, search=MODULAR).solution.listed()).ok
    monkeypatch.setattr(limits, "PERIODS", (1,))
    assert synthesize(problem, search=MODULAR).verdict == "undecided"


def test_only_the_joint_search_says_impossible(monkeypatch):
    problem = guard_post(editable=frozenset())
    assert synthesize(problem, search=MODULAR).verdict == "undecided"
    monkeypatch.setattr(limits, "JOINT_STATES", 2)
    assert synthesize(problem, engine=BUILTIN).verdict == "impossible"
    assert isinstance(synthesize(guard_post(), engine=BUILTIN).solution, ModularSolution)


def test_a_small_plant_stays_with_the_joint_search():
    assert synthesize(guard_post(), engine=BUILTIN).record["method"] == "joint"


def test_it_names_what_grew(monkeypatch):
    monkeypatch.setattr(limits, "KNOWLEDGE_NODES", 2)
    result = synthesize(guard_post(), search=MODULAR)
    assert result.verdict == "undecided" and "the knowledge automaton grew past" in result.reason


@pytest.mark.parametrize("stop", ["Ctrl-C", "time limit"])
def test_it_keeps_the_best_solution_when_it_is_stopped(stop, monkeypatch):
    monkeypatch.setattr(limits, "MODULAR_NEARLY_ALL", 2)

    def progress(activity):
        if "the best so far" in activity and activity.startswith("a cover on"):
            if stop == "Ctrl-C":
                raise KeyboardInterrupt
            Budget(time_limit=0).check_time()

    try:
        result = synthesize(fleet(), search=MODULAR, budget=Budget(progress=progress))
    except Interrupted as interrupted:
        result = interrupted.result
    assert result.verdict == "solved" and verify(result.problem, result.solution).ok
    assert any(stop in note for note in result.record["notes"])
