"""One ordinary synthesis problem: what every engine is asked to solve."""

from dataclasses import dataclass, replace

from bridge.automata import (
    DEFAULT_BUDGET,
    Automaton,
    Budget,
    Event,
    all_marked,
    keep_states,
    lifted,
    minimize,
    monitored,
    observer,
    product,
)
from bridge.common.errors import InputError


@dataclass(frozen=True, eq=False)
class Task:
    """Find the supremal controllable and normal closed loop that obeys the requirement.

    The plant's forbidden states must never be reached. `requirement`, if there is one, restricts the events
    of its own alphabet. With `nonblocking`, a word is marked when plant and requirement both mark it, and
    every word must lead on to a marked one. Without it only safety counts, and every word is marked.
    """

    name: str
    plant: Automaton
    controllable: frozenset[str]
    observable: frozenset[str]
    nonblocking: bool
    requirement: Automaton | None = None

    def __post_init__(self) -> None:
        self.plant.require_deterministic()
        if self.requirement is not None:
            self.requirement.require_deterministic()
            for event in self.requirement.alphabet:
                if event not in self.plant.label_of:
                    raise InputError(f"the requirement has the event {event!r}, which the plant lacks")

    @property
    def events(self) -> tuple[Event, ...]:
        """The plant's events, each with whether it is controllable and whether it is observable."""
        return tuple(
            Event(name, name in self.controllable, name in self.observable) for name in self.plant.alphabet
        )

    @property
    def is_fully_observed(self) -> bool:
        """Whether the supervisor sees every event of the plant."""
        return self.observable.issuperset(self.plant.alphabet)

    def refined(self, budget: Budget = DEFAULT_BUDGET) -> Automaton:
        """The task as one automaton: the plant's language, with what is illegal in forbidden states."""
        plant = self.plant
        if self.requirement is not None:
            plant = monitored(plant, self.requirement, budget=budget).automaton
        return plant if self.nonblocking else all_marked(plant)

    def as_languages(self, budget: Budget = DEFAULT_BUDGET) -> tuple[Automaton, Automaton]:
        """(plant, requirement) over one alphabet with no forbidden states, as other tools want them."""
        limits = [keep_states(self.plant, ~self.plant.forbidden)]
        if self.requirement is not None:
            legal = lifted(keep_states(self.requirement, ~self.requirement.forbidden), self.plant.alphabet)
            limits = [*limits, legal] if self.plant.forbidden.any() else [legal]
        requirement = limits[0] if len(limits) == 1 else product(limits, budget=budget)
        plant = replace(self.plant, name="plant", role="plant", forbidden=self.plant.forbidden & False)
        requirement = replace(requirement, name="requirement", role="requirement")
        return (plant, requirement) if self.nonblocking else (all_marked(plant), all_marked(requirement))

    def policy(self, closed_loop: Automaton, budget: Budget = DEFAULT_BUDGET) -> Automaton:
        """The smallest automaton of the observations that a normal closed loop allows, all marked."""
        observations = observer(closed_loop, self.observable, "supervisor", budget=budget).automaton
        return replace(minimize(all_marked(observations), budget=budget), role="supervisor")
