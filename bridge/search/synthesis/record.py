"""From what a run found to its Result."""

import platform
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from bridge import __version__
from bridge.automata import Automaton, Budget
from bridge.checkers.verify import Check, Cost, Verification, cost_of, holds_against
from bridge.problem.components import Components
from bridge.problem.results.result import Record, Result, Search, Size, Verdict
from bridge.search.synthesis.acceptance import Verified
from bridge.search.synthesis.behaviour import Yardsticks, behaviour_of, cautions_of, witness
from bridge.search.synthesis.journal import Journal
from bridge.tools.engines import Task

if TYPE_CHECKING:
    from bridge.search.impossibility.impossible import Impossibility

_PACKAGES_BY_ENGINE = {"tct": "pitct", "faudes": "faudes"}
_appraisals: WeakKeyDictionary[Verification, tuple[Cost, Mapping[str, Check]]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Report:
    """What every Result is made from, whatever its verdict."""

    method: str
    seconds: float
    journal: Journal
    tasks: Mapping[str, Task]
    search: Search | None

    def solved(self, found: Verified, known: Yardsticks) -> Result:
        components, loop = found.proposal.components, found.verification.closed_loop
        problem, solution = components.problem, found.solution
        record = self._record(
            components, "solved", "The verifier passed the mask, the edit function and the supervisor."
        )
        record["sizes"] = {
            "mask": _size(solution.mask),
            "edit": _size(solution.edit),
            "supervisor": _size(solution.supervisor),
            "reduced": _size(found.reduced.supervisor),
        }
        record["checks"] = [check.as_json() for check in found.verification.checks]
        cost, wiser = _appraisal(found.verification, components.budget)
        record["behaviour"] = behaviour = behaviour_of(problem, loop, cost, known)
        record["holds_against"] = {item: check.ok for item, check in wiser.items()}
        record["wiser_intruders"] = {
            item: witness(check) for item, check in wiser.items() if check.ok is False
        }
        record["cautions"] = cautions_of(loop, behaviour, known)
        if not loop.kept:
            record["warnings"].append("the plant never moves: this solution is valid, but of no use")
        if self.search is not None and self.method == "joint":
            sizes = [solution.mask.size, solution.edit.size, found.reduced.supervisor.size]
            record["search"] = {"witness": sizes, "inside_ensemble": False, **self.search}
        return Result(
            problem,
            record,
            solution,
            found.reduced,
            components,
            dict(self.tasks),
            verification=found.verification,
        )

    def impossible(self, proved: "Impossibility") -> Result:
        components = proved.components
        record = self._record(components, "impossible", proved.reason)
        record["explanation"] = proved.explanation
        return Result(
            components.problem, record, None, None, components, dict(self.tasks), proved.certificate
        )

    def undecided(self, components: Components, reason: str) -> Result:
        record = self._record(components, "undecided", reason)
        return Result(components.problem, record, None, None, components, dict(self.tasks))

    def _record(self, components: Components, verdict: Verdict, reason: str) -> Record:
        problem, alphabet, steps = components.problem, components.alphabet, self.journal.steps
        engines = {step.get("engine") for step in steps}
        versions = {"desbridge": __version__, "python": platform.python_version()}
        for package in (
            "numpy",
            "python-sat",
            *(each for engine, each in _PACKAGES_BY_ENGINE.items() if engine in engines),
        ):
            with suppress(PackageNotFoundError):
                versions[package] = version(package)
        return {
            "format": 2 if alphabet.is_partial else 1,
            "problem": problem.name,
            "notion": str(problem.notion),
            "verdict": verdict,
            "reason": reason,
            "method": self.method,
            "seconds": round(self.seconds, 3),
            "events": [event.as_json() for event in alphabet.events],
            "steps": steps,
            "search": self.search,
            "sizes": {},
            "checks": [],
            "behaviour": None,
            "explanation": None,
            "cautions": [],
            "warnings": list(dict.fromkeys(problem.notes)),
            "notes": list(dict.fromkeys(self.journal.notes)),
            "versions": versions,
            "checksums": {},
        }


def _appraisal(verification: Verification, budget: Budget) -> tuple[Cost, Mapping[str, Check]]:
    """A run may make several records of one solution, and these checks are done for the first only."""
    if verification not in _appraisals:
        loop = verification.closed_loop
        budget.report("working out what the solution costs")
        _appraisals[verification] = (
            cost_of(loop, budget),
            holds_against(loop.rules.problem, verification, budget),
        )
    return _appraisals[verification]


def _size(automaton: Automaton) -> Size:
    return {"states": automaton.size, "transitions": automaton.transition_count}
