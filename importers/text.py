"""The one way that a file becomes bytes or text, and the limits that every reader keeps."""

import codecs
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from bridge.common.errors import InputError

MAX_FILE_BYTES = 512 * 2**20
MAX_STATES = 2**22
# States that a file only counts, and never mentions.
MAX_UNDESCRIBED_STATES = 1_000_000

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DOS_END_OF_FILE = "\x1a"
_LONGEST_NUMBER = 18
_LONGEST_QUOTATION = 40


def read_bytes(path: str | PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            size = Path(path).stat().st_size
            # A pipe has no size, so the read is bounded as well.
            data = b"" if size > MAX_FILE_BYTES else file.read(-1 if size else MAX_FILE_BYTES + 1)
    except OSError as error:
        cause = "this is a folder, not a file" if Path(path).is_dir() else error.strerror
        raise InputError(cause or str(error), path) from None
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB", path)
    return data


def read_text(path: str | PathLike[str]) -> str:
    return decode(read_bytes(path), path)


def read_numeric_text(path: str | PathLike[str]) -> str:
    """For a file whose content is numbers, so that its comments may be in any code page."""
    data = read_bytes(path)
    return decode(data if evident_encoding(data) else data.decode(errors="replace").encode(), path)


def decode(data: bytes, path: str | PathLike[str] | None = None) -> str:
    """UTF-8, UTF-16, UTF-32 or windows-1252, as text in which every line ends with one line feed."""
    encoding = evident_encoding(data)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = data.decode("windows-1252")
    except UnicodeDecodeError as error:
        expected = encoding.upper() if encoding else "UTF-8, UTF-16 or windows-1252"
        raise InputError(f"this is not {expected} text", path, f"byte {error.start}") from None
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError(
            "a zero byte: this is not text, or is damaged", path, line_at(text, text.index("\0"))
        )
    return text if not text or text.endswith("\n") else text + "\n"


def encoding_notes(path: str | PathLike[str], names: Iterable[str]) -> list[str]:
    """A warning if `decode` had to guess the file's encoding, and one of its names depends on the guess."""
    affected = next((name for name in names if not name.isascii()), None)
    if affected is None or evident_encoding(data := read_bytes(path)):
        return []
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return [
            f"{path} is not UTF-8, so windows-1252 was guessed; "
            f"if the name {quoted(affected)} is garbled, save the file as UTF-8"
        ]
    return []


def evident_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of a first ASCII character, give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:4:2] == b"\0\0" and 0 not in data[0:4:2]:
        return "utf-16-le"
    if data[0:4:2] == b"\0\0" and 0 not in data[1:4:2]:
        return "utf-16-be"
    return None


def line_at(text: str, offset: int) -> str:
    """The place of a character, for an error. The end of the text counts as its last line."""
    number = text.count("\n", 0, max(0, min(offset, len(text) - 1))) + 1
    return f"line {number}"


def is_number(word: str) -> bool:
    """Whether `word` is plain digits that fit in 64 bits. `int` alone takes far more."""
    return word.isascii() and word.isdigit() and len(word) <= _LONGEST_NUMBER


def quoted(text: str) -> str:
    """The start of some text from a file, for an error."""
    return repr(text if len(text) <= _LONGEST_QUOTATION else text[:_LONGEST_QUOTATION] + "...")
