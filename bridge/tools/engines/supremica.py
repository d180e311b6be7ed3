"""Supremica as an engine: a small Java driver, run from source against the user's installation."""

import os
import shutil
from pathlib import Path

from bridge.automata import Automaton
from bridge.common.errors import EngineError
from bridge.tools.engines.check import Judge
from bridge.tools.engines.saved import Judgement, judge_saved
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.task import Task
from bridge.tools.engines.tool import Tool, exported, plain_names, renamed, with_own_names
from bridge.tools.engines.workspace import Workspace
from exporters import write_model
from importers import read_model
from templates import render

_VERSION = "2.7"
_DRIVER = "SupremicaDriver.java"
_TASK, _RESULT = "task.xml", "supervisor.xml"
# The rest of the limit on memory is for the Java machine itself.
_HEAP_SHARE = 0.8


class Supremica(Tool):
    label = "Supremica"

    @classmethod
    def is_named_by(cls, settings: EngineSettings) -> bool:
        return bool(settings.supremica_home or os.environ.get("SUPREMICA_HOME"))

    def __init__(self, settings: EngineSettings) -> None:
        self._jars = _find_jars(settings.supremica_home)
        self._java = _find_java(settings.java)

    def describe(self) -> str:
        return f"{self._jars}, with {self._java} (our driver is written for Supremica {_VERSION})"

    def answer(self, task: Task, workspace: Workspace) -> Automaton:
        model = exported(task, workspace.budget)
        names = plain_names(model.events)
        folder = workspace.folder
        write_model(renamed(model, names), folder / _TASK, "supremica")
        driver = render(f"engines/{_DRIVER}.j2", version=_VERSION, task_file=_TASK, result_file=_RESULT)
        (folder / _DRIVER).write_text(driver, encoding="ascii")
        heap = max(int(workspace.settings.call_megabytes * _HEAP_SHARE), 16)
        options = ["-Djava.awt.headless=true", f"-Xmx{heap}m", "-cp", str(self._jars / "*")]
        workspace.run([str(self._java), *options, _DRIVER])
        if (folder / "no-supervisor").is_file():
            return Automaton.empty(task.name, task.plant.alphabet)
        return with_own_names(workspace.result(folder / _RESULT, read_model), names)

    def verdict(self, judge: Judge, answer: Automaton) -> Judgement:
        return judge_saved(judge, answer, absent_is_disabled=False)


def _find_jars(home: Path | None) -> Path:
    if home is None:
        if not os.environ.get("SUPREMICA_HOME"):
            raise EngineError(
                "Supremica was not found: set SUPREMICA_HOME, or give --supremica-home, "
                "to the folder that holds Supremica.jar"
            )
        home = Path(os.environ["SUPREMICA_HOME"])
    home = home.parent if home.is_file() else home
    for folder in (home, home / "lib", home / "dist"):
        if (folder / "Supremica.jar").is_file():
            return folder.absolute()
    raise EngineError(f"Supremica was not found: there is no Supremica.jar in {home}")


def _find_java(java: Path | None) -> Path:
    if java is not None:
        found = shutil.which(java)
    else:
        home = os.environ.get("JAVA_HOME")
        found = (home and shutil.which("java", path=Path(home, "bin"))) or shutil.which("java")
    if not found:
        where = f"at {java}" if java else "in JAVA_HOME or on the PATH"
        raise EngineError(f"Supremica needs a JDK, version 11 or later, and there is no java {where}")
    return Path(found).absolute()
