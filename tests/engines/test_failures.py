"""A tool that is missing, crashes, hangs or returns rubbish."""

import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from bridge.automata import Automaton, Budget
from bridge.common.errors import EngineError, TimeLimitError
from bridge.tools.engines import EngineSettings, Task, require_available, solve
from bridge.tools.engines.known_cases import known_cases
from tests.paths import ROOT

TASK = known_cases()[0].task
MODEL = ROOT / "tests" / "data" / "tct-gets-this-wrong.json"


def kept_files(error):
    return {file.name for file in Path(str(error).rpartition("kept in ")[2]).rglob("*")}


@pytest.mark.parametrize(
    ("engine", "how", "complaint"),
    [
        ("classic stand-in", "crash", "crashed|exit code"),
        ("classic stand-in", "hang", "no answer in 1 s"),
        ("classic stand-in", "greedy", "more than 200 MB"),
        ("classic stand-in", "silent", "wrote no ctct.rst"),
        ("classic stand-in", "refuse", "out of memory"),
        ("classic stand-in", "idle", "wrote no SUP.DES"),
        ("classic stand-in", "rubbish", "cannot be read"),
        ("classic stand-in", "wrong", "kept giving a wrong result"),
    ],
)
def test_a_failing_tool(engine, how, complaint, settings_of, survivors, monkeypatch):
    monkeypatch.setenv("STAND_IN_MISBEHAVIOUR", how)
    limits = {"hang": {"call_seconds": 1}, "greedy": {"call_megabytes": 200}}.get(how, {})
    with pytest.raises(EngineError, match=complaint) as raised:
        solve(TASK, settings_of(engine, **limits))

    assert how in ("wrong", "hang") or "I am confused" in str(raised.value)
    assert "PLANT.DES" in kept_files(raised.value)
    assert not survivors()


def slow_task():
    """Knowing which of the last 22 events were `a` takes four million estimates."""
    moves = [("0", "a", "0"), ("0", "b", "0"), ("0", "h", "1"), ("1", "a", "2"), ("24", "c", "bad")]
    moves += [(str(n), event, str(n + 1)) for n in range(2, 24) for event in "ab"]
    plant = Automaton.from_names("plant", moves, "0", forbidden=["bad"])
    return Task("the slow task", plant, frozenset("abc"), frozenset("abc"), False)


@pytest.mark.parametrize("engine", ["tct", "faudes"])
def test_a_real_tool_that_takes_too_long(engine, survivors, tmp_path):
    with pytest.raises(EngineError, match=r"no answer in 0\.3 s") as raised:
        solve(slow_task(), EngineSettings(engine, call_seconds=0.3, keep_files=tmp_path / "kept"))
    assert str(tmp_path / "kept") in str(raised.value)
    assert kept_files(raised.value) & {"PLANT.DES", "plant.gen"}
    assert not survivors()


@pytest.mark.parametrize("engine", ["tct", "faudes", "supremica"])
def test_the_time_limit_stops_a_tool(engine, settings_of, survivors, scratch):
    settings = settings_of(engine)
    with pytest.raises(TimeLimitError):
        solve(slow_task(), settings, Budget(time_limit=0.4))
    assert not survivors()
    assert not list(scratch.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends these to a console, not to a process")
@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_being_stopped_leaves_nothing(number, code, settings_of, survivors, scratch, tmp_path, monkeypatch):
    monkeypatch.setenv("STAND_IN_MISBEHAVIOUR", "hang")
    monkeypatch.setenv("STAND_IN_READY", str(ready := tmp_path / "ready"))
    tool = ["--tct-exe", settings_of("classic stand-in").tct_exe, "--tct-launcher", f'"{sys.executable}"']
    with subprocess.Popen(
        [sys.executable, "-m", "bridge", "supervise", MODEL, "-o", tmp_path / "out.json", *tool],
        # A background shell job ignores Ctrl-C, and so would its children.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        while not ready.exists() and command.poll() is None:
            time.sleep(0.02)
        command.send_signal(number)
    assert command.returncode == code
    assert not survivors()
    assert not list(scratch.iterdir())


def test_only_auto_falls_back_and_it_says_so(settings_of, scratch, monkeypatch):
    monkeypatch.setenv("STAND_IN_MISBEHAVIOUR", "crash")
    outcome = solve(TASK, replace(settings_of("classic stand-in"), name="auto"))
    assert outcome.engine == "builtin"
    assert "I am confused" in outcome.notes[0]


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        (EngineSettings("supremica"), "SUPREMICA_HOME"),
        (EngineSettings("supremica", supremica_home=ROOT), "no Supremica.jar"),
        (EngineSettings("auto", tct_exe=Path("no-such.exe")), "no-such.exe"),
        (EngineSettings("tct", tct_exe=MODEL, tct_launcher=("no-such-wine",)), "no-such-wine"),
        (EngineSettings("faudes"), "pip install faudes"),
        (EngineSettings("tct"), "pip install pitct"),
    ],
)
def test_a_missing_tool(settings, advice, monkeypatch):
    monkeypatch.delenv("SUPREMICA_HOME", raising=False)
    monkeypatch.setitem(sys.modules, "faudes", None)
    monkeypatch.setitem(sys.modules, "pitct", None)
    with pytest.raises(EngineError, match=advice):
        require_available(settings)
    with pytest.raises(EngineError, match=advice):
        solve(TASK, settings)


def test_supremica_without_java(tmp_path):
    (tmp_path / "Supremica.jar").touch()
    with pytest.raises(EngineError, match="needs a JDK"):
        require_available(EngineSettings("supremica", tmp_path, tmp_path / "java"))


def test_a_program_that_cannot_start_exits_4(desbridge, tmp_path, scratch):
    finished = desbridge(
        "supervise", MODEL, "-o", tmp_path / "out.json", "--engine", "tct", "--tct-exe", MODEL
    )
    assert finished.code == 4
    assert "could not be started" in finished.err
    assert not (tmp_path / "out.json").exists()
