"""Plants and requirements, and the tasks that they compose to. All have the same supremal closed loop."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from bridge.automata import (
    DEFAULT_BUDGET,
    Automaton,
    Budget,
    Event,
    lifted,
    minimize,
    product,
    pruned_product,
)
from bridge.common.errors import StateLimitError
from bridge.tools.engines import Task
from bridge.tools.engines.builtin import supremal

_SMALL_STATES = 100_000
# Local syntheses pay if the whole is large and they are small.
_STATES_NOT_WORTH_TIGHTENING = 15_000
_MOST_LOCAL_STATES = 20_000


@dataclass(frozen=True, eq=False)
class ControlProblem:
    """The plants and requirements that were chosen, and their events.

    An event that only requirements have can happen at any time, as in a synchronous product.
    """

    events: tuple[Event, ...]
    plants: tuple[Automaton, ...]
    requirements: tuple[Automaton, ...] = ()
    notes: tuple[str, ...] = ()
    name: str = "the model"
    """What messages call it."""

    @property
    def unstoppable(self) -> frozenset[str]:
        """Under normality an unobservable event cannot be disabled, controllable or not."""
        return frozenset(each.name for each in self.events if not (each.controllable and each.observable))

    def require_deterministic(self) -> None:
        for automaton in (*self.plants, *self.requirements):
            automaton.require_deterministic()

    def part(self, plants: Iterable[Automaton], requirements: Iterable[Automaton]) -> "ControlProblem":
        """Some of the automata, with just their events."""
        plants, requirements = tuple(plants), tuple(requirements)
        used = {event for automaton in plants + requirements for event in automaton.alphabet}
        return ControlProblem(tuple(each for each in self.events if each.name in used), plants, requirements)

    def favoured_part(
        self, plants: Collection[Automaton], requirements: Iterable[Automaton]
    ) -> "ControlProblem":
        """The part, with power over each event that another plant has, since that plant might refuse it."""
        shared = {event for plant in self.plants if plant not in plants for event in plant.alphabet}
        part = self.part(plants, requirements)
        return replace(
            part, events=tuple(Event(each.name) if each.name in shared else each for each in part.events)
        )

    def task(self, nonblocking: bool = True, budget: Budget = DEFAULT_BUDGET) -> Task:
        """The whole plant and the whole requirement."""
        self.require_deterministic()
        plant = self.plants[0] if len(self.plants) == 1 else product(self.plants, "the plant", budget=budget)
        plant = lifted(plant, (event.name for event in self.events))
        requirement = next(iter(self.requirements), None)
        if len(self.requirements) > 1:
            # Requirements alone can have a far larger product than they have with the plant.
            requirement = product([plant, *self.requirements], "the requirement", budget=budget)
        return self._task_on(plant, nonblocking, requirement)

    def small_task(self, nonblocking: bool = True, budget: Budget = DEFAULT_BUDGET) -> Task | None:
        """`task`, unless that is large."""
        with suppress(StateLimitError):
            return self.task(nonblocking, _at_most(_SMALL_STATES, budget))
        return None

    def pruned_task(
        self, nonblocking: bool = True, budget: Budget = DEFAULT_BUDGET, *, with_violations: bool = True
    ) -> Task:
        """One automaton, which ends wherever a requirement is broken or can no longer be kept."""
        if len(self.plants) == 1 and not self.requirements:
            return self.task(nonblocking, budget)
        self.require_deterministic()
        plant = pruned_product(
            self.plants,
            self.requirements,
            self.unstoppable,
            "the plant under its requirements",
            alphabet=(event.name for event in self.events),
            with_violations=with_violations or not all(event.observable for event in self.events),
            budget=budget,
        )
        return self._task_on(plant, nonblocking)

    def tightened_task(self, nonblocking: bool = True, budget: Budget = DEFAULT_BUDGET) -> Task:
        """The smallest task: pruned also where a requirement is lost among its own plants alone.

        So its forbidden state stands for words that must be avoided, though they may be legal themselves.
        """
        if self.requirements:
            with suppress(StateLimitError):
                return self.pruned_task(
                    nonblocking, _at_most(_STATES_NOT_WORTH_TIGHTENING, budget), with_violations=False
                )
        requirements = tuple(self._tightened(each, nonblocking, budget) for each in self.requirements)
        return replace(self, requirements=requirements).pruned_task(
            nonblocking, budget, with_violations=False
        )

    def fullest_task(self, nonblocking: bool = True, budget: Budget = DEFAULT_BUDGET) -> Task:
        """The task that leaves most of the work to the engine, of those that the budget allows."""
        pruned = replace(self, name="the pruned model") if self.requirements else self
        try:
            return self.small_task(nonblocking, budget) or pruned.pruned_task(nonblocking, budget)
        except StateLimitError:
            if not self.requirements:
                raise
        return pruned.tightened_task(nonblocking, budget)

    def _tightened(self, requirement: Automaton, nonblocking: bool, budget: Budget) -> Automaton:
        """What an all-seeing supervisor of its own plants would allow. No real one allows more."""
        own = [each for each in self.plants if not set(each.alphabet).isdisjoint(requirement.alphabet)]
        if len(own) == len(self.plants) and len(self.requirements) == 1:
            return requirement
        local = self.favoured_part(own, [requirement])
        local = replace(
            local, events=tuple(Event(each.name, each.name not in local.unstoppable) for each in local.events)
        )
        try:
            task = local.pruned_task(nonblocking, _at_most(_MOST_LOCAL_STATES, budget), with_violations=False)
        except StateLimitError:
            return requirement
        allowed = supremal(task, budget).closed_loop
        return requirement if allowed.size == task.plant.size else minimize(allowed, budget=budget)

    def _task_on(self, plant: Automaton, nonblocking: bool, requirement: Automaton | None = None) -> Task:
        controllable = frozenset(event.name for event in self.events if event.controllable)
        observable = frozenset(event.name for event in self.events if event.observable)
        return Task(self.name, plant, controllable, observable, nonblocking, requirement)


def _at_most(states: int, budget: Budget) -> Budget:
    return replace(budget, max_states=min(states, budget.max_states))
