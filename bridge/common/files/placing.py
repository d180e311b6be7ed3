"""Files are written aside and then renamed, so that they appear all together or not at all."""

import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from bridge.common.errors import InputError
from bridge.common.files.interrupts import uninterrupted, unwinding_on_signals
from bridge.common.files.leftovers import clear_leftovers, working_name

SCRATCH_PREFIX = ".desbridge-"


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """A new folder that is gone afterwards, as are the folders made for it that stayed empty.

    It is no TemporaryDirectory: on Windows, files that are moved out of one keep its owner-only access.
    """
    clear_leftovers(folder, SCRATCH_PREFIX)
    scratch = folder / working_name(SCRATCH_PREFIX)
    missing = list(takewhile(lambda each: not os.path.lexists(each), scratch.parents))
    with unwinding_on_signals():
        try:
            scratch.mkdir(parents=True)
            yield scratch
        except InputError as error:
            raise under_final_name(error, scratch, folder) from error.__cause__
        finally:
            with uninterrupted():
                shutil.rmtree(scratch, ignore_errors=True)
                for made in missing:
                    with suppress(OSError):
                        made.rmdir()


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each source to its target, which must be free. If one fails, the others are moved back."""
    done: list[tuple[Path, Path]] = []
    with uninterrupted():
        try:
            for source, target in moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                source.replace(target)
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                target.replace(source)
            raise


def require_writable(folder: Path) -> None:
    """Try it, before the work: permissions do not tell of a full or read-only disk."""
    try:
        with scratch_in(folder):
            pass
    except OSError as error:
        raise unwritable(error, folder) from None


def write_whole(path: Path, content: bytes) -> None:
    """Replaces the file, or a link in its place, but never writes through one."""
    try:
        with scratch_in(path.parent) as scratch:
            (scratch / path.name).write_bytes(content)
            (scratch / path.name).replace(path)
    except OSError as error:
        raise unwritable(error, path) from None


def under_final_name(error: InputError, staged: Path, final: Path) -> InputError:
    """An error about a file in the hidden folder `staged`, retold with the path that the user would see."""
    if error.path is None or not Path(error.path).is_relative_to(staged):
        return error
    return InputError(error.cause, final / Path(error.path).relative_to(staged), error.place)


def unwritable(error: OSError, path: Path) -> InputError:
    return InputError(f"it cannot be written: {error.strerror or error}", path)
