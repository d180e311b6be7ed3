"""A mask, an edit function and a supervisor as tables whose size grows with the plant's components.

Events have the plant's own names here. docs/large-plants.md describes the format in which they are stored.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from bridge.automata import Automaton, Word
from bridge.problem import Command

FALSE, TRUE = 0, 1
"""The two guards that test nothing. Any other guard is the number of a `Node`."""

SupervisorState: TypeAlias = tuple[int, ...]
"""The state of the knowledge automaton, followed by the state of each copy."""


@dataclass(frozen=True)
class MaskTable:
    """A dynamic mask that starts in state 0. By default it never switches a sensor off."""

    off: tuple[frozenset[str], ...] = (frozenset(),)
    """For each state, the sensors that are off."""
    moves: Mapping[tuple[int, str], int] = field(default_factory=dict)
    """(state, sensed event) -> the next state. With no entry, the mask keeps its state."""

    def after(self, state: int, event: str) -> int:
        """The state after an event that happened while its sensor was on."""
        return self.moves.get((state, event), state)


@dataclass(frozen=True)
class EditTable:
    """An edit function that starts in state 0. By default it always tells the truth."""

    size: int = 1
    rules: Mapping[tuple[int, str], tuple[Word, int]] = field(default_factory=dict)
    """(state, sensed event) -> all that is reported for it, and the next state."""

    def answer(self, state: int, event: str) -> tuple[Word, int]:
        """With no rule, the event is reported truly and the state is kept."""
        return self.rules.get((state, event), ((event,), state))


class Node(NamedTuple):
    """One test of a guard: go on to `high` if `state[automaton] >> bit & 1`, and otherwise to `low`."""

    automaton: int
    """A place in the `SupervisorState`: 0 for the knowledge automaton, and i + 1 for `copies[i]`."""
    bit: int
    low: int
    high: int


class Choice(NamedTuple):
    """A local command, which may be sent where its guard holds."""

    events: frozenset[str]
    guard: int
    target: int
    """The state of the knowledge automaton once the command has been sent."""


@dataclass(frozen=True)
class Knowledge:
    """One state of the knowledge automaton."""

    choices: tuple[Choice, ...]
    """The first whose guard holds is taken. A state in which a command is in force has none."""
    after: Mapping[str, int]
    """The next state for each local event that can be received here."""
    after_guarded: int
    """The next state after an event that is not local and has a guard."""
    after_other: int
    """The next state after an event that is not local and has no guard."""


@dataclass(frozen=True, eq=False)
class GuardedSupervisor:
    """A supervisor whose states are not listed. It has at most one command to send in each of them.

    To run it, start in `initial`. Send what `decide` gives and go to the state that it names. Pass each event
    that the supervisor receives to `after`, and call `decide` again once the round of reports is over.
    """

    knowledge: tuple[Knowledge, ...]
    """The knowledge automaton, which starts in state 0."""
    local_events: frozenset[str]
    """The events that the knowledge automaton tells apart."""
    copies: tuple[Automaton, ...]
    """The outside components and requirements. They are deterministic, and follow the received events."""
    guards: Mapping[str, int]
    """For each controllable event that is decided by itself, when a command includes it."""
    nodes: tuple[Node, ...]
    """`nodes[i]` is the guard number i + 2. A node's `low` and `high` have smaller numbers than it has."""

    @property
    def initial(self) -> SupervisorState:
        """The state in which the supervisor starts."""
        return (0, *(copy.initial for copy in self.copies))

    @property
    def transition_count(self) -> int:
        """How many transitions the knowledge automaton has on local commands and local events."""
        return sum(len(row.choices) + len(row.after) for row in self.knowledge)

    def holds(self, guard: int, state: SupervisorState) -> bool:
        """Whether a guard is true in a state."""
        while guard > TRUE:
            automaton, bit, low, high = self.nodes[guard - 2]
            guard = high if state[automaton] >> bit & 1 else low
        return guard == TRUE

    def decide(self, state: SupervisorState) -> tuple[Command, SupervisorState] | None:
        """The command to send in this state and the state after sending it, or None to send nothing.

        The command holds the events of the first choice whose guard is true, and each event whose own guard
        is true in the state after that choice. If that makes no event at all, nothing is sent.
        """
        for choice in self.knowledge[state[0]].choices:
            if self.holds(choice.guard, state):
                sent = (choice.target, *state[1:])
                command = choice.events.union(
                    event for event, guard in self.guards.items() if self.holds(guard, sent)
                )
                return (command, sent) if command else None
        return None

    def after(self, state: SupervisorState, event: str) -> SupervisorState | None:
        """The state after receiving an event, or None if the event cannot be received in this state."""
        known = self.knowledge_after(state[0], event)
        if known is None:
            return None
        after = [known, *state[1:]]
        for place, moves in self._followers.get(event, ()):
            if after[place] not in moves:
                return None
            after[place] = moves[after[place]]
        return tuple(after)

    def knowledge_after(self, known: int, event: str) -> int | None:
        """The knowledge automaton's part of `after`."""
        row = self.knowledge[known]
        if event in self.local_events:
            return row.after.get(event)
        return row.after_guarded if event in self.guards else row.after_other

    @cached_property
    def _followers(self) -> dict[str, list[tuple[int, dict[int, int]]]]:
        """For each event, the copies that know it, each by its place in the state and with its moves."""
        followers: dict[str, list[tuple[int, dict[int, int]]]] = {}
        for place, copy in enumerate(self.copies, 1):
            moves: list[dict[int, int]] = [{} for _ in copy.alphabet]
            for source, label, target in copy.numbered_transitions():
                moves[label][source] = target
            for event, own in zip(copy.alphabet, moves, strict=True):
                followers.setdefault(event, []).append((place, own))
        return followers


@dataclass(frozen=True, eq=False)
class Tables:
    """All that a `solution.json` of format 3 holds."""

    mask: MaskTable
    edit: EditTable
    supervisor: GuardedSupervisor
