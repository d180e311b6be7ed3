"""The closed loop B = G‖CE‖MC‖EC‖SC‖I‖M‖E‖S, explored past bad states so that no failure hides another."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TypeAlias

import numpy as np

from bridge.automata import Automaton, Budget, Flags, Numbers, explore, over_alphabet
from bridge.automata.explore import Explored
from bridge.automata.product import StateTuple, product_successors
from bridge.components import DETECTED, UNSAFE, Components
from bridge.errors import StateLimitError

_Key: TypeAlias = tuple[int, int, int, int]
"""The states of G, of I, of all the small automata together, and of S."""
_Moves: TypeAlias = list[tuple[int, int]]

_NAME = "the closed loop"


@dataclass(frozen=True, eq=False)
class ClosedLoop:
    """Each array has an entry for each state of `automaton`, and these are numbered breadth first."""

    components: Components
    automaton: Automaton
    watched_states: Numbers
    """The state of `components.plant`, which is the plant in step with the requirements."""
    intruder_states: Numbers
    """The state of `components.intruder`."""
    protocol_states: Numbers
    """A row with the state of each of `components.protocol`."""
    agent_states: Numbers
    """A row with the states of the mask, the edit function and the supervisor."""
    limit: StateLimitError | None = None
    """What cut the exploration short, if anything did. Then `automaton` is only the nearest part of B."""

    @cached_property
    def plant_states(self) -> Numbers:
        """The state of the problem's plant."""
        return np.array(self.components.plant.plant_states, dtype=np.int32)[self.watched_states]

    @cached_property
    def at_rest(self) -> Flags:
        """Where the plant's task is done and no round is under way, whatever I, M, E and S mark."""
        flags = self.components.plant.automaton.marked[self.watched_states]
        for automaton, states in zip(self.components.protocol, self.protocol_states.T, strict=True):
            flags &= automaton.marked[states]
        return flags

    @cached_property
    def kept_states(self) -> Flags:
        """For each state of the problem's plant, whether it stays possible."""
        return np.bincount(self.plant_states, minlength=self.components.problem.plant.size) > 0

    @cached_property
    def kept_transitions(self) -> Flags:
        """For each transition of the problem's plant, whether it stays possible."""
        plant, alphabet = self.components.problem.plant, self.components.alphabet
        plant_label = np.full(len(alphabet.names), -1)
        for event, name in (*alphabet.happened.items(), *alphabet.masked.items()):
            plant_label[self.automaton.label_of[name]] = plant.label_of[event]
        labels = plant_label[self.automaton.labels]
        width = np.int64(len(plant.alphabet))
        taken = self.plant_states[self.automaton.sources[labels >= 0]] * width + labels[labels >= 0]
        return np.isin(plant.sources * width + plant.labels, taken)

    def believes(self, state: int) -> list[str]:
        """The plant's states that the intruder thinks possible; none once it has detected or decoded."""
        names = self.components.problem.plant.states
        return [names[each] for each in self.components.intruder.believes(int(self.intruder_states[state]))]


def closed_loop(components: Components, agents: Sequence[Automaton], budget: Budget) -> ClosedLoop:
    """`agents` are M, E and S, deterministic and over the extended alphabet."""
    if any(agent.is_empty for agent in agents):
        nothing = np.zeros((0, len(components.protocol)), dtype=np.int32)
        empty = Automaton.empty(_NAME, components.alphabet.names, "plant")
        return ClosedLoop(components, empty, nothing[:, 0], nothing[:, 0], nothing, nothing[:, :3])
    mask, edit, supervisor = agents
    alphabet, intruder = components.alphabet, components.intruder
    plant = over_alphabet(components.plant.automaton, alphabet.names)
    phases = _Phases(components, (*components.protocol, mask, edit))
    decode = plant.label_of[alphabet.decode]
    plant_rows, belief_rows, is_sure = plant.rows, intruder.rows, intruder.is_sure
    supervisor_rows = supervisor.rows
    # Plant states that enable the same events share the moves that each phase leaves them.
    caches: dict[tuple[int, ...], dict[int, tuple[_Moves, dict[int, int]]]] = {}
    cache_of = [caches.setdefault(tuple(row), {}) for row in plant_rows]

    def successors(key: _Key) -> list[tuple[int, _Key]]:
        state, belief, phase, memory = key
        row, belief_row, allowed = plant_rows[state], belief_rows[belief], supervisor_rows[memory]
        cached = cache_of[state].get(phase)
        if cached is None:
            cached = cache_of[state][phase] = phases.moves(phase, row)
        moves, commands = cached
        found = []
        for label, after in moves:
            if label in allowed:
                found.append((label, (row.get(label, state), belief_row[label], after, allowed[label])))
        if commands:
            # There may be a thousand commands, and S may allow one.
            for label in allowed if len(allowed) < len(commands) else commands:
                if label in allowed and label in commands:
                    found.append((label, (state, belief_row[label], commands[label], allowed[label])))
        if is_sure[belief] and belief != UNSAFE and decode in allowed:
            decoded = phases.after_decode(phase)
            if decoded is not None:
                found.append((decode, (state, UNSAFE, decoded, allowed[decode])))
        return found

    start = (plant.initial, intruder.initial, 0, supervisor.initial)
    explored, limit = _explore_up_to_limit(alphabet.names, start, successors, budget)
    keys = np.fromiter(chain.from_iterable(explored.keys), np.int32, 4 * len(explored.keys)).reshape(-1, 4)
    small = np.array(phases.states, dtype=np.int32)[keys[:, 2]]
    beliefs, agent_states = keys[:, 1], np.column_stack((small[:, -2:], keys[:, 3]))
    loop = ClosedLoop(components, explored.automaton, keys[:, 0], beliefs, small[:, :-2], agent_states, limit)
    marked = loop.at_rest & (beliefs != DETECTED) & (beliefs != UNSAFE)
    for agent, states in zip(agents, agent_states.T, strict=True):
        marked &= agent.marked[states]
    return replace(loop, automaton=replace(explored.automaton, marked=marked))


def _explore_up_to_limit(
    events: Sequence[str], start: _Key, successors: Callable[[_Key], list[tuple[int, _Key]]], budget: Budget
) -> tuple[Explored[_Key], StateLimitError | None]:
    """A wrong solution often has a huge closed loop, and yet goes wrong within a few events."""
    expanded: list[_Key] = []

    def noting(key: _Key) -> list[tuple[int, _Key]]:
        found = successors(key)
        expanded.append(key)
        return found

    try:
        return explore(_NAME, events, start, noting, budget=budget), None
    except StateLimitError as error:
        limit = error.with_traceback(None)
    inside, roomy = set(expanded), replace(budget, max_states=sys.maxsize)
    return explore(
        _NAME, events, start, lambda key: successors(key) if key in inside else (), budget=roomy
    ), limit


class _Phases:
    """The product of the small automata, whose states are numbered as they are met."""

    def __init__(self, components: Components, automata: Sequence[Automaton]) -> None:
        alphabet = components.alphabet
        self._successors = product_successors(automata, alphabet.names)
        self._kinds = [event.kind for event in alphabet.events]
        self._decode = alphabet.names.index(alphabet.decode)
        self.states: list[StateTuple] = [tuple(automaton.initial for automaton in automata)]
        self._numbers = {self.states[0]: 0}
        self._rows: dict[int, tuple[dict[int, int], dict[int, int]]] = {}

    def moves(self, phase: int, plant_row: dict[int, int]) -> tuple[_Moves, dict[int, int]]:
        """(label, next phase) for all that is possible but commands and `decode`; and the commands."""
        others, commands = self._row(phase)
        elsewhere = ("sent", "stop", "sensor_on", "sensor_off")
        return [
            (label, after)
            for label, after in others.items()
            if label in plant_row or self._kinds[label] in elsewhere
        ], commands

    def after_decode(self, phase: int) -> int | None:
        return self._row(phase)[0].get(self._decode)

    def _row(self, phase: int) -> tuple[dict[int, int], dict[int, int]]:
        if phase not in self._rows:
            others, commands = self._rows[phase] = ({}, {})
            for label, states in self._successors(self.states[phase]):
                after = self._numbers.setdefault(states, len(self.states))
                if after == len(self.states):
                    self.states.append(states)
                (commands if self._kinds[label] == "command" else others)[label] = after
        return self._rows[phase]
