"""`crosscheck` on guards and on supervisors that act together, both by listing and on diagrams."""

from dataclasses import replace

import pytest
from hypothesis import given, settings

from benchmarks.classic_models import philosophers, transfer
from bridge.automata import Budget, Model, keep_transitions, product
from bridge.tools.crosscheck import on_diagrams
from bridge.tools.crosscheck.joint import Brought
from bridge.tools.engines import EngineSettings
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.check import Judge
from bridge.tools.engines.compositional import CompositionalAnswer
from bridge.tools.supervise import ExtendedProblem, supervise_with_guards
from exporters import write_model
from importers.wmod.extended import Extension
from tests.diagrams.test_synthesis import seeing_all
from tests.strategies import seeds
from tests.supervise.test_composed import random_problem
from tests.supervise.test_guarded import tank
from tests.supervise.test_supervise import BUFFER, FEEDER, PACKER, TURNS, save

BOTH_WAYS = pytest.mark.parametrize("way", [(), ("--guards",)], ids=["listed", "diagrams"])


@pytest.fixture(autouse=True)
def no_other_engines(monkeypatch):
    monkeypatch.setattr("bridge.tools.crosscheck.entries.survey", lambda _: [])
    monkeypatch.delenv("SUPREMICA_HOME", raising=False)


def last_answer(finished):
    return finished.json["steps"][0]["answers"][-1]


@BOTH_WAYS
@pytest.mark.parametrize(("bound", "check"), [(2, None), (1, "supremal"), (3, "safe")])
def test_a_changed_guard_is_caught_with_a_word(desbridge, tmp_path, way, bound, check):
    model, guards = tank(tmp_path), tmp_path / "guards.wmod"
    desbridge("supervise", model, "--guards", "-o", guards)
    before, _, after = guards.read_text().rpartition('Value="2"')
    guards.write_text(f'{before}Value="{bound}"{after}')
    finished = desbridge("crosscheck", model, "--result", guards, *way, "--json")
    answer = last_answer(finished)
    assert (finished.code, answer["status"]) == ((1, "wrong") if check else (0, "right"))
    if check:
        # By listing, the fault is seen only when the requirement blocks the uncontrollable flow.
        assert answer["fault"]["check"] in (check, "controllable" if bound == 3 else None)
        assert answer["word"][-1] == "open"


@BOTH_WAYS
@pytest.mark.parametrize("output", ["local.json", "local.wmod", "S.gen", "sups/ --to des"])
def test_local_supervisors_are_judged_together(desbridge, tmp_path, monkeypatch, way, output):
    monkeypatch.chdir(tmp_path)
    write_model(philosophers(3), "table.json")
    save(tmp_path / "line.json", FEEDER, PACKER, BUFFER, TURNS, uncontrollable="put done")
    for model, check in (("line.json", None), ("table.json", "nonblocking")):
        made = desbridge(
            "supervise", model, "--modular", "--engine", "builtin", "-o", *output.split(), "--json"
        )
        files = [file for file in made.json["files"] if file.endswith(output[-4:])] or ["sups"]
        finished = desbridge("crosscheck", model, *(f"--result={each}" for each in files), *way, "--json")
        fault = last_answer(finished)["fault"]
        assert (finished.code, fault and fault["check"]) == (made.code, check)
        for file in made.json["files"]:
            (tmp_path / file).unlink()


@BOTH_WAYS
def test_a_model_that_needs_no_guard_is_judged_with_its_requirements(desbridge, tmp_path, way):
    model, guards = save(tmp_path / "line.json", FEEDER, PACKER, BUFFER), tmp_path / "guards.wmod"
    assert desbridge("supervise", model, "--guards", "-o", guards, "--json").json["guards"] == {}
    assert desbridge("crosscheck", model, "--result", guards, *way).code == 0


@settings(max_examples=80)
@given(seeds)
def test_the_diagrams_judge_as_the_explicit_checks_do(rng):
    problem, nonblocking = random_problem(rng)
    problem = seeing_all(problem)
    judge = Judge(problem.task(nonblocking))
    start = rng.choice([supremal(judge.task).closed_loop, product([*problem.plants, *problem.requirements])])
    start = replace(start, forbidden=start.forbidden & False)
    kept = [rng.random() < 0.93 for _ in range(start.transition_count)]
    supervisor = keep_transitions(start, (start.labels >= 0) & kept) if kept else start
    found = supervise_with_guards(ExtendedProblem(problem, Extension()), nonblocking=nonblocking)
    brought = Brought("theirs", ("one", "two"), Model(problem.events, (supervisor,)), Extension())
    answer = on_diagrams.crosscheck_on_diagrams(found, [brought], None, EngineSettings(), Budget()).answers[
        -1
    ]
    assert (answer.status == "right") == (judge.fault(judge.closed_loop_of(supervisor)) is None)


def test_a_large_model_is_compared_on_diagrams_by_itself(desbridge, tmp_path):
    write_model(transfer(9), tmp_path / "line.json")
    desbridge("supervise", tmp_path / "line.json", "-o", tmp_path / "guards.wmod")
    finished = desbridge("crosscheck", tmp_path / "line.json", "--result", tmp_path / "guards.wmod")
    assert (finished.code, "compared on decision diagrams" in finished.out) == (0, True)


def test_a_disagreement_with_waters_is_reported_and_nothing_is_written(desbridge, tmp_path, monkeypatch):
    monkeypatch.setattr(
        on_diagrams, "synthesize_compositionally", lambda *_, **__: CompositionalAnswer((), 0)
    )
    output = tmp_path / "out.wmod"
    finished = desbridge("supervise", tank(tmp_path), "--guards", "--engine", "supremica", "-o", output)
    assert (finished.code, output.exists()) == (4, False)
    assert "disagrees with our guards: it allows `open u_flow u_flow open u_flow u_flow open`" in finished.err


def test_real_waters_agrees_with_our_guards(desbridge, tmp_path, waters_home):
    write_model(philosophers(4), tmp_path / "table.json")
    finished = desbridge(
        "crosscheck", tmp_path / "table.json", "--guards", "--supremica-home", waters_home, "--json"
    )
    assert (finished.code, finished.json["steps"][0]["right"]) == (0, ["diagrams", on_diagrams.WATERS])
