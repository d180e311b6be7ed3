"""SuSyNA's .cfg files. They look like INI files, but real ones break the rules that `configparser` keeps."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import cast, get_args

from bridge.automata import Automaton, Event, Model, Role
from bridge.common.errors import InputError
from importers.text import line_at, quoted, read_text

_REQUIRED = ("states", "alphabet", "transitions", "initial-state")
_KEYS = (*_REQUIRED, "controllable", "observable", "marker-states", "marker", "kind")
_FIELDS_OF_AN_EDGE = {"automaton": 3, "weighted-automaton": 4}

_COMMENT = re.compile(r"^[ \t]*+[#;].*|(?<=[ \t]);.*", re.M)
_SECTION = re.compile(r"\[([^\]]*)\]\s*")
_KEY = re.compile(r"([A-Za-z][\w-]*+)\s*+[=:](.*)")
_NAME = re.compile(r"[^\s,]+")
_EDGE = re.compile(r"\(([^()]*)\)|[^\s,]")


@dataclass
class _Value:
    """The text of one key, with an entry for every line of the file from its first."""

    path: Path
    first_line: int
    lines: list[str] = field(default_factory=list)

    def error(self, cause: str, offset: int = 0) -> InputError:
        line = self.first_line + "\n".join(self.lines).count("\n", 0, offset)
        return InputError(cause, self.path, f"line {line}")

    def matches(self, pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
        return pattern.finditer("\n".join(self.lines))

    def numbered(self) -> dict[str, int]:
        names = dict.fromkeys(name[0] for name in self.matches(_NAME))
        return {name: number for number, name in enumerate(names)}

    def subset(self, known: dict[str, int], key: str) -> list[int]:
        numbers = []
        for name in self.matches(_NAME):
            if name[0] not in known:
                raise self.error(f"{quoted(name[0])} is not in {key!r}", name.start())
            numbers.append(known[name[0]])
        return numbers


def read(path: Path) -> Model:
    text = read_text(path)
    section, values = _section(text, path)
    notes = _notes(section, values, path)
    for key in _REQUIRED:
        if key not in values:
            hint = "".join(
                f"; is {near!r} meant?" for near in get_close_matches(key, values.keys() - _KEYS, 1)
            )
            raise InputError(f"the file ends without the key {key!r}{hint}", path, line_at(text, len(text)))
    states, alphabet = values["states"].numbered(), values["alphabet"].numbered()
    nothing = _Value(path, 0)
    controllable, observable = (
        set(values.get(key, nothing).subset(alphabet, "alphabet")) for key in ("controllable", "observable")
    )
    initial = values["initial-state"].subset(states, "states")
    if len(initial) != min(len(states), 1):
        raise values["initial-state"].error("expected one initial state")
    kind = "".join(values.get("kind", nothing).lines).strip().lower()
    automaton = Automaton.from_numbers(
        path.stem,
        alphabet,
        tuple(states),
        *_transitions(values["transitions"], states, alphabet, _FIELDS_OF_AN_EDGE[section]),
        initial=initial,
        marked=values.get("marker-states", nothing).subset(states, "states"),
        role=cast(Role, kind) if kind in get_args(Role) else "plant",
    )
    events = tuple(
        Event(name, label in controllable, label in observable) for name, label in alphabet.items()
    )
    return Model(events, (automaton,), path.stem, tuple(notes))


def _section(text: str, path: Path) -> tuple[str, dict[str, _Value]]:
    """The name and the keys of the section that holds the automaton."""
    section, inside, current = None, False, None
    values: dict[str, _Value] = {}
    for number, line in enumerate(_COMMENT.sub("", text).split("\n"), 1):
        content = line.strip()
        header, key = _SECTION.fullmatch(content.lower()), _KEY.match(content)
        is_indented = line[:1].isspace()
        if header and (header[1] in _FIELDS_OF_AN_EDGE or not is_indented):
            inside = header[1] in _FIELDS_OF_AN_EDGE
            if inside and section:
                raise InputError("a second automaton; a file holds one", path, f"line {number}")
            section = header[1] if inside else section
        elif not inside:
            continue
        elif key and ((name := key[1].lower()) in _KEYS or not is_indented):
            if name in values:
                raise InputError(f"the key {name!r} is given twice", path, f"line {number}")
            current = values[name] = _Value(path, number, [key[2]])
        elif current and (not content or is_indented or content[0] == "(" or _goes_on(current)):
            current.lines.append(content)
        elif content:
            raise InputError(f"expected 'key = value', not {quoted(content)}", path, f"line {number}")
    if section is None:
        raise InputError("the file ends without an [automaton] section", path, line_at(text, len(text)))
    return section, values


def _goes_on(value: _Value) -> bool:
    return value.lines[-1].rstrip().endswith(",") or value.lines == [""]


def _transitions(
    value: _Value, states: dict[str, int], alphabet: dict[str, int], width: int
) -> list[list[int]]:
    sources, labels, targets = [], [], []
    for edge in value.matches(_EDGE):
        names = (edge[1] or "").replace(",", " ").split()
        if len(names) != width:
            found = quoted(edge.string[edge.start() :].partition("\n")[0])
            shape = "(source, target, event)" if width == 3 else "(source, target, event, weight)"
            raise value.error(f"expected {shape}, not {found}", edge.start())
        try:
            sources.append(states[names[0]])
            targets.append(states[names[1]])
            labels.append(alphabet[names[2]])
        except KeyError as unknown:
            key = "alphabet" if len(targets) > len(labels) else "states"
            cause = f"{quoted(unknown.args[0])} is not in {key!r}; a transition is (source, target, event)"
            raise value.error(cause, edge.start()) from None
    return [sources, labels, targets]


def _notes(section: str, values: dict[str, _Value], path: Path) -> list[str]:
    notes = []
    for key, value in values.items():
        if key not in _KEYS:
            hint = "".join(f"; did you mean {near!r}?" for near in get_close_matches(key, _KEYS, 1))
            notes.append(f"{path}: line {value.first_line}: the unknown key {key!r} is ignored{hint}")
    if "observable" not in values:
        notes.append(f"{path} has no key 'observable', so every event is unobservable, as it is in SuSyNA")
    if section == "weighted-automaton":
        notes.append(f"{path}: the weights of its transitions are left out")
    return notes
