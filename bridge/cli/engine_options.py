"""The options of every command that runs an engine."""

import shlex
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.common.errors import InputError
from bridge.tools.engines.table import ENGINE_NAMES

if TYPE_CHECKING:
    from bridge.tools.engines import EngineSettings

_PANEL = "Other tools"


if TYPE_CHECKING:

    class EngineChoice(StrEnum):
        auto = "auto"

else:
    EngineChoice = StrEnum("EngineChoice", ENGINE_NAMES)


Engine = Annotated[
    EngineChoice,
    typer.Option(
        "--engine",
        case_sensitive=False,
        help="The tool that computes the supervisor. auto takes TCT if the task is small enough for it, and "
        "otherwise the builtin engine.",
    ),
]
SupremicaHome = Annotated[
    Path | None,
    typer.Option(
        "--supremica-home",
        metavar="DIR",
        help="The folder that holds Supremica.jar, or Waters' jars.",
        show_default="SUPREMICA_HOME",
        rich_help_panel=_PANEL,
    ),
]
Java = Annotated[
    Path | None,
    typer.Option(
        "--java",
        metavar="FILE",
        help="The java of a JDK, to run Supremica.",
        show_default="from JAVA_HOME or PATH",
        rich_help_panel=_PANEL,
    ),
]
TctExe = Annotated[
    Path | None,
    typer.Option(
        "--tct-exe",
        metavar="FILE",
        help="Run this classic TCT program in place of PiTCT.",
        rich_help_panel=_PANEL,
    ),
]
TctLauncher = Annotated[
    str | None,
    typer.Option(
        "--tct-launcher",
        metavar="COMMAND",
        help="The program that starts --tct-exe, such as wine.",
        rich_help_panel=_PANEL,
    ),
]
EngineTimeout = Annotated[
    float | None,
    typer.Option(
        "--engine-timeout",
        metavar="SECONDS",
        help="Stop a tool that takes longer than this for one call.",
        show_default="600",
        rich_help_panel=_PANEL,
    ),
]
EngineMemory = Annotated[
    int | None,
    typer.Option(
        "--engine-memory",
        metavar="MB",
        help="Stop a tool that takes more memory than this.",
        show_default="4096",
        rich_help_panel=_PANEL,
    ),
]


# How `supervise` and `crosscheck` choose automata and give them roles.
class AbsentChoice(StrEnum):
    free = "free"
    disabled = "disabled"


Use = Annotated[
    list[str] | None, typer.Option("--use", metavar="NAME", help="Take only this automaton. May be repeated.")
]
Plants = Annotated[
    list[Path] | None, typer.Option("--plant", metavar="FILE", help="A file of plants. May be repeated.")
]
Specs = Annotated[
    list[Path] | None, typer.Option("--spec", metavar="FILE", help="A file of requirements. May be repeated.")
]
Closed = Annotated[bool, typer.Option("--closed", help="Ask for safety only, and ignore the marking.")]
Unobservable = Annotated[
    list[str] | None,
    typer.Option(
        "--unobservable",
        metavar="EVENTS",
        help="Treat these events as unobservable too. Separate them with commas.",
    ),
]
Absent = Annotated[
    AbsentChoice | None,
    typer.Option(
        "--absent",
        help="What a requirement does to a plant event that it never mentions.",
        show_default="disabled by TCT files, else free",
    ),
]


def settings_from(
    engine: EngineChoice = EngineChoice.auto,
    supremica_home: Path | None = None,
    java: Path | None = None,
    tct_exe: Path | None = None,
    tct_launcher: str | None = None,
    engine_timeout: float | None = None,
    engine_memory: int | None = None,
) -> "EngineSettings":
    from bridge.tools.engines import EngineSettings

    return EngineSettings(
        engine.value,
        supremica_home,
        java,
        tct_exe,
        _words(tct_launcher or ""),
        call_seconds=EngineSettings.call_seconds if engine_timeout is None else engine_timeout,
        call_megabytes=EngineSettings.call_megabytes if engine_memory is None else engine_memory,
    )


def _words(command: str) -> tuple[str, ...]:
    """Quotes group words, and backslashes stay, since Windows paths have them."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split = True
    lexer.escape = lexer.commenters = ""
    try:
        return tuple(lexer)
    except ValueError:
        raise InputError(f"--tct-launcher has a quote that is never closed: {command}") from None
