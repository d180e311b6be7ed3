"""One agent with all the senses and powers of M, E and S. If it loses, they do."""

from collections.abc import Callable
from dataclasses import replace

from bridge.automata import Budget
from bridge.components import GOALS, Components, Goal, System, full_plant
from bridge.engines.builtin import supremal
from bridge.engines.task import Task
from bridge.errors import LimitError
from bridge.impossibility.conflict import Conflict, conflict
from bridge.impossibility.impossible import Impossible
from bridge.result import Explanation, Remedy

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
        found = conflict(all_seeing_task(components, system), system, budget)
    except LimitError as limit:
        found = Conflict((), f"No run was worked out, since {limit}.")
    explanation: Explanation = {
        "proof": PROOF,
        "remedies": remedies(components, budget),
        "conflict": found.description,
        "run": list(found.run),
    }
    return Impossible("even one all-seeing agent in place of the three cannot meet every goal", explanation)


def remedies(components: Components, budget: Budget) -> list[Remedy]:
    """For each single change that applies to the problem, whether the all-seeing agent would then win."""
    problem = components.problem

    def wins(changed: Components, given_up: Goal | None = None) -> bool:
        system = full_plant(changed, [goal for goal in GOALS if goal != given_up])
        return not supremal(all_seeing_task(changed, system), budget).closed_loop.is_empty

    found: list[Remedy] = []

    def consider(change: str, description: str, helps: Callable[[], bool]) -> None:
        budget.report(f"would it help to {description}?")
        try:
            answer: bool | None = helps()
        except LimitError:
            answer = None
        found.append({"change": change, "description": description, "helps": answer})

    consider("opacity", "give up opacity", lambda: wins(components, "opacity"))
    consider("covertness", "give up covertness", lambda: wins(components, "covertness"))
    if components.plant.automaton.forbidden.any():
        consider("safety", "allow the avoided states", lambda: wins(components, "safety"))
    if any(map(problem.intruder_hears, components.alphabet.commands)):
        deaf = replace(problem, heard_commands=frozenset())
        consider("commands", "keep the commands from the intruder", lambda: wins(Components(deaf, budget)))
    if problem.marking != "any":
        lenient = replace(problem, marking="any")
        consider("marking", 'set marking = "any"', lambda: wins(Components(lenient, budget)))
    return found
