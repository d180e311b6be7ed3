"""One table of a problem file: its values by type, and errors that say where and what was meant."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import TypeGuard, TypeVar

from bridge.automata import Budget
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted

KEYS: Mapping[str, tuple[str, ...]] = {
    "": ("name", "plant", "mask", "edit", "supervisor", "intruder", "opacity", "keep"),
    "plant": (
        *("transitions", "initial", "marked", "secret", "avoid", "controllable", "unobservable"),
        *("events", "states", "file", "components", "requirements"),
    ),
    "mask": ("sensors",),
    "edit": ("editable", "observes", "bound", "may", "reports"),
    "supervisor": ("commands", "marking", "receives"),
    "intruder": ("observes", "commands", "commands_except", "knows"),
    "opacity": ("notion", "k", "strong"),
    "keep": ("reach", "always", "near", "prompt", "events"),
}
_AUTOMATON_KEYS = (
    "transitions",
    "initial",
    "marked",
    "avoid",
    "controllable",
    "unobservable",
    "events",
    "states",
)

_LONGEST_SHOWN = 60
_ENTRIES_BETWEEN_CHECKS = 100
# Python refuses to print an integer that is much longer.
_MOST_BITS = 14_000

Choice = TypeVar("Choice", bound=str)


@dataclass(frozen=True)
class Table:
    """`notes` is shared with the tables inside it, and gathers the warnings."""

    values: Mapping[str, object]
    path: Path | None
    budget: Budget
    notes: list[str] = field(default_factory=list)
    place: str = ""
    is_automaton: bool = False
    is_stored: bool = False
    """Whether the file is a run folder's copy, which must open even if a new file would be refused."""

    def __post_init__(self) -> None:
        keys = _AUTOMATON_KEYS if self.is_automaton else KEYS.get(self.place)
        for key in self.values:
            if keys is not None and key not in keys:
                raise self.error(key, f"unknown key; {_key_hint(str(key), self.place, keys)}")

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def error(self, key: str, cause: str) -> InputError:
        return InputError(cause, self.path, self._place_of(key))

    def warn(self, key: str, cause: str) -> None:
        self.notes.append(f"{self._place_of(key)}: {cause}")

    def require(self, key: str, what: str) -> None:
        if key not in self:
            raise self.error(key, f"this key is missing; give {what}")

    def table(self, key: str) -> "Table":
        """An absent table reads as an empty one."""
        values = self.values.get(key, {})
        if not isinstance(values, Mapping):
            raise self.error(key, f"expected a table, as in [{self._place_of(key)}], not {shown(values)}")
        return replace(self, values=values, place=self._place_of(key))

    def automaton_table(self, key: str, values: Mapping[str, object]) -> "Table":
        return replace(self, values=values, place=self._place_of(key), is_automaton=True)

    def items(self, key: str, value: object, what: str) -> Sequence[object]:
        """`value`, found at `key`, as a list."""
        if isinstance(value, list | tuple):
            return value
        if isinstance(value, set | frozenset):
            return sorted(value, key=repr)
        raise self.error(key, f"expected a list of {what} in square brackets, not {shown(value)}")

    def entries(self, key: str, what: str) -> Iterator[tuple[str, object]]:
        """Each entry of the list at `key`, with its place for an error; none if the key is absent."""
        for count, entry in enumerate(self.items(key, self.values.get(key, ()), what), 1):
            if count % _ENTRIES_BETWEEN_CHECKS == 0:
                self.budget.check_time()
            yield f"{key}, entry {count}", entry

    def one_or_more(self, key: str, what: str) -> Sequence[object]:
        """The list at `key`, where one value may stand without brackets."""
        value = self.values[key]
        values = self.items(key, value, "values") if is_list(value) else [value]
        if not values:
            raise self.error(key, f"the list is empty; name {what}")
        return values

    def name(self, key: str, value: object, kind: str) -> str:
        """`value`, found at `key`, as a name. The integer 5 and the string "5" are the same name."""
        if isinstance(value, str) and value:
            return value
        if _is_integer(value):
            return str(value)
        raise self.error(key, f"{shown(value)} cannot name {_a(kind)}; use a non-empty string or an integer")

    def known(self, key: str, value: object, kind: str, known: Collection[str]) -> str:
        name = self.name(key, value, kind)
        if name not in known:
            raise self.error(key, f"unknown {kind} {name!r}; {hint(name, known, kind)}")
        return name

    def names(self, key: str, kind: str, known: Collection[str] | None = None) -> list[str]:
        """The distinct names listed at `key`, in order; none if it is absent."""
        values = self.items(key, self.values.get(key, ()), f"{kind} names")
        if known is None:
            return list(dict.fromkeys(self.name(key, value, kind) for value in values))
        return list(dict.fromkeys(self.known(key, value, kind, known) for value in values))

    def choice(self, key: str, choices: Sequence[Choice]) -> Choice:
        """The first choice is the default."""
        return self.chosen(key, self.values.get(key, choices[0]), choices)

    def chosen(self, key: str, value: object, choices: Sequence[Choice]) -> Choice:
        """`value`, found at `key`, as one of `choices`."""
        for choice in choices:
            if value == choice:
                return choice
        raise self.error(key, f"expected {alternatives(choices)}, not {shown(value)}")

    def whole_number(self, key: str, default: int) -> int:
        value = self.values.get(key, default)
        if not _is_integer(value):
            raise self.error(key, f"expected a whole number without quotes, not {shown(value)}")
        return value

    def _place_of(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place and key != "" else f"{self.place}{key}"


def hint(name: str, known: Collection[str], kind: str) -> str:
    nearest = _nearest(name, known)
    if nearest is not None:
        return f"did you mean {nearest!r}?"
    return f"the {kind} names are {quoted(known)}" if known else f"there is no {kind} at all"


def shown(value: object) -> str:
    try:
        text = str(value).lower() if isinstance(value, bool) else repr(value)
    except (RecursionError, ValueError):
        return "a number this long" if isinstance(value, int) else "a value this large"
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."


def alternatives(choices: Collection[str]) -> str:
    *others, last = (f'"{choice}"' for choice in choices)
    return f"{', '.join(others)} or {last}"


def is_list(value: object) -> TypeGuard[Collection[object]]:
    return isinstance(value, list | tuple | set | frozenset)


def _is_integer(value: object) -> TypeGuard[int]:
    return isinstance(value, int) and not isinstance(value, bool) and value.bit_length() <= _MOST_BITS


def _nearest(name: str, known: Collection[str]) -> str | None:
    folded = {each.casefold(): each for each in sorted(known)}
    matches = get_close_matches(name.strip().casefold(), folded, n=1)
    return folded[matches[0]] if matches else None


def _key_hint(key: str, place: str, keys: Collection[str]) -> str:
    # A key below the wrong header is the commonest slip in TOML, and no misspelling.
    homes = [f"under [{home}]" if home else "above the first table" for home in KEYS if key in KEYS[home]]
    if homes:
        return f"{key!r} belongs {' or '.join(homes)}"
    if place == "mask" and _nearest(key, keys) is None:
        return "each sensor belongs under [mask.sensors]"
    return hint(key, keys, "key")


def _a(kind: str) -> str:
    return f"an {kind}" if kind[0] in "aeiou" else f"a {kind}"
