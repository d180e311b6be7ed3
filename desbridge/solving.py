"""`synthesize` and `verify`, with the flags of the commands as plain arguments."""

from numbers import Integral, Real

from bridge.checkers import verify as verifier
from bridge.common.errors import InputError
from bridge.problem import Problem
from bridge.problem.results.result import Result
from bridge.problem.results.solution import Solution
from bridge.search.settings import MethodName, SearchSettings
from bridge.search.synthesis import procedure
from bridge.tools.engines import EngineSettings
from desbridge.arguments import budget_of, require_positive, require_problem


def synthesize(
    problem: Problem,
    *,
    engine: str | EngineSettings = "auto",
    method: MethodName = "joint",
    time_limit: float | None = None,
    max_states: int | None = None,
    max_size: int | None = None,
    effort: float = 1.0,
) -> Result:
    """Find a verified mask, edit function and supervisor, or prove that there are none.

    The arguments are the flags of the command `desbridge synthesize`:

    - `engine` is "auto", "builtin", "tct", "supremica" or "faudes". To say where a tool is installed, give
      a `bridge.EngineSettings` instead. An engine that is missing or fails raises EngineError.
    - `method` is "joint", "modular" or "paper".
    - `time_limit` is in seconds, and `max_states` limits each automaton that is built. When a limit is
      reached, the result has the best verified solution so far, or else the verdict "undecided".
    - `max_size` limits the states of the mask and of the edit function.
    - `effort` multiplies the work that the search does before it gives up.

    If you press Ctrl-C after a solution has been found, the KeyboardInterrupt has it as its `result`.

    >>> problem = desbridge.read_problem("examples/campus.toml")
    >>> desbridge.synthesize(problem, engine="builtin", time_limit=30)
    <Result of 'campus': solved>
    """
    require_problem(problem)
    require_positive(Integral, max_size=max_size)
    require_positive(Real, effort=effort)
    return procedure.synthesize(
        problem,
        engine=engine if isinstance(engine, EngineSettings) else EngineSettings(engine),
        search=SearchSettings(method, max_size, effort),
        budget=budget_of(time_limit, max_states),
    )


def verify(
    problem: Problem,
    solution: Solution | Result | None,
    *,
    time_limit: float | None = None,
    max_states: int | None = None,
) -> verifier.Verification:
    """Check a solution against every goal of a problem, whoever made the solution.

    A `Result` may stand for its solution. The answer's `ok` says whether all checks passed, and each of its
    `failures` has a `message` and a run that shows the fault. If a limit is reached before any check has
    failed, LimitError is raised.

    Here the campus's solution passes, and then fails against an intruder who knows the states to avoid:

    >>> from dataclasses import replace
    >>> result = desbridge.read_run("run")
    >>> desbridge.verify(result.problem, result.solution).ok
    True
    >>> wiser = replace(result.problem, knows={"requirements"})
    >>> "covertness" in [check.name for check in desbridge.verify(wiser, result.solution).failures]
    True
    """
    require_problem(problem)
    if isinstance(solution, Result):
        solution = solution.solution
    if solution is None:
        raise InputError("there is no solution to verify; a result has one only if its verdict is 'solved'")
    if not isinstance(solution, Solution):
        raise InputError(f"a Solution or a Result is needed, not a {type(solution).__name__}")
    return verifier.verify(problem, solution, budget=budget_of(time_limit, max_states))
