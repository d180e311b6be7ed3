"""Local modular control, after de Queiroz and Cury: a small supervisor for each requirement."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, Model, Word
from bridge.automata.blocking import blocking_word
from bridge.automata.graph import leaving
from bridge.common.errors import InputError, LimitError
from bridge.tools.engines import EngineSettings
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.settings import DEFAULT_SETTINGS
from bridge.tools.supervise.control_problem import ControlProblem
from bridge.tools.supervise.monolithic import Supervision, supervise

MODEL_NAME = "local supervisors"
NAME_PREFIX = "sup_"


@dataclass(frozen=True, eq=False)
class LocalSupervision:
    """The synthesis for one requirement, or for a plant with forbidden states that none concerns."""

    subject: str
    plants: tuple[str, ...]
    supervision: Supervision

    @property
    def name(self) -> str:
        return NAME_PREFIX + self.subject


@dataclass(frozen=True, eq=False)
class ModularSupervision:
    """`model` holds the local closed loops. It is None if the last of `parts` has no supervisor.

    Unless they conflict, the plants under all of them do just what they do under the monolithic supervisor.
    """

    model: Model | None
    parts: tuple[LocalSupervision, ...]
    conflict: Word | None = None
    """A run that all the supervisors allow, after which no marked state can be reached."""
    undecided: str | None = None
    """The limit that stopped the check for a conflict, if one did."""

    @property
    def nonconflicting(self) -> bool | None:
        """None if there are no supervisors, or the check is undecided."""
        return None if self.model is None or self.undecided else self.conflict is None


def supervise_modular(
    system: ControlProblem,
    settings: EngineSettings = DEFAULT_SETTINGS,
    budget: Budget = DEFAULT_BUDGET,
    *,
    nonblocking: bool = True,
) -> ModularSupervision:
    """Compute a local supervisor for each requirement, and check whether they conflict.

    If one requirement has no local supervisor, the whole model has no supervisor of any kind.
    """
    system.require_deterministic()
    parts, supervisors = [], []
    for subject, local in _local_problems(system, nonblocking, budget):
        found = supervise(
            replace(local, name=f"the part for {subject!r}"), settings, budget, nonblocking=nonblocking
        )
        parts.append(LocalSupervision(subject, tuple(plant.name for plant in local.plants), found))
        if found.model is None:
            return ModularSupervision(None, tuple(parts))
        supervisors.append(replace(found.model.automata[0], name=parts[-1].name))
    if not parts:
        raise InputError(
            "--modular makes a supervisor for each requirement, and there is none; give --spec FILE"
        )
    events = system.part(supervisors, ()).events
    result = ModularSupervision(Model(events, tuple(supervisors), MODEL_NAME), tuple(parts))
    if not nonblocking:
        return result
    # A local closed loop holds its plants already.
    supervised = {name for part in parts for name in part.plants}
    free = [plant for plant in system.plants if plant.name not in supervised]
    try:
        return replace(
            result, conflict=blocking_word([*supervisors, *free], "the check for a conflict", budget=budget)
        )
    except LimitError as error:
        return replace(result, undecided=str(error))


def _local_problems(
    system: ControlProblem, nonblocking: bool, budget: Budget
) -> Iterator[tuple[str, ControlProblem]]:
    supervised: set[Automaton] = set()
    for requirement in system.requirements:
        own = _plants_with(system, requirement.alphabet)
        local = _sufficient_part(system, own, [requirement], nonblocking, budget)
        supervised.update(local.plants)
        yield requirement.name, local
    for plant in system.plants:
        if plant not in supervised and (plant.forbidden.any() or plant.is_empty):
            local = _sufficient_part(system, {plant}, [], nonblocking, budget)
            supervised.update(local.plants)
            yield plant.name, local


def _sufficient_part(
    system: ControlProblem,
    taken: set[Automaton],
    requirements: list[Automaton],
    nonblocking: bool,
    budget: Budget,
) -> ControlProblem:
    """Take in more plants until the local supervisor forgoes nothing for not knowing of the others.

    It would, if it guarded against an event that it cannot stop and another plant may rule out.
    """
    while True:
        plants = [plant for plant in system.plants if plant in taken]
        local, favoured = system.part(plants, requirements), system.favoured_part(plants, requirements)
        shared = local.unstoppable - favoured.unstoppable
        # What the others do unseen bears on what the supervisor can know.
        hidden = {event.name for event in local.events if event.name in shared and not event.observable}
        needed = hidden or (shared and shared & _disabled_events(favoured, nonblocking, budget))
        if not needed:
            return local
        taken |= _plants_with(system, needed)


def _plants_with(system: ControlProblem, events: Iterable[str]) -> set[Automaton]:
    wanted = set(events)
    return {plant for plant in system.plants if not wanted.isdisjoint(plant.alphabet)}


def _disabled_events(problem: ControlProblem, nonblocking: bool, budget: Budget) -> set[str]:
    """Those that its supremal supervisor disables somewhere; all, if it has none."""
    task = problem.pruned_task(nonblocking, budget)
    best, plant = supremal(task, budget), task.plant
    if best.closed_loop.is_empty:
        return set(plant.alphabet)
    possible, allowed = (
        np.bincount(labels, minlength=len(plant.alphabet))
        for labels in (plant.labels[leaving(plant, best.plant_states)[1]], best.closed_loop.labels)
    )
    return set(compress(plant.alphabet, possible > allowed))
