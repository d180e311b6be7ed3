"""The Supremica engine on real Waters."""

import sys

import pytest

from bridge.automata import DEFAULT_BUDGET, Automaton, Model, difference, product
from bridge.common.errors import EngineError
from bridge.tools.engines import EngineSettings, Task, solve
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.check import Judge
from bridge.tools.engines.compositional import synthesize_compositionally
from bridge.tools.engines.known_cases import known_cases
from bridge.tools.engines.observed import ObservedTask
from bridge.tools.engines.supremica import Supremica
from bridge.tools.engines.workspace import workspace
from exporters import write_model
from tests.engines.random_tasks import partly_observed_tasks
from tests.paths import CAMPUS

TASK = known_cases()[1].task


def rounds_of(task):
    rounds = []
    ObservedTask(task, DEFAULT_BUDGET).solve(
        lambda present: rounds.append(present) or supremal(present.task).closed_loop
    )
    return len(rounds)


def test_waters_first_answer_is_right_on_random_tasks_with_unobservable_events(settings_of):
    settings, tasks = settings_of("supremica"), list(partly_observed_tasks(1000))
    tool = Supremica(settings)
    with workspace(tool.label, "random tasks", settings, DEFAULT_BUDGET) as place:
        answers = tool.answers(tasks, place)
    for task, answer in zip(tasks, answers, strict=True):
        assert tool.verdict(Judge(task), answer).fault is None
    assert sum(not answer.is_empty for answer in answers) > 400
    assert sum(rounds_of(task) > 1 for task in tasks[:200]) > 20


def test_fully_observed_rounds_give_the_supremal_normal_closed_loop():
    for task in partly_observed_tasks(100):
        answer = ObservedTask(task, DEFAULT_BUDGET).solve(lambda present: supremal(present.task).closed_loop)
        assert difference(answer, supremal(task).closed_loop) is None


def test_the_campus_is_solved(desbridge, settings_of, tmp_path):
    home = settings_of("supremica").supremica_home
    finished = desbridge(
        "synthesize",
        CAMPUS,
        "-o",
        tmp_path / "run",
        "--engine",
        "supremica",
        "--supremica-home",
        home,
        "--json",
    )
    assert (finished.code, finished.json["verdict"]) == (0, "solved")
    assert "supremica" in {step.get("engine") for step in finished.json["steps"]}


@pytest.mark.skipif(sys.platform == "win32", reason="links need special rights there")
def test_a_folder_laid_out_as_a_supremica_release(settings_of, tmp_path):
    (tmp_path / "lib").mkdir()
    for jar in settings_of("supremica").supremica_home.glob("*.jar"):
        is_main = jar.name.lower().startswith(("waters", "supremica.jar"))
        (tmp_path / ("Supremica.jar" if is_main else f"lib/{jar.name}")).symlink_to(jar)
    assert solve(TASK, EngineSettings("supremica", tmp_path)).closed_loop.size == 2


def java_that_answers(folder, answer):
    """Settings whose java only writes this answer, which real Waters cannot be made to give."""
    (folder / "Supremica.jar").touch()
    java = folder / "java"
    java.write_text(f"#!/bin/sh\nprintf '%b' '{answer}' > task.txt.answer\n", encoding="ascii")
    java.chmod(0o700)
    return EngineSettings("supremica", folder, java)


ALLOW_EVERYTHING = r"\n0\n1\n\n\n\n"
needs_a_shell = pytest.mark.skipif(sys.platform == "win32", reason="the false java is a shell script")


@needs_a_shell
@pytest.mark.parametrize(
    ("answer", "complaint"),
    [
        (rf"1\n{ALLOW_EVERYTHING}", "gave a wrong result: it blocks"),
        (r"-1\n", "it is empty, though a supervisor exists"),
        (rf"2\n{ALLOW_EVERYTHING * 2}", "returned 2 automata"),
        (r"1\n0\n0\n", "cannot be read"),
        (r"1\n0\n0\n1\n0\n3\n0\n", "cannot be read"),
        ("", "cannot be read"),
    ],
)
def test_a_wrong_answer_is_an_error_and_nothing_takes_its_place(answer, complaint, tmp_path, scratch):
    with pytest.raises(EngineError, match=complaint):
        solve(TASK, java_that_answers(tmp_path, answer))
    assert list(scratch.glob("*/task.txt"))


@needs_a_shell
def test_crosscheck_reports_a_planted_disagreement(desbridge, tmp_path, scratch):
    settings = java_that_answers(tmp_path, rf"1\n{ALLOW_EVERYTHING}")
    write_model(Model(TASK.events, (TASK.plant,)), tmp_path / "model.json")
    finished = desbridge(
        "crosscheck", tmp_path / "model.json", "--supremica-home", tmp_path, "--java", settings.java, "--json"
    )
    assert (finished.code, finished.json["wrong"]) == (1, ["Supremica"])


def machines_in_a_row(count):
    """Each machine may jam, which blocks, and each buffer between two machines holds one piece."""
    plants, buffers = [], []
    for n in range(count):
        moves = [("idle", f"take{n}", "busy"), ("busy", f"put{n}", "idle"), ("idle", f"rush{n}", "fast")]
        moves += [("fast", f"put{n}", "idle"), ("fast", f"jam{n}", "jammed"), ("jammed", f"put{n}", "idle")]
        plants.append(Automaton.from_names(f"M{n}", moves, "idle", ["idle"], forbidden=["jammed"]))
        moves = [("empty", f"put{n}", "full"), ("full", f"take{n + 1}", "empty")]
        buffers.append(Automaton.from_names(f"B{n}", moves, "empty", ["empty"], role="requirement"))
    controllable = frozenset(f"{verb}{n}" for verb in ("take", "rush") for n in range(count))
    return plants, buffers[:-1], controllable


@pytest.mark.parametrize("nonblocking", [True, False])
def test_compositional_supervisors_give_the_supremal_closed_loop(settings_of, nonblocking):
    plants, buffers, controllable = machines_in_a_row(4)
    answer = synthesize_compositionally(
        plants, buffers, controllable, settings_of("supremica"), nonblocking=nonblocking
    )
    plant = product(plants)
    task = Task("line", plant, controllable, frozenset(plant.alphabet), nonblocking, product(buffers))
    closed_loop = product([*plants, *buffers, *answer.supervisors])
    assert difference(closed_loop, supremal(task).closed_loop, ("closed",)) is None


def test_compositional_synthesis_says_when_there_is_no_supervisor(settings_of):
    plants, buffers, _ = machines_in_a_row(3)
    assert synthesize_compositionally(plants, buffers, (), settings_of("supremica")).supervisors is None
