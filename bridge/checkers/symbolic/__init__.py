"""The verifier for solutions whose supervisor is not listed. It has its own decision diagrams."""

from bridge.checkers.symbolic.verifier import SymbolicVerification, verify_tables

__all__ = ["SymbolicVerification", "verify_tables"]
