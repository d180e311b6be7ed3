"""Verdicts and times of the whole command on the suite, by both methods. Exits 1 on a wrong verdict."""

import argparse
import csv
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.measure import PROBLEMS, print_machine, print_table, run_module

GROUPS = ("solvable", "impossible", "open", "grid")
VERDICTS = ("solved", "impossible", "undecided")


@dataclass(frozen=True)
class Trial:
    group: str
    method: str
    verdict: str
    seconds: float
    is_wrong: bool


def problems() -> list[tuple[str, Path]]:
    with (PROBLEMS / "suite" / "ANSWERS.tsv").open(encoding="utf-8", newline="") as answers:
        rows = list(csv.DictReader(answers, delimiter="\t"))
    suite = [(row["answer"], PROBLEMS / "suite" / f"{row['name']}.toml") for row in rows]
    return suite + [("grid", path) for path in sorted((PROBLEMS / "scale").glob("grid-*.toml"))]


def attempt(group: str, path: Path, method: str, engine: str, time_limit: float) -> Trial:
    with tempfile.TemporaryDirectory() as folder:
        options = ("--method", method, "--engine", engine, "--time-limit", time_limit, "--json")
        run = run_module("bridge", "synthesize", path, "-o", folder, *options)
        verdict = run.json.get("verdict", "error")
        # What was stored is checked again, in another process and outside the time.
        holds = verdict != "solved" or run_module("bridge", "verify", folder).exit_code == 0
    contradicts = (group, verdict) in {("solvable", "impossible"), ("impossible", "solved")}
    is_wrong = contradicts or not holds or verdict not in VERDICTS
    print(f"{path.stem}\t{group}\t{method}\t{verdict}\t{run.seconds:.2f}", file=sys.stderr, flush=True)
    return Trial(group, method, verdict, run.seconds, is_wrong)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", action="append", choices=("joint", "paper"), help="default: both")
    parser.add_argument("--group", action="append", choices=GROUPS, help="default: all")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--jobs", type=int, default=1, help="problems at a time")
    options = parser.parse_args()
    methods, groups = options.method or ["joint", "paper"], options.group or GROUPS
    with ThreadPoolExecutor(options.jobs) as pool:
        futures = [
            pool.submit(attempt, group, path, method, options.engine, options.time_limit)
            for method in methods
            for group, path in problems()
            if group in groups
        ]
        trials = [future.result() for future in futures]

    rows = []
    for group in groups:
        for method in methods:
            own = [trial for trial in trials if (trial.group, trial.method) == (group, method)]
            counts = [sum(trial.verdict == verdict for trial in own) for verdict in VERDICTS]
            seconds = [trial.seconds for trial in own]
            wrong = sum(trial.is_wrong for trial in own)
            rows.append(
                [
                    f"{len(own)} {group}",
                    method,
                    *counts,
                    wrong,
                    f"{median(seconds):.2f}",
                    f"{max(seconds):.1f}",
                ]
            )
    print_machine()
    print_table(
        f"Engine {options.engine}, {options.time_limit:g} s for each problem, {options.jobs} at a time",
        ["problems", "method", *VERDICTS, "wrong", "median s", "slowest s"],
        rows,
    )
    return int(any(trial.is_wrong for trial in trials))


if __name__ == "__main__":
    sys.exit(main())
