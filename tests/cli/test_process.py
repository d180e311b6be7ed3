"""The command as a process: output that cannot be written, Ctrl-C, the time limit and the terminal."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from bridge import read_run
from bridge.cli.output import fail, warn
from tests.cli.test_cli import NAMES
from tests.paths import CAMPUS, EXAMPLES, ROOT

MODEL = EXAMPLES / "models" / "MACH1.DES"


def exit_code(arguments, unbuffered, **streams):
    environment = {**os.environ, "PYTHONUNBUFFERED": unbuffered}
    command = [sys.executable, "-m", "bridge", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, env=environment, **streams).returncode


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("arguments", [["--help"], ["info", MODEL, "--json"]], ids=["help", "info"])
def test_lost_output_is_neither_a_yes_nor_a_no(arguments, unbuffered):
    with Path("/dev/full").open("wb") as full:
        assert exit_code(arguments, unbuffered, stdout=full, stderr=full) == 2
    reading, writing = os.pipe()
    os.close(reading)
    assert exit_code(arguments, unbuffered, stdout=writing) == 141
    os.close(writing)


INTERRUPTED = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(self, name, *_):
        if name == slow:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                if name == "numpy":
                    raise ImportError from None
                raise
slow = sys.argv.pop(1)
sys.meta_path.insert(0, Finder())
from bridge.cli.main import main
main()
"""


@pytest.mark.parametrize("library", ["json", "typer", "numpy"])
def test_ctrl_c_while_a_library_loads(library):
    command = [sys.executable, "-c", INTERRUPTED, library, "info", MODEL]
    finished = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (finished.returncode, len(finished.stderr.splitlines())) == (130, 1)


@pytest.fixture
def stuck(monkeypatch):
    """Makes a function as slow as a huge file would."""

    def endless(*_):
        for _ in range(2000):
            time.sleep(0.01)
        pytest.fail("the time limit did not come")

    monkeypatch.setattr("bridge.common.files.interrupts._SECONDS_OF_GRACE", 0.2)
    return lambda function: monkeypatch.setattr(function, endless)


@pytest.mark.parametrize(
    ("slow", "line"),
    [
        ("importers.tct_des.read", ["compare", MODEL, MODEL]),
        ("importers.tct_des.read", ["info", MODEL]),
        ("importers.tct_des.read", ["opacity", EXAMPLES / "factory.toml"]),
        ("exporters.wmod.write", ["convert", MODEL, "new/out.wmod"]),
        ("exporters.wmod.write", ["supervise", MODEL, "-o", "out.wmod", "--engine", "builtin"]),
        ("exporters.wmod.write", ["export", CAMPUS, "--to", "supremica", "-o", "run"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_the_time_limit_holds_while_reading_and_writing(desbridge, stuck, tmp_path, monkeypatch, slow, line):
    monkeypatch.chdir(tmp_path)
    stuck(slow)
    assert desbridge(*line, "--time-limit", 0.3).code == 3
    assert not list(tmp_path.iterdir())


def test_a_run_is_saved_without_the_exports_that_had_no_time(desbridge, stuck, tmp_path):
    stuck("exporters.tct_ads.write")
    finished = desbridge("synthesize", EXAMPLES / "drone.toml", "-o", tmp_path, "--time-limit", 2, "--json")
    assert finished.code in (1, 3)
    assert any("--time-limit" in note for note in finished.json["notes"])
    assert read_run(tmp_path).record["warnings"] == []
    assert not (tmp_path / "tct").exists()


def test_names_in_errors_and_warnings_cannot_steer_the_terminal(capsys):
    warn(["a\x1b[2Jb\r"])
    fail("c\x9bd\nsecond line", 2, as_json=False)
    assert capsys.readouterr().err == "warning: a\\x1b[2Jb\\r\nerror: c\\x9bd\nsecond line\n"


@pytest.mark.parametrize("command", [[], *([name] for name in NAMES)], ids=str)
def test_help_shows_no_value_after_a_flag(desbridge, command):
    shown = desbridge(*command, "--help").out
    assert "--help" in shown
    assert "bool" not in shown.lower()
