"""The .fsm files of DESUMA and MDESops, and VEiP's dialect of them."""

import re
from pathlib import Path

from bridge.automata import Automaton, Event, Model
from bridge.common.errors import InputError
from importers.text import decode, is_number, quoted, read_bytes

_FLAGS = {
    "c": ("controllable", True),
    "uc": ("controllable", False),
    "o": ("observable", True),
    "uo": ("observable", False),
}
_PROBABILITY = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.A)


class _Parser:
    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.lines = ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())
        self.number = 1
        self.states: dict[str, int] = {}
        self.marked: list[int] = []
        # Each is a source, an event, a target and the line.
        self.moves: list[tuple[int, str, str, int]] = []
        # An event's flags, each with the line that first gave it.
        self.events: dict[str, dict[str, tuple[bool, int]]] = {}
        self.seen_flags: set[tuple[str, ...]] = set()
        self.widths: list[int] = []
        self.has_probabilities = False

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.path, f"line {line or self.number}")

    def next_fields(self) -> list[str]:
        """Names may hold spaces, so those separate fields only on a line without tabs."""
        self.number, line = next(self.lines, (self.number, ""))
        line = line.strip()
        return [each for each in map(str.strip, line.split("\t")) if each] if "\t" in line else line.split()

    def read_state(self, size: int) -> None:
        fields = self.next_fields()
        if not fields:
            raise self.error(f"the file ends after {len(self.states)} of its {size:,} states")
        if len(fields) != 3 or fields[1] not in ("0", "1") or not is_number(fields[2]):
            raise self.error(f"expected a state, 0 or 1, and its number of transitions, not {_shown(fields)}")
        name, source = fields[0], len(self.states)
        if self.states.setdefault(name, source) != source:
            raise self.error(f"state {quoted(name)} is listed twice")
        if fields[1] == "1":
            self.marked.append(source)
        for _ in range(int(fields[2])):
            move = self.next_fields()
            if len(move) < 2:
                raise self.error(f"state {quoted(name)} lacks some of its {fields[2]} transitions")
            is_weighted = len(move) == 5 and _PROBABILITY.fullmatch(move[4]) is not None
            self.has_probabilities |= is_weighted
            self.declare(move[0], move[2:4] if is_weighted else move[2:])
            self.moves.append((source, move[0], move[1], self.number))
            self.widths.append(len(move))

    def declare(self, event: str, flags: list[str]) -> None:
        if (key := (event, *flags)) in self.seen_flags:
            return
        self.seen_flags.add(key)
        known = self.events.setdefault(event, {})
        for flag in flags:
            if flag.lower() not in _FLAGS:
                raise self.error(f"expected c, uc, o or uo for event {quoted(event)}, not {quoted(flag)}")
            quality, value = _FLAGS[flag.lower()]
            earlier, line = known.setdefault(quality, (value, self.number))
            if earlier != value:
                raise self.error(f"line {line} disagrees on whether event {quoted(event)} is {quality}")

    def read_unused_events(self) -> None:
        fields = self.next_fields()
        if fields and fields != ["EVENTS"]:
            raise self.error(f"{_shown(fields)} follows the last of the {len(self.states)} states announced")
        while fields := self.next_fields():
            self.declare(fields[0], fields[1:])

    def targets(self) -> list[int]:
        for _, _, target, line in self.moves:
            if target not in self.states:
                raise self.error(f"the target {quoted(target)} is not one of the states", line)
        return [self.states[move[2]] for move in self.moves]


def read(path: Path) -> Model:
    data = read_bytes(path)
    parser = _Parser(path, decode(data, path))
    header = parser.next_fields()
    if len(header) not in (1, 2) or not all(map(is_number, header)):
        raise parser.error(f"expected the number of states, not {_shown(header)}")
    size, is_veip = int(header[0]), len(header) == 2
    initial_count = int(header[1]) if is_veip else min(size, 1)
    if initial_count > size:
        raise parser.error(f"it claims {initial_count} initial states among {size}")
    for _ in range(size):
        parser.read_state(size)
    parser.read_unused_events()
    # Flags may be left out, but hardly on an unfinished last line alone.
    is_finished = data.rstrip(b"\0 \t").endswith((b"\n", b"\r"))
    if not is_finished and len(parser.widths) > 1 and parser.widths[-1] < min(parser.widths[:-1]):
        raise parser.error("the last transition is cut short", parser.moves[-1][3])
    labels = {event: label for label, event in enumerate(parser.events)}
    automaton = Automaton.from_numbers(
        path.stem,
        labels,
        tuple(parser.states),
        [move[0] for move in parser.moves],
        [labels[move[1]] for move in parser.moves],
        parser.targets(),
        initial=range(initial_count),
        marked=parser.marked,
    )
    events = tuple(
        Event(name, **{quality: value for quality, (value, _) in flags.items()})
        for name, flags in parser.events.items()
    )
    notes = []
    if is_veip:
        notes.append(
            f"{path} is in VEiP's dialect, where 0 flags a secret state; it is read as just unmarked"
        )
    if parser.has_probabilities:
        notes.append(f"{path}: the probabilities of its transitions are left out")
    return Model(events, (automaton,), path.stem, tuple(notes))


def _shown(fields: list[str]) -> str:
    return quoted(" ".join(fields))
