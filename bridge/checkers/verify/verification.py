"""What the verifier answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

from bridge.automata import Word
from bridge.checkers.verify.closed_loop import ClosedLoop


@dataclass(frozen=True)
class Check:
    """The outcome of checking one goal, such as opacity. A failed check has a run that shows the fault."""

    name: str
    ok: bool | None
    """None if a limit left the check open. In a `Verification`, some other check has then failed."""
    message: str
    """One sentence: what holds, or what goes wrong at the end of the trace."""
    trace: Word | None = None
    """For a failure, a shortest word of the extended alphabet that shows it."""
    run: Word | None = None
    """As much of the trace as the system can really do, if the failure shows in a run at all."""
    plant_did: Word | None = None
    """The plant's events along the run."""
    intruder_saw: Word | None = None
    """The events that the intruder took to have happened along it, and the commands, as in "{a, b}"."""

    def as_json(self) -> dict[str, Any]:
        """The check as `desbridge verify --json` prints it."""
        words = {"trace": self.trace, "plant_did": self.plant_did, "intruder_saw": self.intruder_saw}
        return {
            "name": self.name,
            "ok": self.ok,
            "message": self.message,
            **{key: None if word is None else list(word) for key, word in words.items()},
        }


@dataclass(frozen=True, eq=False)
class Verification:
    """The verifier's answer: a `Check` for each goal, and the closed loop on which they were checked."""

    checks: tuple[Check, ...]
    """Opacity, covertness, safety, nonblocking, controllability and observability, in that order. Then
    comes keep if the problem has that table, and public_opacity if the intruder knows the solution."""
    closed_loop: ClosedLoop = field(repr=False)
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether the solution passed every check."""
        return all(check.ok for check in self.checks)

    @property
    def failures(self) -> tuple[Check, ...]:
        """The checks that the solution failed."""
        return tuple(check for check in self.checks if check.ok is False)

    def as_json(self) -> dict[str, Any]:
        """The outcome and the checks, as `desbridge verify --json` prints them."""
        return {"ok": self.ok, "checks": [check.as_json() for check in self.checks]}


class UnlistedVerification(Verification, ABC):
    """The answer for a solution whose closed loop is not listed."""

    @abstractmethod
    def holds_against(self) -> dict[str, Check]:
        """For "requirements" and "solution", whether the solution would pass with that item in `knows`."""


def failure(name: str, message: str, trace: Word, loop: ClosedLoop, run: Word | None = None) -> Check:
    """A failed check, told from the plant's side and from the intruder's. `run` defaults to the trace."""
    run = trace if run is None else run
    problem, alphabet = loop.rules.problem, loop.alphabet
    seen = {alphabet.reported[event]: event for event in problem.intruder_observes}
    for command, event in alphabet.commands.items():
        if problem.intruder_hears(command):
            seen[event] = f"{{{', '.join(sorted(command))}}}"
    did = {name: event for event, name in (*alphabet.happened.items(), *alphabet.masked.items())}
    return Check(
        name,
        False,
        message,
        trace,
        run,
        tuple(did[event] for event in run if event in did),
        tuple(seen[event] for event in run if event in seen),
    )
