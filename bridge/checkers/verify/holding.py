"""Where a solution makes the plant wait, although the ordinary supervisor would let it go on.

A controllable event is *held back* at a state between rounds if the ordinary supervisor allows it there, and
either the command in force lacks it, or no command is in force and the supervisor can send none. The solution
*stalls* at a state if it holds back at least one event there, and every one that the ordinary supervisor
allows.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from bridge.automata import Flags, Numbers
from bridge.automata.graph import Integers, distinct, leaving
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.checkers.verify.ordinary import OrdinarySupervisor


@dataclass(frozen=True, eq=False)
class Holding:
    """The event with the plant's label `labels[i]` is held back at the closed loop's state `states[i]`."""

    alphabet: tuple[str, ...]
    states: Integers
    labels: Numbers
    stalled: Flags
    """For each state of the closed loop, whether the solution stalls there."""

    def events(self) -> tuple[str, ...]:
        return self._named(self.labels)

    def events_at(self, state: int) -> tuple[str, ...]:
        return self._named(self.labels[self.states == state])

    def states_holding(self, events: Collection[str]) -> Flags:
        """For each state of the closed loop, whether one of these events is held back there."""
        chosen = np.array([event in events for event in self.alphabet], dtype=bool)
        return np.bincount(self.states[chosen[self.labels]], minlength=len(self.stalled)) > 0

    def _named(self, labels: Numbers) -> tuple[str, ...]:
        return tuple(sorted(self.alphabet[label] for label in distinct(labels).tolist()))


def holding_back(loop: ClosedLoop, ordinary: OrdinarySupervisor) -> Holding:
    turns, alphabet, size = loop.rules.turns, loop.plant.alphabet, loop.automaton.size
    true_states, places = np.unique(loop.watched_states, return_inverse=True)
    twins = np.array([ordinary.state_of(state) for state in true_states.tolist()], dtype=np.intp)[places]
    between_rounds = np.array([not turn.waiting and turn.editing is None for turn in turns])
    # Where a command can be sent, the state after that command shows what is held back.
    states = np.flatnonzero(between_rounds[loop.turns] & ~loop.can_send & (twins >= 0))
    owners, transitions = leaving(ordinary.automaton, twins[states])
    states, labels = states[owners], ordinary.automaton.labels[transitions]
    controllable = ordinary.automaton.event_flags(loop.rules.problem.controllable)[labels]
    states, labels = states[controllable], labels[controllable]
    commanded = np.zeros((len(turns), len(alphabet)), dtype=bool)
    for number, turn in enumerate(turns):
        commanded[number, [ordinary.automaton.label_of[event] for event in turn.command or ()]] = True
    held = ~commanded[loop.turns[states], labels]
    stalled = (np.bincount(states[held], minlength=size) > 0) & (
        np.bincount(states[~held], minlength=size) == 0
    )
    return Holding(alphabet, states[held], labels[held], stalled)
