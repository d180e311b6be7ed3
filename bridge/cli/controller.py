"""`desbridge controller`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from bridge.cli.options import AsJson, Force, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.common.errors import InputError
from bridge.common.errors.phrases import counted, listed, visible
from bridge.common.files.placing import write_whole

_MOST_LOST = 20


def controller(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run folder with a solution.")],
    to: Annotated[
        str | None,
        typer.Option(
            metavar="LANGUAGE",
            help="table (rules to read), python, c (C99) or st (IEC 61131-3 Structured Text).",
            show_default="by the suffix of FILE, or table",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The file to write.", show_default="print it"),
    ] = None,
    part: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Write only this: mask, edit or supervisor. May be repeated."),
    ] = None,
    prefix: Annotated[
        str, typer.Option(metavar="LETTERS", help="What all names start with in C and Structured Text.")
    ] = "des",
    qualified: Annotated[
        bool,
        typer.Option(
            "--qualified", help="In Structured Text, write each event with its type, for TwinCAT and CODESYS."
        ),
    ] = False,
    force: Force = False,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    as_json: AsJson = False,
) -> None:
    """Write the mask, the edit function and the supervisor as rules, or as code that runs on its own."""
    with progress() as tell:
        budget = budget_from(time_limit, max_states, tell)
        from bridge.output.archive import read_run
        from bridge.output.controller import build_controller, code, controller_text
        from bridge.output.controller.symbols import changed_meanings

        language, parts = to.lower() if to else code.language_of(output), part or code.PARTS
        code.check_request(language, parts, prefix, qualified)
        result = read_run(folder, budget=budget)
        if result.solution is None:
            raise InputError(f"the verdict is {result.verdict!r}, so there is no controller to write", folder)
        built = build_controller(result.problem, result.solution, budget=budget)
    text = controller_text(built, language, parts=parts, prefix=prefix, qualified=qualified)
    warnings = [*built.cautions(_MOST_LOST), *result.record["warnings"]]
    if output is not None:
        earlier = _replace(output, text.encode("utf-8"), force)
        warnings += changed_meanings(earlier.decode("utf-8-sig", "replace"), text)
    warn(warnings)
    if as_json:
        print_json(
            {
                "file": None if output is None else str(output),
                "text": text if output is None else None,
                "language": language,
                "states": built.sizes,
                "kept_transitions": built.kept,
                "lost_transitions": built.lost,
                "needs_late_commands": built.needs_late_commands,
                "receives": result.problem.receives,
                "warnings": warnings,
            }
        )
    elif output is None:
        sys.stdout.write(text)
    else:
        titles = {"mask": "mask", "edit": "edit function", "supervisor": "supervisor"}
        sizes = [
            f"{titles[key]} ({counted(size, 'state')})" for key, size in built.sizes.items() if key in parts
        ]
        print(f"Wrote {visible(str(output))}: {listed(sizes, len(sizes))}.")
        keeps = "" if built.kept is None else f", and keeps {counted(built.kept, 'transition')} of the plant"
        print(f"The controller passed the verifier{keeps}.")


def _replace(path: Path, content: bytes, force: bool) -> bytes:
    """Write the file, and return what it held before."""
    if path.exists() and not path.is_file():
        raise InputError("this is not an ordinary file, so it is left alone", path)
    earlier = path.read_bytes() if path.exists() else b""
    if not force and earlier not in (b"", content):
        raise InputError("the file exists; add --force to replace it", path)
    write_whole(path, content)
    return earlier
