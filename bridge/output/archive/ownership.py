"""Which files of a folder are ours: those that a run or a hand-off there lists, and that have not changed."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from bridge.common.errors import InputError
from bridge.common.files.versioned import parse_versioned
from bridge.output.archive.layout import (
    HANDOFF,
    REPORT,
    RESULT,
    RUN_FORMATS,
    checksum,
    is_linked,
    stays_inside,
)
from importers.text import read_text

_REPORT_SIGN = re.compile('<meta name="generator" content="desbridge|· desbridge</title>'.encode())
_REPORT_HEAD_BYTES = 2**14
_IN_A_KIT = re.compile(r"step\d/.+")
# All that release 0.1.0 wrote beside its copies of model files.
_MADE_BY_FIRST_RELEASE = re.compile(
    r"(supremica|tct|step\d)/.+|(solution|reduced|mask-and-edit)\.json|problem\.toml"
)


class _Listing(TypedDict):
    problem: str
    checksums: dict[str, str]
    borrowed: NotRequired[list[str]]


class _RunListing(_Listing):
    verdict: str
    versions: dict[str, str]


class _HandoffListing(_Listing):
    tool: str
    written: list[str]
    kit_checksums: NotRequired[dict[str, str]]


@dataclass(frozen=True)
class Ownership:
    """By their names in the folder."""

    ours: frozenset[str]
    unsure: frozenset[str]
    """Model files in a record that does not tell our copies from the user's originals."""
    changed: frozenset[str]


def ownership(folder: Path) -> Ownership:
    ours, unsure, changed, borrowed = set[str](), set[str](), set[str](), set[str]()
    for record_name, shape in ((RESULT, _RunListing), (HANDOFF, _HandoffListing)):
        if (record := _listing(folder, record_name, shape)) is None:
            continue
        ours.add(record_name)
        borrowed.update(record.get("borrowed", ()))
        # A file of a kit has no checksum if the tool rewrites it, or if the hand-off is an old one.
        listed: dict[str, str | None] = dict.fromkeys(filter(_IN_A_KIT.fullmatch, record.get("written", ())))
        for name, written in (listed | record.get("kit_checksums", {}) | record["checksums"]).items():
            if not _is_plain_file(folder, name):
                continue
            if written is not None and checksum(folder / name) != written:
                changed.add(name)
            elif "borrowed" in record or _MADE_BY_FIRST_RELEASE.fullmatch(name):
                ours.add(name)
            else:
                unsure.add(name)
    if RESULT in ours and is_our_report(folder):
        ours.add(REPORT)
    return Ownership(frozenset(ours - borrowed), frozenset(unsure - borrowed), frozenset(changed))


def is_our_report(folder: Path) -> bool:
    """The report is written after the record, and again at will, so it is known by its head."""
    if not _is_plain_file(folder, REPORT):
        return False
    with (folder / REPORT).open("rb") as file:
        return _REPORT_SIGN.search(file.read(_REPORT_HEAD_BYTES)) is not None


def _listing(folder: Path, name: str, shape: type) -> Any:
    if _is_plain_file(folder, name):
        with suppress(InputError):
            record = parse_versioned(read_text(folder / name), folder / name, RUN_FORMATS, shape)
            return {key: record[key] for key in shape.__annotations__ if key in record}
    return None


def _is_plain_file(folder: Path, name: str) -> bool:
    return stays_inside(name) and (folder / name).is_file() and not is_linked(folder, name)
