"""A problem file as an ordinary model: its plant and requirements, without the secret."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from bridge.automata import Automaton, Budget, Event, Model, lifted, over_alphabet
from bridge.common.files.interrupts import within_time_limit

if TYPE_CHECKING:
    from bridge.problem.assembly import Blueprint

PlantForm: TypeAlias = Literal["whole", "components if large", "components"]
"""How a problem's plant is taken, if it is a product."""


def problem_model(path: Path, budget: Budget, form: PlantForm) -> Model:
    # Commands on plain model files start sooner without these.
    from bridge.problem import read_problem
    from bridge.problem.assembly import ComposedPlant

    problem = read_problem(path, budget=budget)
    plant, plants = problem.plant, None
    if isinstance(plant, ComposedPlant) and form != "whole":
        is_wanted = form == "components" or not plant.blueprint.assembly.is_built
        plants = _components(plant.blueprint) if is_wanted else None
    if plants is None:
        # A large product is built here, when it is first read.
        with within_time_limit(f"composing the plant of {path}"):
            plants = [replace(plant, role="plant")]
    events = tuple(
        Event(name, name in problem.controllable, name not in problem.unobservable) for name in plant.alphabet
    )
    note = f"{path} is a problem: only its plant and requirements are taken, without the secret"
    return Model(events, (*plants, *problem.requirements), problem.name, (*problem.notes, note), (path,))


def _components(blueprint: "Blueprint") -> list[Automaton] | None:
    """Automata whose product is the plant; None if its starts, marks or avoided states tie them together."""
    assembly = blueprint.assembly
    own = {event for each in assembly.components for event in each.alphabet}
    if len(assembly.starts) != 1 or len(blueprint.marked) != 1 or not own <= set(blueprint.alphabet):
        return None
    if any(len(condition) != 1 for condition in blueprint.avoided):
        return None
    components = []
    for place, each in enumerate(assembly.components):
        states = np.arange(each.size)
        avoided = [state for condition in blueprint.avoided for state in condition.get(place, ())]
        components.append(
            replace(
                each,
                role="plant",
                initial_states=tuple(sorted(assembly.starts[0][place])),
                marked=np.isin(states, blueprint.marked[0].get(place, states)),
                forbidden=np.isin(states, avoided),
            )
        )
    # Of the events of no component, the free ones can always happen, and the rest never.
    first = lifted(components[0], (*components[0].alphabet, *blueprint.free))
    never = [event for event in blueprint.alphabet if event not in own and event not in blueprint.free]
    return [over_alphabet(first, (*first.alphabet, *never)), *components[1:]]
