"""TCT's .ADS text files, read as leniently as users' own exporters require."""

import re
from pathlib import Path

from bridge.automata import Model
from bridge.common.errors import InputError
from importers.tct import NUMBER, NUMBERS, Stretch, check_size, tct_model
from importers.text import line_at, read_numeric_text

_HEADINGS = ("State size", "Marker states", "Vocal states", "Transitions")
# A heading may carry a remark in brackets, and have its numbers on the same line.
_HEADING = re.compile(
    r"^[ \t]*+(state[ \t]++size|marker[ \t]++states|vocal[ \t]++states|transitions)\b"
    r"[ \t]*+(?:\([^\n:]*\))?[ \t]*+:?",
    re.I | re.M,
)
_TRIPLES = re.compile(rf"(?:\s*+{NUMBER}[ \t]++{NUMBER}[ \t]++{NUMBER})*+\s*+", re.A)
# The format has no count of transitions, so only this shows that a file of ours was cut between lines.
_PROMISE_OF_END = "# The last line of this file is: # End\n"


def read(path: Path) -> Model:
    raw = read_numeric_text(path)
    if _PROMISE_OF_END in raw and not re.search(r"^[ \t]*+# End\b", raw, re.M):
        raise InputError("the file is cut short: its '# End' line is missing", path, line_at(raw, len(raw)))
    text = re.sub(r"#[^\n]*", "", raw).replace("\xa0", " ")
    name, sections = _split(text, path)
    size_section = sections["State size"]
    sizes = size_section.rows(NUMBERS, 1, "the number of states").numbers
    if len(sizes) != 1:
        raise InputError("expected one number, the number of states", path, size_section.place(1))
    check_size(int(sizes[0]), path, size_section.place(0))
    markers = sections["Marker states"]
    marked = None if markers.says("*") else markers.rows(NUMBERS, 1, "marker states or *")
    vocal_count = 0
    if vocal := sections.get("Vocal states"):
        vocal_count, odd = divmod(len(vocal.rows(NUMBERS, 1, "a state and its output").numbers), 2)
        if odd:
            raise InputError("a vocal state has no output", path, vocal.place(2 * vocal_count))
    transitions = sections["Transitions"].rows(_TRIPLES, 3, "a source, a label and a target")
    return tct_model(path, int(sizes[0]), marked, transitions, name=name, vocal_count=vocal_count)


def _split(text: str, path: Path) -> tuple[str | None, dict[str, Stretch]]:
    """The name line, if there is one, and the text under each heading."""
    headings = list(_HEADING.finditer(text))
    if headings and headings[0][0].strip().lower() == "transitions":
        # This is the automaton's name.
        del headings[0]
    sections: dict[str, Stretch] = {}
    for heading, following in zip(headings, [*headings[1:], None], strict=False):
        title = " ".join(heading[1].split()).capitalize()
        section = Stretch(path, text, heading.end(), following.start() if following else len(text))
        # UltraDES has written the size twice.
        if sections.setdefault(title, section).body.split() != section.body.split():
            raise InputError(f"{title!r} appears twice", path, line_at(text, heading.start()))
    for title in _HEADINGS:
        if title not in sections and title != "Vocal states":
            raise InputError(f"the file ends without a {title!r} section", path, line_at(text, len(text)))
    before = text[: headings[0].start()].strip()
    return before.rpartition("\n")[2].strip().rpartition("\\")[2] or None, sections
