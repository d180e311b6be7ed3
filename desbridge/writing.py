"""A result's report and its controller, each written to a file in one call."""

import warnings
from collections.abc import Collection
from os import PathLike
from pathlib import Path

from bridge.common.errors import InputError
from bridge.common.files.placing import write_whole
from bridge.output.controller import build_controller, code
from bridge.output.controller.symbols import changed_meanings
from bridge.output.report.page import report_html
from bridge.problem.results.result import Result
from desbridge.arguments import budget_of, require_result

_MOST_LOST = 20


def write_report(result: Result, path: str | PathLike[str]) -> Path:
    """Verify a result again, write its report as one HTML page, and return the page's path.

    The page needs no network. It has the summary, the pictures and runs to step through. `path` names an
    `.html` file, or a folder in which the page becomes `report.html`. An earlier page is replaced.

    >>> desbridge.write_report(desbridge.read_run("run"), "campus.html").name
    'campus.html'
    """
    require_result(result)
    page = Path(path, "report.html") if Path(path).is_dir() else Path(path)
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            "a report goes into a file whose name ends in .html, or into a folder that exists", path
        )
    write_whole(page, report_html(result).encode("utf-8", "backslashreplace"))
    return page


def write_controller(
    result: Result,
    path: str | PathLike[str],
    *,
    parts: Collection[str] = code.PARTS,
    prefix: str = "des",
    qualified: bool = False,
    force: bool = False,
    time_limit: float | None = None,
    max_states: int | None = None,
) -> Path:
    """Make the controller of a solved result, verify it, write it to a file, and return the file's path.

    The suffix chooses the language: `.py` for Python, `.c` for C, `.st` for Structured Text, and `.txt` for
    rules to read. The other arguments are the flags of the command `desbridge controller`. `parts` chooses
    among "mask", "edit" and "supervisor", and `force` is needed to replace a file that holds something else.

    Whatever you must know before installing the controller is raised as a Python warning. If the solution
    fails a check, or no fixed choices meet the goals, a DesbridgeError says why and nothing is written.

    >>> import runpy
    >>> path = desbridge.write_controller(desbridge.read_run("run"), "campus.py")
    >>> edit = runpy.run_path(str(path))["Edit"]()
    >>> edit.observe("a"), edit.observe("c")
    (('a',), ('b',))
    """
    require_result(result)
    path, parts = Path(path), [parts] if isinstance(parts, str) else parts
    if not any(path.suffix.lower() in suffixes for suffixes in code.SUFFIXES.values()):
        raise InputError("its suffix does not say what to write; use .py, .c, .st or .txt", path)
    language = code.language_of(path)
    code.check_request(language, parts, prefix, qualified)
    if result.solution is None:
        raise InputError(f"the verdict is {result.verdict!r}, so there is no controller to write")
    built = build_controller(result.problem, result.solution, budget=budget_of(time_limit, max_states))
    text = code.controller_text(built, language, parts=parts, prefix=prefix, qualified=qualified)
    earlier = path.read_bytes() if path.is_file() else b""
    if not force and earlier not in (b"", text.encode("utf-8")):
        raise InputError("the file exists; pass force=True to replace it", path)
    write_whole(path, text.encode("utf-8"))
    for caution in (
        *built.cautions(_MOST_LOST),
        *changed_meanings(earlier.decode("utf-8-sig", "replace"), text),
    ):
        warnings.warn(caution, stacklevel=2)
    return path
