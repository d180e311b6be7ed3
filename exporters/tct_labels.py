"""TCT's events are numbers, odd if controllable. This gives them out, and keeps a folder's files agreed."""

import hashlib
import re
from collections.abc import Collection, Iterable
from pathlib import Path

from bridge.automata import Event
from bridge.common.errors import InputError
from bridge.common.files.tables import LABEL_TABLE, LABEL_TABLE_FORMAT, LabelTable, OlderFile, table_path
from bridge.common.files.versioned import parse_versioned
from exporters.name_table import write_json

PORTABLE = 999
TCT_2021 = 9999
PITCT = 65535

_SILENT = 1000
_TCT_SUFFIXES = (".des", ".dat", ".ads", ".pds", ".pdt")
_LISTING_HEAD_BYTES = 1024


def assign_labels(events: Iterable[Event], highest: int = PORTABLE) -> dict[str, int]:
    """A label for each event. An event that is named by a number of the right parity keeps it."""
    return _assign(list(events), highest, taken=(), downwards=False)


def labels_fit(events: Iterable[Event], highest: int = PORTABLE) -> bool:
    try:
        assign_labels(events, highest)
    except InputError:
        return False
    return True


def folder_labels(folder: Path) -> dict[str, int]:
    """The labels that `write_model` has given out in a folder. There are none if all names were numbers."""
    return {event.name: label for label, event in FolderLabels(folder).events.items()}


class FolderLabels:
    """The table of labels that all TCT files in one folder share. It only grows."""

    def __init__(self, folder: Path, replaced: Collection[str] = ()) -> None:
        self.events: dict[int, Event] = {}
        self.is_bypassed = False
        """Whether the labels last given out disagree with the table, so that their files need their own."""
        self._older_files: dict[str, OlderFile] = {}
        self._path = folder / LABEL_TABLE
        self._others = [
            file for file in sorted(folder.iterdir()) if file.name not in replaced and _is_tct_file(file)
        ]
        if self._path.exists():
            self._load()

    def assign(self, events: Iterable[Event], highest: int, notes: list[str]) -> dict[str, int]:
        events = list(events)
        if not self._others and any(self._is_displaced(event, highest) for event in events):
            self.events, self._older_files = {}, {}
        displaced = [event.name for event in events if self._is_displaced(event, highest)]
        clash = f"{self._path} gives these labels to other events: {', '.join(displaced)}"
        if displaced and all(_own_label(event, highest) is not None for event in events):
            # A TCT user's labels are their names for events, and must still match their other files.
            notes.append(f"{clash}. They are kept, so do not combine this file with those others in TCT")
            self.is_bypassed = True
            return {event.name: int(event.name) for event in events}
        if displaced:
            notes.append(f"{clash}. They are changed; write to another folder to keep them")
        known = {(event.name, event.controllable): label for label, event in self.events.items()}
        labels = {each.name: known.get((each.name, each.controllable), highest + 1) for each in events}
        new = [event for event in events if labels[event.name] > highest]
        if any(_own_label(event, highest) is None or event.name in displaced for event in new):
            self._exempt_foreign_files()
        # Nobody told us the labels of foreign files, but people count from the bottom.
        is_shared = any(entry["events"] == 0 for entry in self._older_files.values())
        given = _assign(new, highest, self.events.keys(), downwards=is_shared)
        labels |= given
        if is_shared and any(str(label) != name for name, label in given.items()):
            notes.append(
                f"{self._path.parent} has TCT files with labels of their own, so new labels count down from "
                f"{PORTABLE}; check that those files use none of the labels in {LABEL_TABLE}"
            )
        self.events |= {labels[event.name]: event for event in events}
        if max(labels.values(), default=0) > PORTABLE:
            reader = "PiTCT" if highest > TCT_2021 else "TCT 2021 or later"
            notes.append(f"labels go above {PORTABLE}, which only {reader} takes")
        return labels

    def save(self, path: Path) -> None:
        """Events that are just their numbers need no table."""
        is_plain = all(event == Event(str(label), label % 2 == 1) for label, event in self.events.items())
        if is_plain and not self._path.exists():
            return
        events = [{"label": label, **vars(event)} for label, event in self.events.items()]
        write_json(
            path,
            {"format": LABEL_TABLE_FORMAT, "events": events, "older_files": [*self._older_files.values()]},
        )

    def _is_displaced(self, event: Event, highest: int) -> bool:
        label = _own_label(event, highest)
        return label is not None and self.events.get(label, event).name != event.name

    def _exempt_foreign_files(self) -> None:
        """Record how much of the table each file that we did not write can have known."""
        for file in self._others:
            if not table_path(file).exists():
                with file.open("rb") as stream:
                    digest = hashlib.file_digest(stream, "sha256").hexdigest()
                entry: OlderFile = {"name": file.name, "sha256": digest, "events": len(self.events)}
                self._older_files.setdefault(digest, entry)

    def _load(self) -> None:
        try:
            table: LabelTable = parse_versioned(
                self._path.read_bytes(), self._path, [LABEL_TABLE_FORMAT], LabelTable
            )
        except InputError as error:
            cause = f"{error.cause}. This table of labels is damaged; mend it or write elsewhere"
            raise InputError(cause, self._path, error.place) from None
        for entry in table["events"]:
            self.events[entry["label"]] = Event(entry["name"], entry["label"] % 2 == 1, entry["observable"])
        self._older_files = {file["sha256"]: file for file in table["older_files"]}


def _is_tct_file(file: Path) -> bool:
    suffix = file.suffix.lower()
    if suffix != ".txt" or not file.is_file():
        return suffix in _TCT_SUFFIXES and file.is_file()
    with file.open("rb") as stream:
        return re.search(b"# states:|Control data", stream.read(_LISTING_HEAD_BYTES)) is not None


def _own_label(event: Event, highest: int) -> int | None:
    if not re.fullmatch(r"0|[1-9][0-9]{0,4}", event.name):
        return None
    label = int(event.name)
    return label if label <= highest and label != _SILENT and label % 2 == event.controllable else None


def _assign(events: list[Event], highest: int, taken: Collection[int], downwards: bool) -> dict[str, int]:
    own = {event.name: _own_label(event, highest) for event in events}
    labels = {name: label for name, label in own.items() if label is not None and label not in taken}
    used = {_SILENT, *taken, *labels.values()}
    for controllable, kind in ((True, "controllable"), (False, "uncontrollable")):
        candidates: Iterable[int] = range(controllable, highest + 1, 2)
        if downwards:
            candidates = sorted(candidates, key=lambda label: label if label > PORTABLE else -label)
        free = (label for label in candidates if label not in used)
        for event in events:
            if event.controllable == controllable and event.name not in labels:
                label = next(free, None)
                if label is None:
                    raise InputError(f"TCT's labels up to {highest} are too few for all the {kind} events")
                labels[event.name] = label
    return {event.name: labels[event.name] for event in events}
