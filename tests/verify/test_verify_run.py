"""`desbridge verify DIR` checks the files themselves, whatever result.json claims."""

import json
import shutil

import pytest

from bridge.output.archive import write_run
from bridge.problem import read_problem
from bridge.problem.components import Alphabet
from bridge.search.synthesis.procedure import synthesize
from bridge.tools.engines import EngineSettings
from exporters import write_model
from tests.campus_by_hand import HONEST, PROBLEM
from tests.paths import CAMPUS, DATA, EXAMPLES


def archived(problem, folder):
    write_run(synthesize(read_problem(problem), engine=EngineSettings("builtin")), folder)
    return folder


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return archived(CAMPUS, tmp_path_factory.mktemp("campus") / "run")


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "run")


def test_an_untouched_folder_passes(desbridge, folder):
    finished = desbridge("verify", folder, "--json")
    assert (finished.code, finished.err, finished.json["changed"]) == (0, "", [])
    assert {name: each["ok"] for name, each in finished.json["files"].items()} == {
        "solution.json": True,
        "reduced.json": True,
    }
    assert "Verified" in desbridge("verify", folder).out


@pytest.mark.parametrize("name", ["solution.json", "reduced.json"])
def test_a_solution_edited_into_a_wrong_one_fails(desbridge, folder, name):
    model = json.loads((folder / name).read_bytes())
    mask = next(automaton for automaton in model["automata"] if automaton["name"] == "mask")
    mask["transitions"] = [each for each in mask["transitions"] if not each[1].startswith("s5_")]
    (folder / name).write_text(json.dumps(model), encoding="utf-8")
    finished = desbridge("verify", folder, "--json")
    assert (finished.code, finished.json["ok"]) == (1, False)
    failed = [(check["name"], check["file"]) for check in finished.json["checks"] if not check["ok"]]
    assert failed == [("nonblocking", name)]
    assert f"{name} has changed" in finished.err


def test_the_problem_in_the_folder_is_the_one_that_counts(desbridge, folder):
    path = folder / "problem.toml"
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("avoid = [2]", "avoid = [6]"), encoding="utf-8")
    finished = desbridge("verify", folder)
    assert finished.code == 1
    assert "it fails safety" in finished.out

    path.write_text(text + "# a remark\n", encoding="utf-8")
    finished = desbridge("verify", folder)
    assert finished.code == 0
    assert "problem.toml has changed" in finished.err
    assert "the folder has changed" in finished.out


def test_a_stored_run_of_format_2_opens(desbridge, tmp_path):
    run = shutil.copytree(DATA / "run-format-2", tmp_path / "run")
    assert json.loads((run / "result.json").read_bytes())["format"] == 2
    finished = desbridge("verify", run, "--json")
    assert (finished.code, finished.json["changed"]) == (0, [])
    assert desbridge("verify", run / "problem.toml", run / "reduced.json").code == 0
    assert desbridge("simulate", run, "--random", 5).code == 0
    assert desbridge("report", run).code == 0


def test_a_run_with_no_solution_is_not_verified(desbridge, tmp_path):
    finished = desbridge("verify", archived(EXAMPLES / "drone.toml", tmp_path / "run"))
    assert finished.code == 2
    assert "'impossible'" in finished.err


@pytest.mark.parametrize("name", ["museum", "factory"])
def test_a_run_needs_no_model_file_outside_it(desbridge, tmp_path, name):
    examples = shutil.copytree(EXAMPLES, tmp_path / "examples")
    folder = archived(examples / f"{name}.toml", tmp_path / "run")
    shutil.rmtree(examples)
    finished = desbridge("verify", folder.rename(tmp_path / "moved"))
    assert (finished.code, finished.err) == (0, "")


def test_a_run_can_be_held_against_another_problem(desbridge, folder, tmp_path):
    stricter = tmp_path / "stricter.toml"
    stricter.write_text(CAMPUS.read_text("utf-8").replace("avoid = [2]", "avoid = [6]"), "utf-8")
    assert [desbridge("verify", problem, folder).code for problem in (CAMPUS, stricter)] == [0, 1]


def test_a_file_that_fails_outweighs_one_that_reaches_the_limit(desbridge, folder):
    assert desbridge("verify", folder, "--max-states", 40).code == 3
    write_model(HONEST.as_model(Alphabet(PROBLEM)), folder / "reduced.json")
    assert desbridge("verify", folder, "--max-states", 40).code == 1
