"""The tables that keep, beside a model file, what its format cannot hold."""

import hashlib
import re
from pathlib import Path
from typing import NotRequired, TypedDict

from bridge.automata import Role

NAME_TABLE_SUFFIX = ".names.json"
LABEL_TABLE = "tct-labels.json"

MODEL_FORMATS = (1, 2)
"""Of JSON models and name tables. In format 2, a command that is not among the events is never sent."""
LABEL_TABLE_FORMAT = 1


class ListedEvent(TypedDict):
    name: str
    controllable: bool
    observable: bool


class WrittenEvent(ListedEvent):
    written: str


class ListedAutomaton(TypedDict):
    """States go by the names that they have in the file."""

    name: str
    role: NotRequired[Role]
    alphabet: list[str]
    states: dict[str, str]
    """The true name of each state that was renamed."""
    forbidden: NotRequired[list[str]]
    initial: NotRequired[list[str]]
    alphabet_state: NotRequired[str]
    """An unreachable state that was added to self-loop the events that have no transition."""


class NameTable(TypedDict):
    format: int
    checksum: str
    name: str
    events: list[WrittenEvent]
    automata: list[ListedAutomaton]


class LabelledEvent(ListedEvent):
    label: int


class OlderFile(TypedDict):
    """A TCT file that we did not write, and how many of the table's events it can have known."""

    name: NotRequired[str]
    sha256: str
    events: int


class LabelTable(TypedDict):
    format: int
    events: list[LabelledEvent]
    older_files: list[OlderFile]


def model_format(only_listed_commands: bool) -> int:
    """The lowest that will do, so that earlier releases read all that they can understand."""
    return 2 if only_listed_commands else 1


def table_path(path: Path) -> Path:
    return path.with_name(path.name + NAME_TABLE_SUFFIX)


def table_checksum(content: bytes | str) -> str:
    """Of a text file, it is blind to what saving the file again can change."""
    if isinstance(content, str):
        text = content.replace("\r", "\n")
        declaration = re.match(r"<\?xml.*?\?>", text)
        lines = text[declaration.end() if declaration else 0 :].split("\n")
        content = "\n".join(filter(None, map(str.strip, lines))).encode()
    return hashlib.sha256(content).hexdigest()
