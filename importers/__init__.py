"""Readers: one module a format, each with `read(path) -> Model`. Start with `read_model`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.errors import InputError
from importers.detect import format_of, without_tables

if TYPE_CHECKING:
    from bridge.automata import Model

__all__ = ["read_model", "read_models"]


def read_model(path: str | PathLike[str]) -> Model:
    """A model file of any format, under the names that the tables beside it restore.

    Warnings are left in the model's `notes`, and every file that was used in its `files`.
    """
    from importers.name_table import restore

    path = Path(path)
    found = format_of(path)
    try:
        model: Model = import_module(f"importers.{found.module}").read(path)
        return restore(replace(model, files=model.files or (path,)), path, found)
    except InputError as error:
        if error.path is not None:
            raise
        raise InputError(error.cause, path, error.place) from None


def read_models(paths: Iterable[str | PathLike[str]]) -> Model:
    """The automata of several files as one model. Events of the same name are the same event."""
    from importers.merge import merge

    return merge([read_model(path) for path in without_tables(paths)])
