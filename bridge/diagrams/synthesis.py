"""The supremal controllable and nonblocking supervisor of a system, and its guards."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass

from bridge.diagrams.cubes import cover_by_cubes
from bridge.diagrams.formulas import Formula, joined, names_in, states_of
from bridge.diagrams.guards import Simplifier
from bridge.diagrams.space import Diagram, OutOfWorkError
from bridge.diagrams.system import System

_FIRST_WORK = 50_000


@dataclass(frozen=True, eq=False)
class ClosedLoop:
    """`states` are those that the system reaches under its supervisor. There are none if it has none."""

    system: System
    uncontrollable: Collection[str]
    states: Diagram

    def allowed(self, event: str) -> Diagram:
        """The states of the closed loop in which the event can happen."""
        step = self.system.steps[event]
        possible = self.states & step.enabled
        return possible & ~step.before(~self.states) if event not in self.uncontrollable else possible

    def count_transitions(self) -> int:
        """The pairs of a state and an event that can happen in it."""
        with self.system.space.working_on("counting the transitions"):
            return sum(self.system.space.counts(map(self.allowed, self.system.steps)))

    def guards(self, rather_not: Collection[str] = ()) -> Iterator[tuple[str, Formula]]:
        """A guard for each event that the supervisor ever disables while the rest of the system allows it.

        A guard tests the names in `rather_not` only where the other variables do not tell enough.
        """
        space, simplifier = self.system.space, Simplifier(self.system.space)
        for event, step in self.system.steps.items():
            if event in self.uncontrollable or not step.writes:
                continue
            with space.working_on(f"the guard of {event!r}"):
                space.tick()
                possible = self.states & step.enabled
                allow = self.allowed(event)
                if allow == possible:
                    continue
                own = [space.levels[name].start for name in step.writes]
                distance = {n: min(abs(at.start - each) for each in own) for n, at in space.levels.items()}
                names = sorted(distance, key=lambda name: (name not in rather_not, -distance[name]))
                guard = simplifier.formula(allow, possible & ~allow, names)
                if states_of(space, guard) & possible != allow:
                    raise AssertionError(f"simplifying the guard of {event!r} changed its meaning")
            yield event, guard

    def cases(self, event: str, guard: Formula, most: int) -> list[Formula] | None:
        """The guard as alternatives that are each a conjunction of literals. None if `most` are too few."""
        space, tested = self.system.space, names_in(guard)
        with space.working_on(f"the cases of the guard of {event!r}"):
            allow, others = self.allowed(event), space.sizes.keys() - tested
            forbid = self.states & self.system.steps[event].enabled & ~allow
            names = [name for name in space.sizes if name in tested]
            found = cover_by_cubes(
                space, space.exists(allow, others), space.exists(forbid, others), names, most
            )
        return None if found is None else [joined("&", cube) for cube in found[0]]


def closed_loop(system: System, uncontrollable: Collection[str], *, nonblocking: bool = True) -> ClosedLoop:
    """Synthesize, looking only at the states that can be reached safely."""
    space = system.space
    safe = _reachable_safely(system, uncontrollable)
    good = system.supremal(uncontrollable, markings=None if nonblocking else [], within=safe)
    with space.working_on("the reachable states"):
        if (system.initial & ~good).satisfiable():
            return ClosedLoop(system, uncontrollable, space.false)
        inside = system.kept_within(good, uncontrollable)
        states = good if good == safe and inside is system else inside.reachable(good)
    return ClosedLoop(system, uncontrollable, states)


def _reachable_safely(system: System, uncontrollable: Collection[str]) -> Diagram:
    """Reachable states that hold the closed loop, and that no uncontrollable event leaves.

    It is usually quickest to remove the unsafe states first. But that search runs backwards, and may lose
    itself among states that never occur. So it takes turns with plain reachability, with ever more work.
    """
    work = _FIRST_WORK
    while True:
        with suppress(OutOfWorkError):
            with system.space.working_at_most(work):
                safe = system.supremal(uncontrollable, markings=[])
            return system.reachable(safe)
        with suppress(OutOfWorkError), system.space.working_at_most(work):
            return system.reachable()
        work *= 4
        # The caller's own limit on work may be what stopped both.
        system.space.tick()
