"""A problem as files that need nothing outside their folder."""

import re
from os import PathLike
from pathlib import Path, PurePosixPath, PureWindowsPath

from bridge.common.files.placing import write_whole
from bridge.problem.problem import Problem, Source
from bridge.problem.text import problem_text

PROBLEM_FILE = "problem.toml"

_MODEL_FOLDER = "plant"
# What a run folder holds, or may come to hold, beside the problem.
_TAKEN = re.compile(
    r"problem\.toml|(result|solution|reduced|handoff|mask-and-edit)\.json|report\.html"
    r"|tct|supremica|susyna|step\d.*|\..*",
    re.IGNORECASE,
)


def write_problem(problem: Problem, folder: str | PathLike[str]) -> list[Path]:
    """Save a problem into `folder`, as `problem.toml` and the model files that it needs.

    The paths of all the files are returned, with that of `problem.toml` first. A problem that was read from a
    file is saved byte for byte, with one exception. If its model files lie outside its folder, or have names
    that a run folder needs, they move to `plant/` and `plant.file` is changed to match.
    """
    root = Path(folder)
    files = (
        {PROBLEM_FILE: problem_text(problem).encode()}
        if problem.source is None
        else _laid_out(problem.source)
    )
    for name, content in files.items():
        write_whole(root / name, content)
    return [root / name for name in files]


def _laid_out(source: Source) -> dict[str, bytes]:
    homes = _homes_as_named(source)
    content = source.content
    if homes is None:
        folders = dict.fromkeys(path.parent for path in source.files)
        homes = {
            folder: PurePosixPath(_MODEL_FOLDER, "" if len(folders) == 1 else str(count))
            for count, folder in enumerate(folders, 1)
        }
        content = _repointed(content, [str(homes[path.parent] / path.name) for path in source.named.values()])
    files = {str(homes[path.parent] / path.name): data for path, data in source.files.items()}
    return {PROBLEM_FILE: content, **files}


def _homes_as_named(source: Source) -> dict[Path, PurePosixPath] | None:
    """Where each folder of model files goes if `plant.file` stays as it is; None if it cannot."""
    homes: dict[Path, PurePosixPath] = {}
    for entry, path in source.named.items():
        named = PureWindowsPath(entry)
        home = PurePosixPath(*named.parts[:-1])
        if named.anchor or ".." in named.parts or homes.setdefault(path.parent, home) != home:
            return None
    for path in source.files:
        if path.parent not in homes or _TAKEN.fullmatch((homes[path.parent] / path.name).parts[0]):
            return None
    return homes


def _repointed(content: bytes, files: list[str]) -> bytes:
    import tomlkit

    from importers.text import decode

    document = tomlkit.parse(decode(content, Path(PROBLEM_FILE)))
    document["plant"]["file"] = files[0] if len(files) == 1 else files
    return tomlkit.dumps(document).encode()
