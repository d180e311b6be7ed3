"""The verifier. It composes the closed loop of the full problem itself, and trusts no engine or search."""

from bridge.checkers.verify.agents import read_solution
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.checkers.verify.cost import Cost, LostTransition, cost_of
from bridge.checkers.verify.verification import Check, Verification
from bridge.checkers.verify.verifier import verify, verify_each
from bridge.checkers.verify.wiser import holds_against

__all__ = [
    "Check",
    "ClosedLoop",
    "Cost",
    "LostTransition",
    "Verification",
    "cost_of",
    "holds_against",
    "read_solution",
    "verify",
    "verify_each",
]
