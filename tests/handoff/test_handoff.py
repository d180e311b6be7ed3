"""The whole hand-off, with PiTCT playing the person who follows the instructions."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from bridge.automata import DEFAULT_BUDGET, Budget, difference, over_alphabet
from bridge.common.errors import InputError, LimitError
from bridge.problem import problem_from_toml
from bridge.search.settings import SearchSettings
from bridge.tools import handoff
from bridge.tools.engines import EngineSettings, Task, solve
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.waters import Job, Waters
from bridge.tools.engines.workspace import workspace
from bridge.tools.handoff.kits import handed_over
from bridge.tools.supervise import read_system
from exporters import write_model
from importers import read_model
from tests.engines.random_tasks import partly_observed_tasks
from tests.paths import CAMPUS, DATA, EXAMPLES


def in_pitct(kit, *commands):
    """PiTCT keeps global state and may hang, so the person has a process of their own."""
    text = (kit / "INSTRUCTIONS.txt").read_text(encoding="utf-8")
    labels = re.search(r"unobservable \(null\):\s+([\d\s]+)", text)[1].split()
    start = f"from pitct import *; init('pitct', overwrite=True); null = [{', '.join(labels)}]"
    subprocess.run([sys.executable, "-c", "; ".join([start, *commands])], cwd=kit, check=True, timeout=60)
    return kit / "pitct"


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def start(desbridge, tmp_path):
    def export(tool, problem=CAMPUS, *options):
        finished = desbridge("export", problem, "--to", tool, "-o", tmp_path / "run", *options, "--json")
        assert (finished.code, finished.json["waiting_for"]) == (0, 5)
        return tmp_path / "run"

    return export


@pytest.mark.parametrize("problem", [CAMPUS, EXAMPLES / "factory.toml"], ids=lambda path: path.stem)
def test_by_hand_gives_what_synthesize_gives(desbridge, start, tmp_path, problem):
    # The folder may travel to the machine that has the tool.
    run = start("tct", problem).rename(tmp_path / "moved ü")
    for step in (5, 9):
        assert desbridge("resume", run, "--json").json["waiting_for"] == step
        finished = by_script(desbridge, run, step)
        assert finished.code == 0

    record = finished.json
    assert record == json.loads((run / "result.json").read_bytes())
    assert desbridge("verify", run).code == 0
    assert (run / "step5" / "pitct" / "SUP5.DES").exists()
    direct = desbridge("synthesize", problem, "-o", tmp_path / "direct", "--engine", "tct", "--json").json
    assert (run / "solution.json").read_bytes() == (tmp_path / "direct" / "solution.json").read_bytes()
    for key in ("verdict", "problem", "search", "behaviour", "checksums"):
        assert record[key] == direct[key]
    assert [(step["name"], step["states"], step.get("engine")) for step in record["steps"]] == [
        (step["name"], step["states"], step.get("engine")) for step in direct["steps"]
    ]
    assert "is finished" in desbridge("resume", run, run / "step9" / "pitct" / "SUP9.DES").err


def by_script(desbridge, run, step):
    subprocess.run([sys.executable, run / f"step{step}" / "supscop.py"], check=True, timeout=60)
    return desbridge("resume", run, run / f"step{step}" / "pitct" / f"SUP{step}.DES", "--json")


@pytest.mark.parametrize("steps", [(5, 9), (9,)], ids=["Step 5", "Step 9"])
def test_a_stored_hand_off_of_format_1_is_resumed(desbridge, tmp_path, steps):
    run = shutil.copytree(DATA / f"handoff-format-1-step{steps[0]}", tmp_path / "run")
    for step in steps:
        assert desbridge("resume", run, "--json").json["waiting_for"] == step
        finished = by_script(desbridge, run, step)
        assert finished.code == 0
    assert finished.json["verdict"] == "solved"
    assert desbridge("verify", run).code == 0


def test_a_hand_off_starts_at_step_9_where_step_5_is_large(desbridge, tmp_path):
    run, stored = tmp_path / "run", DATA / "run-format-2"
    finished = desbridge("export", stored / "problem.toml", "--to", "tct", "-o", run, "--json")
    assert (finished.code, finished.json["waiting_for"]) == (0, 9)
    assert not (run / "step5").exists()
    record = by_script(desbridge, run, 9).json
    assert (record["verdict"], record["format"]) == ("solved", 2)
    assert (
        record["behaviour"]["kept"] == json.loads((stored / "result.json").read_bytes())["behaviour"]["kept"]
    )
    assert desbridge("verify", run).code == 0


def test_observers_saved_far_from_their_table(desbridge, start, tmp_path):
    run = start("tct")
    for step, more in ((5, "selfloop('OUT', 'OBS', null)"), (9, "minstate('OUT', 'OBS')")):
        synthesis = f"supscop('SUP', 'PLANT{step}', 'SPEC{step}', null)"
        folder = in_pitct(run / f"step{step}", synthesis, "project('OBS', 'SUP', null)", more)
        assert desbridge("resume", run, shutil.copy(folder / "OUT.DES", tmp_path / "mine.des")).code == 0
    assert desbridge("verify", run).code == 0


def test_mistakes_change_nothing(desbridge, start, tmp_path):
    run = start("tct")
    folder = in_pitct(
        run / "step5",
        "supscop('SUP5', 'PLANT5', 'SPEC5', null)",
        "supscop('SWAPPED', 'SPEC5', 'PLANT5', null)",
        "supscop('BLIND', 'PLANT5', 'SPEC5', null + [0, 2])",
        "condat('TABLE', 'PLANT5', 'SUP5')",
    )
    (tmp_path / "cut.DES").write_bytes((folder / "SUP5.DES").read_bytes()[:200])
    far_away = shutil.copy(folder / "SUP5.DES", tmp_path)

    def refused(file, code, message):
        before = snapshot(run)
        finished = desbridge("resume", run, file)
        assert (finished.code, snapshot(run)) == (code, before)
        assert re.search(message, finished.err)
        assert "still waits for Step" in finished.err

    refused(tmp_path / "nothing.DES", 2, "nothing.DES")
    refused(tmp_path / "cut.DES", 2, "cut.DES")
    refused(folder / "TABLE.DAT", 2, "control data")
    refused(folder / "PLANT5.DES", 2, "the plant of Step 5")
    refused(EXAMPLES / "models" / "museum.wmod", 2, "supervisor")
    refused(folder / "SWAPPED.DES", 2, "the requirement of Step 5")
    refused(folder / "BLIND.DES", 4, "not supremal")
    assert desbridge("resume", run, folder / "SUP5.DES").code == 0

    refused(folder / "SUP5.DES", 2, "result of Step 5, which is already done")
    refused(far_away, 2, "result of Step 5, which is already done")
    step_9 = in_pitct(run / "step9", "supscop('SUP9', 'PLANT9', 'SPEC9', null)") / "SUP9.DES"
    other = tmp_path / "other"
    desbridge("export", CAMPUS, "--to", "tct", "-o", other)
    too_soon = desbridge("resume", other, step_9)
    assert (too_soon.code, "another step" in too_soon.err) == (2, True)
    assert desbridge("resume", run, step_9).code == 0


def observer_of(system):
    """As a tool may save it: no unobservable or always-looped events, and nothing marked."""
    policy = solve(system.task(), EngineSettings("builtin")).policy
    moves = set(policy.transitions())
    looped = {
        event for event in policy.alphabet if all((state, event, state) in moves for state in policy.states)
    }
    seen = [event.name for event in system.events if event.observable and event.name not in looped]
    states = [f"S{state}.x" for state in policy.states]
    return replace(over_alphabet(policy, seen), states=states, marked=policy.marked & False, name="sup(A||B)")


@pytest.mark.parametrize("suffix", [".xml", ".wmod"])
def test_supremica_files_with_the_whole_project_saved(desbridge, start, tmp_path, suffix):
    run = start("supremica")
    for step in (5, 9):
        exported = run / f"step{step}" / f"step{step}{suffix}"
        project, saved = read_model(exported), tmp_path / f"saved{step}{suffix}"
        supervisor = replace(observer_of(read_system([exported])), role="plant")
        write_model(replace(project, automata=(*project.automata, supervisor)), saved)
        assert "holds no supervisor" in desbridge("resume", run, exported).err
        assert desbridge("resume", run, saved).code == 0
    assert desbridge("verify", run).code == 0


def test_by_hand_in_real_waters(desbridge, start, tmp_path, waters, settings_of):
    """Waters compiles the module that was handed over, and synthesizes once, with every event in sight."""
    run, settings = start("supremica"), settings_of("supremica")
    for step in (5, 9):
        model, saved = waters.compile(run / f"step{step}" / f"step{step}.wmod"), tmp_path / f"saved{step}.xml"
        with workspace("Waters", "the step", settings, DEFAULT_BUDGET) as place:
            (supervisors,) = Waters(settings).synthesize([Job(model)], place)
        write_model(replace(model, automata=supervisors), saved)
        finished = desbridge("resume", run, saved)
        assert (finished.code, "on the observability" in finished.out) == (0, False)
    assert desbridge("verify", run).code == 0


def test_one_fully_observed_synthesis_answers_what_supremica_is_handed():
    for task in partly_observed_tasks(100):
        model = handed_over("supremica", task, DEFAULT_BUDGET)
        assert all(event.observable for event in model.events)
        plant, requirement = model.automata
        answer = supremal(Task("task", plant, model.controllable, model.observable, True, requirement))
        assert difference(answer.closed_loop, supremal(task).closed_loop) is None


def test_a_stored_hand_off_for_supremica_is_resumed(desbridge, tmp_path):
    """Its files still have unobservable events, and the search had chosen its commands."""
    run = shutil.copytree(DATA / "handoff-format-2-supremica", tmp_path / "run")
    exported, saved = run / "step9" / "step9.xml", tmp_path / "saved.xml"
    write_model(replace(read_model(exported), automata=(observer_of(read_system([exported])),)), saved)
    assert desbridge("resume", run, saved, "--json").json["verdict"] == "solved"
    assert desbridge("verify", run).code == 0


def test_susyna_files(desbridge, start, tmp_path):
    run = start("susyna")
    for step in (5, 9):
        files = [
            "--plant",
            run / f"step{step}" / "plant.cfg",
            "--spec",
            run / f"step{step}" / "requirement.cfg",
        ]
        assert (
            desbridge("supervise", *files, "-o", tmp_path / f"saved{step}.cfg", "--engine", "tct").code == 0
        )
        assert desbridge("resume", run, tmp_path / f"saved{step}.cfg").code == 0
    assert desbridge("verify", run).code == 0


def test_an_impossible_problem_ends_at_the_first_resume(desbridge, start, impossible_problem):
    run = start("tct", impossible_problem)
    folder = in_pitct(run / "step5", "supscop('SUP5', 'PLANT5', 'SPEC5', null)")
    finished = desbridge("resume", run, folder / "SUP5.DES", "--json")
    assert (finished.code, finished.json["verdict"]) == (1, "impossible")
    assert not (run / "step9").exists()


def test_an_undecided_step_6_can_be_resumed_with_more(desbridge, start):
    run = start("susyna", CAMPUS, "--max-size", 1)
    assert desbridge("resume", run, "--engine", "builtin").code == 3
    assert desbridge("resume", run, "--engine", "builtin", "--max-size", 3, "--json").json["waiting_for"] == 9


@pytest.mark.parametrize(
    ("method", "error"), [("modular", InputError), ("joint", LimitError), ("paper", LimitError)]
)
def test_a_plant_that_needs_the_modular_method_is_sent_to_synthesize(tmp_path, method, error):
    lamps = [
        f'[plant.components.L{n}]\ninitial = 0\ntransitions = [[0, "on{n}", 1], [1, "off{n}", 0]]'
        for n in range(24)
    ]
    plant = '[plant]\nsecret = ["L0.1"]\ncontrollable = ["on0"]\n[intruder]\nobserves = ["o*"]'
    problem, search = problem_from_toml("\n".join([plant, *lamps])), SearchSettings(method)
    with pytest.raises(error, match="desbridge synthesize --method modular"):
        handoff.export(problem, "tct", tmp_path / "run", search=search, budget=Budget(max_states=300))
    assert not (tmp_path / "run").exists()


def test_export_replaces_nothing_without_force(desbridge, start):
    run = start("tct")
    desbridge("resume", run, "--engine", "builtin")
    (run / "notes.txt").write_text("mine")
    assert desbridge("export", CAMPUS, "--to", "susyna", "-o", run).code == 2
    start("susyna", CAMPUS, "--force")
    assert {path.name for path in run.iterdir()} == {"notes.txt", "handoff.json", "problem.toml", "step5"}


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("problem.toml", "[plant]", "[plant] ", "has changed"),
        ("handoff.json", '"format": 1', '"format": 3', "format 1 or 2"),
        ("handoff.json", '"waiting_for": 5', '"waiting_for": 7', "waiting_for"),
        ("handoff.json", '"waiting_for": 5', '"waiting_for": 9', "without a Step 6"),
        ("handoff.json", '"susyna"', "3", "tool"),
        ("handoff.json", "{", "", "not valid JSON"),
    ],
)
def test_a_folder_that_was_changed_is_refused(desbridge, start, name, old, new, message):
    path = start("susyna") / name
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    finished = desbridge("resume", path.parent, "--engine", "builtin")
    assert (finished.code, message in finished.err) == (2, True)


def test_the_next_command_can_be_copied(desbridge, tmp_path):
    finished = desbridge("export", CAMPUS, "--to", "TCT", "-o", tmp_path / "my run")
    assert f'desbridge resume "{tmp_path / "my run"}" FILE' in finished.out
