"""Which single change to an impossible problem would help."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from bridge.components import Components, PrivacyGoal, System, search_plant
from bridge.errors import LimitError
from bridge.problem import Problem
from bridge.results.result import Remedy


class _Change(NamedTuple):
    name: str
    description: str
    problem: Problem
    given_up: PrivacyGoal | None = None


def remedies(components: Components, wins: Callable[[Components, System], bool | None]) -> list[Remedy]:
    """Each change that applies to the problem, with what `wins` says of the changed problem and its P."""
    problem, budget = components.problem, components.budget
    changes = [
        _Change("opacity", "give up opacity", problem, "opacity"),
        _Change("covertness", "give up covertness", problem, "covertness"),
    ]
    if problem.plant.forbidden.any():
        open_plant = replace(problem.plant, forbidden=problem.plant.forbidden & False)
        changes.append(_Change("safety", "allow the avoided states", replace(problem, plant=open_plant)))
    if problem.requirements:
        changes.append(_Change("requirements", "drop the requirements", replace(problem, requirements=())))
    if any(map(problem.intruder_hears, components.alphabet.commands)):
        deaf = replace(problem, heard_commands=frozenset())
        changes.append(_Change("commands", "keep the commands from the intruder", deaf))
    if problem.marking != "any":
        changes.append(_Change("marking", 'set marking = "any"', replace(problem, marking="any")))

    found: list[Remedy] = []
    for change, description, changed, given_up in changes:
        budget.report(f"would it help to {description}?")
        try:
            parts = components if changed is problem else Components(changed, budget)
            helps = wins(parts, search_plant(parts, given_up))
        except LimitError:
            helps = None
        found.append({"change": change, "description": description, "helps": helps})
    return found
