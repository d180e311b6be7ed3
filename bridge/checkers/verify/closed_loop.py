"""The closed loop B = P‖M‖E‖S, explored past bad states so that no failure hides another."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from bridge.automata import Automaton, Budget, Flags, Numbers, keep_transitions, over_alphabet
from bridge.checkers.verify.agents import Part
from bridge.checkers.verify.explanations import DECODED
from bridge.checkers.verify.rules import Point, Rules
from bridge.common.errors import StateLimitError
from bridge.problem import PlantView
from bridge.problem.alphabet import FEW_SENSORS, SMALL_SUPERVISOR, Alphabet

_Key: TypeAlias = tuple[int, int, int, int, int, int]
"""A point, and the states of M, E and S."""

_NAME = "the closed loop"
_DISABLED = -1
_STATES_BETWEEN_CHECKS = 512


@dataclass(frozen=True, eq=False)
class ClosedLoop:
    """Each array has an entry for each state of `automaton`, and these are numbered breadth first."""

    rules: Rules
    parts: Sequence[Part]
    """The mask, the edit function and the supervisor."""
    automaton: Automaton
    watched_states: Numbers
    """The state of the plant in step with the requirements."""
    intruder_states: Numbers
    turns: Numbers
    agent_states: Numbers
    """A row with the states of the mask, the edit function and the supervisor."""
    at_rest: Flags
    """Where the plant's task is done and no round is under way, whatever I, M, E and S mark."""
    limit: StateLimitError | None = None
    """What cut the exploration short, if anything did. Then `automaton` is only the nearest part of B."""

    @property
    def alphabet(self) -> Alphabet:
        return self.rules.alphabet

    @property
    def plant(self) -> PlantView:
        return self.rules.view

    @cached_property
    def plant_states(self) -> Numbers:
        """The state of `plant`."""
        return np.array(self.rules.plant.plant_states, dtype=np.int32)[self.watched_states]

    @cached_property
    def plant_labels(self) -> Numbers:
        """For each transition, the plant's own label for the event that happens, or -1 if none does."""
        alphabet = self.alphabet
        own = np.full(len(alphabet.names), -1, dtype=np.int32)
        for label, event in enumerate(self.plant.alphabet):
            for names in (alphabet.happened, alphabet.masked):
                if event in names:
                    own[alphabet.label_of[names[event]]] = label
        return own[self.automaton.labels]

    @cached_property
    def sends_command(self) -> Flags:
        """For each transition, whether it is the supervisor sending a command."""
        return self.automaton.event_flags(self.alphabet.commands.values())[self.automaton.labels]

    @cached_property
    def can_send(self) -> Flags:
        """For each state, whether the supervisor can send some command there."""
        return np.bincount(self.automaton.sources[self.sends_command], minlength=self.automaton.size) > 0

    @cached_property
    def kept(self) -> list[tuple[int, int, int]]:
        """The plant's (source, label, target) transitions that stay possible."""
        automaton, moving = self.automaton, self.plant_labels >= 0
        columns = (
            self.plant_states[automaton.sources],
            self.plant_labels,
            self.plant_states[automaton.targets],
        )
        return sorted(set(zip(*(column[moving].tolist() for column in columns), strict=True)))

    @cached_property
    def kept_states(self) -> Flags:
        """For each state of the problem's plant, whether it stays possible. The plant must be whole."""
        return np.bincount(self.plant_states, minlength=self.rules.problem.plant.size) > 0

    @cached_property
    def kept_transitions(self) -> Flags:
        """The same for each of its transitions."""
        kept = set(self.kept)
        return np.array(
            [each in kept for each in self.rules.problem.plant.numbered_transitions()], dtype=bool
        )

    def point(self, state: int) -> Point:
        return int(self.watched_states[state]), int(self.intruder_states[state]), int(self.turns[state])

    def believes(self, state: int) -> list[str]:
        """The plant's states that the intruder thinks possible; none once it has detected or decoded."""
        return [
            self.plant.name(each)
            for each in sorted(self.rules.intruder.believed[self.intruder_states[state]])
        ]


def closed_loop(rules: Rules, parts: Sequence[Part], budget: Budget, *, is_lawful: bool) -> ClosedLoop:
    """`is_lawful` says that each part stays within its powers, so that independent steps commute."""
    keys: list[_Key] = []
    moves: list[int] = []
    limit = None
    if not any(part.automaton.is_empty for part in parts):
        mask, edit, supervisor = (part.automaton.initial for part in parts)
        keys += [(*point, mask, edit, supervisor) for point in rules.initial]
        largest = max(part.automaton.size for part in parts)
        is_large = len(rules.problem.sensors) > FEW_SENSORS or largest > SMALL_SUPERVISOR
        try:
            _explore(rules, parts, keys, moves, budget, is_lawful and is_large)
        except StateLimitError as error:
            # A wrong solution often has a huge closed loop, and yet goes wrong within a few events.
            limit = error.with_traceback(None)
    table = np.array(keys, dtype=np.int32).reshape(-1, 6)
    states, beliefs, turns = table[:, :3].T
    at_rest = (
        np.array(rules.plant.marked)[states] & np.array([*map(rules.rests, range(len(rules.turns)))])[turns]
    )
    marked = at_rest & (beliefs > DECODED)
    for part, own in zip(parts, table[:, 3:].T, strict=True):
        marked &= part.automaton.marked[own]
    automaton = Automaton.from_numbers(
        _NAME,
        rules.alphabet.names,
        len(keys),
        *np.array(moves, dtype=np.int32).reshape(-1, 3).T,
        initial=range(len(rules.initial) if keys else 0),
        marked=marked,
    )
    return ClosedLoop(rules, parts, automaton, states, beliefs, turns, table[:, 3:], at_rest, limit)


def _explore(
    rules: Rules, parts: Sequence[Part], keys: list[_Key], moves: list[int], budget: Budget, in_order: bool
) -> None:
    """With `in_order`, one interleaving stands for all: the edit function first, then sensor by sensor."""
    alphabet = rules.alphabet
    mask, edit, supervisor = (_Steps(part, alphabet) for part in parts)
    numbers = {key: number for number, key in enumerate(keys)}
    for source, (state, belief, turn, setting, memory, knowledge) in enumerate(keys):
        if not source % _STATES_BETWEEN_CHECKS or len(keys) > budget.max_states:
            budget.growing(_NAME, len(keys), len(moves) // 3)
        _, waiting, _, editing, _ = rules.turns[turn]
        actions = edit.actions[memory] if editing else []
        if waiting and not (in_order and editing):
            switches = mask.actions[setting]
            if in_order and not any(label in mask.moves[setting] for label in switches):
                switches = [label for label in switches if alphabet.events[label].of == min(waiting)]
            actions = actions + switches
        elif not waiting and not editing:
            actions = supervisor.actions[knowledge]
        rows = mask.moves[setting], edit.moves[memory], supervisor.moves[knowledge]
        for label, point in rules.moves((state, belief, turn), actions):
            key = (
                *point,
                rows[0].get(label, setting),
                rows[1].get(label, memory),
                rows[2].get(label, knowledge),
            )
            if _DISABLED not in key:
                target = numbers.setdefault(key, len(keys))
                if target == len(keys):
                    keys.append(key)
                moves += (source, label, target)


class _Steps:
    """One part's transitions without the self-loops, of which there may be millions."""

    def __init__(self, part: Part, alphabet: Alphabet) -> None:
        automaton = over_alphabet(part.automaton, alphabet.names)
        own = automaton.event_flags(part.constraint.controllable)
        self.moves = [
            dict(row) for row in keep_transitions(automaton, automaton.sources != automaton.targets).rows
        ]
        """For each state, label -> another state, or _DISABLED for an event that it may not disable."""
        for state in np.flatnonzero(part.disabling).tolist():
            labels = [alphabet.label_of[event] for event in part.wrongly_disabled(state)]
            self.moves[state] |= dict.fromkeys(labels, _DISABLED)
        free = [
            alphabet.label_of[event] for event in part.unmentioned if event in part.constraint.controllable
        ]
        self.actions = [[*row, *free] for row in keep_transitions(automaton, own[automaton.labels]).rows]
        """For each state, the labels of its own that it enables."""
