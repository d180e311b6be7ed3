"""All that an `impossible` run has to show."""

from dataclasses import dataclass

from bridge.checkers.proof import Certificate, ProofName
from bridge.common.errors import LimitError
from bridge.problem.components import Components
from bridge.problem.results.result import Explanation
from bridge.search.findings import NoSolution
from bridge.search.impossibility.certify import certified
from bridge.search.impossibility.conflict import Conflict, conflict_of
from bridge.search.impossibility.remedies import remedies
from bridge.search.settings import SearchSettings

_FINDINGS: dict[ProofName, tuple[str, str]] = {
    "ordinary": (
        "even with no intruder, no supervisor keeps the plant safe and lets it reach its goals",
        "The plant has no ordinary supervisor: whatever the intruder sees, it cannot be kept safe while "
        "its goals stay within reach.",
    ),
    "cover-game": (
        "even one all-seeing agent in place of the three cannot meet every goal",
        "Even one agent that sees and controls all that the mask, the edit function and the supervisor "
        "do, and gets the benefit of every doubt, cannot meet every goal. So no three of any size can, "
        "with any commands.",
    ),
    "all-seeing": (
        "even one all-seeing agent in place of the three cannot meet every goal",
        "Even one agent that sees and controls all that the mask, the edit function and the supervisor do "
        "cannot meet every goal with any of the commands, so no three of any size can.",
    ),
    "unfolding": (
        "they would have to share what only one of them can see",
        "One agent that sees and controls all that the three do could win, but they cannot pool what "
        "they know. From some states of its closed loop, no strategy of the three, even with unlimited "
        "memory, survives the next few events. Without passing there, nobody can win.",
    ),
}


@dataclass(frozen=True)
class Impossibility:
    reason: str
    certificate: Certificate
    explanation: Explanation
    components: Components
    """Their alphabet has the commands of the explanation's run."""


def impossibility(finding: NoSolution, components: Components, settings: SearchSettings) -> Impossibility:
    """Raises LimitError only if the proof could not be checked.

    After that, a limit just shortens the advice.
    """
    problem, budget = components.problem, components.budget
    certificate = certified(problem, finding, budget)
    try:
        conflict = conflict_of(finding, components, budget)
    except LimitError as limit:
        conflict = Conflict((), f"No run was worked out, since {limit}.", components.sending(()))
    alphabet = conflict.components.alphabet
    events = [str(alphabet[name].of) for name in conflict.run if name in alphabet.plant_events]
    brief, proof = _FINDINGS[certificate["proof"]]
    explanation: Explanation = {
        "proof": proof,
        "certificate": "A checker that is independent of the search has passed this proof's certificate.",
        "remedies": remedies(components, events, settings),
        "conflict": conflict.description,
        "run": list(conflict.run),
        "broken": list(conflict.broken),
    }
    reason = (
        f"No mask, edit function and supervisor of any size exist: {brief}. This holds for "
        f"{problem.notion} as we define it, which is lost as soon as the intruder is sure, even between "
        "two reported events."
    )
    return Impossibility(reason, certificate, explanation, conflict.components)
