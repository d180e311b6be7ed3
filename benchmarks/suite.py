"""Verdicts, times and freedom of the whole command on sets of problems. Exits 1 on a wrong verdict."""

import argparse
import csv
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measure import PROBLEMS, ROOT, print_machine, print_table, run_module
from benchmarks.unplanted import write_problems
from benchmarks.variants import VARIANTS, varied

SETS = ("lab", "hard", "questions", "suite", "grid", "demands", "unplanted")
VERDICTS = ("solved", "impossible", "undecided")
_WRONG = {("solvable", "impossible"), ("impossible", "solved")}
_NEVER_HARDER = ("no-keep", "blind", "truth", "every-lie", "no-prompt")
"""The variants under which a solvable problem stays solvable."""


@dataclass(frozen=True)
class Case:
    path: Path
    label: str = "open"
    kept: int | None = None
    """How many of the plant's transitions a known solution keeps."""


@dataclass(frozen=True)
class Outcome:
    """One run of `synthesize`."""

    verdict: str
    seconds: float
    megabytes: float
    behaviour: dict[str, Any]

    @property
    def kept(self) -> int:
        listed = self.behaviour.get("kept", {}).get("transitions", ())
        return int(self.behaviour.get("kept_transitions", len(listed)))


@dataclass(frozen=True)
class Trial:
    case: Case
    own: Outcome
    is_wrong: bool
    peer: Outcome | None
    """That of the checkout which is run beside this one."""


def cases(name: str, scratch: Path) -> list[Case]:
    """`name` is one of SETS, or any folder of problem files. Labels are in ANSWERS.tsv, if it is there."""
    if name == "grid":
        return [Case(path) for path in sorted((PROBLEMS / "scale").glob("grid-*.toml"))]
    if name == "unplanted":
        return [Case(path) for path in write_problems(scratch / name)]
    folder = PROBLEMS / name if name in SETS else Path(name).resolve()
    if not (folder / "ANSWERS.tsv").is_file():
        return [Case(path) for path in sorted(folder.glob("*.toml"))]
    with (folder / "ANSWERS.tsv").open(encoding="utf-8", newline="") as answers:
        return [
            Case(folder / f"{row['name']}.toml", row["answer"], int(row.get("kept_transitions") or 0) or None)
            for row in csv.DictReader(answers, delimiter="\t")
        ]


def synthesized(path: Path, folder: Path, options: argparse.Namespace, checkout: Path = ROOT) -> Outcome:
    flags = ["--method", options.method, "--engine", options.engine, "--force"]
    flags += [] if options.time_limit is None else ["--time-limit", options.time_limit]
    run = run_module("bridge", "synthesize", path, "-o", folder, *flags, "--json", checkout=checkout)
    return Outcome(
        run.json.get("verdict", "error"), run.seconds, run.megabytes, run.json.get("behaviour") or {}
    )


def attempt(case: Case, options: argparse.Namespace) -> Trial:
    with tempfile.TemporaryDirectory() as scratch:
        path, folder = varied(case.path, options.variant, Path(scratch)), Path(scratch, "run")
        places = [(folder, ROOT)] + [(Path(scratch, "peer"), options.beside)] * bool(options.beside)
        # The two take turns, so that a slow spell of the machine falls on both.
        rounds = [
            [synthesized(path, output, options, checkout) for output, checkout in places]
            for _ in range(options.repeats)
        ]
        own, *peers = (min(each, key=lambda run: run.seconds) for each in zip(*rounds, strict=True))
        peer = next(iter(peers), None)
        # What was stored is checked again, in another process and outside the time.
        proof = ("--proof",) if own.verdict == "impossible" else ()
        is_checked = own.verdict in VERDICTS[:2] and not options.no_recheck
        fails = is_checked and run_module("bridge", "verify", folder, *proof).exit_code != 0
    label_holds = options.variant is None or (case.label == "solvable" and options.variant in _NEVER_HARDER)
    is_wrong = fails or own.verdict not in VERDICTS or (label_holds and (case.label, own.verdict) in _WRONG)
    runs = [f"{each.verdict}\t{each.seconds:.2f}\t{each.kept}" for each in (own, peer) if each]
    print(case.path.stem, case.label, *runs, case.kept, sep="\t", file=sys.stderr)
    return Trial(case, own, is_wrong, peer)


def row_of(title: str, trials: list[Trial]) -> list[object]:
    runs = [trial.own for trial in trials]
    solved = [run.behaviour for run in runs if run.verdict == "solved"]
    shares = [trial.own.kept / trial.case.kept for trial in trials if trial.case.kept and trial.own.behaviour]
    return [
        f"{len(trials)} {title}",
        *(sum(run.verdict == verdict for run in runs) for verdict in VERDICTS),
        sum(trial.is_wrong for trial in trials),
        sum(behaviour["deceived"] > 0 for behaviour in solved),
        f"{min(shares):.0%}" if shares else "",
        sum(behaviour.get("held_back") == [] for behaviour in solved),
        sum(bool(behaviour.get("stalls")) for behaviour in solved),
        f"{median(run.seconds for run in runs):.1f}",
        f"{max(run.seconds for run in runs):.1f}",
        f"{max(run.megabytes for run in runs):.0f}",
    ]


def comparison_of(title: str, trials: list[Trial]) -> list[object]:
    pairs = [(trial.own, trial.peer) for trial in trials if trial.peer is not None]
    ratios = [own.seconds / peer.seconds for own, peer in pairs]
    return [
        f"{len(trials)} {title}",
        sum(own.verdict != "undecided" == peer.verdict for own, peer in pairs),
        sum(own.verdict == "undecided" != peer.verdict for own, peer in pairs),
        sum(own.kept > peer.kept for own, peer in pairs),
        sum(own.kept < peer.kept for own, peer in pairs),
        f"{median(ratios):.2f}",
        f"{sum(own.seconds for own, _ in pairs) / sum(peer.seconds for _, peer in pairs):.2f}",
        f"{max(ratios):.2f}",
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sets", nargs="*", default=SETS, help=f"of {', '.join(SETS)}, or folders; default: all"
    )
    parser.add_argument("--label", action="append", help="only the problems with this answer")
    parser.add_argument("--variant", choices=VARIANTS, help="change each problem first")
    parser.add_argument("--method", choices=("joint", "paper", "modular"), default="joint")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--time-limit", type=float, help="in seconds, for each problem; default: none")
    parser.add_argument("--beside", type=Path, help="another checkout, which is run on each problem too")
    parser.add_argument("--repeats", type=int, default=1, help="runs of each problem; the quickest counts")
    parser.add_argument("--no-recheck", action="store_true", help="do not verify the stored runs again")
    parser.add_argument("--jobs", type=int, default=1, help="problems at a time")
    options = parser.parse_args()
    groups: dict[str, list[Trial]] = {}
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        chosen = [
            (f"{Path(name).name}, {case.label}", case)
            for name in options.sets
            for case in cases(name, Path(scratch))
            if options.label is None or case.label in options.label
        ]
        for (title, _), trial in zip(
            chosen, pool.map(lambda each: attempt(each[1], options), chosen), strict=True
        ):
            groups.setdefault(title, []).append(trial)
    print_machine()
    measures = "wrong, deceive, least kept, hold nothing back, stall, median s, slowest s, most MB"
    print_table(
        f"Method {options.method}, engine {options.engine}, {options.variant or 'as they are'}, "
        f"time limit {options.time_limit or 'none'}, {options.jobs} at a time",
        ["problems", *VERDICTS, *measures.split(", ")],
        [row_of(*group) for group in groups.items()],
    )
    if options.beside:
        measures = (
            "verdicts gained, verdicts lost, keep more, keep fewer, median ratio, total ratio, worst ratio"
        )
        rows = [comparison_of(*group) for group in groups.items()]
        print_table("Beside the other checkout", ["problems", *measures.split(", ")], rows)
    return int(any(trial.is_wrong for trials in groups.values() for trial in trials))


if __name__ == "__main__":
    sys.exit(main())
