"""The composed plants P_ME, P and P_S (Steps 3, 4, 7 and 8). Bad states are the forbidden ones."""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from bridge.automata import Automaton, Budget, Flags, Numbers, explore
from bridge.problem.components.beliefs import UNSAFE
from bridge.problem.components.components import Components
from bridge.problem.components.composition import GOALS, Goal, OnDemandSystem, State
from bridge.problem.components.redundant_commands import redundant_commands

_UNDER_COVER = "the system under the mask and the edit function"

_Fork: TypeAlias = tuple[tuple[State, ...]]


@dataclass(frozen=True)
class System:
    """A composed plant over the extended alphabet, and deterministic.

    Where the plant has a choice, the event leads to a fork, from which the branches are taken by further
    events, `branch1`, `branch2` and so on, that nobody sees or controls.
    """

    automaton: Automaton
    plant_states: Numbers
    """For each state, the state of the problem's plant; for a fork, that of its first branch."""
    violations: dict[Goal, Flags]
    awaits_command: Flags
    watched_states: Numbers
    """For each state, that of the plant in step with its requirements."""


def ensemble_plant(
    components: Components, *, stop_at_bad: bool = True, budget: Budget | None = None
) -> System:
    """P_ME = G‖CE‖MC‖EC‖SC‖Iw. The avoided states are the supervisor's business, and not bad here."""
    goals = [goal for goal in GOALS if goal != "safety"]
    parts = OnDemandSystem(components, components.weak_intruder)
    name = "the system against an intruder who hears no command"
    return _compose("P_ME", name, components, parts, goals, stop_at_bad, budget)


def full_plant(components: Components, *, stop_at_bad: bool = True) -> System:
    """Build the paper's P = G‖CE‖MC‖EC‖SC‖I, which the mask, the edit function and the supervisor act on.

    With `stop_at_bad`, nothing is explored beyond a state that breaks a goal.
    """
    parts = OnDemandSystem(components, components.intruder)
    return _compose("P", "the system with every command", components, parts, GOALS, stop_at_bad, None)


def search_plant(components: Components, budget: Budget | None = None) -> System:
    """P with one of each set of commands that are alike: all that Step 6 needs, and often far smaller."""
    redundant = redundant_commands(components)
    never = [Automaton.from_names("never", (), "0", ["0"], alphabet=redundant)] if redundant else []
    parts = OnDemandSystem(components, components.intruder, never)
    return _compose("P", "the system with every command", components, parts, GOALS, True, budget)


def supervisor_plant(
    components: Components,
    mask: Automaton,
    edit: Automaton,
    budget: Budget | None = None,
    *,
    allowed: Mapping[int, int] | None = None,
) -> System:
    """P_S = P‖M‖E. With `allowed`, as `OnDemandSystem` takes it, Step 9 also has to respect `keep.prompt`."""
    parts = OnDemandSystem(components, components.intruder, (mask, edit), allowed=allowed)
    return _compose("P_S", _UNDER_COVER, components, parts, GOALS, True, budget)


def chosen_supervisor_plant(
    components: Components, mask: Automaton, edit: Automaton, choice: Automaton
) -> Automaton:
    """P_S as far as the commands of `choice` lead. Any other command leads to one last, forbidden state."""
    parts = OnDemandSystem(components, components.intruder, (mask, edit, choice), edit_first=True)
    system = _compose("P_S", _UNDER_COVER, components, parts, GOALS, True, None)
    plant = system.automaton
    commands = np.flatnonzero(plant.event_flags(components.alphabet.commands.values()))
    is_open = np.zeros((plant.size, len(commands)), dtype=bool)
    is_open[system.awaits_command] = True
    taken = np.isin(plant.labels, commands)
    is_open[plant.sources[taken], np.searchsorted(commands, plant.labels[taken])] = False
    sources, places = np.nonzero(is_open)
    return Automaton.from_numbers(
        plant.name,
        plant.alphabet,
        plant.size + 1,
        np.concatenate((plant.sources, sources)),
        np.concatenate((plant.labels, commands[places])),
        np.concatenate((plant.targets, np.full(len(sources), plant.size))),
        marked=np.append(plant.marked, False),
        forbidden=np.append(plant.forbidden, True),
    )


def _compose(
    name: str,
    description: str,
    components: Components,
    parts: OnDemandSystem,
    goals: Collection[Goal],
    stop_at_bad: bool,
    budget: Budget | None,
) -> System:
    names, view = components.alphabet.names, components.plant.view
    broken: dict[int, list[Goal]] = {}
    count = widest = 0

    def successors(key: State | _Fork) -> Sequence[tuple[int, State | _Fork]]:
        nonlocal count, widest
        count += 1
        if len(key) == 1:
            widest = max(widest, len(key[0]))
            return list(enumerate(key[0], len(names)))
        if found := parts.broken(key):
            broken[count - 1] = found
            if stop_at_bad and any(goal in goals for goal in found):
                return []
            return _forked(parts.successors(key) + parts.decoded(key))
        return parts.successors(key) if view.is_deterministic else _forked(parts.successors(key))

    start: State | _Fork = parts.initial[0] if len(parts.initial) == 1 else (tuple(parts.initial),)

    def events() -> Iterator[str]:
        # Read only once all is explored, when the widest fork is known.
        yield from names
        unused = (event for number in itertools.count(1) if (event := f"branch{number}") not in names)
        yield from itertools.islice(unused, widest)

    explored = explore(description, events(), start, successors, budget=budget or components.budget)
    size = len(explored.keys)
    is_fork = np.array([len(key) == 1 for key in explored.keys])
    states, beliefs, phases = np.array(
        [key[0][0][:3] if len(key) == 1 else key[:3] for key in explored.keys], dtype=np.int32
    ).T
    violations = {goal: np.zeros(size, dtype=bool) for goal in GOALS}
    for state, found in broken.items():
        for goal in found:
            violations[goal][state] = True
    rests = np.array([parts.rests(phase) for phase in range(len(parts.phases))])
    marked = np.array(parts.plant.is_marked)[states] & rests[phases] & (beliefs > UNSAFE) & ~is_fork
    bad = np.any([violations[goal] for goal in goals], axis=0)
    return System(
        replace(explored.automaton, name=name, marked=marked, forbidden=bad),
        np.array(parts.plant.plant_states, dtype=np.int32)[states],
        violations,
        np.array([parts.awaits_command(phase) for phase in range(len(rests))])[phases] & ~is_fork & ~bad,
        states,
    )


def _forked(moves: list[tuple[int, State]]) -> list[tuple[int, State | _Fork]]:
    branches: dict[int, list[State]] = {}
    for label, target in moves:
        branches.setdefault(label, []).append(target)
    return [(label, found[0] if len(found) == 1 else (tuple(found),)) for label, found in branches.items()]
