"""Local modular control, after de Queiroz and Cury: a small supervisor for each requirement."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, Model, Word
from bridge.automata.blocking import blocking_word
from bridge.engines import EngineSettings
from bridge.engines.settings import DEFAULT_SETTINGS
from bridge.errors import InputError, LimitError
from bridge.supervise.control_problem import ControlProblem
from bridge.supervise.monolithic import Supervision, supervise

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
    """If one requirement has no local supervisor, the whole model has no supervisor of any kind."""
    system.require_deterministic()
    parts, supervisors = [], []
    for subject, local in _local_problems(system):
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


def _local_problems(system: ControlProblem) -> Iterator[tuple[str, ControlProblem]]:
    supervised: set[Automaton] = set()
    for requirement in system.requirements:
        plants = _plants_for(system, set(requirement.alphabet))
        supervised.update(plants)
        yield requirement.name, system.part(plants, [requirement])
    for plant in system.plants:
        if plant not in supervised and (plant.forbidden.any() or plant.is_empty):
            plants = _plants_for(system, set(plant.alphabet) & system.unstoppable, plant)
            supervised.update(plants)
            yield plant.name, system.part(plants, ())


def _plants_for(system: ControlProblem, events: set[str], *given: Automaton) -> list[Automaton]:
    """The plants that have these events, and all that share an unstoppable event with one that is taken.

    Without those, a supervisor would guard against events that another plant rules out, and allow too little.
    """
    taken, unstoppable = set(given), system.unstoppable
    while more := [
        each for each in system.plants if each not in taken and not events.isdisjoint(each.alphabet)
    ]:
        taken.update(more)
        events = {event for plant in more for event in plant.alphabet if event in unstoppable}
    return [plant for plant in system.plants if plant in taken]
