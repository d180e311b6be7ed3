"""All the checks, in one call."""

from collections.abc import Callable, Sequence
from typing import Protocol

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.verify.agents import parts_of
from bridge.checkers.verify.closed_loop import closed_loop
from bridge.checkers.verify.goals import covertness, nonblocking, opacity, safety
from bridge.checkers.verify.keep import keep
from bridge.checkers.verify.powers import controllability, observability
from bridge.checkers.verify.public import public_opacity
from bridge.checkers.verify.rules import Rules
from bridge.checkers.verify.verification import Check, Verification
from bridge.common.errors import StateLimitError
from bridge.problem import Problem
from bridge.problem.results.modular_solution import ModularSolution
from bridge.problem.results.solution import Solution
from bridge.problem.shrinking import with_advice

PUBLIC_OPACITY = "public_opacity"


class _HasProblem(Protocol):
    @property
    def problem(self) -> Problem: ...


def verify(
    problem: Problem | _HasProblem, solution: Solution, *, budget: Budget = DEFAULT_BUDGET
) -> Verification:
    """Check a solution against a problem, whoever made it. `Components` may stand for their problem.

    An event that the problem does not give, or a nondeterministic automaton, is an InputError. A check
    that outgrows the budget is a LimitError, unless the solution has already failed some check.
    """
    problem = problem if isinstance(problem, Problem) else problem.problem
    if isinstance(solution, ModularSolution):
        # Imported here, because that verifier turns to this one for what it cannot decide.
        from bridge.checkers.symbolic import verify_tables

        return verify_tables(problem, solution.tables, budget)
    return verify_each(problem, [solution], budget)[0]


def verify_each(problem: Problem, solutions: Sequence[Solution], budget: Budget) -> list[Verification]:
    """For solutions over the same alphabet, which can reuse what the intruder has worked out."""
    rules = Rules(problem, solutions[0].alphabet(problem, budget), budget)
    return [_verify_under(rules, solution, budget) for solution in solutions]


def _verify_under(rules: Rules, solution: Solution, budget: Budget) -> Verification:
    parts = parts_of(solution, rules.alphabet)
    is_lawful = not any(part.disabling.any() or part.peeking.any() for part in parts)
    loop = closed_loop(rules, parts, budget, is_lawful=is_lawful)
    checks = [
        opacity(loop),
        covertness(loop),
        safety(loop),
        nonblocking(loop),
        controllability(loop, parts, budget),
        observability(loop, parts, budget),
    ]
    asked: dict[str, Callable[[], Check]] = {}
    if rules.problem.has_keep:
        asked["keep"] = lambda: keep(loop, budget)
    if "solution" in rules.problem.knows:
        asked[PUBLIC_OPACITY] = lambda: public_opacity(loop, budget, PUBLIC_OPACITY)
    limit = loop.limit
    for name, check in asked.items():
        try:
            checks.append(check())
        except StateLimitError as error:
            limit = error.with_traceback(None)
            checks.append(Check(name, None, f"Not decided, as {limit}."))
    verification = Verification(tuple(checks), loop, tuple(note for part in parts for note in part.notes))
    if limit is not None and not verification.failures:
        raise with_advice(limit, rules.problem.notion)
    return verification
