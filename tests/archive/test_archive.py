"""The run folder: written whole or not at all, complete in itself, and readable by every later release."""

import hashlib
import json
import shutil
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

from bridge import EngineSettings, InputError, SearchSettings, read_problem, read_run, synthesize, write_run
from bridge.automata import difference
from bridge.checkers.verify import verify
from importers import read_model
from tests.oracle import AGENTS
from tests.paths import CAMPUS, EXAMPLES, ROOT

STORED = ROOT / "tests" / "data" / "run-format-1"
"""Written by release 0.1.0, without the exports. Never write it anew: a later format gets its own folder."""


def result_of(path):
    return synthesize(read_problem(path), engine=EngineSettings("builtin"), search=SearchSettings(effort=0.1))


@pytest.fixture(scope="module")
def campus():
    return result_of(CAMPUS)


@pytest.fixture(scope="module")
def archive(campus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive") / "run"
    write_run(campus, folder)
    return folder


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "run")


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def record_in(folder):
    return json.loads((folder / "result.json").read_bytes())


def test_a_folder_of_format_1_still_opens_and_verifies(desbridge, stored):
    assert record_in(stored)["format"] == 1
    finished = desbridge("verify", stored, "--json")
    assert (finished.code, finished.json["ok"], finished.json["changed"]) == (0, True, [])
    assert desbridge("simulate", stored, "--random", 5).code == 0
    assert desbridge("report", stored).code == 0
    assert desbridge("verify", stored).err == ""


def test_the_record_has_what_the_interface_promises(archive):
    record = record_in(archive)
    assert (record["format"], record["verdict"], record["problem"]) == (1, "solved", "campus")
    assert {"desbridge", "python", "python-sat"} <= set(record["versions"])
    assert all({"states", "transitions", "seconds"} <= set(step) for step in record["steps"])
    assert {event["kind"]: event["of"] for event in record["events"]} == {
        **{"plant": "f", "sensed": "e", "masked": "e", "sent": "c", "sensor_on": "s5", "sensor_off": "s5"},
        **{"command": ["a", "b", "c"], "stop": None, "decode": None},
    }
    for name in ("solution.json", "reduced.json"):
        automata = json.loads((archive / name).read_bytes())["automata"]
        assert tuple(automaton["name"] for automaton in automata) == AGENTS
        assert all(each["alphabet"] == [event["name"] for event in record["events"]] for each in automata)
    assert (archive / "problem.toml").read_bytes() == CAMPUS.read_bytes()


def test_every_other_file_has_its_checksum(archive):
    files = contents(archive)
    del files["result.json"]
    expected = {name: f"sha256:{hashlib.sha256(content).hexdigest()}" for name, content in files.items()}
    assert record_in(archive)["checksums"] == expected


def test_a_changed_or_missing_file_is_named(stored):
    with (stored / "solution.json").open("ab") as file:
        file.write(b"\n")
    record = record_in(stored)
    record["checksums"]["tct/G.DES"] = "sha256:0"
    (stored / "result.json").write_text(json.dumps(record), encoding="utf-8")
    changed, missing = read_run(stored).record["warnings"]
    assert "solution.json has changed" in changed
    assert "tct/G.DES is missing" in missing


def exported_automata(result):
    parts = result.components
    return {
        "components": [
            *(parts.plant.automaton, *parts.protocol, parts.mask_constraints()),
            *(parts.weak_intruder.automaton(), parts.intruder.automaton()),
        ],
        "step5": result.tasks["step5"].as_languages(),
        "step9": result.tasks["step9"].as_languages(),
        "solution": [getattr(result.solution, name) for name in AGENTS],
        "reduced": [getattr(result.reduced, name) for name in AGENTS],
    }


@pytest.mark.parametrize("pattern", ["supremica/{}.wmod", "supremica/{}.xml", "tct/{}/*.DES", "tct/{}/*.ADS"])
def test_the_exports_read_back_as_what_was_used(campus, archive, pattern):
    for name, automata in exported_automata(campus).items():
        models = [read_model(path) for path in archive.glob(pattern.format(name))]
        found = {automaton.name: automaton for model in models for automaton in model.automata}
        assert set(found) == {automaton.name for automaton in automata}
        for automaton in automata:
            assert difference(found[automaton.name], automaton) is None
            assert set(found[automaton.name].alphabet) == set(automaton.alphabet)
        if name in campus.tasks:
            assert {event for model in models for event in model.events} == set(campus.tasks[name].events)


def test_a_run_outlives_its_sources_and_its_place(tmp_path):
    examples = shutil.copytree(EXAMPLES, tmp_path / "examples")
    problem = (examples / "factory.toml").read_text(encoding="utf-8").replace('"models/', '"../models/')
    (examples / "below").mkdir()
    (examples / "below" / "factory.toml").write_text(problem, encoding="utf-8")
    written = write_run(result_of(examples / "below" / "factory.toml"), tmp_path / "run")
    shutil.rmtree(examples)
    moved = (tmp_path / "run").rename(tmp_path / "years later é")
    result = read_run(moved)
    assert result.record == written.record
    assert difference(result.problem.plant, written.problem.plant) is None
    assert verify(result.problem, result.solution).ok
    assert not any(tmp_path.name.encode() in content for content in contents(moved).values())


def test_a_folder_in_use_needs_force(desbridge, tmp_path):
    (tmp_path / "notes.txt").write_bytes(b"mine")
    finished = desbridge("synthesize", CAMPUS, "-o", tmp_path)
    assert finished.code == 2
    assert "--force" in finished.err
    for output in (tmp_path / "notes.txt", tmp_path / "notes.txt" / "run"):
        assert desbridge("synthesize", CAMPUS, "-o", output, "--force").code == 2
    assert contents(tmp_path) == {"notes.txt": b"mine"}


def test_force_replaces_the_earlier_run_and_keeps_the_users_files(archive, tmp_path):
    folder = shutil.copytree(archive, tmp_path / "run")
    mine = {"notes.txt": b"mine", "tct/step9/MINE.DES": b"mine too"}
    for name, content in mine.items():
        (folder / name).write_bytes(content)
    record = write_run(result_of(EXAMPLES / "drone.toml"), folder, force=True).record
    after = contents(folder)
    assert set(after) == {*record["checksums"], "result.json", *mine}
    assert mine.items() <= after.items()
    assert record["verdict"] == "impossible"
    assert not {"solution.json", "reduced.json"} & set(after)
    assert not (folder / "tct" / "solution").exists()


def test_runs_written_beside_their_sources_remove_none_of_them(tmp_path):
    folder = shutil.copytree(EXAMPLES, tmp_path / "work")
    before = contents(folder)
    for name in ("factory", "drone"):
        write_run(result_of(folder / f"{name}.toml"), folder, force=True)
    assert before.keys() <= contents(folder).keys()
    assert before.items() <= contents(folder).items()


def test_a_report_that_no_run_wrote_is_the_users(tmp_path):
    (tmp_path / "report.html").write_bytes(b"mine")
    write_run(read_run(STORED), tmp_path, force=True)
    assert contents(tmp_path).get("report.html") == b"mine"


@pytest.mark.parametrize("has_run", [False, True], ids=["a new folder", "over a run"])
@pytest.mark.parametrize(
    ("fault", "reported"), [(KeyboardInterrupt, KeyboardInterrupt), (PermissionError, InputError)]
)
def test_a_failure_at_any_move_leaves_all_as_it_was(tmp_path, monkeypatch, has_run, fault, reported):
    result, folder = read_run(STORED), tmp_path / "run"
    if has_run:
        write_run(replace(result, reduced=result.solution), folder)
    before = contents(tmp_path)

    def failing(move):
        def moved(source, target):
            if next(moves) == fatal:
                raise fault
            return move(source, target)

        return moved

    for name in ("replace", "rename"):
        monkeypatch.setattr(Path, name, failing(getattr(Path, name)))
    for fatal in range(100):  # noqa: B007
        moves = count()
        try:
            write_run(result, folder, force=True)
        except reported:
            assert contents(tmp_path) == before
            assert list(tmp_path.iterdir()) == [folder] * has_run
        else:
            break
    assert 0 < fatal < 99
    assert read_run(folder).record["warnings"] == []


def changed(*place, to):
    def change(text):
        part = record = json.loads(text)
        for key in place[:-1]:
            part = part[key]
        part[place[-1]] = to
        return json.dumps(record)

    return change


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[: len(text) // 2], "not valid JSON"),
        (lambda text: "", "not valid JSON"),
        (lambda text: "[]", "line 1"),
        (lambda text: text.replace('"verdict"', '"outcome"'), "verdict: this key is missing"),
        (changed("format", to=4), "format 1, 2 or 3, not 4"),
        (changed("verdict", to="maybe"), "not 'maybe'"),
        (changed("steps", 0, "states", to="many"), "steps[0].states"),
        (changed("events", 0, to={}), "events[0]"),
        (changed("events", 0, "kind", to="other"), "events[0].kind"),
        (changed("behaviour", "all_seeing", "transitions", 0, to=["0"]), "transitions[0]"),
        (changed("checksums", "../notes.txt", to="sha256:0"), "outside the run folder"),
    ],
)
def test_a_damaged_record_exits_2_with_the_cause(desbridge, stored, damage, cause):
    path = stored / "result.json"
    path.write_text(damage(path.read_text(encoding="utf-8")), encoding="utf-8")
    for command in ("verify", "report", "simulate"):
        finished = desbridge(command, stored)
        assert finished.code == 2
        assert "result.json" in finished.err
        assert cause in finished.err


@pytest.mark.parametrize("name", ["result.json", "problem.toml", "solution.json", "reduced.json"])
def test_a_missing_file_exits_2(desbridge, stored, name):
    (stored / name).unlink()
    finished = desbridge("verify", stored)
    assert finished.code == 2
    assert name in finished.err


def test_keys_of_a_later_release_are_let_through(stored):
    path = stored / "result.json"
    path.write_text(changed("novelty", to=[1])(path.read_text(encoding="utf-8")), encoding="utf-8")
    assert read_run(stored).verdict == "solved"
