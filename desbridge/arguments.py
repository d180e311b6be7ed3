"""Checks of the arguments that several functions take, so that a slip gets a clear error."""

from numbers import Real

from bridge.automata import DEFAULT_MAX_STATES, Budget
from bridge.common.errors import InputError
from bridge.problem import Problem
from bridge.problem.results.result import Result


def budget_of(time_limit: float | None, max_states: int | None) -> Budget:
    for name, limit in (("time_limit", time_limit), ("max_states", max_states)):
        if limit is not None and not (isinstance(limit, Real) and float(limit) > 0):
            raise InputError(f"{name} must be a number above 0, not {limit!r}")
    return Budget(time_limit, int(max_states or DEFAULT_MAX_STATES))


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"a Problem is needed, not a {type(problem).__name__}; read_problem makes one from a file"
        )


def require_result(result: object) -> None:
    if not isinstance(result, Result):
        raise InputError(
            f"a Result is needed, not a {type(result).__name__}; synthesize and read_run return one"
        )
