"""What each stage of the search is worth: the search is run with that stage switched off.

A stage is switched off only on the problems where it found a better solution or a proof. On the others the
search would do the same without it. Work is counted and not timed, so the table is the same on every machine.
"""

import argparse
import logging
import tempfile
from collections import Counter
from pathlib import Path
from unittest.mock import patch

from benchmarks.measure import print_table
from benchmarks.suite import cases
from benchmarks.variants import VARIANTS, varied
from bridge import LimitError, Problem, SearchSettings, read_problem
from bridge.problem.components import Components
from bridge.search import stages
from bridge.search.findings import NoSolution
from bridge.search.joint import JointSearch

_MEASURES = ("verdict", "transitions", "waiting", "falsified events", "wiser intruder", "simplicity")


class _Stages(logging.Handler):
    """Collects, from the search's log, the work of each stage and the stages that gained something."""

    def __init__(self) -> None:
        super().__init__()
        self.work: Counter[str] = Counter()
        self.gained: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if name := getattr(record, "stage", None):
            self.work[name] += getattr(record, "work", 0)
            self.gained |= {name} if getattr(record, "gained", False) else set()


def _flaws(problem: Problem, effort: float, without: str | None = None) -> list[tuple[int, ...]]:
    """The outcome by each measure; less is better."""
    search = JointSearch(Components(problem), SearchSettings(effort=effort))
    with patch.object(stages, "STAGES", [stage for stage in stages.STAGES if stage.name != without]):
        try:
            search.run()
        except NoSolution:
            return [(0,)]
        except LimitError:
            return [(1,)]
    assert search.incumbent is not None and search.best is not None
    return [(0,), *search.incumbent.flaws(search.best)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sets", nargs="+", help="as for benchmarks.suite; SET:VARIANT changes each problem first"
    )
    parser.add_argument("--effort", type=float, default=1)
    options = parser.parse_args()
    logger, log = logging.getLogger("desbridge"), _Stages()
    logger.setLevel(logging.INFO)
    losses: Counter[tuple[str, str]] = Counter()
    count = 0
    with tempfile.TemporaryDirectory() as scratch:
        for name, _, variant in (each.partition(":") for each in options.sets):
            for case in cases(name, Path(scratch)):
                problem = read_problem(
                    varied(case.path, variant if variant in VARIANTS else None, Path(scratch))
                )
                count, log.gained = count + 1, set()
                logger.addHandler(log)
                whole = _flaws(problem, options.effort)
                logger.removeHandler(log)
                for stage in sorted(log.gained):
                    rows = zip(_MEASURES, whole, _flaws(problem, options.effort, stage), strict=False)
                    measure, own, other = next((row for row in rows if row[1] != row[2]), ("", (), ()))
                    losses[stage, measure] += own < other
    total = sum(log.work.values())
    print_table(
        f"Of {count} problems, how many get worse without a stage, by the first measure that differs",
        ["stage", "share of work", *_MEASURES],
        [
            [
                stage.name,
                f"{log.work[stage.name] / total:.1%}",
                *(losses[stage.name, each] for each in _MEASURES),
            ]
            for stage in stages.STAGES
        ],
    )


if __name__ == "__main__":
    main()
