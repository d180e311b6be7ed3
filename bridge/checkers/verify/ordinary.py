"""The ordinary supervisor: what would control the plant if there were no intruder.

It is the supremal controllable and nonblocking supervisor (Ramadge and Wonham) of the plant in step with its
requirements. It observes every event, and it treats `keep.always` and `keep.events` as further markings. In a
nondeterministic plant it allows an event only if every state that the event may lead to is winning.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from bridge.automata import Automaton, Budget, Flags, Numbers, keep_transitions, reachable
from bridge.automata.composition import Composition
from bridge.automata.graph import spread
from bridge.automata.packed import PackedProduct
from bridge.checkers.verify.rules import Rules
from bridge.common.errors import StateLimitError

_NAME = "the ordinary supervisor"
_STATES_BETWEEN_CHECKS = 512


@dataclass(frozen=True, eq=False)
class OrdinarySupervisor:
    automaton: Automaton
    """The plant under this supervisor. A state that it never reaches has no transitions."""
    plant_states: Numbers
    """For each state of `automaton`, the state of the plant."""
    state_of: Callable[[int], int]
    """The state of `automaton` for a state of `Rules.plant`, or -1 if nothing is allowed there."""

    def transitions(self) -> Numbers:
        """A (source, label, target) row for each transition of the plant that it keeps, with repeats."""
        automaton = self.automaton
        ends = self.plant_states[automaton.sources], self.plant_states[automaton.targets]
        return np.column_stack((ends[0], automaton.labels, ends[1]))


class _Unsupervised(NamedTuple):
    automaton: Automaton
    """The plant in step with its requirements. Its unsafe states are forbidden."""
    parts: Numbers
    """A row for each state, with the state of the plant and then that of each requirement."""


_known: WeakKeyDictionary[Rules, OrdinarySupervisor] = WeakKeyDictionary()


def ordinary_supervisor(rules: Rules, budget: Budget, most_steps: int | None = None) -> OrdinarySupervisor:
    """It is computed once for each `Rules`, and raises a LimitError if it outgrows the budget.

    A plant that is too large to be built whole is walked state by state, which is much slower. `most_steps`
    limits the transitions that such a walk may take.
    """
    if rules not in _known:
        can_compose = rules.view.is_whole and not any(each.is_empty for each in rules.problem.requirements)
        whole = _composed(rules, budget) if can_compose else _walked(rules, budget, most_steps)
        allowed = keep_transitions(whole.automaton, _supremal(rules, whole, budget))
        allowed = keep_transitions(allowed, reachable(allowed)[allowed.sources])
        active, plant = np.flatnonzero(np.diff(allowed.offsets)), rules.plant
        numbers = dict(zip(map(tuple, whole.parts[active].tolist()), active.tolist(), strict=True))
        _known[rules] = OrdinarySupervisor(
            allowed, whole.parts[:, 0], lambda state: numbers.get(plant.parts(state), -1)
        )
    return _known[rules]


def _supremal(rules: Rules, whole: _Unsupervised, budget: Budget) -> Flags:
    """For each transition, whether it is allowed. This is the greatest fixpoint over the winning states."""
    problem, automaton = rules.problem, whole.automaton
    sources, labels, targets = automaton.sources, automaton.labels, automaton.targets
    forced = ~automaton.event_flags(problem.controllable)[labels]
    # The branches of one event at one state lie side by side, and can only be disabled together.
    choices = np.cumsum((np.diff(sources, prepend=-1) != 0) | (np.diff(labels, prepend=-1) != 0))
    markings = [automaton.marked]
    if problem.keep_always:
        states, places = np.unique(whole.parts[:, 0], return_inverse=True)
        met = [rules.view.demands_met(state) for state in states.tolist()]
        for place in range(len(problem.keep_always)):
            markings.append(np.array([bits >> place & 1 for bits in met], dtype=bool)[places])
    events = [labels == automaton.label_of[event] for event in sorted(problem.keep_events)]
    winning = ~automaton.forbidden
    while True:
        budget.check_time()
        winning &= ~spread(~winning, targets[forced], sources[forced])
        allowed: Flags = winning[sources] & ~np.isin(choices, choices[~winning[targets]], kind="table")
        able = [np.bincount(sources[allowed & each], minlength=automaton.size) > 0 for each in events]
        staying = winning.copy()
        for goals in (*markings, *able):
            staying &= spread(goals & winning, targets[allowed], sources[allowed])
        if (staying == winning).all():
            return allowed & winning[list(automaton.initial_states)].all()
        winning = staying


def _composed(rules: Rules, budget: Budget) -> _Unsupervised:
    """The product of a whole plant and its requirements. It stops at a state that is plainly lost."""
    problem, plant = rules.problem, rules.problem.plant
    if not problem.requirements:
        return _Unsupervised(plant, np.arange(plant.size, dtype=np.int32).reshape(-1, 1))
    forced = set(plant.alphabet) - problem.controllable
    packed = PackedProduct(
        plant.alphabet, [plant], requirements=problem.requirements, unstoppable=forced, with_violations=False
    )
    product = Composition(packed, _NAME, budget).finished()
    # The one forbidden state that stands for every broken requirement comes last, and has no parts.
    parts = np.asarray(product.keys, dtype=np.int32)
    return _Unsupervised(product.automaton, np.pad(parts, ((0, product.automaton.size - len(parts)), (0, 0))))


def _walked(rules: Rules, budget: Budget, most_steps: int | None) -> _Unsupervised:
    """The same product, state by state, for a plant that is not built."""
    plant, controllable = rules.plant, rules.problem.controllable
    forced = {label for label, event in enumerate(rules.view.alphabet) if event not in controllable}
    states = list(plant.initial)
    numbers = {state: number for number, state in enumerate(states)}
    moves: list[tuple[int, int, int]] = []
    lost = []
    for source, state in enumerate(states):
        if not source % _STATES_BETWEEN_CHECKS or len(states) > budget.max_states:
            budget.growing(_NAME, len(states), len(moves))
        if most_steps is not None and len(moves) > most_steps:
            raise StateLimitError(f"{_NAME} has more than {most_steps:,} transitions", _NAME)
        if plant.unsafe[state] or any(
            plant.unsafe[to] for label, to in plant.moves(state) if label in forced
        ):
            lost.append(source)
            continue
        for label, target in plant.moves(state):
            if numbers.setdefault(target, len(states)) == len(states):
                states.append(target)
            moves.append((source, label, numbers[target]))
    automaton = Automaton.from_numbers(
        _NAME,
        rules.view.alphabet,
        len(states),
        *np.fromiter(chain.from_iterable(moves), np.int32).reshape(-1, 3).T,
        initial=range(len(plant.initial)),
        marked=np.array(plant.marked)[states],
        forbidden=lost,
    )
    width = 1 + len(rules.problem.requirements)
    # A state at which a requirement is broken has only the plant's part.
    parts = [(plant.parts(state) + (0,) * width)[:width] for state in states]
    return _Unsupervised(automaton, np.array(parts, dtype=np.int32))
