"""The options of every command that searches for a mask and an edit function."""

from enum import StrEnum
from typing import Annotated

import typer

_PANEL = "Search"


class MethodChoice(StrEnum):
    joint = "joint"
    paper = "paper"
    modular = "modular"


Method = Annotated[
    MethodChoice,
    typer.Option(
        help="joint searches for the mask, the edit function and the supervisor together, and turns to "
        "modular for a large plant. modular searches on a few components and never builds the whole plant. "
        "paper follows the published procedure.",
        rich_help_panel=_PANEL,
    ),
]
MaxSize = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        min=1,
        help="Give the mask and the edit function at most N states each.",
        show_default="any, or 3 with --method paper",
        rich_help_panel=_PANEL,
    ),
]
Effort = Annotated[
    float,
    typer.Option(
        metavar="FACTOR",
        help="Multiply the work that the search does before it gives up. With 10 it tries ten times as hard.",
        rich_help_panel=_PANEL,
    ),
]
Verbose = Annotated[
    int,
    typer.Option(
        "--verbose",
        "-v",
        count=True,
        metavar="",
        help="Say what each stage of the search tried, cost and found. Give it twice to see every cover.",
        show_default=False,
        rich_help_panel=_PANEL,
    ),
]
