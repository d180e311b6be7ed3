"""All the components of one problem, each built when it is first needed."""

from functools import cached_property

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, lifted, product
from bridge.components.alphabet import Alphabet
from bridge.components.command_execution import command_execution
from bridge.components.edit_constraints import edit_constraints
from bridge.components.intruder import Intruder
from bridge.components.mask_constraints import mask_constraint
from bridge.components.plant import WatchedPlant, relabelled, watched_plant
from bridge.components.supervisor_constraints import supervisor_constraints
from bridge.problem import Problem


class Components:
    def __init__(self, problem: Problem, budget: Budget = DEFAULT_BUDGET) -> None:
        self.problem = problem
        self.budget = budget
        self.alphabet = Alphabet(problem, budget)
        self._intruders: dict[str, Intruder] = {}

    @cached_property
    def plant(self) -> WatchedPlant:
        """G, with the problem's requirements folded in."""
        return watched_plant(self.problem, self.alphabet, self.budget)

    @cached_property
    def command_execution(self) -> Automaton:
        self.budget.check_size("CE", len(self.alphabet.commands) + 1)
        return command_execution(self.problem, self.alphabet)

    @cached_property
    def sensor_constraints(self) -> tuple[Automaton, ...]:
        """Each MC_i."""
        return tuple(
            mask_constraint(self.problem, self.alphabet, sensor) for sensor in self.alphabet.sensor_on
        )

    def mask_constraints(self, budget: Budget = DEFAULT_BUDGET) -> Automaton:
        """MC. It has 3^n states for n sensors, so the compositions take the MC_i one by one instead."""
        if not self.sensor_constraints:
            return lifted(Automaton.from_names("MC", (), "free", ["free"]), self.alphabet.names)
        return product(self.sensor_constraints, "MC", alphabet=self.alphabet.names, budget=budget)

    @cached_property
    def edit_constraints(self) -> Automaton:
        self.budget.check_size("EC", self.problem.edit_bound + 3)
        return edit_constraints(self.problem, self.alphabet)

    @cached_property
    def supervisor_constraints(self) -> Automaton:
        return supervisor_constraints(self.alphabet)

    @property
    def protocol(self) -> tuple[Automaton, ...]:
        """CE, each MC_i, EC and SC: the rules of who may act when."""
        return (
            self.command_execution,
            *self.sensor_constraints,
            self.edit_constraints,
            self.supervisor_constraints,
        )

    @cached_property
    def intruder(self) -> Intruder:
        return self._intruder(self.command_execution)

    @cached_property
    def weak_intruder(self) -> Intruder:
        return self._intruder(None)

    def estimates_met(self, intruder: str) -> int:
        """How many states "I" or "Iw" is known to have so far. Nothing is built to find out."""
        return len(self._intruders[intruder].rows) if intruder in self._intruders else 0

    def _intruder(self, execution: Automaton | None) -> Intruder:
        known_plant = relabelled(self.problem.plant, self.alphabet)
        intruder = Intruder(self.problem, self.alphabet, known_plant, execution, self.budget)
        self._intruders[intruder.name] = intruder
        return intruder
