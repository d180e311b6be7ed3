"""Checks of the arguments that several functions take, so that a slip gets a clear error."""

from numbers import Integral, Real

from bridge.automata import DEFAULT_MAX_STATES, Budget
from bridge.common.errors import InputError
from bridge.problem import Problem
from bridge.problem.results.result import Result


def budget_of(time_limit: float | None, max_states: int | None) -> Budget:
    require_positive(Real, time_limit=time_limit)
    require_positive(Integral, max_states=max_states)
    return Budget(time_limit, max_states or DEFAULT_MAX_STATES)


def require_positive(kind: type, **arguments: float | None) -> None:
    """None passes, because it stands for no limit."""
    for name, value in arguments.items():
        if value is not None and not (issubclass(type(value), kind) and value > 0):
            number = "a whole number" if kind is Integral else "a number"
            raise InputError(f"{name} must be {number} above 0, not {value!r}")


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
