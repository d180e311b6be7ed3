"""Starter problems, and the examples."""

import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from bridge.automata import Automaton, Event, Model
from bridge.checkers.verify import verify
from bridge.problem import problem_from_toml, read_problem
from bridge.search.synthesis.procedure import synthesize
from bridge.tools.engines import EngineSettings
from exporters import write_model
from tests.paths import EXAMPLES

MUSEUM = EXAMPLES / "models" / "museum.wmod"


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solved(problem):
    return synthesize(problem, engine=EngineSettings("builtin"))


def visits_the_secret(result):
    kept = verify(result.problem, result.solution).closed_loop.kept_states
    return any(kept[state] for state in result.problem.secret)


def test_the_starter_leaks_and_can_be_mended(desbridge, tmp_path):
    assert desbridge("init", "--json").json == {"file": "problem.toml", "states": 5, "warnings": []}
    assert desbridge("opacity", "problem.toml").code == 1
    result = solved(read_problem(tmp_path / "problem.toml"))
    assert result.verdict == "solved"
    assert visits_the_secret(result)


@pytest.mark.parametrize("arguments", [(), (MUSEUM,)])
def test_each_key_that_is_commented_out_works(desbridge, tmp_path, arguments):
    desbridge("init", *arguments)
    text = (tmp_path / "problem.toml").read_text(encoding="utf-8")
    opened, count = re.subn(r"(?m)^# (\w+ = )", r"\1", text)
    assert count >= 5
    problem = problem_from_toml(opened, tmp_path)
    assert problem.sensors
    assert problem.editable
    assert problem.notion.strong
    assert "insert" not in problem.edit_may


def test_a_file_is_replaced_only_by_force(desbridge, tmp_path):
    mine = tmp_path / "mine.toml"
    mine.write_text("my work", encoding="utf-8")
    for arguments in (("mine.toml",), ("-o", mine)):
        refused = desbridge("init", *arguments)
        assert (refused.code, mine.read_text(encoding="utf-8")) == (2, "my work")
        assert "--force" in refused.err
    assert desbridge("init", "mine.toml", "--force").code == 0
    assert read_problem(mine).name == "mine"


def test_a_starter_around_a_model_runs(desbridge, tmp_path):
    finished = desbridge("init", MUSEUM, "-o", "deep/down/night.toml", "--secret", "Robot.vault")
    assert (finished.code, finished.err) == (0, "")
    problem = read_problem(tmp_path / "deep" / "down" / "night.toml")
    assert (problem.plant.size, len(problem.secret), len(problem.requirements)) == (8, 2, 1)
    assert problem.intruder_observes == set(problem.plant.alphabet)
    assert solved(problem).verdict == "solved"


def test_files_without_roles_come_with_a_hint(desbridge, tmp_path):
    files = sorted((EXAMPLES / "models").glob("*.DES"))
    assert "move any specification" in desbridge("init", *files, "-o", tmp_path / "p.toml").out


def test_no_secret_is_guessed(desbridge, tmp_path):
    finished = desbridge("init", EXAMPLES / "models" / "MACH1.DES", EXAMPLES / "models" / "MACH2.DES")
    assert "no state is secret" in finished.err
    problem = read_problem(tmp_path / "problem.toml")
    assert (problem.secret, solved(problem).verdict) == (set(), "solved")


def test_awkward_names_and_many_events(desbridge, tmp_path):
    events = [f'e{number} "\\\n[x]' for number in range(20)]
    plant = Automaton.from_names("A\n#", [("x\ny = 1", event, "z") for event in events], "x\ny = 1", ["z"])
    write_model(Model(tuple(map(Event, events)), (replace(plant, role="supervisor"),)), tmp_path / "a b.json")
    assert desbridge("init", "a b.json", "--secret", "z").code == 0
    problem = read_problem(tmp_path / "problem.toml")
    assert (problem.commands, problem.controllable) == (None, set(events))
    assert problem.secret == {problem.plant.number_of["z"]}


def test_a_nondeterministic_model_gets_a_starter(desbridge, tmp_path):
    coin = Automaton.from_names(
        "Coin", [("up", "toss", "up"), ("up", "toss", "down")], ["up", "down"], ["up"]
    )
    write_model(Model((Event("toss"),), (coin,)), tmp_path / "coin.wmod")
    assert desbridge("init", "coin.wmod", "--secret", "down", "--json").json["warnings"] == []
    assert set(read_problem(tmp_path / "problem.toml").plant.transitions()) == set(coin.transitions())


def test_a_plant_too_large_to_count_gets_a_starter(desbridge, tmp_path):
    lamps = [Automaton.from_names(f"L{n}", [("off", f"on{n}", "on")], "off", ["on"]) for n in range(30)]
    write_model(Model(tuple(Event(f"on{n}") for n in range(30)), tuple(lamps)), tmp_path / "lamps.json")
    assert "30 components" in desbridge("init", "lamps.json", "--secret", "L0.on").out
    assert desbridge("init", "lamps.json", "--force", "--json", "--max-states", 60_000).json["states"] is None


@pytest.mark.parametrize("name", ["mine.toml", "new/folder/p.toml"])
def test_a_write_that_fails_halfway_leaves_all_as_it_was(tmp_path, name):
    resource = pytest.importorskip("resource")
    (tmp_path / "mine.toml").write_text("my work", encoding="utf-8")
    finished = subprocess.run(
        [sys.executable, "-B", "-m", "bridge", "init", name, "--force"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        capture_output=True,
        text=True,
        check=False,
    )
    assert finished.returncode == 2
    assert name in finished.stderr
    assert {file.name: file.read_text(encoding="utf-8") for file in tmp_path.iterdir()} == {
        "mine.toml": "my work"
    }


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("gone.wmod",), "gone.wmod"),
        ((MUSEUM, "--secret", "valt", "-o", "new/p.toml"), "unknown state"),
        (("--secret", "vault"), "model file"),
        (("a.toml", "-o", "b.toml"), "not both"),
        (("-o", "."), "folder"),
        (("m.json", "-o", "m.json", "--force"), "one of the model files"),
    ],
)
def test_bad_usage_writes_nothing(desbridge, tmp_path, arguments, cause):
    finished = desbridge("init", *arguments)
    assert finished.code == 2
    assert cause in finished.err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["clinic", "tanker", "museum", "factory"])
def test_an_example_is_solved_as_its_story_says(name):
    result = solved(read_problem(EXAMPLES / f"{name}.toml"))
    assert result.verdict == "solved"
    assert visits_the_secret(result)


@pytest.mark.parametrize(
    ("name", "change", "verdict"),
    [
        ("clinic", {"sensors": {}}, "impossible"),
        ("tanker", {"edit_bound": 1}, "impossible"),
        ("drone", {}, "impossible"),
        ("drone", {"heard_commands": frozenset()}, "solved"),
    ],
)
def test_what_the_stories_say_of_changes(name, change, verdict):
    assert solved(replace(read_problem(EXAMPLES / f"{name}.toml"), **change)).verdict == verdict


@pytest.mark.parametrize("arguments", [(), (MUSEUM,)])
def test_the_architecture_is_chosen_by_a_flag(desbridge, tmp_path, arguments):
    assert 'receives = "truth"' in desbridge("init", *arguments).out
    assert read_problem(tmp_path / "problem.toml").receives == "reports"
    assert desbridge("init", *arguments, "--receives", "truth", "--force").code == 0
    assert read_problem(tmp_path / "problem.toml").receives == "truth"
    assert desbridge("init", *arguments, "--receives", "both", "--force").code == 2


@pytest.mark.parametrize(("typed", "chosen"), [(b"what?\nt\n", "truth"), (b"\n", "reports")])
def test_a_terminal_is_asked_for_the_architecture(tmp_path, typed, chosen):
    keyboard, terminal = pytest.importorskip("pty").openpty()
    os.write(keyboard, typed)
    subprocess.run(
        [sys.executable, "-m", "bridge", "init"], stdin=terminal, stdout=terminal, check=True, timeout=60
    )
    assert b"What will the supervisor be told" in os.read(keyboard, 4096)
    for each in (keyboard, terminal):
        os.close(each)
    assert read_problem(tmp_path / "problem.toml").receives == chosen


def test_a_question_about_a_real_module_fits_in_about_ten_lines(desbridge, tmp_path):
    desbridge("init", EXAMPLES / "models" / "warehouse.wmod", "--secret", "Picker.cage")
    lines = (tmp_path / "problem.toml").read_text(encoding="utf-8").splitlines()
    assert sum(" = " in line and not line.startswith("#") for line in lines) <= 10
    assert '# editable = [{ component = "Picker" }]   # or "all"' in lines
