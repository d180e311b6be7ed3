"""XML from strangers: no network, no external entities, no entity expansion, limited size and nesting.

The parser never sees a document type. One that only names a DTD is skipped and one with declarations of
its own is refused, so no entity can exist beyond XML's five.
"""

import codecs
import re
from io import BytesIO
from pathlib import Path
from typing import TypeAlias

from lxml import etree

from bridge.common.errors import InputError
from importers.text import decode

Element: TypeAlias = etree._Element

MAX_BYTES = 256 * 2**20
# libxml2 enforces this one itself, as long as `huge_tree` stays off.
MAX_DEPTH = 256

_LAST_STORED_LINE = 65_535

# UTF-32's little-endian mark begins like UTF-16's, so it comes first.
_SIGNATURES = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_DECLARATION = re.compile(r"\s*<\?xml\s[^<>]*\?>")
_BEFORE_DOCTYPE = re.compile(r"(?:\s+|<!--.*?-->|<\?.*?\?>)*+", re.DOTALL)
_PLAIN_DOCTYPE = re.compile(r"""<!DOCTYPE\s(?:[^"'<>\[]+|"[^"]*"|'[^']*')*+(?:\[\s*\]\s*)?>""")
_WESTERN = {"ascii", "cp1252", "iso8859-1", "iso8859-15"}
_NOT_CHARACTER_SETS = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined"}


class _Interruptible:
    """Read in pieces, through Python, so that Ctrl-C and the time limit get their turn."""

    def __init__(self, content: bytes) -> None:
        self._stream = BytesIO(content)

    def read(self, size: int = -1, /) -> bytes:
        return self._stream.read(size)


def read_xml(path: Path, *, may_misdeclare: bool = False) -> Element:
    """The root element of a file, without comments and processing instructions.

    With `may_misdeclare`, a file that should be UTF-8 and is not is taken as windows-1252.
    """
    try:
        _require_small(path.stat().st_size, path)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path) from None
    if may_misdeclare and _encoding_of(data, path) == "utf-8":
        return parse_xml(decode(data, path), path)
    return parse_xml(data, path)


def parse_xml(data: bytes | str, path: Path) -> Element:
    """The same for a file's bytes, or its text once decoded. `path` is only for messages."""
    _require_small(len(data), path)
    text = data if isinstance(data, str) else _decoded(data, path)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty", path, "line 1")
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=False,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    source = _Interruptible(_without_prolog(text, path).encode("utf-8", "surrogatepass"))
    try:
        return etree.parse(source, parser).getroot()
    except etree.XMLSyntaxError as error:
        raise InputError(_explained(error), path, f"line {error.lineno or 1}") from None


def local_name(element: Element) -> str:
    """The tag without its namespace."""
    return str(element.tag).rpartition("}")[2]


def place_of(element: Element) -> str:
    line = element.sourceline or 1
    if line >= _LAST_STORED_LINE:
        # From here on libxml2 answers with the line on which the nearest text ends.
        while not element.text and len(element):
            element = element[0]
        line -= (element.text or element.tail or "").count("\n")
    return f"line {line}"


def required(element: Element, attribute: str, path: Path) -> str:
    value = element.get(attribute)
    if value is None:
        raise InputError(f"<{local_name(element)}> has no {attribute} attribute", path, place_of(element))
    return value


def flag(element: Element, attribute: str, default: bool, path: Path) -> bool:
    """A Boolean attribute. A misspelt value is an error rather than false."""
    value = element.get(attribute)
    if value is None:
        return default
    word = value.strip().lower()
    if word not in ("true", "false", "1", "0"):
        raise InputError(f"{attribute} must be true or false, not {value!r}", path, place_of(element))
    return word in ("true", "1")


def _require_small(size: int, path: Path) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 2**20} MiB for XML", path)


def _decoded(data: bytes, path: Path) -> str:
    encoding = _encoding_of(data, path)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"byte 0x{error.object[error.start]:02X} is not valid {encoding}; save the file as UTF-8, "
            'or name its encoding in the first line: <?xml version="1.0" encoding="windows-1252"?>',
            path,
            f"line {line}",
        ) from None


def _encoding_of(data: bytes, path: Path) -> str:
    """A byte-order mark outranks the declaration, which editors leave as it was when they re-encode."""
    for signature, encoding in _SIGNATURES:
        if data.startswith(signature):
            return encoding
    declared = _DECLARED_ENCODING.match(data[:1024])
    if declared is None:
        return "utf-8"
    name = declared[1].decode("ascii")
    try:
        encoding = codecs.lookup(re.sub(r"(?i)^x-", "", name)).name
        if encoding in _NOT_CHARACTER_SETS:
            raise LookupError(name)
        "".encode(encoding)  # Raises for codecs such as zlib, which are not for text.
    except LookupError:
        raise InputError(f"the encoding {name!r} is not known", path, "line 1") from None
    # The declaration was legible byte by byte, so the file cannot be in a wide encoding.
    if encoding.startswith(("utf-16", "utf-32")):
        return "utf-8"
    # Western text with accents is never valid UTF-8 by chance: an editor saved it so.
    return "utf-8" if encoding in _WESTERN and _is_utf8(data) else encoding


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _without_prolog(text: str, path: Path) -> str:
    """The text with its declaration and document type blanked. Lines keep their numbers."""
    text = text.lstrip("\ufeff")
    if declaration := _DECLARATION.match(text):
        text = _blanked(text, declaration)
    if doctype := _PLAIN_DOCTYPE.match(text, _doctype_position(text)):
        text = _blanked(text, doctype)
    position = _doctype_position(text)
    if text.startswith("<!DOCTYPE", position):
        line = text.count("\n", 0, position) + 1
        raise InputError(
            "the document type is damaged, or declares entities or other things of its own, "
            "which are never expanded; remove it",
            path,
            f"line {line}",
        )
    # The space keeps a second declaration or byte-order mark from being honoured.
    return " " + text


def _doctype_position(text: str) -> int:
    before = _BEFORE_DOCTYPE.match(text)
    return before.end() if before else 0


def _blanked(text: str, part: re.Match[str]) -> str:
    return text[: part.start()] + "\n" * part[0].count("\n") + text[part.end() :]


def _explained(error: etree.XMLSyntaxError) -> str:
    message = re.sub(r",? line \d+, column \d+$", "", str(error.msg)).strip()
    if "depth" in message.lower():
        return f"elements are nested deeper than the limit of {MAX_DEPTH}"
    return f"not well-formed XML: {message}"
