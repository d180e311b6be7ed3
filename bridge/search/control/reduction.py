"""A solution's three parts with fewer states and the same closed loop.

What cannot happen in a state is free to choose, as in the supervisor reduction of Su and Wonham (2004).
"""

from collections.abc import Collection
from dataclasses import replace
from weakref import WeakKeyDictionary

from bridge.automata import Automaton, Budget, explore
from bridge.automata.merging import PartialMachine
from bridge.search.control.supervised_cover import SupervisedCover
from bridge.search.covers.cover import Answers, Cover, Reports

_START = -1
_reduced: WeakKeyDictionary[SupervisedCover, Cover] = WeakKeyDictionary()


def reduced_policy(policy: Automaton, commands: Collection[str], budget: Budget) -> Automaton:
    """A command is refused wherever the policy lacks it, unless one has just been sent."""
    is_command = policy.event_flags(commands)
    ready = {policy.initial, *policy.targets[~is_command[policy.labels]].tolist()}
    machine: PartialMachine[int, None, tuple[int, ...]] = PartialMachine()
    machine.number(policy.initial)
    twins, flags = [], is_command.tolist()
    for state, row in enumerate(policy.rows):
        own = machine[state]
        own.after = {label: machine.number(target) for label, target in row.items()}
        sent = tuple(label for label in row if flags[label])
        own.answers = {None: sent} if state in ready else {}
        twins += [(machine.number(state), own.after[label]) for label in sent[:1]]
    states = machine.merged(budget, twins, quickly=True)
    merged = explore(
        policy.name, policy.alphabet, 0, lambda at: sorted(states[at].after.items()), budget=budget
    )
    return replace(merged.automaton, role="supervisor")


def reduced_cover(supervision: SupervisedCover, budget: Budget) -> Cover:
    """The cover with only what its closed loop uses."""
    if supervision not in _reduced:
        starts, off, mask = _reduced_mask(supervision, budget)
        _reduced[supervision] = Cover(
            starts, off, mask, _reduced_edit(supervision, budget), supervision.cover.pair
        )
    return _reduced[supervision]


def _reduced_mask(
    supervision: SupervisedCover, budget: Budget
) -> tuple[tuple[int, ...], list[int], dict[tuple[int, int], tuple[int, ...]]]:
    """An input is a label with one of the choices after it. A question is a sensor, or how many choices."""
    rounds, cover = supervision.knowledge.rounds, supervision.cover
    machine: PartialMachine[tuple[int, int], tuple[str, int], int] = PartialMachine()

    def goes(state: int, label: int, choices: tuple[int, ...]) -> None:
        machine[state].answers["choices", label] = len(choices)
        machine[state].after |= {(label, at): machine.number(after) for at, after in enumerate(choices)}

    goes(_START, _START, cover.mask_starts)
    steps = {
        (rounds.situations[each.source][2], each.label, each.reports is None) for each in supervision.outcomes
    }
    for state, label, is_hidden in sorted(steps):
        if sensor := rounds.rules.sensor_of[label]:
            machine[state].answers["off", sensor] = is_hidden
        if not is_hidden:
            goes(state, label, cover.mask_after(state, label))
    states = machine.merged(budget, [(0, 1)], quickly=True)
    table: dict[tuple[int, int], tuple[int, ...]] = {}
    for number, own in enumerate(states):
        for (label, _), after in sorted(own.after.items()):
            table[number, label] = (*table.get((number, label), ()), after)
    off = [sum(bits for (kind, bits), so in own.answers.items() if kind == "off" and so) for own in states]
    return table.pop((0, _START)), off, table


def _reduced_edit(supervision: SupervisedCover, budget: Budget) -> dict[tuple[int, int], Answers]:
    rounds = supervision.knowledge.rounds
    machine: PartialMachine[tuple[int, Reports], int, frozenset[Reports]] = PartialMachine()
    machine.number(0)
    steps = {
        (rounds.situations[source][3], label, reports, rounds.situations[target][3])
        for source, label, reports, _, target in supervision.outcomes
        if reports is not None and rounds.rules.edit_sees[label]
    }
    for state, label, reports, after in sorted(steps):
        own = machine[state]
        own.after[label, reports] = machine.number(after)
        own.answers[label] = own.answers.get(label, frozenset()) | {reports}
    table: dict[tuple[int, int], Answers] = {}
    for number, own in enumerate(machine.merged(budget, quickly=True)):
        for (label, reports), after in sorted(own.after.items()):
            table[number, label] = (*table.get((number, label), ()), (reports, after))
    return table
