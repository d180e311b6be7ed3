"""A controller as text: rule tables, Python, C or Structured Text.

Users' names appear only as escaped strings, and reduced to letters and digits behind a prefix of ours.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import accumulate, zip_longest
from pathlib import Path
from textwrap import wrap

from bridge import __version__
from bridge.automata import Word
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted, visible
from bridge.output.controller.rules import PartRules, as_text, rules_of, state_numbers
from bridge.output.controller.tables import Controller
from templates import render

PARTS = ("mask", "edit", "supervisor")
SUFFIXES = {"table": (".txt",), "python": (".py",), "c": (".c", ".h"), "st": (".st",)}

_LONGEST_PREFIX = 12
# With a prefix, this stays within the 63 characters that C99 tells apart.
_LONGEST_SYMBOL = 36
_WIDEST_COLUMN = 48


def controller_text(
    controller: Controller, language: str, *, parts: Collection[str] = PARTS, prefix: str = "des"
) -> str:
    """`language` is a key of `SUFFIXES`. In C and Structured Text, every name starts with `prefix`."""
    check_request(language, parts, prefix)
    problem = controller.problem
    shared = {"controller": controller, "parts": parts, "version": __version__}
    if language == "table":
        tables = [(part.heading, _columns(part)) for part in rules_of(controller) if part.key in parts]
        return render("controller/rules.txt.j2", **shared, tables=tables, visible=visible)
    commands = controller.supervisor.all_commands
    shared |= {"commands": commands, "command_number": {each: at for at, each in enumerate(commands)}}
    if language == "python":
        return render("controller/controller.py.j2", **shared, literal=_python_literal)
    events, sensors = _symbols(controller.plant.alphabet), _symbols(problem.sensors)
    return render(
        f"controller/controller.{language}.j2",
        **shared,
        prefix=prefix,
        events=events,
        sensors=sensors,
        most_reports=max([1, *(len(word) for row in controller.edit.altered for word in row.values())]),
        most_commands=max([1, *map(len, controller.supervisor.commands)]),
        literal=_c_literal,
        comment=_comment,
        starts=_starts,
        packed=_packed,
        cases=_cases,
    )


def language_of(path: Path | None) -> str:
    if path is None:
        return "table"
    for language, suffixes in SUFFIXES.items():
        if path.suffix.lower() in suffixes:
            return language
    raise InputError(f"its suffix does not say what to write; add --to {'|'.join(SUFFIXES)}", path)


def check_request(language: str, parts: Collection[str], prefix: str) -> None:
    if language not in SUFFIXES:
        raise InputError(f"a controller cannot be written as {language!r}; choose one of {quoted(SUFFIXES)}")
    if not parts or not set(PARTS).issuperset(parts):
        raise InputError(f"the parts of a controller are {quoted(PARTS)}, not {quoted(parts) or 'none'}")
    if len(prefix) > _LONGEST_PREFIX or not re.fullmatch(r"[A-Za-z]+[0-9]*", prefix):
        raise InputError(
            f"the prefix {prefix!r} will not do; give up to {_LONGEST_PREFIX} ASCII letters, or letters and "
            "then digits"
        )


def _columns(part: PartRules) -> list[str]:
    rows: list[tuple[str, ...]] = [("state", "on", "do", "this happens with")]
    for rule in (*part.actions, *part.changes):
        rows.append((state_numbers(rule.states) or "any", *map(as_text, (rule.on, rule.do, rule.where))))
    used = [place for place in range(len(rows[0])) if any(row[place] for row in rows[1:])]
    cells = [
        [wrap(row[place], _WIDEST_COLUMN, break_long_words=False, break_on_hyphens=False) for place in used]
        for row in rows
    ]
    lines = [line for row in cells for line in zip_longest(*row, fillvalue="")]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    head, *body = (" | ".join(map(str.ljust, line, widths)).rstrip(" |") for line in lines)
    return [head, "-|-".join("-" * width for width in widths), *body]


def _symbols(names: Iterable[str]) -> dict[str, str]:
    """The ends of identifiers, in the order of the names, and distinct even where case does not count."""
    stems = {
        name: "_".join(re.findall(r"[A-Za-z0-9]+", name))[:_LONGEST_SYMBOL].rstrip("_") or "x"
        for name in sorted(names)
    }
    symbols: dict[str, str] = {}
    wished, taken = {stem.lower() for stem in stems.values()}, set()
    # A name that needs no change has the first claim.
    for name in sorted(stems, key=lambda name: stems[name] != name):
        symbol, copy = stems[name], 1
        while symbol.lower() in taken or (copy > 1 and symbol.lower() in wished):
            copy += 1
            symbol = f"{stems[name]}_{copy}"
        symbols[name] = symbol
        taken.add(symbol.lower())
    return {name: symbols[name] for name in stems}


def _python_literal(value: str | Word | frozenset[str] | Mapping[str, int | Word]) -> str:
    if isinstance(value, frozenset):
        return f"frozenset({sorted(value)!r})" if value else "frozenset()"
    return repr(value)


def _escaped(name: str, is_plain: Callable[[str], object], escape: str) -> str:
    encoded = name.encode("utf-8", "backslashreplace")
    return "".join(chr(byte) if is_plain(chr(byte)) else escape.format(byte) for byte in encoded)


def _c_literal(name: str) -> str:
    """`?` is escaped for the sake of trigraphs."""
    return '"' + _escaped(name, lambda each: " " <= each <= "~" and each not in '"\\?', "\\{:03o}") + '"'


def _comment(name: str) -> str:
    """Nothing is left that could end a comment or start a pragma. Escapes are those of an IEC string."""
    return _escaped(name, re.compile(r"[A-Za-z0-9_ .,:+\[\]-]").fullmatch, "${:02X}")


def _starts(rows: Sequence[Collection[object]]) -> list[int]:
    """Where each row begins, and the last one ends, when they are put end to end."""
    return [0, *accumulate(map(len, rows))]


def _packed(chosen: Collection[str], names: Collection[str]) -> list[str]:
    bits = sum(1 << place for place, name in enumerate(names) if name in chosen)
    return [f"0x{byte:02x}" for byte in bits.to_bytes(len(names) // 8 + 1, "little")]


def _cases(
    after: Mapping[str, int], altered: Mapping[str, Word] | None = None
) -> list[tuple[list[str], int, Word | None]]:
    """(events, next state, reports unless passed on) for each group of events that a state treats alike."""
    groups: dict[tuple[int, Word | None], list[str]] = defaultdict(list)
    for event, target in after.items():
        groups[target, (altered or {}).get(event)].append(event)
    return [(events, *effect) for effect, events in groups.items()]
