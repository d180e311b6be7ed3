"""A verified closed loop between its rounds: each event comes with the whole reaction of M and E to it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from bridge.automata import Budget, Word
from bridge.checkers.verify import ClosedLoop
from bridge.output.controller.tables import received
from bridge.problem import Command, Problem

PlantTransition: TypeAlias = tuple[int, str, int]

START = 0
"""The node before the mask's first decision. It stands for no state of the closed loop."""

_NODES_BETWEEN_CHECKS = 1024


class Node(NamedTuple):
    state: int
    """Of the closed loop."""
    off: frozenset[str]
    ready: bool
    """Whether the supervisor has been told of an event since its last command."""


class Move(NamedTuple):
    target: int
    event: str | None = None
    """None for a command, and for the moves from START."""
    reports: Word | None = None
    """None unless the event was observed."""
    command: Command | None = None
    options: tuple[int, ...] = ()
    """What the mask and the edit function must have chosen for this move."""


class LoopGraph:
    """Options are numbered from 1. A *decision* is a list of those that one part has in one situation."""

    def __init__(self, problem: Problem, loop: ClosedLoop, budget: Budget) -> None:
        self.problem, self.plant, self.alphabet = problem, loop.plant, loop.alphabet
        self.hears_commands = problem.heard_commands != frozenset()
        automaton = loop.automaton
        self._events = [loop.alphabet[name] for name in automaton.alphabet]
        self._offsets: list[int] = automaton.offsets.tolist()
        self._labels: list[int] = automaton.labels.tolist()
        self._targets: list[int] = automaton.targets.tolist()
        self._plant_states: list[int] = loop.plant_states.tolist()
        self._agent_states: list[list[int]] = loop.agent_states.tolist()
        self._reactions = cache(self._reactions_from)
        self._numbers: dict[Node, int] = {}
        self._options: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)
        self._lies = [0]

        self.nodes = [Node(automaton.initial_states[0], frozenset(), True)]
        self.moves = [
            [
                Move(self._number(Node(end, off, True)), options=(self._mask_option(state, off, end),))
                for state in automaton.initial_states
                for end, off, _ in self._reactions(state)
            ]
        ]
        while len(self.moves) < len(self.nodes):
            if not len(self.moves) % _NODES_BETWEEN_CHECKS:
                budget.check_time()
            self.moves.append(list(self._moves_from(self.nodes[len(self.moves)])))

        self.decisions = [
            sorted(options.values(), key=self._lies.__getitem__) for options in self._options.values()
        ]
        """The least deceptive option comes first."""
        self.marked = {
            at for at, node in enumerate(self.nodes) if at != START and automaton.marked[node.state]
        }

    def plant_state(self, node: int) -> int:
        return self._plant_states[self.nodes[node].state]

    def agent_states(self, node: int) -> list[int]:
        """Of the mask, the edit function and the supervisor."""
        return self._agent_states[self.nodes[node].state]

    def plant_transition(self, node: int, move: Move) -> PlantTransition | None:
        if move.event is None:
            return None
        return self.plant_state(node), move.event, self.plant_state(move.target)

    def received(self, move: Move) -> Word:
        """What the supervisor is told in this move."""
        if move.event is None or move.reports is None:
            return ()
        return received(self.problem, move.event, move.reports)

    def _edges(self, state: int) -> Iterator[tuple[int, int]]:
        start, end = self._offsets[state], self._offsets[state + 1]
        return zip(self._labels[start:end], self._targets[start:end], strict=True)

    def _moves_from(self, node: Node) -> Iterator[Move]:
        for label, state in self._edges(node.state):
            extended = self._events[label]
            if isinstance(extended.of, tuple):
                yield Move(self._number(Node(state, node.off, False)), command=frozenset(extended.of))
                continue
            event = str(extended.of)
            if extended.kind == "masked" or event in self.problem.unobservable:
                yield Move(self._number(node._replace(state=state)), event)
                continue
            for end, off, sent in self._reactions(state):
                reports = sent if event in self.problem.editable else (event, *sent)
                edit_option = self._option(
                    (self._agent_states[node.state][1], event),
                    (reports, self._agent_states[end][1]),
                    (event not in reports) + abs(len(reports) - 1),
                )
                is_told = bool(received(self.problem, event, reports))
                target = self._number(Node(end, off, node.ready or is_told))
                yield Move(target, event, reports, None, (self._mask_option(state, off, end), edit_option))

    def _reactions_from(self, start: int) -> list[tuple[int, frozenset[str], Word]]:
        """(state, sensors off, events sent) for each way in which M and E can finish, in whatever order."""
        pending: list[tuple[int, frozenset[str], Word]] = [(start, frozenset(), ())]
        met, finished = set(pending), []
        for state, off, sent in pending:
            following = []
            for label, target in self._edges(state):
                event = self._events[label]
                if event.kind == "sensor_off":
                    following.append((target, off | {str(event.of)}, sent))
                elif event.kind == "sent":
                    following.append((target, off, (*sent, str(event.of))))
                elif event.kind in ("sensor_on", "stop"):
                    following.append((target, off, sent))
            if not following:
                finished.append((state, off, sent))
            pending += [each for each in following if each not in met]
            met.update(following)
        return finished

    def _mask_option(self, before: int, off: frozenset[str], after: int) -> int:
        return self._option(self._agent_states[before][0], (off, self._agent_states[after][0]), len(off))

    def _option(self, situation: Hashable, outcome: Hashable, lies: int) -> int:
        number = self._options[situation].setdefault(outcome, len(self._lies))
        if number == len(self._lies):
            self._lies.append(lies)
        return number

    def _number(self, node: Node) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number
