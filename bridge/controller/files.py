"""The file that a controller goes into."""

import tempfile
from pathlib import Path

from bridge.controller.code import SUFFIXES
from bridge.errors import InputError


def language_of(path: Path | None) -> str:
    if path is None:
        return "table"
    for language, suffixes in SUFFIXES.items():
        if path.suffix.lower() in suffixes:
            return language
    raise InputError(f"its suffix does not say what to write; add --to {'|'.join(SUFFIXES)}", path)


def write_text(text: str, path: Path, *, replace: bool = True) -> None:
    """Whole or not at all. Without `replace`, a file that holds something else is left alone."""
    content = text.encode("utf-8")
    try:
        if path.exists() and not path.is_file():
            raise InputError("it cannot be written, as it is not an ordinary file", path)
        if not replace and path.exists() and path.read_bytes() not in (b"", content):
            raise InputError("the file exists; add --force to replace it", path)
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".desbridge-", dir=path.parent) as scratch:
            staged = Path(scratch) / path.name
            staged.write_bytes(content)
            staged.replace(path)
    except OSError as error:
        raise InputError(f"it cannot be written: {error.strerror or error}", path) from None
