"""Read a problem from a file, from TOML text or from a dictionary, and check it."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.common.errors import InputError
from bridge.common.files.interrupts import within_time_limit
from bridge.problem.goals import with_goals
from bridge.problem.plant import read_plant
from bridge.problem.powers import with_powers
from bridge.problem.problem import Problem, Source
from bridge.problem.slips import warn_of_slips
from bridge.problem.table import Table, shown
from importers.text import decode, encoding_notes, line_at, read_bytes

# The parser's memory grows with the square of a key's dots.
_DEEP_KEY = re.compile(
    r"""^[\[ \t]*+(?:(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){100}""", re.M
)


def read_problem(path: str | PathLike[str], *, budget: Budget = DEFAULT_BUDGET) -> Problem:
    """Read and check a problem file. A mistake in it raises InputError.

    `budget` limits the reading, and also the building of a large plant if that happens later.

    >>> problem = desbridge.read_problem("examples/campus.toml")
    >>> problem.name, sorted(problem.editable)
    ('campus', ['b', 'c'])
    """
    return _read(Path(path), budget, is_stored=False)


def read_stored_problem(path: Path, *, budget: Budget = DEFAULT_BUDGET) -> Problem:
    """Read a run folder's copy of a problem. What an earlier release only warned of is still accepted."""
    return _read(path, budget, is_stored=True)


def _read(file: Path, budget: Budget, *, is_stored: bool) -> Problem:
    with within_time_limit(f"reading {file}"):
        content = read_bytes(file)
        return _checked(_parsed(decode(content, file), file), file, file.parent, budget, content, is_stored)


def problem_from_toml(
    text: str, folder: str | PathLike[str] = ".", *, budget: Budget = DEFAULT_BUDGET
) -> Problem:
    """Read a problem from the text of a problem file. `plant.file` is relative to `folder`.

    >>> from pathlib import Path
    >>> text = Path("examples/museum.toml").read_text(encoding="utf-8")
    >>> [part.name for part in desbridge.problem_from_toml(text, "examples").parts]
    ['Robot', 'Shutter']
    """
    return _checked(_parsed(text.removeprefix("\ufeff"), None), None, Path(folder), budget, text.encode())


def problem_from_dict(
    values: Mapping[str, object], folder: str | PathLike[str] = ".", *, budget: Budget = DEFAULT_BUDGET
) -> Problem:
    """Read a problem from its tables, as nested dictionaries. Tuples and sets may stand for lists.

    >>> moves = [("shut", "open", "ajar"), ("ajar", "close", "shut")]
    >>> plant = {"initial": "shut", "secret": ["ajar"], "controllable": ["open"], "transitions": moves}
    >>> desbridge.problem_from_dict({"plant": plant, "intruder": {"observes": "all"}}).plant.size
    2
    """
    return _checked(values, None, Path(folder), budget, None)


def _parsed(text: str, path: Path | None) -> Mapping[str, object]:
    if deep := _DEEP_KEY.search(text):
        raise InputError("this key is nested too deeply", path, line_at(text, deep.start()))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("this is not a problem file: its values are nested too deeply", path) from None
    except ValueError as error:
        found = re.fullmatch(r"(.*) \(at (line (\d+), column \d+|end of document)\)", str(error))
        if found is None:
            raise InputError(f"this is not valid TOML: {error}", path) from None
        line = text.split("\n")[int(found[3]) - 1].strip(" \t") if found[3] else ""
        cause = f"this is not valid TOML: {found[1][0].lower()}{found[1][1:]}"
        raise InputError(cause + _syntax_advice(text, line, found[1]), path, found[2]) from None


def _syntax_advice(text: str, line: str, complaint: str) -> str:
    if text.lstrip().startswith(("<", "{")):
        return "; if this is a model file, `desbridge init FILE` writes a problem around it"
    if not line:
        return ""
    if re.search("[“”‘’„]", line):
        return f', in {shown(line)}; use straight quotes, as in "a"'
    if any(character.isspace() and not character.isascii() for character in line):
        return f", in {shown(line)}; it holds a no-break or wide space, so retype it with plain ones"
    if "\\" in line:
        # In Shift JIS and its kin, half of a character can look like a backslash.
        encoding = "" if line.isascii() else ", and save the file as UTF-8"
        return f", in {shown(line)}; write a path with / or in single quotes{encoding}"
    if found := re.match(r"\[+\s*plant\.(components|requirements)\b", line):
        return (
            f", in {shown(line)}; if [plant] has a list `{found[1]}`, remove it, "
            'or write this automaton into it as {name = "...", initial = ..., transitions = [...]}'
        )
    if complaint == "Invalid value":
        return f', in {shown(line)}; a name needs quotes, as in "a"'
    return f", in {shown(line)}"


def _checked(
    values: Mapping[str, object],
    path: Path | None,
    folder: Path,
    budget: Budget,
    content: bytes | None,
    is_stored: bool = False,
) -> Problem:
    if not isinstance(values, Mapping):
        raise InputError(f"expected a dictionary of the problem file's tables, not {shown(values)}")
    top = Table(values, path, budget, is_stored=is_stored)
    top.require("plant", "a [plant] table; `desbridge init` writes a problem to start from")
    name = top.name("name", values.get("name", "problem" if path is None else path.stem), "problem")
    plant = read_plant(top.table("plant"), folder)
    problem = Problem(
        name,
        plant.automaton,
        plant.secret,
        plant.controllable,
        intruder_observes=frozenset(),
        unobservable=plant.unobservable,
        requirements=plant.requirements,
        path=path,
    )
    problem = with_goals(with_powers(problem, top, plant.lists), plant.assembly, top, plant.lists)
    warn_of_slips(problem, plant.assembly, top)
    if path is not None and content is not None and not content.isascii() and path.is_file():
        top.notes.extend(encoding_notes(path, _names_in(values)))
    problem = replace(problem, notes=tuple(dict.fromkeys(top.notes)))
    if content is not None:
        components = tuple(each.name for each in plant.assembly.components)
        object.__setattr__(
            problem, "source", Source(content, plant.files.named, plant.files.files, components)
        )
    return problem


def _names_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _names_in(each)
