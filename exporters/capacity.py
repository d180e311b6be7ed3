"""What a format can hold. A writer states this as `CAPACITY`, and the rest goes into a table."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

Spelling: TypeAlias = Callable[[str], str]


def unchanged(name: str) -> str:
    return name


def printable(name: str) -> str:
    """Not empty, with no control characters and no space at either end."""
    if not name.isprintable():
        name = "".join(character if character.isprintable() else "_" for character in name)
    return name.strip() or "_"


def ascii_except(illegal: str) -> Spelling:
    """A spelling in visible ASCII, without the `illegal` characters. Accents are dropped."""
    unwanted = re.compile(f"[^!-~]|[{re.escape(illegal)}]")
    return lambda name: unwanted.sub("_", _unaccented(name)) or "_"


def identifier(name: str) -> str:
    """Of the form [A-Za-z_][A-Za-z0-9_]*."""
    if name.isascii() and name.isidentifier():
        return name
    spelt = re.sub(r"[^A-Za-z0-9_]", "_", _unaccented(name))
    return spelt if spelt.isidentifier() else f"_{spelt}"


def _unaccented(name: str) -> str:
    if name.isascii():
        return name
    return "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))


@dataclass(frozen=True)
class Capacity:
    """A spelling returns a legal name unchanged, and its results must stay legal with `_2` appended.

    `automaton_name` is None where the file's name is the automaton's. `spare_events` belong to no automaton;
    `unused_events` are in an alphabet but on no transition, and are held only if all the format's tools heed
    them. Without `any_initial_states`, the first state is the one initial state. With a `highest_label`,
    states and events are numbered as TCT wants them.
    """

    event_name: Spelling = unchanged
    state_name: Spelling = unchanged
    automaton_name: Spelling | None = unchanged
    model_name: Spelling = unchanged
    several_automata: bool = True
    spare_events: bool = True
    unused_events: bool = True
    observability: bool = True
    roles: bool = True
    forbidden_states: bool = True
    any_initial_states: bool = True
    states_named_as_automata: bool = True
    highest_label: int | None = None
    binary: bool = False


def respelt(names: Iterable[str], spelling: Spelling) -> Sequence[str]:
    """Distinct names, each legal and distinct. Those that were legal stay as they are."""
    originals = list(names)
    spelt = list(map(spelling, originals))
    if spelt == originals:
        return originals
    taken = {new for old, new in zip(originals, spelt, strict=True) if old == new}
    counts: dict[str, int] = {}
    for index, (old, base) in enumerate(zip(originals, spelt, strict=True)):
        if old != base:
            while spelt[index] in taken:
                counts[base] = counts.get(base, 1) + 1
                spelt[index] = f"{base}_{counts[base]}"
            taken.add(spelt[index])
    return spelt
