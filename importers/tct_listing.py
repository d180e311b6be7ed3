"""The listings that TCT prints of an automaton (.PDS, .TXT) and of control data (.PDT, .TXT)."""

import re
from pathlib import Path

import numpy as np

from bridge.automata import Model
from bridge.common.errors import InputError
from importers.tct import NUMBER, NUMBERS, Rows, Stretch, check_size, tct_model
from importers.text import line_at, read_numeric_text

_SILENT_LABEL = "1000"
_PAIRS = re.compile(rf"(?:\s*+\[\s*+{NUMBER}\s*+,\s*+{NUMBER}\s*+\])*+\s*+", re.A)
_TRIPLES = re.compile(rf"(?:\s*+\[\s*+{NUMBER}\s*+,\s*+{NUMBER}\s*+,\s*+{NUMBER}\s*+\])*+\s*+", re.A)
_DISABLED = re.compile(rf"(?:\s*+{NUMBER}:(?:\s*+{NUMBER}(?!:))++)*+\s*+", re.A)


class _Listing:
    """Finds the parts of a listing in their order."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = read_numeric_text(path).replace("\xa0", " ")
        self.offset = 0

    def find(self, pattern: str, what: str) -> re.Match[str]:
        found = re.compile(pattern, re.I).search(self.text, self.offset)
        if found is None:
            raise InputError(
                f"the listing ends without {what}", self.path, line_at(self.text, len(self.text))
            )
        self.offset = found.end()
        return found

    def until(self, pattern: str, what: str) -> tuple[Stretch, re.Match[str]]:
        start, found = self.offset, self.find(pattern, what)
        return Stretch(self.path, self.text, start, found.start()), found

    def rest(self) -> Stretch:
        """TCT prints its silent event as `e`."""
        text = self.text[: self.offset] + re.sub(r"\be\b", _SILENT_LABEL, self.text[self.offset :])
        return Stretch(self.path, text, self.offset, len(text))


def read(path: Path) -> Model:
    listing = _Listing(path)
    if "Control data are displayed" in listing.text:
        return _control_data(listing)
    heading = listing.find(rf"# states:\s*+({NUMBER})([^\n]*)", "'# states:'")
    size, place = int(heading[1]), line_at(listing.text, heading.start())
    check_size(size, path, place)
    # The name may be a whole Windows path.
    name = listing.text[: heading.start()].rpartition("\n")[2].strip().rpartition("\\")[2]
    if re.search(r"initial state:\s*+(?!0\b|none)", heading[2]):
        raise InputError("the initial state of a TCT automaton is always 0", path, place)
    listing.find(r"marker states:", "'marker states:'")
    markers, _ = listing.until(r"vocal states:", "'vocal states:'")
    vocal, count = listing.until(
        rf"# transitions:\s*+({NUMBER})|transition table\s*+:\s*+empty", "transitions"
    )
    if count[1] and int(count[1]):
        listing.find(r"transitions:", "'transitions:'")
    else:
        listing.find(r"(\s*+transitions:(\s*+none)?)?", "transitions")
    triples = listing.rest()
    transitions = triples.rows(_TRIPLES, 3, "[source, label, target]")
    if len(transitions.numbers) != int(count[1] or 0):
        cause = f"it announces {count[1] or 0} transitions but lists {len(transitions.numbers)}"
        raise InputError(cause, path, line_at(listing.text, count.start()))
    marked = None if markers.says("all") else _unless_none(markers).rows(NUMBERS, 1, "marker states")
    vocal_count = len(_unless_none(vocal).rows(_PAIRS, 2, "[state, output]").numbers)
    return tct_model(path, size, marked, transitions, name=name, vocal_count=vocal_count)


def _unless_none(span: Stretch) -> Stretch:
    return Stretch(span.path, span.text, span.start, span.start) if span.says("none") else span


def _control_data(listing: _Listing) -> Model:
    """The supervisor's size is not printed, so the states end with the last that disables something."""
    listing.find(r"control data:(\s*+empty\.?)?", "'control data:'")
    entries = listing.rest()
    entries.rows(_DISABLED, 1, "a state, a colon and labels")
    triples, state = [], 0
    for number, colon in re.findall(r"(\d+)(:?)", entries.body):
        if colon:
            state = int(number)
        else:
            triples.append((state, int(number), 0))
    size = max((state + 1 for state, _, _ in triples), default=0)
    check_size(size, listing.path, "control data")
    transitions = Rows(np.array(triples, np.int64).reshape(-1, 3), lambda row: f"state {triples[row][0]}")
    return tct_model(listing.path, size, Rows(np.empty(0, np.int64), str), transitions, control_data=True)
