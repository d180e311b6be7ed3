"""A full disk, a full temporary folder, a folder that is not there, and a command that was killed."""

import errno
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from bridge.common.errors import EngineError
from bridge.common.files.placing import scratch_in
from bridge.tools.engines import EngineSettings, solve
from bridge.tools.engines.known_cases import known_cases
from tests.paths import CAMPUS, ROOT

TASK = known_cases()[0].task


@pytest.fixture
def fill(monkeypatch):
    """Make it impossible to write, below a folder, the files that fit a pattern."""
    real_open = Path.open

    def filled(folder, pattern="*"):
        def opening(path, mode="r", *arguments, **options):
            if mode[0] in "wax" and path.is_relative_to(folder) and path.match(pattern):
                raise OSError(errno.ENOSPC, "No space left on device", str(path))
            return real_open(path, mode, *arguments, **options)

        monkeypatch.setattr(Path, "open", opening)

    return filled


def test_auto_turns_to_builtin_when_the_temporary_folder_is_full(scratch, fill):
    fill(scratch)
    outcome = solve(TASK)
    assert outcome.engine == "builtin"
    assert f"({scratch}): No space left on device" in outcome.notes[0]
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("engine", ["tct", "faudes", "supremica"])
def test_a_named_engine_names_the_temporary_folder(engine, settings_of, scratch, fill):
    settings = settings_of(engine)
    fill(scratch)
    with pytest.raises(EngineError, match=r"No space left on device.*TMPDIR") as raised:
        solve(TASK, settings)
    assert f"({scratch})" in str(raised.value)


def test_a_temporary_folder_that_is_gone(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    assert solve(TASK).engine == "builtin"
    with pytest.raises(EngineError, match="gone"):
        solve(TASK, EngineSettings("tct"))


@pytest.mark.parametrize(
    ("command", "pattern"),
    [
        (["synthesize", CAMPUS, "--engine", "builtin"], "solution.json"),
        (["synthesize", CAMPUS, "--engine", "builtin"], "problem.toml"),
        (["export", CAMPUS, "--to", "supremica"], "*.wmod"),
        (["convert", CAMPUS, "--to", "des"], "*"),
        (["init"], "*"),
    ],
)
def test_a_full_disk_is_told_with_the_users_path(desbridge, tmp_path, fill, command, pattern):
    fill(tmp_path, pattern)
    finished = desbridge(*command, "-o", tmp_path / "out")
    assert finished.code == 2
    assert f"error: {tmp_path / 'out'}" in finished.err
    assert "No space left" in finished.err
    assert ".desbridge-" not in finished.err
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.mark.parametrize("command", [["verify", "--proof"], ["report"], ["resume"]])
def test_a_missing_folder_is_the_cause_that_is_named(desbridge, tmp_path, command):
    assert "there is no such folder" in desbridge(*command, tmp_path / "nosuch").err
    assert "this is a file" in desbridge(*command, CAMPUS).err


def killed_while(statement):
    """Run a process that dies inside this `with` statement, and so tidies nothing."""
    program = f"""
import os
from pathlib import Path
from bridge.common.files.leftovers import backup_in
from bridge.common.files.placing import scratch_in
{statement}
    os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 9


def test_what_a_killed_command_left_is_cleared(desbridge, tmp_path):
    run = tmp_path / "run"
    killed_while(f"with scratch_in(Path({str(tmp_path)!r})), scratch_in(Path({str(run)!r})):")
    assert len(list(tmp_path.rglob(".desbridge-*"))) == 2
    assert desbridge("export", CAMPUS, "--to", "susyna", "-o", run).code == 0
    assert desbridge("convert", CAMPUS, tmp_path / "plant.json").code == 0
    assert not list(tmp_path.rglob(".desbridge-*"))


def test_a_killed_commands_engine_folder_is_cleared(scratch):
    killed_while(
        "from bridge.tools.engines.workspace import *\nwith workspace('', '', EngineSettings(), Budget()):"
    )
    assert list(scratch.iterdir())
    solve(TASK, EngineSettings("tct"))
    assert not list(scratch.iterdir())


def test_files_that_were_being_replaced_are_kept_and_mentioned(tmp_path, caplog):
    killed_while(f"with scratch_in(Path({str(tmp_path)!r})) as scratch:\n    backup_in(scratch).mkdir()")
    (leftover,) = tmp_path.iterdir()
    with scratch_in(tmp_path):
        assert leftover.is_dir()
    assert f"{leftover} holds files that a stopped desbridge was replacing" in caplog.text


def test_only_our_own_dead_folders_are_removed(tmp_path, caplog):
    others = [tmp_path / ".desbridge-0123abcd", tmp_path / ".desbridge-notes"]
    for folder in others:
        folder.mkdir()
    with scratch_in(tmp_path) as in_use, scratch_in(tmp_path):
        assert all(folder.is_dir() for folder in (in_use, *others))
    assert caplog.messages == [
        f"warning: {others[0]} is a working folder of desbridge; delete it, unless a command is still running"
    ]
