"""A transition system on decision diagrams, and ordinary synthesis on it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from bridge.diagrams.fixpoints import closure
from bridge.diagrams.space import Diagram, Space
from bridge.diagrams.steps import Step
from importers.wmod.terms import StepCondition


@dataclass(frozen=True, eq=False)
class System:
    """Plants and requirements in step with one another.

    `refused[event]` holds the states in which the plants allow the event and a requirement does not.
    """

    space: Space
    steps: Mapping[str, Step]
    initial: Diagram
    marked: Diagram
    forbidden: Diagram
    refused: Mapping[str, Diagram]
    faults: Sequence[tuple[StepCondition, Diagram]] = ()
    """Each condition that can divide by zero, with the states in which it does."""

    def reachable(
        self, within: Diagram | None = None, start: Diagram | None = None, events: Iterable[str] | None = None
    ) -> Diagram:
        """The states reached from `start`, by default the initial ones, without leaving `within`."""
        with self.space.working_on("the reachable states"):
            return self._closure(self.initial if start is None else start, within, events, forward=True)

    def coreachable(
        self, goal: Diagram, within: Diagram | None = None, events: Iterable[str] | None = None
    ) -> Diagram:
        """The states from which `events`, by default all, can lead to `goal` without leaving `within`."""
        with self.space.working_on("the states that can reach a goal"):
            return self._closure(goal, within, events, forward=False)

    def supremal(
        self,
        uncontrollable: Collection[str],
        *,
        bad: Diagram | None = None,
        markings: Sequence[Diagram] | None = None,
        widen: Callable[[Diagram], Diagram] | None = None,
        within: Diagram | None = None,
    ) -> Diagram:
        """The largest set of states in which a supervisor can keep the system safe and nonblocking.

        It avoids the forbidden states, `bad`, and states where a requirement refuses an uncontrollable
        event. Each of `markings` stays reachable; the default is `[marked]`, and `[]` asks only for safety.
        `widen` maps the states lost so far to all that are lost with them, such as those that a supervisor
        cannot tell from them. The result lies inside `within`, which must be a set that no uncontrollable
        event leaves, such as the reachable states. A supervisor exists if the result holds all
        initial states.
        """
        space = self.space
        universe = space.true if within is None else within
        unstoppable = [event for event in self.steps if event in uncontrollable]
        with space.working_on("the states that the supervisor must avoid"):
            lost = self.illegal(unstoppable, universe) | (space.false if bad is None else bad & universe)
            goals = [self.marked] if markings is None else markings
            # For each goal, a set from all of whose states it is known to be reachable inside that set.
            settled = [space.false] * len(goals)
            while True:
                lost = self._closure(lost, universe, unstoppable, forward=False)
                good = known = universe & ~lost
                if widen is not None:
                    good &= ~widen(lost)
                for number, goal in enumerate(goals if good == known else ()):
                    if good != settled[number]:
                        good, before = self.kept_within(good, uncontrollable).coreachable(goal, good), good
                        # An event with several outcomes may have lost its guard along with those states.
                        is_final = good == before or not self._branching(uncontrollable)
                        settled[number] = good if is_final else space.false
                if good == known:
                    return good
                lost = universe & ~good

    def illegal(self, uncontrollable: Collection[str], within: Diagram) -> Diagram:
        """The states of `within` that are forbidden, or where a requirement refuses one of these events."""
        refused = [states for event, states in self.refused.items() if event in uncontrollable]
        return self.space.any_of(states & within for states in (self.forbidden, *refused))

    def guard(self, event: str, good: Diagram) -> Diagram:
        """The states in which the event can happen, and cannot lead out of `good`."""
        step = self.steps[event]
        with self.space.working_on(f"the guard of {event!r}"):
            return step.enabled & ~step.before(~good)

    def guarded(self, guards: Mapping[str, Diagram]) -> "System":
        """The system in which each of these events can happen only in the states of its guard."""
        with self.space.working_on("the guarded events"):
            changed = {event: self.steps[event].guarded(guard) for event, guard in guards.items()}
        return replace(self, steps={**self.steps, **changed})

    def kept_within(self, good: Diagram, uncontrollable: Collection[str]) -> "System":
        """The system in which a controllable event with several outcomes is disabled if one is not good."""
        risky = self._branching(uncontrollable)
        guards = {
            name: self.guard(name, good)
            for name in risky
            if (self.steps[name].branching & good).satisfiable()
        }
        return self.guarded(guards) if guards else self

    def count_transitions(self, states: Diagram) -> int:
        """The pairs of a state and an event that can lead from it to a state, both in `states`."""
        with self.space.working_on("counting the transitions"):
            return sum(self.space.counts(states & step.before(states) for step in self.steps.values()))

    def _branching(self, uncontrollable: Collection[str]) -> list[str]:
        """The controllable events that can have several outcomes."""
        controllable = (event for event in self.steps if event not in uncontrollable)
        return [event for event in controllable if self.steps[event].branching.satisfiable()]

    def _closure(
        self, start: Diagram, within: Diagram | None, events: Iterable[str] | None, *, forward: bool
    ) -> Diagram:
        steps = self.steps.values() if events is None else [self.steps[event] for event in events]
        return closure(
            self.space, steps, start, self.space.true if within is None else within, forward=forward
        )
