"""The prompt of `simulate` on a real terminal."""

import os
import select
import subprocess
import sys

import pytest

from bridge.output.archive import write_run
from tests.campus_by_hand import result_of
from tests.paths import ROOT

pytest.importorskip("readline")
pty = pytest.importorskip("pty")

UP, LEFT, TAB, END_OF_INPUT = "\x1b[A", "\x1b[D", "\t", "\x04"


def test_history_editing_and_completion(tmp_path):
    write_run(result_of(), tmp_path / "run")
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "bridge", "simulate", tmp_path / "run"]
    environment = os.environ | {"TERM": "vt100", "NO_COLOR": "1", "INPUTRC": os.devnull}
    child = subprocess.Popen(command, cwd=ROOT, env=environment, stdin=theirs, stdout=theirs, stderr=theirs)

    def answer_to(keys):
        os.write(ours, keys.encode())
        shown = ""
        while not shown.endswith("\n> "):
            assert select.select([ours], [], [], 60)[0], shown
            shown += os.read(ours, 4096).decode()
        return shown

    try:
        answer_to("")
        assert "c -> 5" in answer_to(f" c{LEFT}{LEFT}a\n")
        assert "c -> 5" not in answer_to(f":res{TAB}\n")
        assert "c -> 5" in answer_to(f"{UP}{UP}\n")
        assert "e -> 6" in answer_to(f"e{TAB}\n")
        os.write(ours, END_OF_INPUT.encode())
        assert child.wait(60) == 0
    finally:
        child.kill()
        os.close(ours)
        os.close(theirs)
