"""The modular method on plants of any size, and on those of a lab's size. Exits 1 if one is not solved."""

import argparse
import csv
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.measure import PROBLEMS, print_machine, print_table, run_module
from bridge.checkers.verify import verify
from bridge.output.archive import read_run
from bridge.problem.results.modular_solution import ModularSolution

_FLAGS = {"large": (), "lab": ("--method", "modular")}
_HEADER = (
    "problem",
    "verdict",
    "seconds",
    "MB",
    "transitions kept",
    "of the known",
    "held back",
    "checked again",
)


@dataclass(frozen=True)
class Trial:
    name: str
    verdict: str
    seconds: float
    megabytes: float
    kept: int = 0
    share: float = 0.0
    held_back: int | None = None
    passes: bool = False

    @property
    def row(self) -> tuple[object, ...]:
        sizes = f"{self.seconds:.1f}", f"{self.megabytes:.0f}", f"{self.kept:.3g}", f"{self.share:.1%}"
        return self.name, self.verdict, *sizes, self.held_back, "passes" if self.passes else "FAILS"


def attempt(folder: str, name: str, known: int) -> Trial:
    """A large solution is checked again by `desbridge verify`, and a lab's by the explicit verifier."""
    with tempfile.TemporaryDirectory() as scratch:
        problem, output = PROBLEMS / folder / f"{name}.toml", Path(scratch, "run")
        run = run_module("bridge", "synthesize", problem, "-o", output, "--json", *_FLAGS[folder])
        if (behaviour := run.json.get("behaviour")) is None:
            return Trial(name, run.json.get("verdict", "error"), run.seconds, run.megabytes)
        if folder == "large":
            passes = run_module("bridge", "verify", output).exit_code == 0
        else:
            result = read_run(output)
            assert isinstance(result.solution, ModularSolution)
            passes = verify(result.problem, result.solution.listed()).ok
    kept, held_back = behaviour["kept_transitions"], behaviour["held_back"]
    count = None if held_back is None else len(held_back)
    return Trial(name, "solved", run.seconds, run.megabytes, kept, kept / known, count, passes)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help="large, lab or by default both")
    parser.add_argument("--only", default="", help="only the problems whose names contain this")
    options = parser.parse_args()
    print_machine()
    passes = True
    for folder in options.sets or _FLAGS:
        with (PROBLEMS / folder / "ANSWERS.tsv").open(encoding="utf-8", newline="") as answers:
            rows = [row for row in csv.DictReader(answers, delimiter="\t") if row["kept_transitions"]]
        trials = [
            attempt(folder, row["name"], int(row["kept_transitions"]))
            for row in rows
            if options.only in row["name"]
        ]
        if not trials:
            continue
        print_table(
            " ".join((f"{folder}: synthesize", *_FLAGS[folder])), _HEADER, (each.row for each in trials)
        )
        seconds = [each.seconds for each in trials]
        print(
            f"\n{sum(each.passes for each in trials)} of {len(trials)} solved and checked again, in "
            f"{median(seconds):.1f} s at the median and at most {max(seconds):.1f} s and "
            f"{max(each.megabytes for each in trials):.0f} MB. The least that one keeps is "
            f"{min(each.share for each in trials):.1%} of its known transitions."
        )
        passes &= all(each.passes for each in trials)
    return 0 if passes else 1


if __name__ == "__main__":
    sys.exit(main())
