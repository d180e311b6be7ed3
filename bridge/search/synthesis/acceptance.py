"""The only way to `solved`: a supervisor and its reduced form, both passed by the verifier."""

from dataclasses import dataclass

from bridge.automata import Automaton, Budget, over_alphabet
from bridge.checkers.verify import Verification, verify_each
from bridge.common.errors import EngineError
from bridge.problem.results.solution import Solution
from bridge.search.control.reduction import reduced_policy
from bridge.search.proposal import Proposal


@dataclass(frozen=True)
class Verified:
    proposal: Proposal
    solution: Solution
    reduced: Solution
    verification: Verification


def verified(proposal: Proposal, policy: Automaton, budget: Budget) -> Verified | None:
    """None if a supervisor that was not chosen with [keep] and the wiser intruder in view fails on them.

    Any other failure is a fault.
    """
    problem, alphabet = proposal.components.problem, proposal.components.alphabet
    budget.report("verifying")
    policy = over_alphabet(policy, alphabet.names)
    solution = proposal.solution(policy)
    reduced = proposal.solution(reduced_policy(policy, alphabet.commands.values(), budget))
    full, small = verify_each(problem, [solution, reduced], budget)
    for failure in (*full.failures, *small.failures):
        if failure.name in ("keep", "public_opacity") and proposal.choice is None:
            return None
        raise EngineError(f"the verifier rejected the result, so please report this: {failure.message}")
    if full.closed_loop.kept != small.closed_loop.kept:
        raise EngineError("the reduced supervisor keeps other transitions; please report this")
    return Verified(proposal, solution, reduced, full)
