import os
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from bridge.tools.engines import EngineSettings

STAND_INS = Path(__file__).parent / "stand_ins"


@pytest.fixture(scope="session")
def quick_java(waters_home, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JDK_JAVA_OPTIONS", quick_start_options(tmp_path_factory.mktemp("java")))
        yield


def quick_start_options(folder):
    """Each call compiles the driver, which is quicker unoptimized and with the compiler's classes saved."""
    options = ["-XX:+IgnoreUnrecognizedVMOptions", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]
    program, saved = folder / "Idle.java", folder / "compiler.jsa"
    program.write_text("class Idle { public static void main(String[] none) {} }", encoding="ascii")
    subprocess.run(["java", *options, f"-XX:ArchiveClassesAtExit={saved}", program], capture_output=True)
    return " ".join([*options, f'"-XX:SharedArchiveFile={saved}"'])


@pytest.fixture
def settings_of(request):
    """The settings of an engine, or of a stand-in for one, by the name that the tests call it."""

    def make(name, **changes):
        if name == "classic stand-in":
            script = STAND_INS / "classic_tct.py"
            return EngineSettings("tct", tct_exe=script, tct_launcher=(sys.executable,), **changes)
        if name == "classic":
            if not (program := os.environ.get("DESBRIDGE_TCT_EXE")):
                pytest.skip("DESBRIDGE_TCT_EXE is not set")
            launcher = () if sys.platform == "win32" else ("wine",)
            return EngineSettings("tct", tct_exe=Path(program).absolute(), tct_launcher=launcher, **changes)
        if name == "supremica":
            request.getfixturevalue("quick_java")
            return EngineSettings(name, supremica_home=request.getfixturevalue("waters_home"), **changes)
        return EngineSettings(name, **changes)

    return make


@pytest.fixture
def impossible_problem(tmp_path):
    """The intruder sees the one event, which nobody can stop, hide or edit."""
    path = tmp_path / "hopeless.toml"
    plant = 'transitions = [[0, "u", 1]]\ninitial = 0\nmarked = [1]\nsecret = [1]\ncontrollable = ["a"]'
    path.write_text(
        f'[plant]\n{plant}\nevents = ["u", "a"]\n[intruder]\nobserves = ["u"]\n', encoding="utf-8"
    )
    return path


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder in which engines make theirs."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


@pytest.fixture
def survivors(scratch):
    """The processes that still work in `scratch`, once those that were killed have had time to go."""

    def find():
        inside = [each for each in psutil.process_iter(["cwd"]) if str(scratch) in (each.info["cwd"] or "")]
        alive = psutil.wait_procs(inside, timeout=0.5)[1]
        return [each for each in alive if each.status() != psutil.STATUS_ZOMBIE]

    return find
