"""Where `desbridge supervise` writes, and what it may replace there."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.common.errors import InputError
from bridge.common.errors.phrases import listed
from bridge.common.files.placing import require_writable

if TYPE_CHECKING:
    from bridge.automata import Model
    from bridge.common.files.formats import Format
    from exporters import Written

_MOST_LEFTOVERS_NAMED = 12


@dataclass(frozen=True)
class Target:
    """The file or folder that `-o` names. A folder is made only when there is something to put in it."""

    path: Path
    is_folder: bool
    to: str | None
    format: "Format"
    inputs: Sequence[Path]
    force: bool

    @classmethod
    def checked(
        cls, output: str, to: str | None, inputs: Sequence[Path], force: bool, modular: bool
    ) -> "Target":
        """Raises InputError now, before the work, if the result could not be written there."""
        from exporters.formats import FORMATS, choose_format

        path, is_named_as_folder = Path(output), output.endswith(("/", os.sep))
        if is_named_as_folder and to is None:
            raise InputError(f"for a folder, name a format with --to: {', '.join(FORMATS)}", output)
        chosen = choose_format(path, to)
        needs_folder = modular and not path.suffix and not _holds_several(chosen)
        is_folder = path.is_dir() or is_named_as_folder or needs_folder
        if path.is_file() and is_folder:
            raise InputError("this is a file, so the result cannot be put into it as into a folder", path)
        target = cls(path, is_folder, to, chosen, inputs, force)
        if not is_folder:
            target._require_replaceable(path)
        require_writable(path if is_folder else path.parent)
        return target

    @property
    def holds_guards(self) -> bool:
        return self.format.module == "wmod"

    def file_for_guards(self) -> Path:
        file = self.path / "supervisor.wmod" if self.is_folder else self.path
        self._require_replaceable(file)
        return file

    def write(self, model: "Model") -> "Written":
        from exporters import write_model

        # Only `path` itself has been looked at, and not the files that several automata may go to.
        is_one_file = not self.is_folder and (len(model.automata) == 1 or _holds_several(self.format))
        if self.is_folder:
            self.path.mkdir(parents=True, exist_ok=True)
        return write_model(
            model, self.path, self.to or self._kind_of_des(), replace=self.force or is_one_file
        )

    def leftover_warnings(self, written: Sequence[Path]) -> list[str]:
        """An earlier run's files are named, and never removed: the user may have put them to use."""
        from bridge.tools.supervise.leftovers import leftovers

        if not (files := leftovers(self.path, self.format.suffixes[0], written, self.inputs)):
            return []
        names = listed([str(file) for file in files], _MOST_LEFTOVERS_NAMED)
        if len(files) == 1:
            return [f"{names} is from an earlier run, and was left as it is; it is no part of this result"]
        return [
            f"{names} are from an earlier run, and were left as they are; they are no part of this result"
        ]

    def _kind_of_des(self) -> str | None:
        """PiTCT crashes on a classic .DES file, so whoever brings its files gets one of its kind back."""
        from importers.detect import format_of

        kinds = {format_of(path).module for path in self.inputs if path.suffix.lower() == ".des"}
        return "pitct" if self.path.suffix.lower() == ".des" and kinds == {"pitct_des"} else None

    def _require_replaceable(self, file: Path) -> None:
        if file.is_file() and file.stat().st_size and not self.force and not self._is_earlier_result(file):
            raise InputError("the file exists; add --force to replace it", file)

    def _is_earlier_result(self, file: Path) -> bool:
        """Running again after changing a requirement needs no --force; replacing anything else does."""
        from bridge.tools.supervise.model_files import holds_our_guards
        from bridge.tools.supervise.modular import MODEL_NAME, NAME_PREFIX
        from importers.wmod.extended import read_extended

        if any(path.exists() and file.samefile(path) for path in self.inputs):
            return False
        if holds_our_guards(file):
            return True
        try:
            model, extension = read_extended(file)
        except InputError:
            return False
        names = [automaton.name for automaton in model.automata]
        if model.name == MODEL_NAME:
            return not extension and all(name.startswith(NAME_PREFIX) for name in names)
        return not extension and model.name == "supervisor" and names == ["supervisor"]


def _holds_several(chosen: "Format") -> bool:
    capacity = getattr(import_module(f"exporters.{chosen.module}"), "CAPACITY", None)
    return capacity is None or bool(capacity.several_automata)
