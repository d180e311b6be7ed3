"""The log of a run: its steps with their sizes and times, and notes for the user."""

import time
from collections.abc import Iterable
from enum import Enum

from bridge.automata import Automaton
from bridge.problem.results.result import Step
from bridge.tools.engines import Outcome


class StepId(Enum):
    """Each with its number in the paper's Procedure 1, and its caption."""

    WEAK_BELIEFS = 1, "what a command-deaf intruder can believe"
    WEAK_INTRUDER = 2, "that weak intruder (Iw)"
    ENSEMBLE_PLANT = 3, "the system against it (P_ME)"
    ENSEMBLE_GOOD = 4, "the good states of P_ME"
    ENSEMBLE = 5, "mask and edit function as one (ME)"
    FULL_PLANT = 6, "the system against the intruder (P)"
    COVER = 6, "the mask (M) and the edit function (E)"
    SUPERVISOR_PLANT = 7, "the system under M and E (P_S)"
    SUPERVISOR_GOOD = 8, "the good states of P_S"
    SUPERVISOR = 9, "the supervisor (S)"
    VERIFICATION = 10, "the verified closed loop"
    PROOF = 10, "the checked proof, and the advice"


class Journal:
    def __init__(self, steps: Iterable[Step] = (), notes: Iterable[str] = ()) -> None:
        """It can go on from the steps and notes of an earlier sitting. Format 1 has captions and no ids."""
        by_caption = {each.value[1]: each.name.lower() for each in StepId}
        self._steps = {step.get("id") or by_caption.get(step["name"], step["name"]): step for step in steps}
        self.notes = list(notes)
        self._last_entry = time.perf_counter()

    @property
    def steps(self) -> list[Step]:
        return sorted(self._steps.values(), key=lambda step: step["step"])

    def add(self, step: StepId, states: int = 0, transitions: int = 0) -> Step:
        """A step that has just ended took the time since the one before.

        If it is done again, that adds up.
        """
        now, key = time.perf_counter(), step.name.lower()
        seconds = now - self._last_entry + (self._steps[key]["seconds"] if key in self._steps else 0)
        self._last_entry = now
        self._steps[key] = {
            "step": step.value[0],
            "id": key,
            "name": step.value[1],
            "states": states,
            "transitions": transitions,
            "seconds": round(seconds, 4),
        }
        return self._steps[key]

    def made(self, step: StepId, *automata: Automaton) -> Step:
        return self.add(
            step, sum(each.size for each in automata), sum(each.transition_count for each in automata)
        )

    def solved(self, step: StepId, outcome: Outcome) -> None:
        earlier = self._steps.get(step.name.lower())
        entry = self.made(step, outcome.policy)
        entry["engine"] = outcome.engine
        entry["disagreements"] = [
            *(earlier.get("disagreements", []) if earlier else []),
            *(each.as_json() for each in outcome.disagreements),
        ]
        self.notes += outcome.notes
