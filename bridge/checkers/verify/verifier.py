"""All the checks, in one call."""

from typing import Protocol

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.verify.agents import parts_of
from bridge.checkers.verify.closed_loop import closed_loop
from bridge.checkers.verify.goals import covertness, nonblocking, opacity, safety
from bridge.checkers.verify.keep import keep
from bridge.checkers.verify.powers import controllability, observability
from bridge.checkers.verify.rules import Rules
from bridge.checkers.verify.verification import Verification
from bridge.problem import Problem
from bridge.problem.results.solution import Solution
from bridge.problem.shrinking import with_advice


class _HasProblem(Protocol):
    @property
    def problem(self) -> Problem: ...


def verify(
    problem: Problem | _HasProblem, solution: Solution, *, budget: Budget = DEFAULT_BUDGET
) -> Verification:
    """Check anyone's solution. Of a problem's `Components`, only the problem is taken.

    An event that the problem does not give, or a nondeterministic automaton, is an InputError. A closed
    loop that outgrows the budget is a LimitError, unless what was explored of it already fails a check.
    """
    problem = problem if isinstance(problem, Problem) else problem.problem
    return verify_under(Rules(problem, solution.alphabet(problem, budget), budget), solution, budget)


def verify_under(rules: Rules, solution: Solution, budget: Budget) -> Verification:
    """For a second solution over the same alphabet, which can reuse what the intruder has worked out."""
    parts = parts_of(solution, rules.alphabet)
    is_lawful = not any(part.disabling.any() or part.peeking.any() for part in parts)
    loop = closed_loop(rules, parts, budget, is_lawful=is_lawful)
    checks = (
        opacity(loop),
        covertness(loop),
        safety(loop),
        nonblocking(loop),
        controllability(loop, parts, budget),
        observability(loop, parts, budget),
        *([keep(loop, budget)] if rules.problem.has_keep else []),
    )
    verification = Verification(checks, loop, tuple(note for part in parts for note in part.notes))
    if loop.limit is not None and not verification.failures:
        raise with_advice(loop.limit, rules.problem.notion)
    return verification
