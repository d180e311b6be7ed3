"""A control problem whose variables, guards and actions are kept as they were written."""

from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING

from bridge.automata import Automaton, Budget
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted
from bridge.tools.supervise.control_problem import ControlProblem
from importers.wmod.extended import Extension

if TYPE_CHECKING:
    from bridge.diagrams import System


@dataclass(frozen=True, eq=False)
class ExtendedProblem:
    """`drawn` has the automata without their guards and actions, so it is the whole problem only if
    `extension` is empty. `extension.module` is set if the problem is all of one Waters module."""

    drawn: ControlProblem
    extension: Extension

    @property
    def automata(self) -> tuple[Automaton, ...]:
        return (*self.drawn.plants, *self.drawn.requirements)

    @property
    def unobservable(self) -> list[str]:
        return [event.name for event in self.drawn.events if not event.observable]

    @property
    def most_states(self) -> int:
        """An upper bound on the number of states."""
        return prod(len(domain.values) for domain in self.extension.domains(self.automata).values())

    def encoded(self, budget: Budget) -> "System":
        """The problem on decision diagrams, which serve only a supervisor that sees every event."""
        # The library takes a tenth of a second to load, which small models need not pay.
        from bridge.diagrams import encode

        if self.unobservable:
            raise InputError(
                "guards test the state of the plant, so the supervisor must see every event, "
                f"but these are unobservable: {quoted(self.unobservable)}"
            )
        system = encode(self.drawn.plants, self.drawn.requirements, budget, extension=self.extension)
        if system.faults:
            self._refuse_division_by_zero(system)
        return system

    def _refuse_division_by_zero(self, system: "System") -> None:
        reachable, domains = system.reachable(), self.extension.domains(self.automata)
        for condition, states in system.faults:
            if (states & reachable).satisfiable():
                state = system.space.pick(states & reachable)
                values = ", ".join(f"{n} = {domains[n].values[state[n]]}" for n in sorted(condition.names))
                raise condition.origin.refusal(f"this divides by zero{' when ' if values else ''}{values}")
