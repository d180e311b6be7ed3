"""One agent with all the senses and powers of M, E and S. If it loses, they do."""

from bridge.automata import Budget
from bridge.components import Components, System
from bridge.engines.builtin import supremal
from bridge.engines.task import Task
from bridge.errors import LimitError
from bridge.impossibility.conflict import Conflict, conflict
from bridge.impossibility.impossible import Impossible
from bridge.impossibility.remedies import remedies
from bridge.results.result import Explanation

PROOF = (
    "Even one agent that sees and controls all that the mask, the edit function and the supervisor do has "
    "no safe and nonblocking strategy, so no three of any size exist."
)


def all_seeing_task(components: Components, system: System) -> Task:
    """Its controllable events are all observable, so its supremal normal supervisor is the best there is."""
    together = components.alphabet.together
    return Task("the all-seeing agent", system.automaton, together.controllable, together.observable, True)


def all_seeing_loses(components: Components, system: System, budget: Budget) -> Impossible:
    """The verdict stands even if a limit cuts its explanation short."""
    try:
        found = conflict(all_seeing_task(components, system), system, components.problem.plant, budget)
    except LimitError as limit:
        found = Conflict((), f"No run was worked out, since {limit}.")
    explanation: Explanation = {
        "proof": PROOF,
        "remedies": remedies(components, _wins),
        "conflict": found.description,
        "run": list(found.run),
    }
    return Impossible("even one all-seeing agent in place of the three cannot meet every goal", explanation)


def _wins(components: Components, system: System) -> bool:
    return not supremal(all_seeing_task(components, system), components.budget).closed_loop.is_empty
