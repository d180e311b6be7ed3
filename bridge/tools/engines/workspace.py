"""The temporary folder in which another tool works. It is removed afterwards, unless the tool failed."""

import contextlib
import math
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from bridge.automata import Automaton, Budget, Model
from bridge.common.errors import EngineError, InputError
from bridge.common.files.interrupts import unwinding_on_signals
from bridge.common.files.leftovers import clear_leftovers, working_name
from bridge.tools.engines.check import BuiltinError
from bridge.tools.engines.process import run_limited
from bridge.tools.engines.settings import EngineSettings

_PREFIX = "desbridge-"
_BYTES_LEFT_ON_A_FULL_DISK = 2**16
_LOG = "output.log"
# Our drivers time the synthesis itself, and leave the figure here.
_SECONDS = "seconds.txt"
_MOST_QUOTED_BYTES = 2000
_CHILD_GRACE_SECONDS = 5


@dataclass
class Workspace:
    """The tool runs inside `folder` and is given bare file names, since PiTCT hangs on long paths."""

    label: str
    folder: Path
    settings: EngineSettings
    budget: Budget
    seconds: float = 0
    patience: float = math.inf
    """A limit on the seconds of one call. It applies where it is shorter than the user's limit."""

    def run(self, command: Sequence[str]) -> None:
        timing, seconds = self.folder / _SECONDS, min(self.patience, self.settings.call_seconds)
        timing.unlink(missing_ok=True)
        started = time.perf_counter()
        log, megabytes = self.folder / _LOG, self.settings.call_megabytes
        try:
            run_limited(self.label, command, log, seconds, megabytes, self.budget)
        finally:
            try:
                self.seconds += float(timing.read_text(encoding="ascii"))
            except (OSError, ValueError):
                self.seconds += time.perf_counter() - started

    @property
    def lifetime(self) -> float:
        """The seconds after which our drivers end themselves. That matters only if we are killed outright."""
        return min(self.settings.call_seconds + _CHILD_GRACE_SECONDS, 10**6)

    def run_child(self, script: str, *arguments: str) -> None:
        """Run a script of `children/`, and give it its lifetime and our import path."""
        path = Path(__file__).parent / "children" / script
        import_path = "\n".join(str(Path(folder).absolute()) for folder in sys.path)
        self.run([sys.executable, "-I", "-S", str(path), str(self.lifetime), import_path, *arguments])

    def result(self, path: Path, read: Callable[[Path], Model]) -> Automaton:
        """The one automaton that the tool should have left at `path`."""
        if not path.is_file():
            raise EngineError(f"wrote no {path.name}")
        try:
            automata = read(path).automata
        except InputError as error:
            raise EngineError(f"wrote a result that cannot be read ({error})") from error
        if len(automata) != 1:
            raise EngineError(f"wrote {len(automata)} automata in {path.name}, not one")
        return automata[0]


@contextlib.contextmanager
def workspace(label: str, task_name: str, settings: EngineSettings, budget: Budget) -> Iterator[Workspace]:
    """Make a folder for one call of a tool, and turn a failure inside it into a full message.

    Code inside raises EngineError with a phrase such as "crashed". This adds the tool's name, what it
    printed, and where its files are kept.
    A temporary folder that cannot be written is an EngineError too, so that `auto` turns to builtin.
    """
    with unwinding_on_signals():
        try:
            home = Path(tempfile.gettempdir())
        except OSError as error:
            raise _no_room(label, task_name, "none is usable", error.strerror) from error
        clear_leftovers(home, _PREFIX)
        folder = home / working_name(_PREFIX)
        try:
            folder.mkdir(mode=0o700)
        except OSError as error:
            raise _no_room(label, task_name, home, error.strerror) from error
        try:
            yield Workspace(label, folder, settings, budget)
        except BuiltinError:
            raise
        except OSError as error:
            raise _no_room(label, task_name, home, error.strerror) from error
        except InputError as error:
            if error.path is None or not Path(error.path).is_relative_to(folder):
                raise
            raise _no_room(label, task_name, home, error.cause) from error
        except EngineError as error:
            # A tool that cannot write its result seldom says why.
            if shutil.disk_usage(folder).free < _BYTES_LEFT_ON_A_FULL_DISK:
                raise _no_room(label, task_name, home, "it is full") from error
            lines = [f"on {task_name}, {label} {error}."]
            if words := _last_words(folder / _LOG):
                lines += ["It said:", *(f"  {line}" for line in words.splitlines())]
            if "DLL load failed" in words:
                lines.append("It needs MSVCP140.dll: install Microsoft's Visual C++ Redistributable.")
            if any(folder.iterdir()) and (kept := _kept(folder, settings.keep_files)):
                lines.append(f"Its files are kept in {kept}")
            raise type(error)("\n".join(lines)) from error
        finally:
            shutil.rmtree(folder, ignore_errors=True)


def _no_room(label: str, task_name: str, home: object, cause: str | None) -> EngineError:
    return EngineError(
        f"on {task_name}, {label} could not use the temporary folder ({home}): {cause}. "
        "Make room there, or name another folder in TMPDIR (on Windows, TEMP)"
    )


def _last_words(log: Path) -> str:
    """The start and the end of what was printed: a Java trace leads with its cause, a Python one ends so."""
    if not log.is_file():
        return ""
    half, size = _MOST_QUOTED_BYTES // 2, log.stat().st_size
    with log.open("rb") as file:
        words = file.read(half)
        if size > _MOST_QUOTED_BYTES:
            file.seek(size - half)
            words += b"\n[...]\n"
        words += file.read(half)
    return words.decode("utf-8", errors="replace").strip()


def _kept(folder: Path, home: Path | None) -> Path | None:
    """The files under a name that no later command clears away; None if that could not be done."""
    name = f"{_PREFIX}failed-{folder.name.rpartition('-')[2]}"
    if home is not None:
        with contextlib.suppress(OSError):
            # On Windows, files that are moved out of a private folder stay private, and copies do not.
            return Path(shutil.copytree(folder, home / name))
    with contextlib.suppress(OSError):
        return folder.rename(folder.with_name(name))
    return None
