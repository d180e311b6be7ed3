"""The checker of certificates of impossibility. It uses the verifier's rules, and nothing of the search."""

from bridge.checkers.proof.certificate import Certificate, ProofName, read_certificate, sealed
from bridge.checkers.proof.checker import ProofCheck, check_certificate
from bridge.checkers.proof.writing import unfolding_certificate

__all__ = [
    "Certificate",
    "ProofCheck",
    "ProofName",
    "check_certificate",
    "read_certificate",
    "sealed",
    "unfolding_certificate",
]
