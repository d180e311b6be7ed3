"""Which format a file is in: by its content where that is telling, and otherwise by its suffix."""

import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from bridge.common.errors import InputError
from bridge.common.files.formats import FORMATS, Format
from bridge.common.files.tables import LABEL_TABLE, NAME_TABLE_SUFFIX
from importers.text import evident_encoding, read_bytes

_HEAD_BYTES = 2**16
_READABLE = [each for each in FORMATS if each.sign is not None]


def is_table(path: Path) -> bool:
    return path.name.lower().endswith(NAME_TABLE_SUFFIX) or path.name.lower() == LABEL_TABLE


def without_tables(paths: Iterable[str | PathLike[str]]) -> list[Path]:
    """A pattern such as `tct/*` brings name tables along. Alone they stay, for reading to refuse."""
    files = list(map(Path, paths))
    return [file for file in files if not is_table(file)] or files


def format_of(path: Path) -> Format:
    if is_table(path):
        raise InputError("this is a table of names; give the model file that it lies beside", path)
    data = _head(path)
    text = data.decode(evident_encoding(data) or "latin-1", "replace").lstrip("\ufeff").replace("\r", "\n")
    if not text.strip(" \t\n") and len(data) < _HEAD_BYTES:
        raise InputError("the file is empty", path)
    # If the content shows the signs of two formats, the suffix settles it, and then a sign at the very start.
    candidates = sorted(
        _READABLE,
        key=lambda each: (not each.is_read_from(path.suffix), not each.binary, "\\A" not in str(each.sign)),
    )
    for candidate in candidates:
        if re.search(str(candidate.sign), data.decode("latin-1") if candidate.binary else text, re.S | re.M):
            return candidate
    if candidates[0].is_read_from(path.suffix):
        return candidates[0]
    if path.name.upper() == "MAKEIT.TXT":
        raise InputError(
            "this is TCT's log of operations, not a model; read the .DES files that it names", path
        )
    if any(each.is_written_as(path.suffix) for each in FORMATS):
        raise InputError("drawings are only written, not read; give the model that it was drawn from", path)
    suffixes = (suffix.lower() for each in _READABLE for suffix in (*each.suffixes, *each.read_only_suffixes))
    known = " ".join(dict.fromkeys(suffixes))
    raise InputError(f"neither its content nor its suffix is that of a model file ({known})", path)


def _head(path: Path) -> bytes:
    if not path.is_file():
        if path.exists() and not path.is_dir():
            raise InputError("this is not an ordinary file; save the model in one", path)
        # Fails, in the words that every reader uses.
        return read_bytes(path)
    try:
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError as error:
        raise InputError(error.strerror or str(error), path) from None
