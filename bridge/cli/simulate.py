"""`desbridge simulate`."""

import random
import re
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli.options import AsJson
from bridge.cli.output import print_json, warn
from bridge.common.errors import InputError
from bridge.common.errors.phrases import listed

if TYPE_CHECKING:
    from rich.console import Console

    from bridge.output.simulate import Simulator, Walk

_HELP = (
    "Type one or more plant events. The mask, the edit function and the supervisor\n"
    "act by themselves, unless you type their events too.\n"
    "Enter takes a random step. Other commands are :back, :restart, :help and :quit.\n"
    "In a terminal, the arrow keys bring back earlier lines, and Tab completes."
)
_COMMANDS = (":back", ":restart", ":help", ":quit")
_RECENT_ROUNDS = 6
_MOST_CHOICES = 12


def simulate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run folder with a solution.")],
    trace: Annotated[
        str | None,
        typer.Option(
            metavar="EVENTS",
            help='Replay these plant events, such as "a c e", or a trace that verify printed.',
        ),
    ] = None,
    steps: Annotated[
        int | None, typer.Option("--random", metavar="N", min=0, help="Walk at random for N plant events.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same random steps.")] = 0,
    as_json: AsJson = False,
) -> None:
    """Try the plant under its solution: event by event at a prompt, along a trace, or at random."""
    from bridge.output.archive import read_run
    from bridge.output.report.columns import print_story
    from bridge.output.report.terminal import plain_console
    from bridge.output.simulate import Simulator

    if trace is not None and steps is not None:
        raise InputError("give either --trace or --random, not both")
    result = read_run(folder)
    warn(result.record["warnings"])
    simulator = Simulator(result)
    console = plain_console(stderr=as_json)
    if trace is not None:
        walk = simulator.replay(_events_in(trace, simulator))
    elif steps is not None:
        walk = simulator.random_walk(steps, seed)
    else:
        walk = _prompt(simulator, console, random.Random(seed))
    if as_json:
        print_json(walk.as_json())
    elif trace is not None or steps is not None:
        print_story(walk.story, console, most=None)
        _print_outlook(walk, console)
    raise typer.Exit(0 if walk.refusal is None else 1)


def _events_in(line: str, simulator: "Simulator") -> list[str]:
    """Spaces or commas separate events. A name with a space in it goes in double quotes."""
    if simulator.knows(line.strip()):
        return [line.strip()]
    events = []
    for quoted, bare in re.findall(r'"([^"]+)"|(\S+)', line):
        if quoted or simulator.knows(bare.rstrip(",")):
            events.append(quoted or bare.rstrip(","))
        else:
            events += filter(None, bare.split(","))
    return events


def _prompt(simulator: "Simulator", console: "Console", chance: random.Random) -> "Walk":
    from bridge.output.report.columns import StoryTable, rows
    from bridge.output.report.terminal import plain, show

    def replayed(typed: list[list[str]]) -> "Walk":
        return simulator.replay([event for line in typed for event in line], fill_in=True)

    def shown(walk: "Walk") -> "Walk":
        console.print()
        show(console, StoryTable(walk.story, rows(walk.story)[-_RECENT_ROUNDS:]))
        _print_outlook(walk, console)
        if walk.agents_can:
            console.print(
                plain(f"Or choose for the three parts: {listed(walk.agents_can, _MOST_CHOICES, 'or')}", "dim")
            )
        return walk

    console.print(_HELP)
    edits_lines = _start_line_editing(lambda: [*walk.plant_can, *walk.agents_can, *_COMMANDS])
    typed: list[list[str]] = []
    walk = shown(replayed(typed))
    while (line := _ask(console, edits_lines)) not in (None, ":quit", ":q"):
        if line in (":back", ":restart"):
            typed = typed[:-1] if line == ":back" else []
            walk = shown(replayed(typed))
        elif line in (":help", "?"):
            console.print(_HELP)
        elif not line and not walk.plant_can:
            console.print("The plant can do nothing more. Type :back, :restart or :quit.")
        else:
            events = _events_in(line, simulator) if line else [chance.choice(walk.plant_can)]
            try:
                tried = replayed([*typed, events])
            except InputError as error:
                console.print(plain(f"{error} (:help lists the commands)", "red"))
                continue
            if tried.refusal is None:
                typed.append(events)
                walk = shown(tried)
            else:
                console.print(plain(f"{tried.refusal.event!r} cannot happen: {tried.refusal.reason}.", "red"))
    return walk


def _start_line_editing(choices: Callable[[], Iterable[str]]) -> bool:
    """Whether `input` can edit lines here, with a history. Tab completes a word to one of `choices`."""
    if not all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout)):
        return False
    # The console of Windows edits lines by itself.
    if sys.platform != "win32":
        with suppress(ImportError):
            import readline

            def complete(start: str, place: int) -> str | None:
                words = [
                    f'"{name}" ' if " " in name else f"{name} " for name in choices() if name.isprintable()
                ]
                return [*(word for word in words if word.startswith(start)), None][place]

            readline.set_completer(complete)
            readline.set_completer_delims(" ,")
            is_libedit = "libedit" in (readline.__doc__ or "")
            readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
    return True


def _ask(console: "Console", edits_lines: bool) -> str | None:
    """None at the end of the input."""
    if edits_lines:
        try:
            return input("> ").strip()
        except EOFError:
            console.out("")
            return None
    console.print("> ", end="")
    line = "" if sys.stdin is None else sys.stdin.readline()
    if not line or not sys.stdin.isatty():
        console.out(line.rstrip())
    # PowerShell puts a byte-order mark before what it pipes in.
    return line.lstrip("\ufeff").strip() if line else None


def _print_outlook(walk: "Walk", console: "Console") -> None:
    from bridge.output.report.terminal import plain
    from bridge.output.report.words import about_beliefs

    if remark := about_beliefs(walk.story):
        console.print(plain(remark, "dim"))
    if (refusal := walk.refusal) is not None:
        complaint = (
            f"Event {refusal.position} of the trace, {refusal.event!r}, cannot happen: {refusal.reason}."
        )
        console.print(plain(complaint, "bold red"))
    choices = listed(walk.plant_can, _MOST_CHOICES, "or")
    outlook = f"Next, the plant can do: {choices}" if choices else "The plant can do nothing more."
    console.print(plain(f"This is a marked state. {outlook}" if walk.marked else outlook))
