"""Verdicts, times and freedom of the whole command on sets of problems. Exits 1 on a wrong verdict."""

import argparse
import csv
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.measure import PROBLEMS, print_machine, print_table, run_module
from benchmarks.variants import VARIANTS, varied

SETS = ("lab", "hard", "questions", "suite", "grid")
VERDICTS = ("solved", "impossible", "undecided")
_WRONG = {("solvable", "impossible"), ("impossible", "solved")}


@dataclass(frozen=True)
class Case:
    path: Path
    label: str = "open"
    kept: int | None = None
    """How many of the plant's transitions a known solution keeps."""


@dataclass(frozen=True)
class Trial:
    verdict: str
    seconds: float
    megabytes: float
    is_wrong: bool
    share_kept: float | None
    deceives: bool
    check_ratio: float | None
    """For `impossible`: the time of `verify --proof` over that of `synthesize`."""


def cases(name: str) -> list[Case]:
    """`name` is one of SETS, or any folder of problem files.

    Their labels are in ANSWERS.tsv, if it is there.
    """
    if name == "grid":
        return [Case(path) for path in sorted((PROBLEMS / "scale").glob("grid-*.toml"))]
    folder = PROBLEMS / name if name in SETS else Path(name).resolve()
    if not (folder / "ANSWERS.tsv").is_file():
        return [Case(path) for path in sorted(folder.glob("*.toml"))]
    with (folder / "ANSWERS.tsv").open(encoding="utf-8", newline="") as answers:
        return [
            Case(folder / f"{row['name']}.toml", row["answer"], int(row.get("kept_transitions") or 0) or None)
            for row in csv.DictReader(answers, delimiter="\t")
        ]


def attempt(case: Case, options: argparse.Namespace) -> Trial:
    with tempfile.TemporaryDirectory() as scratch:
        path, folder = varied(case.path, options.variant, Path(scratch)), Path(scratch, "run")
        flags = ("--method", options.method, "--engine", options.engine, "--time-limit", options.time_limit)
        run = run_module("bridge", "synthesize", path, "-o", folder, *flags, "--json")
        verdict = run.json.get("verdict", "error")
        # What was stored is checked again, in another process and outside the time.
        proof = ("--proof",) if verdict == "impossible" else ()
        check = run_module("bridge", "verify", folder, *proof) if verdict in VERDICTS[:2] else None
    behaviour = run.json.get("behaviour")
    kept = None if behaviour is None else len(behaviour["kept"]["transitions"])
    contradicts = (case.label, verdict) in _WRONG and (options.variant is None or case.label == "solvable")
    print(
        case.path.stem, case.label, verdict, f"{run.seconds:.2f}", kept, case.kept, sep="\t", file=sys.stderr
    )
    return Trial(
        verdict,
        run.seconds,
        run.megabytes,
        contradicts or verdict not in VERDICTS or (check is not None and check.exit_code != 0),
        None if case.kept is None else (kept or 0) / case.kept,
        behaviour is not None and behaviour["deceived"] > 0,
        check.seconds / run.seconds if check and proof else None,
    )


def row_of(title: str, trials: list[Trial]) -> list[object]:
    seconds = [trial.seconds for trial in trials]
    shares = [trial.share_kept for trial in trials if trial.share_kept is not None]
    ratios = [trial.check_ratio for trial in trials if trial.check_ratio is not None]
    return [
        f"{len(trials)} {title}",
        *(sum(trial.verdict == verdict for trial in trials) for verdict in VERDICTS),
        sum(trial.is_wrong for trial in trials),
        sum(trial.deceives for trial in trials),
        f"{min(shares):.0%}" if shares else "",
        f"{median(seconds):.1f}",
        f"{max(seconds):.1f}",
        f"{max(trial.megabytes for trial in trials):.0f}",
        f"{max(ratios):.2f}" if ratios else "",
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sets", nargs="*", default=SETS, help=f"of {', '.join(SETS)}, or folders; default: all"
    )
    parser.add_argument("--label", action="append", help="only the problems with this answer")
    parser.add_argument("--variant", choices=VARIANTS, help="change each problem first")
    parser.add_argument("--method", choices=("joint", "paper"), default="joint")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--jobs", type=int, default=1, help="problems at a time")
    options = parser.parse_args()
    chosen = [
        (f"{Path(name).name}, {case.label}", case)
        for name in options.sets
        for case in cases(name)
        if options.label is None or case.label in options.label
    ]
    groups: dict[str, list[Trial]] = {}
    with ThreadPoolExecutor(options.jobs) as pool:
        for (title, _), trial in zip(
            chosen, pool.map(lambda each: attempt(each[1], options), chosen), strict=True
        ):
            groups.setdefault(title, []).append(trial)
    print_machine()
    print_table(
        f"Method {options.method}, engine {options.engine}, {options.variant or 'as they are'}, "
        f"{options.time_limit:g} s for each problem, {options.jobs} at a time",
        [
            "problems",
            *VERDICTS,
            "wrong",
            "deceive",
            "least kept",
            "median s",
            "slowest s",
            "most MB",
            "proof check",
        ],
        [row_of(*group) for group in groups.items()],
    )
    return int(any(trial.is_wrong for trials in groups.values() for trial in trials))


if __name__ == "__main__":
    sys.exit(main())
