"""`plant.file`: the model files that a problem takes automata from."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from bridge.automata import Model
from bridge.problem.table import Table, shown


@dataclass(frozen=True)
class ModelFiles:
    """`named` and `files` are as in `Source`."""

    model: Model = field(default_factory=lambda: Model((), ()))
    bare: frozenset[str] = frozenset()
    """Automata from TCT files, which state no alphabet unless our name table lies beside them."""
    named: Mapping[str, Path] = field(default_factory=dict)
    files: Mapping[Path, bytes] = field(default_factory=dict)


def model_files(table: Table, folder: Path) -> ModelFiles:
    if "file" not in table:
        return ModelFiles()
    from importers import read_model
    from importers.detect import format_of
    from importers.merge import merge
    from importers.name_table import is_restored
    from importers.text import read_bytes

    named = _named_files(table, folder)
    models = []
    for path in named.values():
        table.budget.check_time()
        models.append(read_model(path))
    model = merge(models)
    table.notes.extend(model.notes)
    is_bare = [format_of(each.files[0]).tct and not is_restored(each) for each in models]
    by_automaton = [bare for bare, each in zip(is_bare, models, strict=True) for _ in each.automata]
    return ModelFiles(
        model,
        frozenset(each.name for each, bare in zip(model.automata, by_automaton, strict=True) if bare),
        {entry: _absolute(path) for entry, path in named.items()},
        {_absolute(path): read_bytes(path) for path in model.files},
    )


def _absolute(path: Path) -> Path:
    # A link keeps its own name and folder, since that is where its name table is looked for.
    return path.parent.resolve() / path.name


def _named_files(table: Table, folder: Path) -> dict[str, Path]:
    value = table.values["file"]
    named: dict[str, Path] = {}
    for entry in [value] if isinstance(value, str | os.PathLike) else table.items("file", value, "files"):
        if not isinstance(entry, str | os.PathLike) or not str(entry) or "\0" in str(entry):
            raise table.error("file", f"expected the name of a model file, not {shown(entry)}")
        # A problem written on Windows must read anywhere.
        path = folder / str(entry).replace("\\", "/")
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            raise table.error("file", _absence(str(entry), path))
        if _absolute(path) in map(_absolute, named.values()):
            raise table.error("file", f"{str(entry)!r} is listed twice")
        named[str(entry)] = path
    if not named:
        raise table.error("file", "the list is empty; name a model file")
    return named


def _absence(entry: str, path: Path) -> str:
    if any(character in entry for character in "\b\t\n\f\r"):
        return (
            f"there is no file {entry!r}: between double quotes a backslash starts an escape, "
            "so write the path with / or in single quotes"
        )
    return f"there is no file {path}; a name is relative to the problem file"
