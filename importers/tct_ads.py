"""TCT's .ADS text files, read as leniently as users' own exporters require."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bridge.automata import Model
from bridge.errors import InputError
from importers.tct import Rows, check_size, tct_model
from importers.text import line_at, quoted, read_text

_HEADINGS = ("State size", "Marker states", "Vocal states", "Transitions")
# A heading may carry a remark in brackets, and have its numbers on the same line.
_HEADING = re.compile(
    r"^[ \t]*+(state[ \t]++size|marker[ \t]++states|vocal[ \t]++states|transitions)\b"
    r"[ \t]*+(?:\([^\n:]*\))?[ \t]*+:?",
    re.I | re.M,
)
_NUMBER = r"[0-9]{1,18}+(?![0-9])"
_NUMBERS = re.compile(rf"(?:\s*+{_NUMBER})*+\s*+", re.A)
_TRIPLES = re.compile(rf"(?:\s*+{_NUMBER}[ \t]++{_NUMBER}[ \t]++{_NUMBER})*+\s*+", re.A)
# The format has no count of transitions, so only this shows that a file of ours was cut between lines.
_PROMISE_OF_END = "# The last line of this file is: # End\n"


@dataclass(frozen=True)
class _Section:
    path: Path
    text: str
    start: int
    end: int

    @property
    def body(self) -> str:
        return self.text[self.start : self.end]

    def rows(self, shape: re.Pattern[str], width: int, expected: str) -> Rows:
        understood = shape.match(self.text, self.start, self.end)
        offset = understood.end() if understood else self.start
        if offset < self.end:
            found = quoted(self.text[offset : self.text.index("\n", offset)].strip())
            raise InputError(f"expected {expected}, not {found}", self.path, line_at(self.text, offset))
        numbers = np.array(self.body.split(), dtype=np.int64)
        return Rows(
            numbers if width == 1 else numbers.reshape(-1, width), lambda row: self.place(row * width)
        )

    def place(self, item: int) -> str:
        starts = [number.start() for number in re.finditer(r"\d+", self.body)] or [0]
        return line_at(self.text, self.start + starts[min(item, len(starts) - 1)])


def read(path: Path) -> Model:
    raw = read_text(path)
    if _PROMISE_OF_END in raw and not re.search(r"^[ \t]*+# End\b", raw, re.M):
        raise InputError("the file is cut short: its '# End' line is missing", path, line_at(raw, len(raw)))
    text = re.sub(r"#[^\n]*", "", raw).replace("\xa0", " ")
    name, sections = _split(text, path)
    size_section = sections["State size"]
    sizes = size_section.rows(_NUMBERS, 1, "the number of states").numbers
    if len(sizes) != 1:
        raise InputError("expected one number, the number of states", path, size_section.place(1))
    check_size(int(sizes[0]), path, size_section.place(0))
    markers = sections["Marker states"]
    marked = None if markers.body.strip() == "*" else markers.rows(_NUMBERS, 1, "marker states or *")
    vocal_count = 0
    if vocal := sections.get("Vocal states"):
        vocal_count, odd = divmod(len(vocal.rows(_NUMBERS, 1, "a state and its output").numbers), 2)
        if odd:
            raise InputError("a vocal state has no output", path, vocal.place(2 * vocal_count))
    transitions = sections["Transitions"].rows(_TRIPLES, 3, "a source, a label and a target")
    return tct_model(path, int(sizes[0]), marked, transitions, name=name, vocal_count=vocal_count)


def _split(text: str, path: Path) -> tuple[str | None, dict[str, _Section]]:
    """The name line, if there is one, and the text under each heading."""
    headings = list(_HEADING.finditer(text))
    # An automaton may be named TRANSITIONS.
    while headings and not headings[0][1].lower().startswith("state"):
        if text[: headings[0].start()].strip() or headings[0][0].strip().lower() != "transitions":
            break
        del headings[0]
    sections: dict[str, _Section] = {}
    for heading, following in zip(headings, [*headings[1:], None], strict=False):
        title = " ".join(heading[1].split()).capitalize()
        if title in sections:
            raise InputError(f"{title!r} appears twice", path, line_at(text, heading.start()))
        sections[title] = _Section(path, text, heading.end(), following.start() if following else len(text))
    for title in _HEADINGS:
        if title not in sections and title != "Vocal states":
            raise InputError(f"the file ends without a {title!r} section", path, line_at(text, len(text)))
    before = text[: headings[0].start()].strip()
    return before.rpartition("\n")[2].strip().rpartition("\\")[2] or None, sections
