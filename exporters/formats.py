"""Which format to write: the one that was named, or else the one that the file's suffix stands for."""

from pathlib import Path

from bridge.common.errors import InputError
from bridge.common.files import formats
from bridge.common.files.formats import Format

FORMATS = {each.name: each for each in formats.FORMATS if each.writer is not None}
"""The formats that can be written, by name."""


def choose_format(path: Path, name: str | None) -> Format:
    names = ", ".join(FORMATS)
    if name is not None:
        if name.lower() in FORMATS:
            return FORMATS[name.lower()]
        for each in formats.FORMATS:
            if each.name == name.lower():
                raise InputError(f"{each.title} files are only read, not written; choose from {names}")
        raise InputError(f"no format is named {name!r}; choose from {names}")
    if path.is_dir():
        raise InputError(f"this is a folder, so name a format with --to: {names}", path)
    for each in FORMATS.values():
        if each.is_written_as(path.suffix):
            return each
    read_only = next((each for each in formats.FORMATS if each.is_read_from(path.suffix)), None)
    if path.suffix.lower() == ".txt" or (read_only is not None and read_only.tct):
        raise InputError("TCT's control data and listings are only read; write .DES or .ADS", path)
    if read_only is not None:
        raise InputError(f"{read_only.title} files are only read, not written; choose another suffix", path)
    suffixes = " ".join(dict.fromkeys(suffix for each in FORMATS.values() for suffix in each.suffixes))
    raise InputError(f"its suffix is none of {suffixes}; change it, or name a format with --to", path)
