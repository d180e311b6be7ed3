"""The tables that keep, beside a model file, what its format cannot hold."""

import hashlib
import re
from pathlib import Path
from typing import NotRequired, TypedDict

import numpy as np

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
    return hashlib.sha256(_bare_lines(content) if isinstance(content, str) else content).hexdigest()


def _bare_lines(text: str) -> bytes:
    """Without the XML declaration, the empty lines, and the white space around each line."""
    text = text.replace("\r", "\n")
    declaration = re.match(r"<\?xml.*?\?>", text)
    text = text[declaration.end() if declaration else 0 :]
    # The large files are those that we wrote, and they have nothing to strip but their indentation.
    data = text.encode().replace(b"\n\t\t", b"\n").replace(b"\n\t", b"\n").strip(b"\n")
    codes = np.frombuffer(b"\n%b\n" % data, np.uint8)
    breaks = np.flatnonzero(codes == ord("\n"))
    ends = codes[np.concatenate((breaks[:-1] + 1, breaks[1:] - 1))]
    if ((ends > ord(" ")) & (ends <= ord("~"))).all():
        return data
    return "\n".join(filter(None, map(str.strip, text.split("\n")))).encode()
