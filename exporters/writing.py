"""From a model to files: split it, fit it to the format, and put all the files in place together."""

from __future__ import annotations

import dataclasses
import filecmp
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.common.errors import InputError
from bridge.common.files.interrupts import within_time_limit
from bridge.common.files.leftovers import backup_in
from bridge.common.files.placing import move_all, scratch_in, unwritable
from exporters.capacity import Capacity, identifier
from exporters.formats import choose_format

if TYPE_CHECKING:
    from bridge.automata import Model

    _Writer = Callable[[Model, Path], Sequence[str] | None]

_LONGEST_TCT_NAME = 20
_LONGEST_NAME = 100
_WINDOWS_DEVICES = {"CON", "PRN", "AUX", "NUL", *(f"{port}{n}" for port in ("COM", "LPT") for n in range(10))}


@dataclasses.dataclass(frozen=True)
class Written:
    """The model files and then their tables, and warnings about what the format could not hold."""

    files: tuple[Path, ...]
    notes: tuple[str, ...] = ()


def write_model(
    model: Model, path: str | PathLike[str], format: str | None = None, *, replace: bool = True
) -> Written:
    """Write `model` in the named format, or else the one that the suffix of `path` stands for.

    A format that holds one automaton gets a file STEM_NAME for each of several. If `path` is a folder, the
    files are named after the automata or the model. Without `replace`, no model file is overwritten.

    >>> written = desbridge.write_model(desbridge.read_model("examples/models/van.gen"), "van.wmod")
    >>> len(desbridge.read_model("van.wmod").automata)
    1
    """
    from bridge.automata import Model

    if not isinstance(model, Model):
        raise InputError(
            f"a Model is needed, not a {type(model).__name__}; bridge.Model(events, automata) makes one", path
        )
    path = Path(path)
    chosen = choose_format(path, format)
    module = import_module(f"exporters.{chosen.module}")
    capacity: Capacity | None = getattr(module, "CAPACITY", None)
    try:
        folder = path if path.is_dir() else path.parent
        parts = _parts(model, path, chosen.suffixes[0], capacity or Capacity())
        for name in parts:
            _require_replaceable(folder / name)
        with scratch_in(folder) as stage:
            with within_time_limit(f"writing {path.name}"):
                notes = _stage(model, parts, getattr(module, str(chosen.writer)), capacity, stage)
            files = _move_in(stage, list(parts), replace)
    except OSError as error:
        raise unwritable(error, path) from None
    except InputError as error:
        if error.path is not None:
            raise
        raise InputError(error.cause, path, error.place) from None
    if len(parts) > 1 and folder != path:
        notes.insert(
            0, f"{path.name} can hold only one automaton, so each of the {len(parts)} has its own file"
        )
    return Written(files, tuple(dict.fromkeys(notes)))


def _stage(
    model: Model, parts: Mapping[str, Model], write: _Writer, capacity: Capacity | None, stage: Path
) -> list[str]:
    """Write all files and tables into `stage`, which lies in the folder that they are meant for."""
    from bridge.common.files.tables import LABEL_TABLE
    from exporters.name_table import fit, write_table
    from exporters.tct_labels import FolderLabels

    if capacity is None:
        return [note for name, part in parts.items() for note in write(part, stage / name) or ()]
    notes: list[str] = []
    labels, needs_table = None, False
    if capacity.highest_label is not None:
        shared = FolderLabels(stage.parent, replaced=parts.keys())
        labels = shared.assign(model.events, capacity.highest_label, notes)
        needs_table = shared.is_bypassed
        shared.save(stage / LABEL_TABLE)
        notes += [
            f"TCT takes file names of at most {_LONGEST_TCT_NAME} ASCII characters, which {name} is not"
            for name in parts
            if len(Path(name).stem) > _LONGEST_TCT_NAME or not name.isascii()
        ]
    for name, part in parts.items():
        fitted = fit(part, capacity, stage / name, labels, needs_table=needs_table)
        notes += [*fitted.notes, *(write(fitted.model, stage / name) or ())]
        if fitted.table is not None:
            write_table(fitted.table, stage / name, capacity.binary)
    return notes


def _move_in(stage: Path, models: Sequence[str], replace: bool) -> tuple[Path, ...]:
    from bridge.common.files.tables import LABEL_TABLE, table_path

    folder = stage.parent
    for name in [] if replace else models:
        old = folder / name
        if old.exists() and old.stat().st_size and not filecmp.cmp(stage / name, old, shallow=False):
            raise InputError("the file exists; add --force to replace it", old)
    own_tables = [table_path(Path(name)).name for name in models]
    tables = [name for name in [*own_tables, LABEL_TABLE] if (stage / name).exists()]
    for name in tables:
        _require_replaceable(folder / name)
    new = [*models, *tables]
    earlier = [name for name in dict.fromkeys([*new, *own_tables]) if (folder / name).is_file()]
    backup = backup_in(stage)
    move_all(
        [
            *((folder / name, backup / name) for name in earlier),
            *((stage / name, folder / name) for name in new),
        ]
    )
    return tuple(folder / name for name in new)


def _require_replaceable(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise InputError("this is not an ordinary file, so it is left alone", path)


def _parts(model: Model, path: Path, suffix: str, capacity: Capacity) -> dict[str, Model]:
    """Each file's name and content."""
    tct, in_folder = capacity.highest_label is not None, path.is_dir()
    if capacity.several_automata:
        return {_file_stems("", [model.name], tct)[0] + suffix if in_folder else path.name: model}
    if not model.automata:
        raise InputError("this format holds one automaton, and the model has none", path)
    if len(model.automata) == 1 and not in_folder:
        return {path.name: model}
    prefix, suffix = ("", suffix) if in_folder else (f"{path.stem}_", path.suffix)
    stems = _file_stems(prefix, [automaton.name for automaton in model.automata], tct)
    owned = {event for automaton in model.automata for event in automaton.alphabet}
    parts = {}
    for stem, automaton in zip(stems, model.automata, strict=True):
        events = [each for each in model.events if each.name in automaton.label_of or each.name not in owned]
        parts[stem + suffix] = dataclasses.replace(model, events=tuple(events), automata=(automaton,))
    return parts


def _file_stems(prefix: str, names: Sequence[str], tct: bool) -> list[str]:
    """Names that are safe and distinct on any file system, whatever it makes of case."""
    room = max(_LONGEST_TCT_NAME - len(prefix), 8) if tct else _LONGEST_NAME
    taken = set(_WINDOWS_DEVICES)
    stems = []
    for name in names:
        base = identifier(name).upper() if tct else identifier(name)
        stem, count = prefix + base[:room], 1
        while stem.upper() in taken:
            count += 1
            stem = f"{prefix}{base[: room - len(str(count)) - 1]}_{count}"
        taken.add(stem.upper())
        stems.append(stem)
    return stems
