"""A controller as text: rule tables, Python, C or Structured Text.

Users' names appear only as escaped strings, and as the symbols of `symbols.py` behind a prefix of ours.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate, zip_longest
from pathlib import Path
from textwrap import wrap

from bridge import __version__
from bridge.automata import Word
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted, visible
from bridge.output.controller.guarded import GuardedController
from bridge.output.controller.guarded_code import GuardedLayout
from bridge.output.controller.phrases import PartRules, as_text, state_numbers
from bridge.output.controller.rules import rules_of
from bridge.output.controller.symbols import c_literal, comment, fingerprint, symbols_of
from bridge.output.controller.tables import LATE_COMMANDS, Controller
from templates import render

PARTS = ("mask", "edit", "supervisor")
SUFFIXES = {"table": (".txt",), "python": (".py",), "c": (".c", ".h"), "st": (".st",)}

_LONGEST_PREFIX = 12
_WIDEST_COLUMN = 48


def controller_text(
    controller: Controller | GuardedController,
    language: str,
    *,
    parts: Collection[str] = PARTS,
    prefix: str = "des",
    qualified: bool = False,
) -> str:
    """The controller as a file's text. `language` is "table", "python", "c" or "st".

    In C and Structured Text, every name starts with `prefix`. With `qualified`, Structured Text writes each
    event with its type, as in `DES_Event.DES_EV_a`, which TwinCAT and CODESYS ask for by default.
    """
    check_request(language, parts, prefix, qualified)
    problem = controller.problem
    truthful = problem.receives == "truth"
    shared: dict[str, object] = {
        "controller": controller,
        "parts": parts,
        "version": __version__,
        "truthful": truthful,
        "news": "observed event" if truthful else "report",
        "arrival": "An observable event really happened, with its sensor on"
        if truthful
        else "A report arrived",
        "cautions": [LATE_COMMANDS] if controller.needs_late_commands else [],
    }
    if language == "table":
        tables = [(part.heading, _columns(part)) for part in rules_of(controller) if part.key in parts]
        return render("controller/rules.txt.j2", **shared, tables=tables, visible=visible)
    if isinstance(controller, GuardedController):
        shared |= {"layout": GuardedLayout(controller), "most_commands": 1}
    else:
        commands = controller.supervisor.all_commands
        shared |= {
            "layout": None,
            "commands": commands,
            "command_number": {each: at for at, each in enumerate(commands)},
            "most_commands": max([1, *map(len, controller.supervisor.commands)]),
        }
    if language == "python":
        return render("controller/controller.py.j2", **shared, literal=_python_literal)
    events, sensors = (
        symbols_of(names, ignoring_case=language == "st")
        for names in (problem.plant.alphabet, problem.sensors)
    )
    return render(
        f"controller/controller.{language}.j2",
        **shared,
        prefix=prefix,
        events=events,
        sensors=sensors,
        most_reports=max([1, *(len(word) for row in controller.edit.altered for word in row.values())]),
        literal=c_literal,
        comment=comment,
        fingerprint=fingerprint,
        qualified=qualified,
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


def check_request(language: str, parts: Collection[str], prefix: str, qualified: bool) -> None:
    if qualified and language != "st":
        raise InputError("--qualified is for Structured Text; add --to st, or leave it out")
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


def _python_literal(value: object) -> str:
    if isinstance(value, frozenset):
        return f"frozenset({sorted(value)!r})" if value else "frozenset()"
    return repr(value)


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
