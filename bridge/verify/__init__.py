"""The verifier. It composes the closed loop of the full problem itself, and trusts no engine or search."""

from bridge.verify.agents import read_solution
from bridge.verify.closed_loop import ClosedLoop
from bridge.verify.verification import Check, Verification
from bridge.verify.verifier import verify

__all__ = ["Check", "ClosedLoop", "Verification", "read_solution", "verify"]
