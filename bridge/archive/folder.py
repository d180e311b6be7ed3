"""Putting a set of files in place all together, or not at all."""

import json
import secrets
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bridge.archive.layout import REDUCED, REPORT, RESULT, SOLUTION, files_in, stays_inside
from bridge.errors import InputError


def require_free(folder: Path, force: bool) -> None:
    """Raise InputError unless a run may be written there. Call it early, to fail before the work."""
    in_the_way = next((each for each in (folder, *folder.parents) if each.exists()), folder)
    if not in_the_way.is_dir():
        raise InputError("this is a file, and a run needs a folder", in_the_way)
    if not force and folder.is_dir() and any(folder.iterdir()):
        raise InputError(
            "the folder is not empty; name another, or add --force to write the run into it", folder
        )


@contextmanager
def staged(folder: Path, force: bool, obsolete: Collection[str] = ()) -> Iterator[Path]:
    """An empty folder to write into. If all goes well, its files then appear in `folder`.

    They replace files of the same name, the files of an earlier run there, and the `obsolete` ones. Any other
    file is the user's, and stays.
    """
    require_free(folder, force)
    is_new = not folder.exists()
    scratch = (folder.parent if is_new else folder) / f".desbridge-{secrets.token_hex(4)}"
    try:
        stage = scratch / "new"
        stage.mkdir(parents=True)
        yield stage
        if is_new:
            stage.rename(folder)
        else:
            _swap(stage, folder, scratch / "old", [*_earlier_run(folder), *obsolete])
    except OSError as error:
        raise InputError(f"the run cannot be written: {error.strerror or error}", folder) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _earlier_run(folder: Path) -> list[str]:
    """What the run now in the folder made. Its model files stay: they may be the user's originals."""
    if not (folder / RESULT).is_file():
        return []
    try:
        names = [*json.loads((folder / RESULT).read_bytes())["checksums"]]
    except (OSError, ValueError, LookupError, TypeError):
        names = []
    exports = [name for name in names if str(name).startswith(("supremica/", "tct/")) and stays_inside(name)]
    # A stale solution or report beside a new verdict would mislead.
    return [*exports, SOLUTION, REDUCED, REPORT]


def _swap(stage: Path, folder: Path, backup: Path, obsolete: list[str]) -> None:
    """result.json goes out first and comes in last, so a folder that has one is whole."""
    new = sorted(files_in(stage), key=lambda name: name == RESULT)
    root = folder.resolve()
    old = [
        name
        for name in dict.fromkeys([RESULT, *obsolete, *new])
        if (folder / name).is_file()
        and (name in new or (folder / name).parent.resolve().is_relative_to(root))
    ]
    moves = [(folder / name, backup / name) for name in old] + [(stage / name, folder / name) for name in new]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
    for name in old:
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):
                (folder / parent).rmdir()
