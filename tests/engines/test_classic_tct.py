"""Classic TCT as an engine, by hand and on a run's exports. DESBRIDGE_TCT_EXE names the real program."""

import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from bridge import EngineSettings, SearchSettings, read_problem, synthesize, write_run
from bridge.automata import all_marked, difference, minimize, product
from bridge.tools.engines import solve
from bridge.tools.engines.known_cases import known_cases
from importers import read_model
from tests.archive.test_archive import contents
from tests.paths import CAMPUS

both_programs = pytest.mark.parametrize("program", ["classic stand-in", "classic"])
SYNC, MEET, CONDAT, SUPREDUCE = 3, 4, 7, 8
COLD_LAUNCHER = """
import pathlib, runpy, sys, time
warm = pathlib.Path(sys.argv.pop(0)).with_name("warm")
if not warm.exists():
    time.sleep(3.2)
    warm.touch()
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def run_copy(settings, folder):
    copy = shutil.copy(settings.tct_exe, folder)
    # Wine leaves its server behind for a while, which would hold a pipe open.
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    subprocess.run([*settings.tct_launcher, copy, "-cmdline"], cwd=folder, check=True, timeout=300, **quiet)


@both_programs
def test_an_installation_that_has_been_used_is_left_alone(program, settings_of, tmp_path):
    settings, home = settings_of(program), tmp_path / "TCT"
    (home / "USER").mkdir(parents=True)
    (home / "USER" / "SUP.DES").write_bytes(b"the lab's own")
    run_copy(settings, home)
    before = contents(home)
    assert "ctct.ini" in before
    case = known_cases()[0]
    outcome = solve(case.task, replace(settings, tct_exe=home / settings.tct_exe.name))
    assert difference(outcome.closed_loop, case.closed_loop) is None
    assert contents(home) == before


def test_a_slow_start_does_not_use_up_autos_patience(settings_of, monkeypatch, tmp_path):
    launcher = tmp_path / "cold.py"
    launcher.write_text(COLD_LAUNCHER, encoding="utf-8")
    monkeypatch.setattr("bridge.tools.engines.solving._AUTO_MOST_SECONDS", 3)
    monkeypatch.setattr("bridge.tools.engines.tct._PATIENCE_SECONDS", 3)
    settings = replace(
        settings_of("classic stand-in"), name="auto", tct_launcher=(sys.executable, str(launcher))
    )
    outcome = solve(known_cases()[0].task, settings)
    assert (outcome.engine, outcome.notes) == ("tct", ())


@both_programs
def test_the_hand_off_without_menus(program, settings_of, desbridge, tmp_path):
    export = ("export", CAMPUS, "--to", "tct", "-o", tmp_path, "--effort", 0.1, "--force")
    desbridge(*export)
    for step in (5, 9):
        run_copy(settings_of(program), tmp_path / f"step{step}")
        assert (
            desbridge("resume", tmp_path, tmp_path / f"step{step}" / "CLASSIC" / f"SUP{step}.DES").code == 0
        )
    assert desbridge("verify", tmp_path).code == 0
    # TCT has rewritten ctct.ini, which is still ours to replace.
    assert desbridge(*export).code == 0


@pytest.fixture(scope="module")
def campus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("campus")
    search = SearchSettings(effort=0.1)
    result = synthesize(read_problem(CAMPUS), engine=EngineSettings("builtin"), search=search)
    write_run(result, folder)
    solution = result.solution
    loop = product([result.tasks["step9"].plant, solution.supervisor])
    return folder / "tct", minimize(all_marked(loop))


class Session:
    """TCT's user folder, with the files of some of a run's folders and the table of the last."""

    def __init__(self, settings, home, *folders):
        self.settings, self.home, self.user = settings, home, home / "USER"
        self.user.mkdir()
        for folder in folders:
            for file in [*folder.glob("*.DES"), folder / "tct-labels.json"]:
                shutil.copy(file, self.user)

    def run(self, *orders):
        (self.home / "ctct.ini").write_bytes(b"USER\r\nCLOCK 0\r\n")
        (self.user / "ctct.prm").write_bytes("".join(f"{line}\r\n" for line in (0, 1, *orders)).encode())
        run_copy(self.settings, self.home)
        assert (self.user / "ctct.rst").read_text().split()[0] == "0"

    def language(self, name):
        return all_marked(read_model(self.user / f"{name}.DES").automata[0])


@pytest.mark.parametrize(
    ("folders", "names"),
    [
        (("step9", "solution"), "PLANT SUPERVISOR"),
        (("step9", "reduced"), "PLANT MASK EDIT SUPERVISOR"),
        (("step5-solution", "step5"), "PLANT MASK EDIT SUPERVISOR"),
        (("solution", "components"), "G CE MC EC SC I MASK EDIT SUPERVISOR"),
    ],
    ids=str,
)
def test_sync_of_the_exports_is_the_closed_loop(campus, settings_of, tmp_path, folders, names):
    exports, loop = campus
    tct = Session(settings_of("classic"), tmp_path, *(exports / name for name in folders))
    tct.run(SYNC, "LOOP", len(names.split()), *names.split())
    assert difference(tct.language("LOOP"), loop) is None


def test_condat_and_supreduce_on_the_exports(campus, settings_of, tmp_path):
    exports, loop = campus
    tct = Session(settings_of("classic"), tmp_path, exports / "solution", exports / "step9")
    tct.run(MEET, "LOOP", 2, "PLANT", "SUPERVISOR")
    tct.run(CONDAT, "PLANT", "LOOP", "TABLE")
    table = read_model(tct.user / "TABLE.DAT")
    assert table.events and all(event.controllable for event in table.events)
    tct.run(SUPREDUCE, "PLANT", "LOOP", "TABLE", "SMALL")
    tct.run(MEET, "AGAIN", 2, "PLANT", "SMALL")
    assert tct.language("SMALL").size < tct.language("LOOP").size
    assert difference(tct.language("AGAIN"), loop) is None


def test_the_exports_combine_by_their_labels_alone(campus, tmp_path):
    """What Sync does, for where there is no TCT: without tables, an alphabet is the labels on transitions."""
    exports, loop = campus
    for plant, solution in (("step9", "solution"), ("step9", "reduced"), ("step5", "step5-solution")):
        files = [exports / plant / "PLANT.DES", *(exports / solution).glob("*.DES")]
        bare = [read_model(shutil.copy(file, tmp_path)).automata[0] for file in files]
        synced = minimize(all_marked(product(bare)))
        assert (synced.size, synced.transition_count) == (loop.size, loop.transition_count)
