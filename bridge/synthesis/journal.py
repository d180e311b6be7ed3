"""What a run has done so far, and the Result that is made of it."""

import platform
import time
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version

from bridge import __version__
from bridge.automata import Automaton, Budget, keep_transitions
from bridge.components import Components
from bridge.decompose.arena import Arena
from bridge.decompose.improve import KEEPS_ALL
from bridge.engines import Outcome, Task
from bridge.problem import Problem
from bridge.results.result import (
    FORMAT,
    Behaviour,
    Explanation,
    Freedom,
    Record,
    Result,
    Search,
    Size,
    Step,
    Verdict,
)
from bridge.results.solution import Solution
from bridge.verify import Verification

_PACKAGES_BY_ENGINE = {"tct": "pitct", "faudes": "faudes"}


@dataclass(frozen=True)
class Verified:
    """A solution and its reduced form, once the verifier has passed both."""

    solution: Solution
    reduced: Solution
    verification: Verification
    steps: dict[str, Step]
    tasks: dict[str, Task]
    """As they stood then: a limit may cut short a later attempt at something better."""


@dataclass
class Journal:
    problem: Problem
    method: str
    budget: Budget
    steps: dict[str, Step] = field(default_factory=dict)
    """By name. A step that is done again replaces its entry, and the seconds add up."""
    tasks: dict[str, Task] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    components: Components | None = None
    winning: Arena | None = None
    search: Search | None = None
    verified: Verified | None = None
    _last_entry: float = field(default_factory=time.perf_counter)

    def step(self, number: int, name: str, *made: Automaton) -> Step:
        """Record a step that has just ended. It took the time since the one before."""
        now = time.perf_counter()
        seconds = now - self._last_entry + (self.steps[name]["seconds"] if name in self.steps else 0)
        self._last_entry = now
        self.steps[name] = {
            "step": number,
            "name": name,
            "states": sum(automaton.size for automaton in made),
            "transitions": sum(automaton.transition_count for automaton in made),
            "seconds": round(seconds, 4),
        }
        return self.steps[name]

    def engine_step(self, number: int, name: str, outcome: Outcome) -> None:
        earlier = self.steps[name].get("disagreements", []) if name in self.steps else []
        entry = self.step(number, name, outcome.policy)
        entry["engine"] = outcome.engine
        entry["disagreements"] = earlier + [each.as_json() for each in outcome.disagreements]
        self.notes += outcome.notes

    def keep(self, solution: Solution, reduced: Solution, verification: Verification) -> None:
        self.verified = Verified(solution, reduced, verification, dict(self.steps), dict(self.tasks))

    def result(self, verdict: Verdict, reason: str, explanation: Explanation | None = None) -> Result:
        verified, warnings = self.verified, list(self.problem.notes)
        if (verdict == "solved") != (verified is not None):
            raise AssertionError("a run is solved when, and only when, the verifier has passed a solution")
        sizes, checks, behaviour = {}, [], None
        if verified is not None:
            sizes = {
                "mask": size_of(verified.solution.mask),
                "edit": size_of(verified.solution.edit),
                "supervisor": size_of(verified.solution.supervisor),
                "reduced": size_of(verified.reduced.supervisor),
            }
            checks = [check.as_json() for check in verified.verification.checks]
            behaviour = self._behaviour(verified.verification)
            if self.search is not None and behaviour["kept"] == behaviour["all_seeing"]:
                # The supremal S can free what the search had given up on.
                self.search["improvement"] = KEEPS_ALL
            if not behaviour["kept"]["transitions"]:
                warnings.append("the plant never moves: this solution is valid, but of no use")
        record: Record = {
            "format": FORMAT,
            "problem": self.problem.name,
            "verdict": verdict,
            "reason": reason,
            "method": self.method,
            "seconds": round(self.budget.elapsed(), 3),
            "events": [event.as_json() for event in self.components.alphabet.events]
            if self.components
            else [],
            "steps": sorted((verified or self).steps.values(), key=lambda step: step["step"]),
            "search": self.search,
            "sizes": sizes,
            "checks": checks,
            "behaviour": behaviour,
            "explanation": explanation,
            "warnings": list(dict.fromkeys(warnings)),
            "notes": list(dict.fromkeys(self.notes)),
            "versions": self._versions(),
            "checksums": {},
        }
        return Result(
            self.problem,
            record,
            verified.solution if verified else None,
            verified.reduced if verified else None,
            self.components,
            dict((verified or self).tasks),
        )

    def _behaviour(self, verification: Verification) -> Behaviour:
        plant, loop = self.problem.plant, verification.closed_loop
        all_seeing: Freedom | None = None
        if self.winning is not None:
            names = plant.states
            all_seeing = {
                "states": [names[state] for state in sorted(set(self.winning.plant_states))],
                "transitions": [
                    [names[source], plant.alphabet[label], names[target]]
                    for source, label, target in plant.numbered_transitions()
                    if (source, plant.alphabet[label]) in self.winning.enabling
                ],
            }
        kept = keep_transitions(plant, loop.kept_transitions)
        return {
            "kept": {
                "states": plant.names_of(loop.kept_states),
                "transitions": [*map(list, kept.transitions())],
            },
            "all_seeing": all_seeing,
            "plant": size_of(plant),
        }

    def _versions(self) -> dict[str, str]:
        engines = {step.get("engine") for step in self.steps.values()}
        tools = [package for engine, package in _PACKAGES_BY_ENGINE.items() if engine in engines]
        versions = {"desbridge": __version__, "python": platform.python_version()}
        for package in ("numpy", "python-sat", *tools):
            with suppress(PackageNotFoundError):
                versions[package] = version(package)
        return versions


def size_of(automaton: Automaton) -> Size:
    return {"states": automaton.size, "transitions": automaton.transition_count}
