"""All the components of one problem, each built when it is first needed."""

from collections.abc import Iterable
from copy import copy
from dataclasses import fields
from functools import cached_property

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, lifted, product
from bridge.common.errors import StateLimitError
from bridge.problem import Command, Problem
from bridge.problem.alphabet import Alphabet
from bridge.problem.alphabet.commands import command_count
from bridge.problem.components.beliefs import Beliefs
from bridge.problem.components.command_execution import command_execution
from bridge.problem.components.edit_constraints import edit_constraints, most_reported
from bridge.problem.components.intruder import Intruder
from bridge.problem.components.mask_constraints import mask_constraint
from bridge.problem.components.plant import WatchedPlant
from bridge.problem.components.supervisor_constraints import supervisor_constraints

MOST_COMMANDS_KEPT = 63
_MOST_REPORTED = 1000
# What depends on the problem alone, and not on the commands in the alphabet.
_SHARED = ("problem", "budget", "plant", "_beliefs")
# The fields of a problem that the intruder knows nothing of.
_POWERS = (
    "sensors",
    "editable",
    "edit_observes",
    "edit_bound",
    "edit_may",
    "edit_reports",
    "receives",
    "marking",
)


class Components:
    """The automata that the paper builds from a problem, each made when it is first used.

    They have every command in their alphabet, unless `over` or `sending` has chosen some. The intruder thinks
    every command possible in either case.
    """

    def __init__(self, problem: Problem, budget: Budget = DEFAULT_BUDGET) -> None:
        self.problem = problem
        self.budget = budget
        self.plant = WatchedPlant(problem, budget)
        self._beliefs: dict[bool, Beliefs] = {}

    def over(self, commands: Iterable[Command | str] | None) -> "Components":
        """The same components with only these commands in the alphabet, or with all of them for None."""
        other = copy(self)
        other.__dict__ = {name: self.__dict__[name] for name in _SHARED}
        other.alphabet = Alphabet(self.problem, self.budget, commands=commands)
        return other

    def sending(self, commands: Iterable[Command]) -> "Components":
        """The components for a run that sends only these commands.

        If the problem has few commands in all, the alphabet keeps every one of them.
        """
        return self.over(None if command_count(self.problem) <= MOST_COMMANDS_KEPT else commands)

    @cached_property
    def alphabet(self) -> Alphabet:
        """The extended alphabet: the plant's events, and those of sensors, reports and commands."""
        return Alphabet(self.problem, self.budget)

    def beliefs(self, *, weak: bool = False) -> Beliefs:
        """What the intruder can believe, worked out on demand. With `weak`, the intruder hears no command."""
        if weak not in self._beliefs:
            self._beliefs[weak] = Beliefs(self.problem, self.plant.view, self.budget, weak=weak)
        return self._beliefs[weak]

    @cached_property
    def command_execution(self) -> Automaton:
        """CE, the automaton that lets a controllable event happen only under a command that has it."""
        self.budget.check_size("the list of commands", len(self.alphabet.commands) + 1)
        return command_execution(self.problem, self.alphabet)

    @cached_property
    def sensor_constraints(self) -> tuple[Automaton, ...]:
        """For each sensor, the automaton MC_i that says when the mask may switch it."""
        return tuple(
            mask_constraint(self.problem, self.alphabet, sensor) for sensor in self.alphabet.sensor_on
        )

    def mask_constraints(self, budget: Budget = DEFAULT_BUDGET) -> Automaton:
        """MC, the product of all the MC_i.

        It has 3^n states for n sensors, so the compositions take the MC_i one by one instead.
        """
        if not self.sensor_constraints:
            return lifted(Automaton.from_names("MC", (), "free", ["free"]), self.alphabet.names)
        return product(self.sensor_constraints, "MC", alphabet=self.alphabet.names, budget=budget)

    @cached_property
    def edit_constraints(self) -> Automaton:
        """EC, the automaton that says when the edit function may act and what it may report."""
        require_modest_bound(self.problem)
        return edit_constraints(self.problem, self.alphabet)

    @cached_property
    def supervisor_constraints(self) -> Automaton:
        """SC, the automaton that says when the supervisor may send a command."""
        return supervisor_constraints(self.alphabet)

    @property
    def protocol(self) -> tuple[Automaton, ...]:
        """The automata that say who may act when: CE, each MC_i, EC and SC."""
        return (
            self.command_execution,
            *self.sensor_constraints,
            self.edit_constraints,
            self.supervisor_constraints,
        )

    @cached_property
    def intruder(self) -> Intruder:
        """I, the intruder, whose states are its beliefs about the plant."""
        return Intruder(self.problem, self.alphabet, self.plant.view, self.beliefs(), weak=False)

    @cached_property
    def weak_intruder(self) -> Intruder:
        """The intruder who hears no command, and takes every event to be always enabled."""
        return Intruder(self.problem, self.alphabet, self.plant.view, self.beliefs(weak=True), weak=True)


def require_modest_bound(problem: Problem) -> None:
    if most_reported(problem) > _MOST_REPORTED:
        raise StateLimitError(
            f"edit.bound is {problem.edit_bound:,}, and at most {_MOST_REPORTED:,} reports for one event can "
            "be followed; lower it, to 2 or 3 at first",
            "edit.bound",
        )


def components_after_change(before: Components, problem: Problem) -> Components:
    """The components of a changed problem. What the intruder believes is kept if it cannot differ."""
    after = Components(problem, before.budget)
    kept = (each.name for each in fields(problem) if each.init and each.name not in _POWERS)
    if all(getattr(problem, name) is getattr(before.problem, name) for name in kept):
        after.plant, after._beliefs = WatchedPlant(problem, before.budget, before.plant.view), before._beliefs
    return after
