"""Options that several commands share."""

import time
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from collections.abc import Callable

    from bridge.automata import Budget

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Force = Annotated[bool, typer.Option("--force", help="Replace what is already there.")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", min=0, help="Stop after this long.", show_default="none")
]
MaxStates = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="Stop when an automaton grows past this.", show_default="2000000"),
]


def budget_from(
    time_limit: float | None, max_states: int | None, progress: "Callable[[str], None] | None" = None
) -> "Budget":
    # Loading the libraries is part of the time that the user gave.
    started = time.monotonic()
    from bridge.automata import DEFAULT_MAX_STATES, Budget

    return Budget(time_limit, max_states or DEFAULT_MAX_STATES, progress, started)
