"""One engine on Step 5 of one problem: `python -m benchmarks.step5 PROBLEM ENGINE`. Prints JSON."""

import hashlib
import json
import sys

from bridge.automata import minimize
from bridge.cli.main import collect_rarely
from bridge.problem import read_problem
from bridge.search.synthesis.procedure import Procedure
from bridge.tools.engines import EngineSettings, solve


def main(problem: str, engine: str) -> None:
    collect_rarely()
    task = Procedure(read_problem(problem)).ensemble_task()
    outcome = solve(task, EngineSettings(engine))
    # Minimal automata are numbered canonically, so equal languages have equal digests.
    smallest = minimize(outcome.closed_loop)
    digest = hashlib.sha256(repr(list(smallest.numbered_transitions())).encode()).hexdigest()
    mended = bool(outcome.disagreements or outcome.notes)
    print(
        json.dumps(
            {"states": task.plant.size, "seconds": outcome.seconds, "language": digest, "mended": mended}
        )
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
