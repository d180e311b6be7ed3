"""What the commands print: results on standard output, all else on standard error."""

import json
import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from bridge.common.errors.phrases import visible

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LOG_LINES = 2.0


class SavedAfterInterrupt(Exception):
    """Ctrl-C came, and the command has printed its result all the same."""


def print_json(content: Mapping[str, object]) -> None:
    print(json.dumps(content, indent=2))


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        _tell(f"warning: {note}")


def fail(message: str, exit_code: int, as_json: bool) -> int:
    """The exit code tells of the failure even if nothing can be printed."""
    with suppress(OSError):
        _tell(f"error: {message}")
    if as_json:
        with suppress(OSError):
            print_json({"error": message, "exit_code": exit_code})
    return exit_code


def _tell(message: str) -> None:
    """The names in a message must not steer the terminal."""
    if sys.stderr is not None:
        print("\n".join(map(visible, message.split("\n"))), file=sys.stderr, flush=True)


class _LogLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):
            _tell(self.format(record))


@contextmanager
def logged(verbosity: int) -> Iterator[None]:
    """Print the library's log on standard error: at 1 a line for each stage, and at 2 for each attempt."""
    logger, handler = logging.getLogger("desbridge"), _LogLines()
    level = logger.level
    if verbosity:
        logger.setLevel(logging.INFO if verbosity == 1 else logging.DEBUG)
        logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A `Budget.progress` callback: a spinner on a terminal, otherwise a line now and then."""
    started = time.monotonic()

    def line(activity: str) -> str:
        return f"[{time.monotonic() - started:.0f} s] {activity}"

    if sys.stderr is not None and sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("") as status:
            yield lambda activity: status.update(Text(visible(line(activity))))
        return

    due = started + _QUIET_SECONDS

    def log(activity: str) -> None:
        nonlocal due
        now = time.monotonic()
        if now >= due:
            due = now + _SECONDS_BETWEEN_LOG_LINES
            # The work is worth more than the news of it.
            with suppress(OSError):
                _tell(line(activity))

    yield log
