"""The six checks, in one call."""

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.components import Components
from bridge.problem import Problem
from bridge.results.solution import Solution
from bridge.verify.agents import agents_of
from bridge.verify.closed_loop import closed_loop
from bridge.verify.goals import covertness, nonblocking, opacity, safety
from bridge.verify.powers import controllability, observability
from bridge.verify.verification import Verification


def verify(
    problem: Problem | Components, solution: Solution, *, budget: Budget = DEFAULT_BUDGET
) -> Verification:
    """Check anyone's solution. Given a problem's ready `Components`, they are not built again.

    An event that the problem does not give, or a nondeterministic automaton, is an InputError. A closed
    loop that outgrows the budget is a LimitError, unless what was explored of it already fails a check.
    """
    components = problem if isinstance(problem, Components) else Components(problem, budget)
    agents = agents_of(solution, components.alphabet)
    loop = closed_loop(components, [agent.automaton for agent in agents], budget)
    checks = (
        opacity(loop),
        covertness(loop),
        safety(loop),
        nonblocking(loop, agents),
        controllability(loop, agents, budget),
        observability(loop, agents, budget),
    )
    verification = Verification(checks, loop, tuple(note for agent in agents for note in agent.notes))
    if loop.limit is not None and not verification.failures:
        raise loop.limit
    return verification
