"""Limits on time and size, and Ctrl-C."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from dataclasses import dataclass, field
from itertools import count

import psutil
import pytest

from bridge import Budget, EngineSettings, SearchSettings, read_problem, read_run, synthesize
from bridge.checkers.verify import verify
from bridge.output.archive.exports import write_exports
from bridge.search.incumbent import Incumbent
from tests.paths import CAMPUS, CASES, EXAMPLES, ROOT, SCALE

BUILTIN = EngineSettings("builtin")
UNDECIDED = CASES / "open-2.toml"


@dataclass(frozen=True)
class Ticking(Budget):
    """Its clock gains a second at each look, so that the time can run out at any chosen point of a run."""

    looks: count = field(default_factory=count)

    def elapsed(self):
        return next(self.looks)


def cut_short(path, method="joint"):
    """The results with the time running out at points all through the run, and last with time to spare."""
    problem, search = read_problem(path), SearchSettings(method, effort=0.5)

    def within(looks):
        return synthesize(problem, engine=BUILTIN, search=search, budget=Ticking(looks))

    whole = within(10**9)
    looks = whole.record["seconds"]
    # The verdict may come so late that an even spread steps over every cut that follows it.
    cuts = sorted({*range(0, looks, looks // 30 + 1), looks - 1})
    return [*map(within, cuts), whole]


def assert_undecided_until(verdict, results):
    """Returns the results that have the verdict."""
    first = [result.verdict for result in results].index(verdict)
    assert first > 0
    for result in results[:first]:
        assert (result.verdict, result.solution) == ("undecided", None)
        assert "--time-limit" in result.reason
    assert {result.verdict for result in results[first:]} == {verdict}
    return results[first:]


def test_a_limit_after_a_solution_returns_that_solution():
    *early, whole = assert_undecided_until("solved", cut_short(CAMPUS))
    assert early
    for result in early:
        assert verify(result.problem, result.solution).ok
        assert result.record["notes"]
    assert whole.record["notes"] == []


def test_a_limit_after_a_proof_only_shortens_its_explanation():
    early, *_, whole = assert_undecided_until("impossible", cut_short(EXAMPLES / "drone.toml"))
    assert None in [remedy["helps"] for remedy in early.record["explanation"]["remedies"]]
    assert None not in [remedy["helps"] for remedy in whole.record["explanation"]["remedies"]]


def test_ctrl_c_after_a_solution_keeps_it(desbridge, monkeypatch, tmp_path):
    judge = Incumbent.judge

    def then_ctrl_c(incumbent, *arguments):
        finished = judge(incumbent, *arguments)
        if incumbent.best is not None:
            raise KeyboardInterrupt
        return finished

    monkeypatch.setattr(Incumbent, "judge", then_ctrl_c)
    finished = desbridge("synthesize", CAMPUS, "-o", tmp_path / "run", "--json")
    assert (finished.code, finished.json["verdict"]) == (130, "solved")
    assert desbridge("verify", tmp_path / "run").code == 0


@pytest.mark.parametrize("presses", [1, 2])
def test_only_a_second_ctrl_c_gives_up_writing_a_solution(desbridge, monkeypatch, tmp_path, ctrl_c, presses):
    def after_ctrl_c(*arguments):
        for _ in range(presses):
            signal.raise_signal(ctrl_c)
        return write_exports(*arguments)

    monkeypatch.setattr("bridge.output.archive.exports.write_exports", after_ctrl_c)
    assert desbridge("synthesize", CAMPUS, "-o", tmp_path / "run", "--engine", "builtin").code == 130
    if presses == 1:
        assert desbridge("verify", tmp_path / "run").code == 0
    else:
        assert not list(tmp_path.iterdir())


def test_the_paper_method_can_be_cut_short_anywhere():
    assert_undecided_until("solved", cut_short(EXAMPLES / "clinic.toml", "paper"))


def test_the_time_limit_holds_inside_the_sat_solver(desbridge, tmp_path):
    """Nobody knows the answer to this problem, and the search spends its time in the solver."""
    started = time.monotonic()
    finished = desbridge(
        "synthesize", UNDECIDED, "-o", tmp_path, "--engine", "builtin", "--time-limit", 3, "--json"
    )
    assert time.monotonic() - started < 15
    assert (finished.code, finished.json["verdict"]) == (3, "undecided")
    assert "--time-limit" in finished.json["reason"]
    assert read_run(tmp_path).record == finished.json
    assert not (tmp_path / "solution.json").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends Ctrl-C to a console, not to a process")
@pytest.mark.parametrize("moment", ["in TCT", "in the SAT solver"])
def test_ctrl_c_leaves_no_child_and_no_folder(tmp_path, moment):
    problem, engine = (SCALE / "chain-20.toml", "tct") if moment == "in TCT" else (UNDECIDED, "builtin")
    options = ["-o", tmp_path / "run", "--engine", engine, "--time-limit", "60", "--json"]
    # The paper's method is in TCT before it has anything to keep.
    options += ["--method", "paper"] if moment == "in TCT" else []
    with subprocess.Popen(
        [sys.executable, "-m", "bridge", "synthesize", problem, *options],
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A background shell job ignores Ctrl-C, and so would its children.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        children = []
        if moment == "in TCT":
            while command.poll() is None and not (children := psutil.Process(command.pid).children()):
                time.sleep(0.02)
            time.sleep(0.2)
        else:
            assert command.stderr.readline(), "a long step shows its progress"
        command.send_signal(signal.SIGINT)
        output, errors = command.communicate(timeout=30)
    assert (command.returncode, json.loads(output)["exit_code"]) == (130, 130)
    assert b"Traceback" not in errors
    assert not any(child.is_running() for child in children)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("most", "method"), [(3, "joint"), (40, "joint"), (100, "paper")])
def test_the_state_limit_exits_3_and_names_what_grew(desbridge, tmp_path, most, method):
    finished = desbridge(
        "synthesize", CAMPUS, "-o", tmp_path, "--max-states", most, "--method", method, "--json"
    )
    assert (finished.code, finished.json["verdict"]) == (3, "undecided")
    for part in (f" {most} states", "--max-states", "supervisor.commands"):
        assert part in finished.json["reason"]
    assert not re.search(r"\b(CE|P|P_ME|P_S)\b", finished.json["reason"])


def test_only_the_paper_method_is_stopped_by_many_commands(desbridge, tmp_path):
    events = [f"e{number}" for number in range(60)]
    plant = {
        "transitions": [[0, event, 1] for event in events],
        **{"initial": 0, "marked": [1], "secret": [], "controllable": events},
    }
    text = "[plant]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in plant.items())
    path = tmp_path / "wide.toml"
    path.write_text(f"{text}[intruder]\nobserves = []\n", encoding="utf-8")
    finished = desbridge("synthesize", path, "-o", tmp_path / "run", "--report", "--method", "paper")
    assert finished.code == 3
    for part in ("2^60", "supervisor.commands"):
        assert part in finished.out

    record = desbridge("synthesize", path, "-o", tmp_path / "run", "--force", "--json").json
    assert (record["format"], len(record["behaviour"]["kept"]["transitions"])) == (2, 60)
    assert [event["name"] for event in record["events"] if event["kind"] == "command"] == ["cmd_all"]
