"""What all of TCT's formats share: states 0…n-1 with 0 initial, and events that are numbers."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bridge.automata import Automaton, Event, Model, over_alphabet
from bridge.common.errors import InputError
from importers.text import MAX_STATES, MAX_UNDESCRIBED_STATES, line_at, quoted

NUMBER = r"[0-9]{1,18}+(?![0-9])"
NUMBERS = re.compile(rf"(?:\s*+{NUMBER})*+\s*+", re.A)

_PUNCTUATION_AS_SPACE = str.maketrans("[],:", "    ")
_HIGHEST_LABEL = 65535


@dataclass(frozen=True)
class Rows:
    """Numbers from a file, and the place of each row in it, worked out only for an error."""

    numbers: NDArray[np.int64]
    place_of: Callable[[int], str]


@dataclass(frozen=True)
class Stretch:
    """A stretch of a text file that holds numbers."""

    path: Path
    text: str
    start: int
    end: int

    @property
    def body(self) -> str:
        return self.text[self.start : self.end]

    def says(self, word: str) -> bool:
        return self.body.strip().lower() == word

    def rows(self, shape: re.Pattern[str], width: int, expected: str) -> Rows:
        """The numbers, `width` to a row. `shape` must match the whole stretch."""
        understood = shape.match(self.text, self.start, self.end)
        offset = understood.end() if understood else self.start
        if offset < self.end:
            found = quoted(self.text[offset : self.text.index("\n", offset)].strip())
            raise InputError(f"expected {expected}, not {found}", self.path, line_at(self.text, offset))
        numbers = np.fromiter(map(int, self.body.translate(_PUNCTUATION_AS_SPACE).split()), np.int64)
        return Rows(
            numbers if width == 1 else numbers.reshape(-1, width), lambda row: self.place(row * width)
        )

    def place(self, item: int) -> str:
        starts = [number.start() for number in re.finditer(r"\d+", self.body)] or [0]
        return line_at(self.text, self.start + starts[min(item, len(starts) - 1)])


def check_size(size: int, path: Path, place: str) -> None:
    if not 0 <= size <= MAX_STATES:
        raise InputError(f"it claims {size:,} states; the limit is {MAX_STATES:,}", path, place)


def tct_model(
    path: Path,
    size: int,
    marked: Rows | None,
    transitions: Rows,
    *,
    name: str | None = None,
    vocal_count: int = 0,
    control_data: bool = False,
) -> Model:
    """`marked` is None when every state is. Each row of `transitions` is a source, a label and a target."""
    sources, labels, targets = transitions.numbers.T
    mentioned = 2 * len(sources) + (0 if marked is None else len(marked.numbers))
    if size > mentioned + MAX_UNDESCRIBED_STATES:
        raise InputError(
            f"it claims {size:,} states but describes at most {mentioned:,}", path, "the state size"
        )

    def require_below(numbers: NDArray[np.int64], limit: int, rows: Rows, kind: str) -> None:
        strays = np.flatnonzero((numbers < 0) | (numbers >= limit))
        if len(strays):
            allowed = f"is not among 0 to {limit - 1}" if limit else "is named, but there are no states"
            raise InputError(f"{kind} {numbers[strays[0]]} {allowed}", path, rows.place_of(int(strays[0])))

    if marked is not None:
        require_below(marked.numbers, size, marked, "marker state")
    require_below(sources, size, transitions, "state")
    require_below(targets, size, transitions, "state")
    require_below(labels, _HIGHEST_LABEL + 1, transitions, "label")
    is_used = np.bincount(labels) > 0
    events = tuple(Event(str(label), label % 2 == 1) for label in np.flatnonzero(is_used).tolist())
    automaton = Automaton.from_numbers(
        name or path.stem,
        [event.name for event in events],
        size,
        sources,
        (np.cumsum(is_used) - 1)[labels],
        targets,
        initial=() if control_data else None,
        marked=None if marked is None else marked.numbers,
    )
    notes = []
    if vocal_count:
        notes.append(f"{path}: the outputs of its {vocal_count} vocal states are left out")
    if control_data:
        notes.append(
            f"{path} is control data, not an automaton: it has no initial state, "
            "and each transition stands for an event that is disabled at its source"
        )
    return Model(events, (automaton,), automaton.name, tuple(notes))


def with_event_names(automaton: Automaton, labels: Mapping[str, int]) -> Automaton:
    """An automaton as a TCT reader gives it, over exactly the events that `labels` numbers."""
    names = {str(label): event for event, label in labels.items()}
    for label in automaton.alphabet:
        if label not in names:
            raise InputError(f"automaton {automaton.name!r} has the label {label}, which no event was given")
    named = replace(automaton, alphabet=tuple(names[label] for label in automaton.alphabet))
    return over_alphabet(named, labels)
