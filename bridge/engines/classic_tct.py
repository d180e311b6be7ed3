"""Classic TCT, the Windows program, driven through its `-cmdline` protocol."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from bridge.automata import Automaton
from bridge.engines.tct import Job, Operation, Tct
from bridge.engines.workspace import Workspace
from bridge.errors import EngineError
from exporters import tct_des as writer
from exporters.tct_labels import PORTABLE
from importers import tct_des as reader

_WORK_FOLDER = "USER"
_OPERATIONS = {"supcon": 5, "supscop": 21}
_OUT_OF_MEMORY = "3"


def write_orders(
    work: Path, operation: Operation, arguments: Sequence[str], *, old_minimizer: bool = False
) -> None:
    """All that `TCT.exe -cmdline` needs, when started in the folder above `work`."""
    debugging = 0
    orders = [debugging, int(not old_minimizer), _OPERATIONS[operation], *arguments]
    for path, lines in ((work.parent / "ctct.ini", [work.name]), (work / "ctct.prm", orders)):
        path.write_text("".join(f"{line}\n" for line in lines), encoding="ascii", newline="\r\n")


class ClassicTct(Tct):
    label = "classic TCT"
    highest_label = PORTABLE

    def __init__(self, executable: Path, launcher: Sequence[str]) -> None:
        found = executable if executable.is_file() else shutil.which(executable)
        if found is None:
            raise EngineError(f"classic TCT is missing: --tct-exe names {executable}, which is not a file")
        # It runs in another folder, where relative paths would lead nowhere.
        self._command = [str(Path(found).absolute())]
        if launcher:
            if (program := shutil.which(launcher[0])) is None:
                raise EngineError(f"--tct-launcher names {launcher[0]}, which was not found")
            self._command[:0] = [str(Path(program).absolute()), *launcher[1:]]

    def describe(self) -> str:
        return " ".join(self._command)

    def call(self, job: Job, workspace: Workspace) -> Automaton:
        folder = workspace.folder / _WORK_FOLDER
        folder.mkdir(exist_ok=True)
        for name, automaton in job.automata.items():
            writer.write_labelled(automaton, job.labels, folder / f"{name}.DES")
        write_orders(folder, job.operation, job.arguments)
        status, result = folder / "ctct.rst", folder / "SUP.DES"
        for stale in (status, result):
            stale.unlink(missing_ok=True)
        workspace.run([*self._command, "-cmdline"])
        if not status.is_file():
            raise EngineError("wrote no ctct.rst")
        words = status.read_text(encoding="latin-1").split()
        if words[:1] != ["0"]:
            meaning = ", which means out of memory" if words[:1] == [_OUT_OF_MEMORY] else ""
            raise EngineError(f"failed: ctct.rst says {' '.join(words)[:200]!r}{meaning}")
        return workspace.result(result, reader.read)
