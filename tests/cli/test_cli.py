"""What all commands have in common, and what importing costs."""

import json
import pkgutil
import shutil
import subprocess
import sys

import pytest

import bridge
from bridge.cli.main import COMMANDS
from tests.paths import CAMPUS, EXAMPLES, ROOT

NAMES = [name for names in COMMANDS.values() for name in names]
HEAVY = {"numpy", "lxml", "jinja2", "pysat", "pygraphviz", "pitct", "faudes", "psutil", "msgpack", "tomlkit"}


def python(script, *arguments):
    return subprocess.check_output([sys.executable, "-c", script, *arguments], cwd=ROOT, encoding="utf-8")


def test_help_loads_no_heavy_library():
    script = """
import contextlib, io, sys
from bridge.cli.main import run
with contextlib.redirect_stdout(io.StringIO()):
    assert not any([run(["--help"]), run(["--version"]), *(run([name, "--help"]) for name in sys.argv[1:])])
print(*sys.modules)
"""
    loaded = set(python(script, *NAMES).split())
    assert "bridge.cli.synthesize" in loaded
    assert not loaded & HEAVY


def test_every_package_can_be_imported_first():
    """Forgetting our own modules is as good as a new process, and saves loading the libraries each time."""
    script = """
import importlib, sys
for name in sys.argv[1:]:
    for loaded in list(sys.modules):
        if loaded.partition(".")[0] in ("bridge", "importers", "exporters", "templates"):
            del sys.modules[loaded]
    print(importlib.import_module(name).__name__)
"""
    inner = [
        f"bridge.{each.name}" for each in pkgutil.iter_modules(bridge.__path__) if each.name != "__main__"
    ]
    names = ["importers", "exporters", "templates", *inner]
    assert python(script, *names).split() == names


def test_the_front_door_offers_the_main_job():
    assert {"read_problem", "synthesize", "write_run", "read_run"} <= set(bridge.__all__)
    assert [getattr(bridge, name).__name__ for name in bridge.__all__] == bridge.__all__
    assert not hasattr(bridge, "synthesise")


def test_help_lists_every_command_and_the_version_is_told(desbridge):
    finished = desbridge("--help")
    assert finished.code == 0
    assert set(NAMES) <= set(finished.out.split())
    assert desbridge("--version").out == f"desbridge {bridge.__version__}\n"


# For each command, an input that it can work on, and its arguments with IN in that place.
LINES = {
    "init": ("models/museum.wmod", "IN -o new.toml"),
    "opacity": ("campus.toml", "IN"),
    "synthesize": ("campus.toml", "IN -o new"),
    "verify": ("run", "IN"),
    "simulate": ("run", "IN --random 3"),
    "report": ("run", "IN"),
    "controller": ("run", "IN -o new.c"),
    "export": ("campus.toml", "IN --to susyna -o new"),
    "resume": ("waiting", "IN --engine builtin"),
    "supervise": ("models/MACH1.DES", "IN -o new.json"),
    "crosscheck": ("models/MACH1.DES", "IN"),
    "engines": (None, ""),
    "convert": ("models/MACH1.DES", "IN new.gen"),
    "info": ("models/MACH1.DES", "IN"),
    "compare": ("models/MACH1.DES", "IN models/MACH2.DES"),
}


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "tests" / "data" / "run-format-1", tmp_path / "run")
    (tmp_path / "noise.json").write_bytes(bytes(range(256)))
    monkeypatch.chdir(tmp_path)


def line(name, given):
    return [name, *(given if word == "IN" else word for word in LINES[name][1].split()), "--json"]


@pytest.mark.parametrize("name", NAMES)
def test_json_is_one_object_and_nothing_else(desbridge, workplace, name):
    if name == "resume":
        desbridge("export", CAMPUS, "--to", "susyna", "-o", "waiting")
    finished = desbridge(*line(name, LINES[name][0]))
    assert finished.code == (1 if name in ("opacity", "compare") else 0), finished.err
    assert isinstance(finished.json, dict)
    assert finished.json
    assert "error" not in finished.json


@pytest.mark.parametrize("name", NAMES)
def test_an_error_is_one_object_too(desbridge, workplace, name):
    mistakes = {"--no-such-option": [name, "--no-such-option", "--json"]}
    if LINES[name][0] is not None:
        mistakes |= {given: line(name, given) for given in ("absent.json", "noise.json")}
    for cause, arguments in mistakes.items():
        finished = desbridge(*arguments)
        assert finished.code == finished.json["exit_code"] == 2
        assert cause in finished.json["error"]
        assert cause in finished.err


@pytest.mark.parametrize(
    ("problem", "options", "verdict", "code"),
    [
        ("campus", [], "solved", 0),
        ("drone", [], "impossible", 1),
        ("campus", ["--time-limit", 0], "undecided", 3),
    ],
)
def test_synthesize_prints_the_record_and_exits_by_its_verdict(
    desbridge, tmp_path, problem, options, verdict, code
):
    finished = desbridge("synthesize", EXAMPLES / f"{problem}.toml", "-o", tmp_path, *options, "--json")
    assert (finished.code, finished.json["verdict"]) == (code, verdict)
    assert finished.json == json.loads((tmp_path / "result.json").read_bytes())
    assert (tmp_path / "solution.json").exists() == (verdict == "solved")


@pytest.mark.parametrize(
    "options",
    [("--engine", "best"), ("--method", "best"), ("--time-limit", -1), ("--max-states", 0), ("--effort", 0)],
    ids=lambda options: options[0],
)
def test_a_senseless_option_exits_2_and_writes_nothing(desbridge, tmp_path, options):
    finished = desbridge("synthesize", CAMPUS, "-o", tmp_path / "run", *options)
    assert (finished.code, finished.out) == (2, "")
    assert options[0].lstrip("-") in finished.err
    assert not list(tmp_path.iterdir())


def test_a_missing_engine_exits_4_and_is_not_swapped(desbridge, tmp_path):
    options = ("--engine", "supremica", "--supremica-home", tmp_path, "--json")
    finished = desbridge("synthesize", CAMPUS, "-o", tmp_path / "run", *options)
    assert finished.code == finished.json["exit_code"] == 4
    assert not list(tmp_path.iterdir())


def test_a_fault_of_ours_is_never_taken_for_a_definite_no(desbridge, monkeypatch, tmp_path):
    monkeypatch.setattr("bridge.search.synthesis.procedure.synthesize", lambda *_, **__: 1 / 0)
    finished = desbridge("synthesize", CAMPUS, "-o", tmp_path / "run", "--json")
    assert finished.code == finished.json["exit_code"] == 70
    assert "ZeroDivisionError" in finished.err
