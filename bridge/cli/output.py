"""What the commands print: results on standard output, all else on standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LOG_LINES = 2.0


def print_json(content: Mapping[str, object]) -> None:
    print(json.dumps(content, indent=2))


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"warning: {note}", file=sys.stderr)


def fail(message: str, exit_code: int, as_json: bool) -> int:
    print(f"error: {message}", file=sys.stderr)
    if as_json:
        print_json({"error": message, "exit_code": exit_code})
    return exit_code


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A `Budget.progress` callback: a spinner on a terminal, otherwise a line now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("") as status:
            yield lambda activity: status.update(Text(activity))
        return

    started = time.monotonic()
    due = started + _QUIET_SECONDS

    def log(activity: str) -> None:
        nonlocal due
        now = time.monotonic()
        if now >= due:
            due = now + _SECONDS_BETWEEN_LOG_LINES
            print(f"[{now - started:.0f} s] {activity}", file=sys.stderr, flush=True)

    yield log
