"""Our engine, TCT and libFAUDES side by side, and the whole command at scale. Exits 1 if they differ."""

import argparse
import sys
import tempfile
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from statistics import median
from typing import TypeVar

from benchmarks.measure import PROBLEMS, Run, print_machine, print_table, run_module

Key = TypeVar("Key", bound=Hashable)

# TCT would take tens of gigabytes on chain-100.
STEP_5 = {"chain-20": ("builtin", "tct", "faudes"), "chain-100": ("builtin", "faudes")}
WHOLE = ("chain-100", "chain-1000", "wide-10")


def step_5(problem: str, engine: str) -> Run:
    return run_module("benchmarks.step5", PROBLEMS / "scale" / f"{problem}.toml", engine)


def whole(problem: str) -> Run:
    """With the summary, the verifier and the archive, as a user runs it."""
    with tempfile.TemporaryDirectory() as folder:
        path = PROBLEMS / "scale" / f"{problem}.toml"
        run = run_module("bridge", "synthesize", path, "-o", folder, "--engine", "builtin")
    if run.exit_code:
        raise RuntimeError(f"{problem} was not solved: {run.output}{run.errors}")
    return run


def in_turns(jobs: Mapping[Key, Callable[[], Run]], repeats: int) -> dict[Key, list[Run]]:
    """So that a slow spell of the machine falls on all alike."""
    runs: dict[Key, list[Run]] = {key: [] for key in jobs}
    for _ in range(repeats):
        for key, job in jobs.items():
            print(key, file=sys.stderr, flush=True)
            runs[key].append(job())
    return runs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    jobs = {(name, engine): partial(step_5, name, engine) for name in STEP_5 for engine in STEP_5[name]}
    runs = in_turns(jobs | {(name, "whole"): partial(whole, name) for name in WHOLE}, repeats)
    seconds = {
        key: median(run.seconds if key[1] == "whole" else run.json["seconds"] for run in own)
        for key, own in runs.items()
    }
    megabytes = {key: f"{median(run.megabytes for run in own):.0f}" for key, own in runs.items()}

    rows, all_agree = [], True
    for name, engine in jobs:
        answers = [run.json for run in runs[name, engine]]
        agrees = {answer["language"] for answer in answers} == {runs[name, "builtin"][0].json["language"]}
        agrees &= not any(answer["mended"] for answer in answers)
        all_agree &= agrees
        own, ours = seconds[name, engine], seconds[name, "builtin"]
        states = f"{answers[0]['states']:,}"
        rows.append(
            [
                name,
                states,
                engine,
                f"{own:.3f}",
                f"{own / ours:.0f}",
                megabytes[name, engine],
                "yes" if agrees else "NO",
            ]
        )
    print_machine()
    header = ["problem", "states", "engine", "seconds", "times builtin", "peak MB", "agrees"]
    print_table(f"Step 5, medians of {repeats}", header, rows)

    peers = {
        "chain-100": ("libFAUDES's Step 5", seconds["chain-100", "faudes"]),
        "chain-1000": ("chain-100", seconds["chain-100", "whole"]),
        "wide-10": ("chain-1000", seconds["chain-1000", "whole"]),
    }
    print_table(
        f"The whole command, medians of {repeats}",
        ["problem", "seconds", "peak MB", "ratio"],
        [
            [
                name,
                f"{seconds[name, 'whole']:.2f}",
                megabytes[name, "whole"],
                f"{seconds[name, 'whole'] / peer:.2f} of {label}",
            ]
            for name, (label, peer) in peers.items()
        ],
    )
    return int(not all_agree)


if __name__ == "__main__":
    sys.exit(main())
