"""Waters, the synthesis library inside Supremica: finding it, and exchanging files with our Java driver.

A task file starts with four lines: the method, a flag for each controllable event, the size of each estimate
(see `observed.py`; the line may be empty), and a flag for each automaton that is a plant. An answer starts
with the number of supervisors, or -1 if there is none. In both, each automaton then takes six lines: its
alphabet, its initial state, a flag for each marked state, and its transitions' sources, events and targets.
"""

import os
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bridge.automata import Automaton, Model
from bridge.common.errors import EngineError, InputError
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.workspace import Workspace
from templates import render

_DRIVER = "WatersDriver.java"
_SYNTHESIZER = "net/sourceforge/waters/analysis/monolithic/MonolithicSynthesizer.class"
# The rest of the limit on memory is for the Java machine itself.
_HEAP_SHARE = 0.8
_LINES_PER_AUTOMATON = 6


@dataclass(frozen=True)
class Job:
    """One fully observed task. Its automata are deterministic, not empty, and have no forbidden states."""

    model: Model
    method: Literal["monolithic", "compositional"] = "monolithic"
    members: Sequence[int] = ()
    """If the second automaton is the observer of the first, the number of states in each estimate."""


class Waters:
    """An installation of Waters. The constructor finds the jars and Java, or raises EngineError."""

    def __init__(self, settings: EngineSettings) -> None:
        self.jars = _find_jars(settings.supremica_home)
        self.java = _find_java(settings.java)

    def synthesize(self, jobs: Sequence[Job], workspace: Workspace) -> list[tuple[Automaton, ...] | None]:
        """Each job's supervisors, unchecked, or None where there is none. Java is started once for all."""
        folder = workspace.folder
        (folder / _DRIVER).write_text(render(f"engines/{_DRIVER}.j2"), encoding="ascii")
        names = [f"task{number or ''}.txt" for number in range(len(jobs))]
        for name, job in zip(names, jobs, strict=True):
            with (folder / name).open("w", encoding="ascii") as file:
                file.writelines(f"{line}\n" for line in _lines_of(job))
        heap = max(int(workspace.settings.call_megabytes * _HEAP_SHARE), 16)
        # Without -XX:-UsePerfData, a Java that we had to kill leaves a file in the temporary folder.
        options = ["-XX:+IgnoreUnrecognizedVMOptions", "-XX:+UseSerialGC", "-XX:-UsePerfData", f"-Xmx{heap}m"]
        # Starting Waters' full logging would take as long as a small synthesis.
        options.append(
            "-Dlog4j2.loggerContextFactory=org.apache.logging.log4j.simple.SimpleLoggerContextFactory"
        )
        path = os.pathsep.join(str(each / "*") for each in (self.jars, self.jars / "lib"))
        workspace.run([str(self.java), *options, "-cp", path, _DRIVER, str(workspace.lifetime), *names])
        return [_answer_in(folder / f"{name}.answer", job) for name, job in zip(names, jobs, strict=True)]


def _lines_of(job: Job) -> Iterator[str]:
    events, automata = job.model.events, job.model.automata
    label_of = {event.name: label for label, event in enumerate(events)}
    yield job.method
    yield _line([event.controllable for event in events])
    yield _line(job.members)
    yield _line([automaton.role == "plant" for automaton in automata])
    for each in automata:
        alphabet = np.array([label_of[event] for event in each.alphabet], dtype=np.int32)
        yield _line(alphabet)
        yield str(each.initial)
        yield from map(_line, (each.marked, each.sources, alphabet[each.labels], each.targets))


def _line(numbers: ArrayLike) -> str:
    return " ".join(map(str, np.asarray(numbers, dtype=np.int32).tolist()))


def _answer_in(path: Path, job: Job) -> tuple[Automaton, ...] | None:
    if not path.is_file():
        raise EngineError(f"wrote no {path.name}")
    try:
        (count,), *lists = (np.array(line.split(), np.int32) for line in path.read_bytes().splitlines())
        if len(lists) != max(count, 0) * _LINES_PER_AUTOMATON:
            raise ValueError("it is cut short")
        supervisors = tuple(
            _supervisor(f"supervisor{number + 1}", job, *lists[start : start + _LINES_PER_AUTOMATON])
            for number, start in enumerate(range(0, len(lists), _LINES_PER_AUTOMATON))
        )
    except (ValueError, IndexError, InputError) as error:
        raise EngineError(f"wrote a result that cannot be read ({error})") from error
    return None if count < 0 else supervisors


def _supervisor(name: str, job: Job, *lists: np.ndarray) -> Automaton:
    alphabet, initial, marked, sources, events, targets = lists
    label_of = np.full(len(job.model.events), -1)
    label_of[alphabet] = np.arange(len(alphabet))
    return Automaton.from_numbers(
        name,
        [job.model.events[event].name for event in alphabet],
        len(marked),
        sources,
        label_of[events],
        targets,
        initial=initial[initial >= 0],
        marked=marked.astype(bool),
        role="supervisor",
    )


def _find_jars(home: Path | None) -> Path:
    if home is None:
        if not os.environ.get("SUPREMICA_HOME"):
            raise EngineError(
                "Supremica was not found: set SUPREMICA_HOME, or give --supremica-home, "
                "to the folder that holds Supremica.jar or Waters' own jars"
            )
        home = Path(os.environ["SUPREMICA_HOME"])
    home = home.parent if home.is_file() else home
    for folder in (home, home / "lib", home / "dist", home / "jar"):
        if (folder / "Supremica.jar").is_file() or any(map(_holds_waters, folder.glob("*.jar"))):
            return folder.absolute()
    raise EngineError(f"Supremica was not found: there is no Supremica.jar, and no jar of Waters, in {home}")


def _holds_waters(jar: Path) -> bool:
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(jar) as archive:
        return _SYNTHESIZER in archive.namelist()
    return False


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
