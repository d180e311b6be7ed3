"""Readers: one module a format, each with `read(path) -> Model`. Start with `read_model`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.common.errors import InputError
from bridge.common.files.interrupts import within_time_limit
from importers.detect import format_of, without_tables
from importers.text import encoding_notes

if TYPE_CHECKING:
    from bridge.automata import Model

__all__ = ["read_model", "read_models"]


def read_model(path: str | PathLike[str]) -> Model:
    """Read a model file in any format that desbridge knows, and return a `Model` with its events and
    automata.

    If a name table lies beside the file, the states and events get their original names back. The model's
    `notes` hold the warnings, and its `files` list every file that was read.

    >>> model = desbridge.read_model("examples/models/museum.wmod")
    >>> model.automaton("Robot").role
    'plant'
    """
    from importers.name_table import is_restored, restore

    path = Path(path)
    found = format_of(path)
    try:
        reader = import_module(f"importers.{found.module}")
        with within_time_limit(f"reading {path}"):
            model: Model = reader.read(path)
            model = restore(replace(model, files=model.files or (path,)), path, found)
            # A table whose checksum fits bears the guess out.
            if found.guesses_encoding and not is_restored(model):
                model = replace(model, notes=(*model.notes, *encoding_notes(path, _names_in(model, path))))
            return model
    except InputError as error:
        if error.path is not None:
            raise
        raise InputError(error.cause, path, error.place) from None


def read_models(paths: Iterable[str | PathLike[str]]) -> Model:
    """Read the automata of several files as one model. Events of the same name are the same event."""
    from importers.merge import merge

    return merge([read_model(path) for path in without_tables(paths)])


def _names_in(model: Model, path: Path) -> Iterator[str]:
    yield from (event.name for event in model.events)
    for automaton in model.automata:
        yield from automaton.states
    yield from (name for name in (model.name, *(each.name for each in model.automata)) if name != path.stem)
