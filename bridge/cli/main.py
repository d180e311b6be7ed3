"""The `desbridge` command: the list of commands, and how errors become exit codes."""

import gc
import importlib
import os
import sys
import traceback

import typer

from bridge import __version__
from bridge.cli.output import fail
from bridge.errors import DesbridgeError

# Each name is a module of this package with a function of the same name.
COMMANDS = {
    "Keep a secret": ("init", "opacity", "synthesize", "verify", "simulate", "report", "controller"),
    "Work with other tools": ("export", "resume", "supervise", "crosscheck", "engines"),
    "Model files": ("convert", "info", "compare"),
}

# Python would exit with 1 for these, which a script would take for a definite no.
_OUR_FAULT = 70
_INTERRUPTED = 130
_BROKEN_PIPE = 141

app = typer.Typer(
    name="desbridge",
    help="Hide a plant's secret from an eavesdropper with a verified mask, edit function and supervisor.",
    epilog="Exit codes: 0 yes, 1 a definite no, 2 bad input, 3 undecided, 4 an engine failed.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"desbridge {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version."),
) -> None:
    pass


for _panel, _names in COMMANDS.items():
    for _name in _names:
        _function = getattr(importlib.import_module(f"bridge.cli.{_name}"), _name)
        app.command(_name, rich_help_panel=_panel)(_function)


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit code."""
    as_json = "--json" in arguments
    try:
        code = app(arguments, prog_name="desbridge", standalone_mode=False)
    except DesbridgeError as error:
        return fail(str(error), error.exit_code, as_json)
    except OSError as error:
        return fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2, as_json)
    except MemoryError:
        return fail("the memory ran out; lower --max-states to stop sooner", 3, as_json)
    except (KeyboardInterrupt, typer.Abort):
        code = _INTERRUPTED
    except SystemExit:
        # Typer exits with 1 when the reader of our output has gone.
        return _BROKEN_PIPE
    except Exception as error:
        # Typer's usage errors have no public class that all its versions share.
        if not hasattr(error, "format_message"):
            traceback.print_exc()
            return fail(f"this is a fault in desbridge, please report it: {error!r}", _OUR_FAULT, as_json)
        if not arguments:
            return 2
        complaint = error.format_message().replace("Value error, ", "").rstrip(".")
        return fail(f"{complaint}{'' if complaint.endswith(('?', '?)')) else '.'} Try --help.", 2, as_json)
    if code == _INTERRUPTED:
        return fail("interrupted", _INTERRUPTED, as_json)
    return code if isinstance(code, int) else 0


def collect_rarely() -> None:
    """The constructions make millions of tuples and no cycles, so frequent collections only cost time."""
    gc.set_threshold(1_000_000, 50, 50)


def main() -> None:
    collect_rarely()
    # We do no linear algebra, and NumPy starts sooner without a thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A user's names must not crash a console with a narrow code page.
            stream.reconfigure(errors="backslashreplace")
    code = run(sys.argv[1:])
    # Otherwise the interpreter goes through all that we built once more before it exits.
    gc.freeze()
    sys.exit(code)
