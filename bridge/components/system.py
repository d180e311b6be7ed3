"""The composed plants P_ME, P and P_S (Steps 3, 4, 7 and 8). Bad states are the forbidden ones.

The paper asks only that `decode` never fires, but MC and EC block it in the middle of a round, where the
intruder may be just as sure. So a state is bad as soon as the estimate is not empty and all secret.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Literal, TypeAlias

import numpy as np

from bridge.automata import Automaton, Flags, Numbers, explore, over_alphabet
from bridge.automata.product import StateTuple, product_successors
from bridge.components.components import Components
from bridge.components.intruder import DETECTED, UNSAFE, Intruder
from bridge.components.redundant_commands import redundant_commands

PrivacyGoal: TypeAlias = Literal["opacity", "covertness"]
Goal: TypeAlias = PrivacyGoal | Literal["safety"]
GOALS: tuple[Goal, ...] = ("opacity", "covertness", "safety")

_Key: TypeAlias = tuple[int, int, int]


@dataclass(frozen=True)
class System:
    """A composed plant over the whole extended alphabet."""

    automaton: Automaton
    plant_states: Numbers
    """For each state, the state of the problem's plant."""
    violations: dict[Goal, Flags]


def ensemble_plant(components: Components, *, stop_at_bad: bool = True) -> System:
    """P_ME = G‖CE‖MC‖EC‖SC‖Iw. The avoided states are the supervisor's business, and not bad here."""
    return compose("P_ME", components, components.weak_intruder, (), ("opacity", "covertness"), stop_at_bad)


def full_plant(components: Components, *, stop_at_bad: bool = True) -> System:
    """P = G‖CE‖MC‖EC‖SC‖I."""
    return compose("P", components, components.intruder, (), GOALS, stop_at_bad)


def search_plant(components: Components, given_up: PrivacyGoal | None = None) -> System:
    """P with one of each set of commands that are alike: all that Step 6 needs, and often far smaller."""
    redundant = redundant_commands(components)
    never = [Automaton.from_names("never", (), "0", ["0"], alphabet=redundant)] if redundant else []
    goals = [goal for goal in GOALS if goal != given_up]
    return compose("P", components, components.intruder, never, goals, stop_at_bad=True)


def supervisor_plant(components: Components, mask: Automaton, edit: Automaton) -> System:
    """P_S = P‖M‖E."""
    return compose("P_S", components, components.intruder, (mask, edit), GOALS, stop_at_bad=True)


def compose(
    name: str,
    components: Components,
    intruder: Intruder,
    agents: Sequence[Automaton],
    goals: Collection[Goal],
    stop_at_bad: bool,
) -> System:
    """A state is (G, the intruder, all the small automata together).

    A goal that is left out of `goals` is given up: what breaks it is not bad, and may be marked.
    """
    alphabet = components.alphabet
    plant = over_alphabet(components.plant.automaton, alphabet.names)
    protocol = _Protocol((*components.protocol, *agents), alphabet.names)
    decode = plant.label_of[alphabet.decode]
    not_for_plant = frozenset(range(len(alphabet.names))) - {decode}
    not_for_plant -= {plant.label_of[event] for event in alphabet.plant_events}
    plant_rows, intruder_rows, is_sure = plant.rows, intruder.rows, intruder.is_sure
    # Plant states that enable the same events share their filtered moves.
    caches: dict[tuple[int, ...], dict[int, list[tuple[int, int]]]] = {}
    cache_of = [caches.setdefault(tuple(row), {}) for row in plant_rows]
    stop_in_plant = (plant.forbidden & (stop_at_bad and "safety" in goals)).tolist()
    stop_if_sure = stop_at_bad and "opacity" in goals
    stop_in_intruder = DETECTED if stop_at_bad and "covertness" in goals else None

    def successors(key: _Key) -> list[tuple[int, _Key]]:
        state, belief, phase = key
        sure = is_sure[belief]
        if belief == stop_in_intruder or stop_in_plant[state] or (sure and stop_if_sure):
            return []
        row, belief_row = plant_rows[state], intruder_rows[belief]
        moves = cache_of[state].get(phase)
        if moves is None:
            moves = [move for move in protocol.moves(phase) if move[0] in not_for_plant or move[0] in row]
            cache_of[state][phase] = moves
        found = [(label, (row.get(label, state), belief_row[label], after)) for label, after in moves]
        if sure and belief != UNSAFE and "opacity" in goals:
            found += [
                (label, (state, UNSAFE, after)) for label, after in protocol.moves(phase) if label == decode
            ]
        return found

    explored = explore(
        name, alphabet.names, (plant.initial, intruder.initial, 0), successors, budget=components.budget
    )
    size = len(explored.keys)
    states, beliefs, phases = (
        np.fromiter(chain.from_iterable(explored.keys), np.int32, 3 * size).reshape(-1, 3).T
    )
    violations: dict[Goal, Flags] = {
        "opacity": np.array(is_sure)[beliefs],
        "covertness": beliefs == DETECTED,
        "safety": plant.forbidden[states],
    }
    bad = np.zeros(size, dtype=bool)
    for goal in goals:
        bad |= violations[goal]
    marked = plant.marked[states] & protocol.marked()[phases] & (beliefs != UNSAFE)
    if "covertness" in goals:
        marked &= beliefs != DETECTED
    return System(
        replace(explored.automaton, marked=marked, forbidden=bad),
        np.array(components.plant.plant_states, dtype=np.int32)[states],
        violations,
    )


class _Protocol:
    """The product of the small automata, numbered as its states (phases) are met."""

    def __init__(self, automata: Sequence[Automaton], alphabet: Sequence[str]) -> None:
        self._automata = automata
        self._successors = product_successors(automata, alphabet)
        self._phases: list[StateTuple] = [tuple(automaton.initial for automaton in automata)]
        self._numbers = {self._phases[0]: 0}
        self._moves: dict[int, list[tuple[int, int]]] = {}

    def moves(self, phase: int) -> list[tuple[int, int]]:
        if phase not in self._moves:
            self._moves[phase] = [
                (label, self._number(to)) for label, to in self._successors(self._phases[phase])
            ]
        return self._moves[phase]

    def marked(self) -> Flags:
        parts = np.array(self._phases).T
        flags = [automaton.marked[states] for automaton, states in zip(self._automata, parts, strict=True)]
        return np.array(np.all(flags, axis=0))

    def _number(self, states: StateTuple) -> int:
        number = self._numbers.setdefault(states, len(self._phases))
        if number == len(self._phases):
            self._phases.append(states)
        return number
