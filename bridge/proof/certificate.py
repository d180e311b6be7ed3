"""certificate.json: which proof applies, and the part of it that cannot simply be worked out again."""

import hashlib
import json
from pathlib import Path
from typing import Literal, TypeAlias, TypedDict

from bridge.files.versioned import parse_versioned

FORMAT = 1

ProofName: TypeAlias = Literal["ordinary", "cover-game", "all-seeing", "unfolding"]


class RefutedState(TypedDict):
    word: list[str]
    end: int
    """Which of the states that the word leads to, in the checker's order."""
    horizon: int
    lemmas: list[list[int]]
    """A proof by reverse unit propagation that the unfolding's clauses have no model."""


class Certificate(TypedDict):
    format: int
    proof: ProofName
    refuted: list[RefutedState]
    digest: str
    """Shows damage and editing. It is no part of the proof."""


def sealed(proof: ProofName, refuted: list[RefutedState]) -> Certificate:
    content = json.dumps([FORMAT, proof, refuted], sort_keys=True).encode()
    return {
        "format": FORMAT,
        "proof": proof,
        "refuted": refuted,
        "digest": hashlib.sha256(content).hexdigest(),
    }


def read_certificate(path: Path) -> Certificate:
    from importers.text import read_text

    certificate: Certificate = parse_versioned(read_text(path), path, (FORMAT,), Certificate)
    return certificate
