"""The options by which `supervise` and `crosscheck` choose their automata, as the library takes them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from bridge.cli import engine_options as options

if TYPE_CHECKING:
    from bridge.automata import Budget


def model_choice(
    plants: list[Path] | None,
    specs: list[Path] | None,
    use: list[str] | None,
    unobservable: list[str] | None,
    absent: options.Absent,
    budget: "Budget",
) -> dict[str, Any]:
    """The keyword arguments of `read_system` and `read_extended_system`."""
    return {
        "plants": plants or (),
        "specs": specs or (),
        "use": use or (),
        "unobservable": unobservable or (),
        "absent": None if absent is None else absent.value,
        "budget": budget,
    }
