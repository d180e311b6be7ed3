"""Steps 5 and 9 as ordinary synthesis tasks, for any engine."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from bridge.automata import Automaton, Budget, explore, keep_states, over_alphabet
from bridge.common.errors import StateLimitError
from bridge.problem.alphabet import FEW_SENSORS, SMALL_SUPERVISOR
from bridge.problem.alphabet.commands import command_count
from bridge.problem.components import Components, ensemble_plant, supervisor_plant
from bridge.problem.components.components import MOST_COMMANDS_KEPT
from bridge.problem.components.system import chosen_supervisor_plant
from bridge.search.findings import NoOrdinarySupervisor
from bridge.search.game.ordinary import ordinary_supervisor
from bridge.search.game.rules import Rules
from bridge.search.limits import Meter
from bridge.search.proposal import Proposal
from bridge.search.synthesis.journal import Journal, StepId
from bridge.tools.engines import Task
from bridge.tools.engines.builtin import supremal

SMALL_SYSTEM = 6000
"""In states. Up to this, a system is built for the engines even where the method can do without it."""

_ANYTHING = (-1, -1)


def small_budget(
    components: Components, most_states: int = SMALL_SYSTEM, plant_states: int = 0
) -> Budget | None:
    """None if the commands, the sensors or so many states of the plant already make the system large."""
    problem, budget, commands = components.problem, components.budget, command_count(components.problem)
    if commands > MOST_COMMANDS_KEPT or len(problem.sensors) > FEW_SENSORS:
        return None
    if 2 * plant_states * commands > most_states:
        return None
    return replace(budget, max_states=min(budget.max_states, most_states))


def ensemble_task(components: Components, journal: Journal, budget: Budget | None = None) -> Task:
    """Steps 1 to 4: the weak intruder, the plant P_ME and its requirement."""
    alphabet, budget = components.alphabet, budget or components.budget
    intruder = components.weak_intruder.automaton(budget)
    plant = ensemble_plant(components, budget=budget).automaton
    journal.made(StepId.ENSEMBLE_PLANT, plant)
    journal.made(
        StepId.WEAK_BELIEFS, keep_states(intruder, np.array([each != "unsafe" for each in intruder.states]))
    )
    journal.made(StepId.WEAK_INTRUDER, intruder)
    journal.made(StepId.ENSEMBLE_GOOD, keep_states(plant, ~plant.forbidden))
    # "Safe and marker-reachable" is not nonblocking: we ask for safety, and Step 6 for a marked state.
    together = alphabet.mask | alphabet.edit
    return Task("Step 5", plant, together.controllable, together.observable, False)


def supervisor_task(proposal: Proposal, journal: Journal) -> Task:
    """Steps 7 and 8: the plant P_S and its requirement."""
    components, pair, choice = proposal.components, proposal.pair, proposal.choice
    own = components.alphabet.supervisor

    def task_on(plant: Automaton) -> Task:
        return Task("Step 9", plant, own.controllable, own.observable, True)

    task = None
    if choice is None:
        allowed = _ordinarily_allowed(components)
        task = task_on(supervisor_plant(components, pair.mask, pair.edit, allowed=allowed).automaton)
    elif _may_be_small(components, choice):
        budget = replace(components.budget, max_states=min(components.budget.max_states, SMALL_SYSTEM // 2))
        with suppress(StateLimitError):
            whole = task_on(supervisor_plant(components, pair.mask, pair.edit, budget).automaton)
            task = replace(whole, requirement=_without_needless_commands(whole, choice, components.budget))
    if task is None:
        assert choice is not None
        task = task_on(
            chosen_supervisor_plant(components, pair.mask, pair.edit, replace(choice, name="supervisor"))
        )
    journal.made(StepId.SUPERVISOR_PLANT, task.plant)
    journal.made(StepId.SUPERVISOR_GOOD, keep_states(task.plant, ~task.plant.forbidden))
    return task


def _may_be_small(components: Components, choice: Automaton) -> bool:
    """With every command, P_S has about one state for each command in each state of the supervisor."""
    return (
        len(components.problem.sensors) <= FEW_SENSORS
        and choice.size <= SMALL_SUPERVISOR
        and choice.size * len(components.alphabet.commands) <= SMALL_SYSTEM // 2
    )


def _ordinarily_allowed(components: Components) -> dict[int, int] | None:
    """Where no commands have been chosen, Step 9 itself must forbid those that break `keep.prompt`."""
    if components.problem.keep_prompt:
        with suppress(NoOrdinarySupervisor):
            return ordinary_supervisor(Rules(components), Meter(components.budget)).allowed
    return None


def _without_needless_commands(task: Task, choice: Automaton, budget: Budget) -> Automaton:
    """A requirement against the commands that would win and were not chosen.

    Those that lose are left to the engine.
    """
    events = [event for event in task.plant.alphabet if event in task.observable]
    chosen, winning = (
        over_alphabet(each, events) for each in (choice, supremal(task, budget).policy(budget))
    )

    def successors(key: tuple[int, int]) -> list[tuple[int, tuple[int, int]]]:
        own, best = ({}, {}) if key == _ANYTHING else (chosen.rows[key[0]], winning.rows[key[1]])
        return [
            (label, (own[label], best[label]) if label in own and label in best else _ANYTHING)
            for label, event in enumerate(events)
            if label in own or label not in best or event not in task.controllable
        ]

    start = _ANYTHING if winning.is_empty else (chosen.initial, winning.initial)
    return replace(
        explore("needed commands", events, start, successors, budget=budget).automaton, role="requirement"
    )
