"""Options that several commands share."""

import math
import time
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.common.files.interrupts import set_time_limit

if TYPE_CHECKING:
    from collections.abc import Callable

    from bridge.automata import Budget


def _start_clock(seconds: float | None) -> float | None:
    """So that the limit holds in any command's reading and writing, which take no budget."""
    if seconds is not None and math.isnan(seconds):
        raise typer.BadParameter("it must be a number of seconds")
    set_time_limit(seconds)
    return seconds


AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the output if it already exists.")]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        min=0,
        callback=_start_clock,
        help="Stop after this many seconds.",
        show_default="none",
    ),
]
MaxStates = Annotated[
    int | None,
    typer.Option(
        metavar="N", min=1, help="Stop when an automaton gets more than N states.", show_default="2000000"
    ),
]


def budget_from(
    time_limit: float | None, max_states: int | None, progress: "Callable[[str], None] | None" = None
) -> "Budget":
    # Loading the libraries is part of the time that the user gave.
    started = time.monotonic()
    from bridge.automata import DEFAULT_MAX_STATES, Budget

    return Budget(time_limit, max_states or DEFAULT_MAX_STATES, progress, started)
