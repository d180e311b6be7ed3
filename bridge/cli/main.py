"""The `desbridge` command: the list of commands, and how errors become exit codes.

It imports little until it runs, so that Ctrl-C is ours to handle from the start.
"""

import gc
import os
import signal
import sys
from contextlib import suppress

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

# A library that is interrupted while it loads may raise some other error in place of KeyboardInterrupt.
_interrupts: list[int] = []


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit code."""
    from bridge.cli.output import fail
    from bridge.common.files.interrupts import set_time_limit

    try:
        code, message = _outcome(arguments)
    finally:
        set_time_limit(None)
    return code if message is None else fail(message, code, "--json" in arguments)


def _outcome(arguments: list[str]) -> tuple[int, str | None]:
    """The exit code, and the error to tell, if there is one."""
    import traceback

    import typer

    from bridge.cli.app import application
    from bridge.cli.output import SavedAfterInterrupt
    from bridge.common.errors import DesbridgeError

    try:
        # A command that is named need not wait for all the others to be set up.
        named = {panel: arguments[:1] for panel, names in COMMANDS.items() if set(arguments[:1]) & set(names)}
        code = application(named or COMMANDS)(arguments, prog_name="desbridge", standalone_mode=False)
        if sys.stdout is None:
            return _BROKEN_PIPE, None
        sys.stdout.flush()
    except SavedAfterInterrupt:
        return _INTERRUPTED, None
    except DesbridgeError as error:
        return error.exit_code, str(error)
    except (BrokenPipeError, SystemExit):
        # Typer and Rich exit with 1 when the reader of our output has gone.
        return _BROKEN_PIPE, None
    except OSError as error:
        return 2, f"{error.filename or 'input or output failed'}: {error.strerror or error}"
    except MemoryError:
        return 3, "the memory ran out; lower --max-states to stop sooner"
    except (KeyboardInterrupt, typer.Abort):
        code = _INTERRUPTED
    except Exception as error:
        # Typer's usage errors have no public class that all its versions share.
        if hasattr(error, "format_message"):
            complaint = error.format_message().replace("Value error, ", "").rstrip(".")
            complaint += "" if complaint.endswith(("?", "?)")) else "."
            return 2, f"{complaint} Try --help." if arguments else None
        if not _interrupts:
            with suppress(OSError):
                traceback.print_exc()
            return _OUR_FAULT, f"this is a fault in desbridge, please report it: {error!r}"
        code = _INTERRUPTED
    if code == _INTERRUPTED:
        return code, "interrupted"
    return code if isinstance(code, int) else 0, None


def _interrupt(number: int, _frame: object) -> None:
    _interrupts.append(number)
    raise KeyboardInterrupt


def _drop_unwritten_output() -> None:
    """Python would try it once more as it exits, and then exit with 120."""
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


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
    try:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, _interrupt)
        code = run(sys.argv[1:])
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    except BaseException:
        if not _interrupts:
            raise
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        from bridge.cli.output import fail

        code = fail("interrupted", _INTERRUPTED, "--json" in sys.argv)
    _drop_unwritten_output()
    if _interrupts:
        # Once Ctrl-C has passed through an `exec`, as in an import, Python would end by the signal instead.
        os._exit(code)
    # Otherwise the interpreter goes through all that we built once more before it exits.
    gc.freeze()
    sys.exit(code)
