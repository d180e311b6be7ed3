"""`desbridge convert`: any model format to any other."""

import os
from pathlib import Path
from typing import Annotated

import typer

from bridge.cli.options import AsJson, Force
from bridge.cli.output import print_json, warn
from exporters.formats import FORMATS


def convert(
    sources: Annotated[
        list[Path], typer.Argument(metavar="IN", help="Model files, or a problem for its plant.")
    ],
    target: Annotated[
        str, typer.Argument(metavar="OUT", help="The file to write, or a folder/ together with --to.")
    ],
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
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Convert model files to another format, or put several into one."""
    from bridge.model_files import load, pick
    from exporters import write_model

    model = pick(load(sources), use or ())
    warn(model.notes)
    if to is not None and to.lower() in FORMATS and target.endswith(("/", os.sep)):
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
            print(f"wrote {file}")
