"""The checker of certificates of impossibility. It uses the verifier's rules, and nothing of the search."""

from bridge.checkers.proof.certificate import Certificate, read_certificate, sealed
from bridge.checkers.proof.checker import ProofCheck, check_certificate

__all__ = ["Certificate", "ProofCheck", "check_certificate", "read_certificate", "sealed"]
