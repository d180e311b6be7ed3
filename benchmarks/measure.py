"""Running a command in a process of its own, for its wall time and peak memory."""

import json
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = ROOT / "benchmarks" / "problems"

_SECONDS_BETWEEN_SAMPLES = 0.05


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The largest resident size that any one process was seen to have."""
    exit_code: int
    output: str
    errors: str

    @property
    def json(self) -> Any:
        if not self.output:
            raise RuntimeError(f"the command printed no result: {self.errors}")
        return json.loads(self.output)


def run_module(module: str, *arguments: object, checkout: Path = ROOT) -> Run:
    return run_command([sys.executable, "-m", module, *map(str, arguments)], folder=checkout)


def run_command(command: Sequence[str], most_seconds: float | None = None, folder: Path = ROOT) -> Run:
    """A process that takes more than `most_seconds` is killed."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=errors, cwd=folder) as child:
            peak, watched = 0, psutil.Process(child.pid)
            while child.poll() is None:
                if most_seconds is not None and time.perf_counter() - started > most_seconds:
                    child.kill()
                with suppress(psutil.Error):
                    peak = max(peak, *(each.memory_info().rss for each in (watched, *watched.children(True))))
                with suppress(subprocess.TimeoutExpired):
                    child.wait(_SECONDS_BETWEEN_SAMPLES)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        texts = [stream.read().decode(errors="replace") for stream in (output, errors)]
    return Run(seconds, peak / 2**20, child.returncode, *texts)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, ready for the docs."""
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def print_machine() -> None:
    memory = psutil.virtual_memory().total / 2**30
    print(
        f"{platform.system()} {platform.machine()}, {psutil.cpu_count()} cores, {memory:.0f} GiB, "
        f"Python {platform.python_version()}"
    )
