"""The names of a run folder's files, and their checksums."""

import hashlib
import os
from pathlib import Path, PurePosixPath, PureWindowsPath

RESULT = "result.json"
PROBLEM = "problem.toml"
SOLUTION = "solution.json"
REDUCED = "reduced.json"
CERTIFICATE = "certificate.json"
REPORT = "report.html"
HANDOFF = "handoff.json"

RECORD_FORMATS = (1, 2)
"""Those in which handoff.json is read."""
RUN_FORMATS = (*RECORD_FORMATS, 3)
"""Those in which result.json is read. In format 3 the supervisor is not listed."""


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"


def files_in(folder: Path) -> list[str]:
    """Every file below the folder, by the name that `result.json` gives it on any system."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def stays_inside(name: str) -> bool:
    """A run folder may come from anyone, so a name in it must not lead outside."""
    readings = (PurePosixPath(name), PureWindowsPath(name))
    return "\0" not in name and not any(path.anchor or ".." in path.parts for path in readings)


def is_linked(folder: Path, name: str) -> bool:
    """Whether the way from the folder to this name goes through a link or a Windows junction."""
    return (folder / name).is_symlink() or real_path(folder / name) != real_path(folder) / name


def real_path(path: Path) -> Path:
    """Unlike `resolve`, it takes a loop of links."""
    return Path(os.path.realpath(path))
