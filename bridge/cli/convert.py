"""`desbridge convert`: any model format to any other."""

import os
from pathlib import Path
from typing import Annotated

import typer

from bridge.cli.options import AsJson, Force, TimeLimit
from bridge.cli.output import print_json, warn
from bridge.common.errors import InputError
from exporters.formats import FORMATS, choose_format


def convert(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="IN... OUT",
            help="Model files, or a problem for its plant; then the file to write, or a folder with --to.",
        ),
    ],
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Another way to give OUT.")
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT",
            help=f"One of {', '.join(FORMATS)}. A .DES file is classic TCT's unless this says pitct.",
            show_default="by the suffix of OUT",
        ),
    ] = None,
    use: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Take only this automaton. May be repeated.")
    ] = None,
    time_limit: TimeLimit = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Convert model files to another format, or put several into one."""
    from bridge.tools.supervise.model_files import load, pick
    from exporters import write_model

    *sources, target = files if output is None else [*files, output]
    if not sources:
        raise InputError(f"name the file to write too, as in: convert {target} model.xml")
    model = pick(load([Path(source) for source in sources]), use or ())
    warn(model.notes)
    if target.endswith(("/", os.sep)) or (to is not None and not Path(target).suffix):
        if to is None:
            raise InputError(f"for a folder, name a format with --to: {', '.join(FORMATS)}", target)
        choose_format(Path(target), to)
        Path(target).mkdir(parents=True, exist_ok=True)
    written = write_model(model, target, to, replace=force)
    warn(written.notes)
    if as_json:
        print_json(
            {
                "files": [str(file) for file in written.files],
                "automata": [automaton.name for automaton in model.automata],
                "warnings": [*model.notes, *written.notes],
            }
        )
    else:
        for file in written.files:
            print(f"Wrote {file}")
        if to is None and Path(target).suffix.lower() == ".des":
            print("That is classic TCT's .DES, which PiTCT cannot read; for PiTCT, add --to pitct.")
