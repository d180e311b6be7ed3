"""Classic TCT, the Windows program, driven through its `-cmdline` protocol."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from bridge.automata import Automaton
from bridge.common.errors import EngineError
from bridge.tools.engines.process import NoAnswerError, run_limited
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.tct import Job, Tct, TctOperation
from bridge.tools.engines.workspace import Workspace
from exporters import tct_des as writer
from exporters.tct_labels import PORTABLE
from importers import tct_des as reader

FOLDER_SETTING = "ctct.ini"
"""TCT looks for it beside its executable, and writes it anew. Its first line names the work folder."""

_WORK_FOLDER = "USER"
_OPERATIONS = {"supcon": 5, "supscop": 21}
_FAILURES = {"1": "it found no ctct.prm", "2": "too few arguments", "3": "out of memory"}


def write_orders(
    work: Path, operation: TctOperation, arguments: Sequence[str], *, old_minimizer: bool = False
) -> None:
    """All that `TCT.exe -cmdline` needs, if it lies and is started in the folder above `work`."""
    debugging = 0
    _name_work_folder(work)
    _write_lines(work / "ctct.prm", [debugging, int(not old_minimizer), _OPERATIONS[operation], *arguments])


def _name_work_folder(work: Path) -> None:
    _write_lines(work.parent / FOLDER_SETTING, [work.name, "CLOCK 0"])


def _write_lines(path: Path, lines: Sequence[object]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="ascii", newline="\r\n")


class ClassicTct(Tct):
    """A copy of the executable is run, since the user's own would work in the user's own folder."""

    label = "classic TCT"
    highest_label = PORTABLE

    @classmethod
    def is_named_by(cls, settings: EngineSettings) -> bool:
        return settings.tct_exe is not None

    def __init__(self, settings: EngineSettings) -> None:
        executable, launcher = settings.tct_exe or Path(), settings.tct_launcher
        found = executable if executable.is_file() else shutil.which(executable)
        if found is None:
            raise EngineError(f"classic TCT is missing: --tct-exe names {executable}, which is not a file")
        # It runs in another folder, where relative paths would lead nowhere.
        self._executable = Path(found).absolute()
        self._launcher: list[str] = []
        if launcher:
            if (program := shutil.which(launcher[0])) is None:
                raise EngineError(f"--tct-launcher names {launcher[0]}, which was not found")
            self._launcher = [str(Path(program).absolute()), *launcher[1:]]
        self._seconds_to_start = settings.call_seconds

    def describe(self) -> str:
        return " ".join([*self._launcher, str(self._executable)])

    def call(self, job: Job, workspace: Workspace) -> Automaton:
        folder, copy = workspace.folder / _WORK_FOLDER, workspace.folder / self._executable.name
        command = [*self._launcher, str(copy), "-cmdline"]
        folder.mkdir(exist_ok=True)
        for name, automaton in job.automata.items():
            writer.write_labelled(automaton, job.labels, folder / f"{name}.DES")
        if not copy.exists():
            self._copy_to(copy)
            if self._launcher:
                _name_work_folder(folder)
                self._warm_up(command, workspace)
        write_orders(folder, job.operation, job.arguments)
        status, result = folder / "ctct.rst", folder / "SUP.DES"
        for stale in (status, result):
            stale.unlink(missing_ok=True)
        workspace.run(command)
        if not status.is_file():
            raise EngineError(
                "wrote no ctct.rst, as when its folder's path is very long or has letters outside the "
                "system's code page; TMPDIR or TEMP can name another"
            )
        words = status.read_text(encoding="latin-1").split()
        # 0 proves little: TCT says so for a missing or foreign input too, and returns the empty automaton.
        if words[:1] != ["0"]:
            meaning = f", which means {_FAILURES[words[0]]}" if words and words[0] in _FAILURES else ""
            raise EngineError(f"failed: ctct.rst says {' '.join(words)[:200]!r}{meaning}")
        return workspace.result(result, reader.read)

    def _copy_to(self, copy: Path) -> None:
        try:
            shutil.copyfile(self._executable, copy)
            copy.chmod(self._executable.stat().st_mode & 0o777 | 0o600)
        except OSError as error:
            raise EngineError(f"could not be copied from {self._executable}: {error.strerror}") from None

    def _warm_up(self, command: Sequence[str], workspace: Workspace) -> None:
        """A run without orders, and without haste: Wine starts slowly, and hangs if killed midway."""
        log, megabytes = workspace.folder / "start.log", workspace.settings.call_megabytes
        try:
            run_limited(
                self.label,
                command,
                log,
                self._seconds_to_start,
                megabytes,
                workspace.budget,
                spare_servers=True,
            )
        except NoAnswerError as error:
            raise EngineError(f"did not start: it {error}") from None
        except EngineError:
            pass  # The real run fails likewise, and is quoted.
