"""certificate.json: which proof applies, and the part of it that cannot simply be worked out again."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NotRequired, TypeAlias, TypedDict

from bridge.common.files.versioned import parse_versioned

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
    within: NotRequired[list[str]]
    """For the cover game: the only components and requirements that it is played on."""
    listening: NotRequired[bool]
    """For the cover game: whether its intruder hears commands."""
    informed: NotRequired[int]
    """For the cover game: how often it is played again, against an intruder who knows its winning moves."""
    digest: str
    """Shows damage and editing. It is no part of the proof."""


def sealed(
    proof: ProofName,
    refuted: list[RefutedState],
    *,
    within: Sequence[str] = (),
    listening: bool = False,
    informed: int = 0,
) -> Certificate:
    certificate: Certificate = {"format": FORMAT, "proof": proof, "refuted": refuted, "digest": ""}
    if within:
        certificate["within"] = list(within)
    if listening:
        certificate["listening"] = True
    if informed:
        certificate["informed"] = informed
    certificate["digest"] = digest_of(certificate)
    return certificate


def digest_of(certificate: Certificate) -> str:
    options = [certificate.get(key) for key in ("within", "listening", "informed") if key in certificate]
    content = json.dumps([FORMAT, certificate["proof"], certificate["refuted"], *options], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()


def read_certificate(path: Path) -> Certificate:
    from importers.text import read_text

    certificate: Certificate = parse_versioned(read_text(path), path, (FORMAT,), Certificate)
    return certificate
