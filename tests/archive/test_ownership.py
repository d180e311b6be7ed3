"""Nothing that desbridge did not write is replaced or removed, in the folder or beyond it."""

import json
import shutil
import signal
import subprocess
import sys

import pytest

from bridge import InputError, read_problem, read_run, write_run
from bridge.output.archive import require_free
from tests.archive.test_archive import STORED, contents
from tests.paths import CAMPUS, EXAMPLES, ROOT

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="links and signals differ on Windows")
DRONE = EXAMPLES / "drone.toml"
EXPORT = ("export", "--to", "susyna")
SYNTHESIZE = ("synthesize", "--engine", "builtin", "--effort", 0.1)


@pytest.fixture
def lab(tmp_path):
    return shutil.copytree(EXAMPLES, tmp_path / "lab")


@pytest.fixture
def run(tmp_path):
    write_run(read_run(STORED), tmp_path / "run")
    return tmp_path / "run"


@pytest.mark.parametrize("first", [EXPORT, SYNTHESIZE], ids=["export", "synthesize"])
def test_the_users_model_files_outlast_later_runs_beside_them(desbridge, lab, first):
    before = contents(lab)
    for command, name in ((first, "factory"), (first, "factory"), (EXPORT, "drone"), (SYNTHESIZE, "drone")):
        assert desbridge(*command, lab / f"{name}.toml", "-o", lab, "--force").code in (0, 1)
        assert before.items() <= contents(lab).items()


def test_our_copies_of_model_files_go_with_their_run(desbridge, tmp_path):
    assert desbridge(*EXPORT, EXAMPLES / "factory.toml", "-o", tmp_path).code == 0
    assert desbridge(*SYNTHESIZE, DRONE, "-o", tmp_path, "--force").code == 1
    assert set(contents(tmp_path)) == {"result.json", *read_run(tmp_path).record["checksums"]}
    assert not {"models", "step5", "handoff.json"} & {path.name for path in tmp_path.iterdir()}


def test_a_copy_that_the_new_problem_reads_stays(desbridge, tmp_path):
    desbridge(*EXPORT, EXAMPLES / "factory.toml", "-o", tmp_path / "run")
    text = (EXAMPLES / "factory.toml").read_text(encoding="utf-8").replace('"models/', '"../run/models/')
    (tmp_path / "mine").mkdir()
    (problem := tmp_path / "mine" / "factory.toml").write_text(text, encoding="utf-8")
    assert desbridge(*EXPORT, problem, "-o", tmp_path / "run", "--force").code == 0
    assert read_problem(problem).plant.size > 1


def test_a_hand_off_of_the_first_release_is_replaced_but_for_its_model_files(desbridge, lab):
    before = contents(lab)
    desbridge(*EXPORT, lab / "factory.toml", "-o", lab, "--force")
    state = json.loads((lab / "handoff.json").read_bytes())
    del state["borrowed"], state["kit_checksums"]
    (lab / "handoff.json").write_text(json.dumps(state), encoding="utf-8")
    assert desbridge(*SYNTHESIZE, DRONE, "-o", lab, "--force").code == 1
    assert before.items() <= contents(lab).items()
    assert not (lab / "step5").exists()


@pytest.mark.parametrize("command", [EXPORT, SYNTHESIZE], ids=["export", "synthesize"])
def test_the_users_problem_toml_stays_theirs_even_after_its_own_run(desbridge, tmp_path, command):
    mine = shutil.copy(DRONE, tmp_path / "problem.toml")
    for _ in range(2):
        before = contents(tmp_path)
        refused = desbridge(*command, EXAMPLES / "factory.toml", "-o", tmp_path, "--force")
        assert (refused.code, "problem.toml" in refused.err, contents(tmp_path)) == (2, True, before)
        assert desbridge(*command, mine, "-o", tmp_path, "--force").code in (0, 1)


@pytest.mark.parametrize("name", ["result.json", "solution.json", "problem.toml", "tct"])
def test_a_file_in_the_way_is_refused_before_the_work(tmp_path, name):
    (tmp_path / name).write_bytes(b'{"format": 1, "checksums": {}}')
    (tmp_path / "report.html").write_bytes(b"mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=name):
        require_free(tmp_path, True, read_problem(CAMPUS))
    assert contents(tmp_path) == before


def test_a_file_that_was_edited_is_the_users(desbridge, run):
    (run / "reduced.json").write_bytes(b"edited")
    before = contents(run)
    assert (desbridge(*SYNTHESIZE, DRONE, "-o", run, "--force").code, contents(run)) == (2, before)


def test_only_our_own_report_goes_with_its_run(desbridge, run):
    assert desbridge("report", run).code == 0
    require_free(run, True, report=True)
    write_run(read_run(STORED), run, force=True)
    assert not (run / "report.html").exists()

    (run / "report.html").write_bytes(b"<title>My report on desbridge</title>")
    write_run(read_run(STORED), run, force=True)
    assert (run / "report.html").exists()
    with pytest.raises(InputError, match=r"report\.html"):
        require_free(run, True, report=True)


@posix_only
@pytest.mark.parametrize("name", ["step9", "tct", "step9/plant.cfg", "handoff.json", "mask-and-edit.json"])
def test_resume_writes_through_no_link(desbridge, tmp_path, name):
    run, outside = tmp_path / "run", tmp_path / "outside"
    desbridge(*EXPORT, CAMPUS, "-o", run, "--effort", 0.1)
    outside.mkdir()
    (outside / "plant.cfg").write_bytes(b"mine")
    if (run / name).exists():
        (run / name).rename(outside / name)
    (run / name).parent.mkdir(exist_ok=True)
    (run / name).symlink_to(outside / (run / name).name if "." in name else outside)
    before = contents(outside)
    assert (desbridge("resume", run, "--engine", "builtin").code, contents(outside)) == (2, before)


@posix_only
def test_force_removes_nothing_through_a_link(desbridge, tmp_path):
    run = tmp_path / "run"
    desbridge(*EXPORT, CAMPUS, "-o", run)
    (run / "step5").symlink_to((run / "step5").rename(tmp_path / "outside"))
    before = contents(tmp_path / "outside")
    assert desbridge(*EXPORT, DRONE, "-o", run, "--force").code == 2
    assert desbridge(*SYNTHESIZE, DRONE, "-o", run, "--force").code == 1
    assert contents(tmp_path / "outside") == before


@posix_only
def test_files_outside_the_folder_are_named(desbridge, tmp_path):
    for command, folder in ((SYNTHESIZE, tmp_path / "run"), (EXPORT, tmp_path / "waiting")):
        desbridge(*command, EXAMPLES / "factory.toml", "-o", folder)
        shutil.rmtree(folder / "models")
        (folder / "models").symlink_to(EXAMPLES / "models")
    verified, resumed = (
        desbridge("verify", tmp_path / "run"),
        desbridge("resume", folder, "--engine", "builtin"),
    )
    assert (verified.code, resumed.code) == (0, 2)
    assert str(EXAMPLES / "models") in verified.err
    assert str(EXAMPLES / "models") in resumed.err


def test_a_folder_that_cannot_be_written_is_refused_before_the_work(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        require_free(tmp_path / "new" / ("long" * 100), False)
    assert not list(tmp_path.iterdir())


KILLED = """
import os, pathlib, signal, sys
from bridge import read_run, write_run
stored, folder, method, fatal = sys.argv[1:]
result, original = read_run(stored), getattr(pathlib.Path, method)
def call(path, argument):
    if path.name == fatal:
        os.kill(os.getpid(), signal.SIGTERM)
    return original(path, argument)
setattr(pathlib.Path, method, call)
write_run(result, folder, force=True)
"""


@posix_only
@pytest.mark.parametrize("moment", [("write_bytes", "result.json"), ("replace", "problem.toml")], ids=str)
def test_being_killed_leaves_a_whole_run_and_nothing_else(run, moment):
    before = set(run.rglob("*"))
    killed = subprocess.run([sys.executable, "-c", KILLED, STORED, run, *moment], cwd=ROOT)
    assert (killed.returncode, set(run.rglob("*"))) == (-signal.SIGTERM, before)
    assert read_run(run).record["warnings"] == []
