"""The module `desbridge`: its names, their examples, and what its functions do with a slip."""

import doctest
import inspect
import shutil
import subprocess
import sys

import pytest

import bridge
import desbridge
from tests.paths import CAMPUS, EXAMPLES, ROOT


@pytest.fixture(scope="module")
def campus():
    return desbridge.synthesize(desbridge.read_problem(CAMPUS), engine="builtin", time_limit=300)


@pytest.fixture(scope="module")
def clone(campus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    shutil.copytree(EXAMPLES, folder / "examples")
    desbridge.write_run(campus, folder / "run")
    return folder


@pytest.mark.parametrize("name", ["the module", *desbridge.__all__])
def test_each_name_has_a_description_and_an_example_that_runs(name, clone, monkeypatch):
    monkeypatch.chdir(clone)
    text = inspect.getdoc(getattr(desbridge, name, desbridge))
    example = doctest.DocTestParser().get_doctest(text, {"desbridge": desbridge}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0, text.startswith(">>>")) == (0, True, False)


def test_importing_it_loads_no_large_library():
    program = "import sys, desbridge; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert {"numpy", "lxml", "pysat", "jinja2", "rich", "typer"}.isdisjoint(loaded.stdout.split())


def test_its_classes_are_those_of_bridge():
    shared = set(desbridge.__all__) & set(bridge.__all__)
    assert [name for name in shared if getattr(desbridge, name) is not getattr(bridge, name)] == [
        "synthesize"
    ]
    assert not hasattr(desbridge, "nothing") and set(desbridge.__all__) < set(dir(desbridge))


def test_the_arguments_of_synthesize_reach_the_search(campus):
    assert {step["engine"] for step in campus.record["steps"] if "engine" in step} == {"builtin"}
    late = desbridge.synthesize(campus.problem, method="paper", time_limit=1e-6)
    assert (late.verdict, late.record["method"]) == ("undecided", "paper")
    assert "3 states" in desbridge.synthesize(campus.problem, max_states=3).reason


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda result: desbridge.synthesize("campus.toml"), "read_problem"),
        (lambda result: desbridge.synthesize(result.problem, engine="tcp"), "no engine 'tcp'"),
        (lambda result: desbridge.synthesize(result.problem, time_limit=0), "time_limit"),
        (lambda result: desbridge.synthesize(result.problem, time_limit="30"), "time_limit"),
        (lambda result: desbridge.synthesize(result.problem, effort="2"), "effort"),
        (lambda result: desbridge.synthesize(result.problem, max_states=1e6), "whole number"),
        (lambda result: desbridge.write_report(result, "campus.toml"), r"\.html"),
        (lambda result: desbridge.write_model(result.problem.plant, "campus.wmod"), "Model"),
        (lambda result: desbridge.verify(result.problem, None), "no solution"),
        (lambda result: desbridge.verify(result.problem, "run"), "a Solution or a Result"),
        (lambda result: desbridge.verify(result.solution, result.problem), "a Problem"),
        (lambda result: desbridge.write_report("run", "run.html"), "read_run"),
        (lambda result: desbridge.write_controller(result, "campus.java"), "suffix"),
    ],
)
def test_a_slip_gets_a_clear_error(slip, cause, campus):
    with pytest.raises(desbridge.InputError, match=cause):
        slip(campus)


def test_a_result_may_stand_for_its_solution(campus):
    assert desbridge.verify(campus.problem, campus).ok


def test_a_report_goes_into_a_folder_under_its_usual_name(campus, tmp_path):
    assert "<svg" in desbridge.write_report(campus, tmp_path).read_text(encoding="utf-8")
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


def test_a_controller_replaces_another_file_only_by_force(campus, tmp_path):
    path = tmp_path / "edit.c"
    path.write_text("mine")
    with pytest.raises(desbridge.InputError, match="force=True"):
        desbridge.write_controller(campus, path)
    assert path.read_text() == "mine"
    code = desbridge.write_controller(campus, path, parts="edit", prefix="gate", force=True).read_text(
        "utf-8"
    )
    assert "gate_edit_observe" in code and "gate_supervisor_observe" not in code
