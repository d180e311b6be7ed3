"""Which single change to an impossible problem would help."""

from collections.abc import Callable
from dataclasses import replace

from bridge.components import GOALS, Components, System, search_plant
from bridge.errors import LimitError
from bridge.result import Remedy


def remedies(components: Components, wins: Callable[[Components, System], bool | None]) -> list[Remedy]:
    """Each change that applies to the problem, with what `wins` says of the changed problem and its P."""
    problem, budget = components.problem, components.budget
    changes = [("opacity", "give up opacity", problem), ("covertness", "give up covertness", problem)]
    if problem.plant.forbidden.any():
        open_plant = replace(problem.plant, forbidden=problem.plant.forbidden & False)
        changes.append(("safety", "allow the avoided states", replace(problem, plant=open_plant)))
    if problem.requirements:
        changes.append(("requirements", "drop the requirements", replace(problem, requirements=())))
    if any(map(problem.intruder_hears, components.alphabet.commands)):
        deaf = replace(problem, heard_commands=frozenset())
        changes.append(("commands", "keep the commands from the intruder", deaf))
    if problem.marking != "any":
        changes.append(("marking", 'set marking = "any"', replace(problem, marking="any")))

    found: list[Remedy] = []
    for change, description, changed in changes:
        budget.report(f"would it help to {description}?")
        try:
            parts = components if changed is problem else Components(changed, budget)
            goals = [goal for goal in GOALS if goal != change or changed is not problem]
            helps = wins(parts, search_plant(parts, goals))
        except LimitError:
            helps = None
        found.append({"change": change, "description": description, "helps": helps})
    return found
