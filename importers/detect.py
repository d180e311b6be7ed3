"""Which format a file is in: by its content where that is telling, and otherwise by its suffix."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from bridge.common.errors import InputError
from bridge.common.files.tables import LABEL_TABLE, NAME_TABLE_SUFFIX
from importers.text import evident_encoding, read_bytes

_HEAD_BYTES = 2**16
_BEFORE_ROOT = r"(?:\s|%[^\n]*|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+"


@dataclass(frozen=True)
class ReadableFormat:
    module: str
    title: str
    suffixes: tuple[str, ...]
    sign: str
    binary: bool = False
    tct: bool = False

    @property
    def guesses_encoding(self) -> bool:
        """TCT's files hold no names, and Supremica's declare their encoding."""
        return not self.tct and self.module not in ("wmod", "supremica_xml")


FORMATS = (
    ReadableFormat(
        "tct_des", "classic TCT", (".des", ".dat"), r"\A.{0,1024}?\x1aZ8\^0L;", binary=True, tct=True
    ),
    ReadableFormat("pitct_des", "PiTCT", (), r"\A[\x80-\x8f].*?\xa6libtct", binary=True, tct=True),
    ReadableFormat("json", "desbridge JSON", (".json",), r'\A\s*+\{\s*+"'),
    ReadableFormat("wmod", "Waters module", (".wmod",), rf"\A{_BEFORE_ROOT}<(\w+:)?Module\b"),
    ReadableFormat("supremica_xml", "Supremica XML", (".xml",), rf"\A{_BEFORE_ROOT}<Automata\b"),
    ReadableFormat("faudes_gen", "libFAUDES", (".gen",), rf"\A{_BEFORE_ROOT}<[a-z]?Generator\b"),
    ReadableFormat("susyna_cfg", "SuSyNA", (".cfg",), r"^[ \t]*+\[(weighted-)?automaton\]"),
    ReadableFormat("tct_ads", "TCT ADS", (".ads",), r"(?i:^[ \t]*+State size\b)", tct=True),
    ReadableFormat(
        "tct_listing", "TCT listing", (".pds", ".pdt"), r"# states:|^Control data are displayed", tct=True
    ),
    ReadableFormat(
        "desuma_fsm", "DESUMA", (".fsm",), r"\A\s*+\d++([ \t]++\d++)?[ \t]*+\n\s*+[^\t\n]++\t[01]\t\d"
    ),
)


def is_table(path: Path) -> bool:
    return path.name.lower().endswith(NAME_TABLE_SUFFIX) or path.name.lower() == LABEL_TABLE


def without_tables(paths: Iterable[str | PathLike[str]]) -> list[Path]:
    """A pattern such as `tct/*` brings name tables along. Alone they stay, for reading to refuse."""
    files = list(map(Path, paths))
    return [file for file in files if not is_table(file)] or files


def format_of(path: Path) -> ReadableFormat:
    if is_table(path):
        raise InputError("this is a table of names; give the model file that it lies beside", path)
    data = _head(path)
    text = data.decode(evident_encoding(data) or "latin-1", "replace").lstrip("\ufeff").replace("\r", "\n")
    if not text.strip(" \t\n") and len(data) < _HEAD_BYTES:
        raise InputError("the file is empty", path)
    suffix = path.suffix.lower()
    # The suffix settles it when the content shows the signs of two formats.
    candidates = sorted(FORMATS, key=lambda each: suffix not in each.suffixes)
    for candidate in candidates:
        if re.search(candidate.sign, data.decode("latin-1") if candidate.binary else text, re.S | re.M):
            return candidate
    if suffix in candidates[0].suffixes:
        return candidates[0]
    if path.name.upper() == "MAKEIT.TXT":
        raise InputError(
            "this is TCT's log of operations, not a model; read the .DES files that it names", path
        )
    if suffix in (".dot", ".gv", ".svg", ".tex", ".tikz"):
        raise InputError("drawings are only written, not read; give the model that it was drawn from", path)
    known = " ".join(suffix for each in FORMATS for suffix in each.suffixes)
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
