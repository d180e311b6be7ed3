"""Step 9 under all of a problem's further demands, on every engine and by hand in every tool."""

import json
import subprocess
import sys

import pytest

from bridge.problem import read_problem
from bridge.search.synthesis.procedure import synthesize

# A robot must not be seen to enter the vault. It can claim the hall or the yard, or say nothing.
ROBOT = """
[plant]
initial = "dock"
marked = ["dock"]
secret = ["vault"]
avoid = ["pit"]
controllable = ["to_vault", "to_hall", "to_yard", "back", "dig"]
transitions = [
  ["dock", "to_vault", "vault"], ["dock", "to_hall", "hall"], ["dock", "to_yard", "yard"],
  ["vault", "back", "dock"], ["hall", "back", "dock"], ["yard", "back", "dock"],
  ["vault", "ring", "vault"], ["hall", "ring", "hall"], ["yard", "ring", "yard"], ["yard", "dig", "pit"],
]

[intruder]
observes = ["to_vault", "to_hall", "to_yard", "back", "ring"]
commands = "none"
knows = ["requirements", "solution"]

[edit]
editable = ["to_*"]
"""
LIES = '[edit.reports]\nto_vault = ["to_yard"]\n[keep]\nevents = ["to_vault"]'
DEMANDS = {"reports": LIES, "truth": f'{LIES}\nprompt = "all"\n[supervisor]\nreceives = "truth"'}


def problem_file(folder, receives):
    path = folder / "robot.toml"
    path.write_text(ROBOT + DEMANDS[receives], encoding="utf-8")
    return path


def facts(record):
    keys = ("kept_transitions", "held_back", "stalls", "needs_late_commands")
    return record["verdict"], record["holds_against"], [record["behaviour"][key] for key in keys]


@pytest.mark.parametrize("engine", ["tct", "faudes", "supremica"])
@pytest.mark.parametrize("receives", DEMANDS)
def test_every_engine_gives_the_builtin_engines_supervisor(tmp_path, settings_of, engine, receives):
    problem = read_problem(problem_file(tmp_path, receives))
    theirs, ours = (synthesize(problem, engine=settings_of(name)) for name in (engine, "builtin"))
    assert facts(theirs.record) == facts(ours.record)
    assert ours.record["behaviour"]["kept_transitions"] == 9
    assert [step["engine"] for step in theirs.record["steps"] if step["step"] == 9] == [engine]
    assert list(theirs.solution.supervisor.transitions()) == list(ours.solution.supervisor.transitions())


def by_hand(desbridge, tool, kit):
    """Solve the step from the tool's files alone, and return the saved result."""
    step = kit.name.removeprefix("step")
    if tool == "tct":
        subprocess.run([sys.executable, kit / "supscop.py"], check=True, timeout=60)
        return kit / "pitct" / f"SUP{step}.DES"
    files, saved = [kit / f"step{step}.wmod"], kit / "supervisor.xml"
    if tool == "susyna":
        files, saved = ["--plant", kit / "plant.cfg", "--spec", kit / "requirement.cfg"], kit / "saved.cfg"
    assert desbridge("supervise", *files, "-o", saved, "--engine", "builtin").code == 0
    return saved


@pytest.mark.parametrize(
    ("tool", "receives"),
    [("supremica", "reports"), ("supremica", "truth"), ("tct", "truth"), ("susyna", "truth")],
)
def test_a_hand_off_gives_what_synthesize_gives(desbridge, tmp_path, tool, receives):
    problem, run = problem_file(tmp_path, receives), tmp_path / "run"
    standing = desbridge("export", problem, "--to", tool, "-o", run, "--json").json
    while step := standing.get("waiting_for"):
        finished = desbridge("resume", run, by_hand(desbridge, tool, run / f"step{step}"), "--json")
        assert finished.code == 0, finished.err
        standing = finished.json
    direct = synthesize(read_problem(problem)).record
    assert facts(standing) == facts(direct)
    assert standing["search"] == json.loads(json.dumps(direct["search"]))
    assert desbridge("verify", run).code == 0


def test_a_named_engine_that_the_modular_method_leaves_idle_is_mentioned(desbridge, tmp_path):
    options = ["-o", tmp_path / "run", "--method", "modular", "--engine", "tct", "--json"]
    record = desbridge("synthesize", problem_file(tmp_path, "reports"), *options).json
    assert "the engine tct was not used: the modular method needs none" in record["notes"]
