"""Putting a run's files in place all together, or not at all, and at the cost of no other file."""

import filecmp
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from bridge.common.errors import InputError
from bridge.common.files.interrupts import uninterrupted
from bridge.common.files.leftovers import backup_in, clear_leftovers
from bridge.common.files.placing import (
    SCRATCH_PREFIX,
    move_all,
    require_writable,
    scratch_in,
    under_final_name,
    unwritable,
)
from bridge.output.archive.layout import (
    HANDOFF,
    REDUCED,
    REPORT,
    RESULT,
    SOLUTION,
    files_in,
    is_linked,
    real_path,
    stays_inside,
)
from bridge.output.archive.ownership import Ownership, is_our_report, ownership
from bridge.problem import Problem, write_problem

_RECORDS = (RESULT, HANDOFF)
_ADVICE = "so it is left alone; move it away, or name another folder"


@dataclass(frozen=True)
class Stage:
    """What is written into `path` will appear in `folder`."""

    path: Path
    folder: Path

    def borrowed(self) -> list[str]:
        """The staged files that the user has there already, such as a problem's own model files.

        A record lists them, so that no later run takes them for ours.
        """
        ours = ownership(self.folder).ours
        return [
            name
            for name in files_in(self.path)
            if name not in ours
            and (self.folder / name).is_file()
            and filecmp.cmp(self.path / name, self.folder / name, shallow=False)
        ]


def require_free(folder: Path, force: bool, problem: Problem | None = None, *, report: bool = False) -> None:
    """Raise InputError unless a run may be written there. Call it early, to fail before the work."""
    in_the_way = next((each for each in (folder, *folder.parents) if os.path.lexists(each)), folder)
    if not in_the_way.is_dir():
        raise InputError("this is a file, and a run needs a folder", in_the_way)
    clear_leftovers(folder, SCRATCH_PREFIX)
    is_in_use = in_the_way == folder and any(folder.iterdir())
    if is_in_use and not force:
        raise InputError(
            "the folder is not empty; name another, or add --force to write the run into it", folder
        )
    require_writable(folder)
    if not is_in_use:
        return
    owned = ownership(folder)
    for name in (RESULT, SOLUTION, REDUCED):
        _require_replaceable(folder, name, owned)
    for exports in ("supremica", "tct"):
        _require_real_folder(folder, exports)
    if report:
        require_own_report(folder)
    if problem is not None:
        try:
            with scratch_in(folder) as scratch:
                write_problem(problem, scratch)
                _to_move_in(Stage(scratch, folder), owned)
        except OSError as error:
            raise unwritable(error, folder) from None


def require_own_report(folder: Path) -> None:
    if os.path.lexists(folder / REPORT) and not is_our_report(folder):
        raise InputError(f"desbridge did not write this file, {_ADVICE}", folder / REPORT)


@contextmanager
def staged(
    folder: Path,
    force: bool,
    problem: Problem | None = None,
    *,
    obsolete: Collection[str] = (),
    adding: bool = False,
) -> Iterator[Stage]:
    """If all goes well, what is written to the stage then appears in `folder`.

    Unless `adding`, the earlier run or hand-off there goes, apart from the files that `problem` was read
    from. So do the `obsolete` files. Any other file is the user's: if one is in the way, nothing is changed.
    """
    require_free(folder, force)
    is_new = not folder.exists()
    try:
        with scratch_in(folder.parent if is_new else folder) as scratch:
            stage = Stage(scratch / "new", folder)
            stage.path.mkdir()
            try:
                yield stage
            except InputError as error:
                raise under_final_name(error, stage.path, folder) from None
            if is_new:
                stage.path.rename(folder)
                return
            owned = ownership(folder)
            sources = set(map(real_path, problem.source.files)) if problem and problem.source else ()
            earlier = [name for name in owned.ours if not adding and real_path(folder / name) not in sources]
            _swap(
                stage,
                backup_in(scratch),
                _to_move_in(stage, owned),
                [*earlier, *filter(stays_inside, obsolete)],
            )
    except OSError as error:
        raise unwritable(error, folder) from None


def _to_move_in(stage: Stage, owned: Ownership) -> list[str]:
    borrowed = stage.borrowed()
    names = [name for name in files_in(stage.path) if name not in borrowed]
    for name in names:
        _require_replaceable(stage.folder, name, owned)
    return names


def _require_replaceable(folder: Path, name: str, owned: Ownership) -> None:
    for parent in reversed(PurePosixPath(name).parents[:-1]):
        _require_real_folder(folder, str(parent))
    if os.path.lexists(folder / name) and name not in owned.ours and name not in owned.unsure:
        cause = "desbridge did not write this file"
        if name in owned.changed:
            cause = "this file has changed since desbridge wrote it"
        raise InputError(f"{cause}, {_ADVICE}", folder / name)


def _require_real_folder(folder: Path, name: str) -> None:
    if is_linked(folder, name):
        raise InputError(f"this is a link, which desbridge does not write through, {_ADVICE}", folder / name)
    if (folder / name).exists() and not (folder / name).is_dir():
        raise InputError(f"this file has the name of one of a run's folders, {_ADVICE}", folder / name)


def _swap(stage: Stage, backup: Path, new: list[str], obsolete: list[str]) -> None:
    """The records go out first and come in last, so a folder that has one is whole."""
    folder = stage.folder
    old = [name for name in {*obsolete, *new} if (folder / name).is_file() and not is_linked(folder, name)]
    moves = [(folder / name, backup / name) for name in sorted(old, key=lambda name: name not in _RECORDS)]
    moves += [(stage.path / name, folder / name) for name in sorted(new, key=lambda name: name in _RECORDS)]
    with uninterrupted():
        move_all(moves)
        for name in old:
            for parent in Path(name).parents[:-1]:
                with suppress(OSError):
                    (folder / parent).rmdir()
