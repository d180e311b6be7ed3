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
        help="joint looks ahead to the supervisor, and turns to modular for a large plant; modular finds a "
        "cover on a few components and never lists the plant; paper is the procedure as published.",
        rich_help_panel=_PANEL,
    ),
]
MaxSize = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        min=1,
        help="The most states for the mask, and for the edit function.",
        show_default="any, or 3 with --method paper",
        rich_help_panel=_PANEL,
    ),
]
Effort = Annotated[
    float,
    typer.Option(
        metavar="FACTOR",
        help="Scale the work spent on finding and improving a solution.",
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
