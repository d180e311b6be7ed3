"""A stored result, verified again: a report takes no record's word for its checks."""

from dataclasses import dataclass

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.verify import ClosedLoop, Verification, verify
from bridge.problem.results.modular_solution import ModularSolution
from bridge.problem.results.result import Result
from bridge.problem.results.solution import Solution


@dataclass(frozen=True, eq=False)
class Recheck:
    """The solution to show: the first that fails, or else the reduced one."""

    solution: Solution
    is_reduced: bool
    verification: Verification

    @property
    def closed_loop(self) -> ClosedLoop | None:
        """None for a supervisor that is not listed."""
        return None if isinstance(self.solution, ModularSolution) else self.verification.closed_loop


def recheck(result: Result, budget: Budget = DEFAULT_BUDGET) -> Recheck | None:
    """None if the result has no solution."""
    if result.solution is None:
        return None
    supremal = verify(result.problem, result.solution, budget=budget)
    if result.reduced is None or result.reduced is result.solution or not supremal.ok:
        return Recheck(result.solution, False, supremal)
    return Recheck(result.reduced, True, verify(result.problem, result.reduced, budget=budget))
