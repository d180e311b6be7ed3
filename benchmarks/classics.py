"""`supervise` beside libFAUDES on the field's standard models: `python -m benchmarks.classics`.

Both are timed as whole processes. Only ours also minimizes its result and writes it.
Exits 1 if a supervisor has the wrong size, or a run fails.
"""

import argparse
import compileall
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import PROBLEMS, ROOT, Run, print_machine, print_table, run_module
from exporters import write_model
from importers import read_model

# The supervisors' known sizes. That of cluster-6 has been computed by the builtin engine alone.
STATES = {
    "cluster-4": 4_184,
    "cluster-5": 42_964,
    "cluster-6": 447_998,
    "fms": 45_504,
    "transfer-3": 5_992,
    "transfer-4": 87_578,
    "philosophers-10": 6_725,
    "philosophers-12": 39_201,
    "philosophers-14": 228_485,
}
HEADER = ("model", "states", "transitions", "builtin s", "MB", "libFAUDES s", "MB", "times as fast", "right")

_PEER_SECONDS_WORTH_REPEATING = 10


def ours(model: Path, folder: Path, repeats: int) -> Run:
    command = ("supervise", model, "--engine", "builtin", "--json", "-o")
    return _median([run_module("bridge", *command, folder / f"{n}.json") for n in range(repeats)])


def peer(model: Path, folder: Path, repeats: int, most_seconds: float) -> Run:
    whole = read_model(model)
    for number, automaton in enumerate(whole.automata):
        events = tuple(event for event in whole.events if event.name in automaton.label_of)
        part = replace(whole, events=events, automata=(automaton,))
        write_model(part, folder / f"{automaton.role}_{number:03}.gen")
    runs = [run_module("benchmarks.faudes_peer", folder, most_seconds)]
    if runs[0].exit_code == 0 and runs[0].seconds < _PEER_SECONDS_WORTH_REPEATING:
        runs += [run_module("benchmarks.faudes_peer", folder, most_seconds) for _ in range(repeats - 1)]
    return _median(runs)


def _median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def row(name: str, repeats: int, peer_seconds: float) -> tuple[str, ...]:
    model = PROBLEMS / "classics" / f"{name}.json"
    with tempfile.TemporaryDirectory() as folder:
        own = ours(model, Path(folder), repeats)
        other = peer(model, Path(folder), repeats, peer_seconds) if peer_seconds else None
    sizes = {key: own.json.get(key, 0) for key in ("states", "transitions")}
    is_right = sizes["states"] == STATES[name]
    if other is None:
        beside = ("not run", "", "")
    elif other.exit_code == 0:
        # Its supervisors of these models happen to be minimal.
        is_right &= other.json == sizes
        beside = (f"{other.seconds:.2f}", f"{other.megabytes:,.0f}", f"{other.seconds / own.seconds:.1f}")
    elif other.seconds >= peer_seconds:
        ratio = int(peer_seconds / own.seconds)
        beside = (f"over {peer_seconds:g}", f"over {other.megabytes:,.0f}", f"over {ratio}")
    else:
        print(other.errors, file=sys.stderr)
        is_right, beside = False, ("failed", "", "")
    measured = (f"{own.seconds:.2f}", f"{own.megabytes:,.0f}")
    return name, *(f"{size:,}" for size in sizes.values()), *measured, *beside, "yes" if is_right else "NO"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", action="append", choices=STATES, help="only this model; may be repeated")
    parser.add_argument(
        "--repeats",
        type=int,
        default=3,
        help="runs to take the median of; a long run of libFAUDES is made once",
    )
    parser.add_argument(
        "--peer-seconds", type=float, default=50, help="when to stop libFAUDES; 0 leaves it out"
    )
    arguments = parser.parse_args()
    if arguments.repeats < 1 or arguments.peer_seconds < 0:
        parser.error("--repeats must be at least 1, and --peer-seconds at least 0")
    # As an installation does, so that no run pays for compiling.
    for package in ("bridge", "exporters", "importers"):
        compileall.compile_dir(ROOT / package, quiet=1)
    print_machine()
    rows = [row(name, arguments.repeats, arguments.peer_seconds) for name in arguments.model or STATES]
    print_table("One ordinary synthesis, as a whole process", HEADER, rows)
    return int(any(cells[-1] == "NO" for cells in rows))


if __name__ == "__main__":
    sys.exit(main())
