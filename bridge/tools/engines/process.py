"""Running another program within limits, and leaving nothing of it behind."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.automata import Budget
from bridge.common.errors import EngineError

if TYPE_CHECKING:
    import psutil

_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_TO_DIE = 2


class NoAnswerError(EngineError):
    """The program was still running when its time was up."""


def run_limited(
    label: str,
    command: Sequence[str],
    log: Path,
    seconds: float,
    megabytes: int,
    budget: Budget,
    *,
    spare_servers: bool = False,
) -> None:
    """Run `command` in the folder of `log`, which gets all that it prints. Raise unless it exits with 0.

    With `spare_servers`, what a command leaves running when it ends by itself is not killed.
    """
    budget.check_time()
    try:
        with log.open("ab") as output:
            child = subprocess.Popen(
                command,
                cwd=log.parent,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
    except OSError as error:
        raise EngineError(f"could not be started as {command[0]}: {error.strerror}") from error
    family = _Family(child)
    try:
        deadline = time.monotonic() + seconds
        while not family.ended_within(_SECONDS_BETWEEN_LOOKS):
            budget.check_time()
            budget.report(f"{label} is working")
            if family.megabytes() > megabytes:
                raise EngineError(f"took more than {megabytes:,} MB (--engine-memory) and was stopped")
            if time.monotonic() >= deadline:
                raise NoAnswerError(f"gave no answer in {seconds:g} s and was stopped")
    finally:
        if child.returncode is None or not spare_servers:
            family.kill()
    if child.returncode > 0:
        raise EngineError(f"failed with exit code {child.returncode}")
    if child.returncode < 0:
        raise EngineError(f"crashed ({signal.strsignal(-child.returncode)})")


class _Family:
    """A child and whatever it starts. Most calls end before the first look, and never load psutil."""

    def __init__(self, child: "subprocess.Popen[bytes]") -> None:
        self._child = child
        self._members: set[psutil.Process] = set()
        # Not Thread.join: once Ctrl-C has interrupted it, Python 3.11 never waits for that thread again.
        self._ended = threading.Event()
        threading.Thread(target=self._reap, daemon=True).start()

    def _reap(self) -> None:
        self._child.wait()
        self._ended.set()

    def ended_within(self, seconds: float) -> bool:
        return self._ended.wait(seconds)

    def megabytes(self) -> float:
        """The memory of them all. Each one seen is remembered, as a launcher may exit before its program."""
        import psutil

        with contextlib.suppress(psutil.Error):
            head = psutil.Process(self._child.pid)
            self._members.update((head, *head.children(recursive=True)))
        total = 0
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
        return total / 2**20

    def kill(self) -> None:
        if self._child.returncode is None:
            self.megabytes()
        if sys.platform != "win32":
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.kill()
        if self._members:
            import psutil

            for member in self._members:
                with contextlib.suppress(psutil.Error):
                    member.kill()
        self.ended_within(_SECONDS_TO_DIE)
