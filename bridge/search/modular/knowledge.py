"""The knowledge automaton: the subset construction over the situations that fit what the supervisor knows.

A state is either one in which the supervisor decides, or one in which it has sent a local command. A *node*
is a state together with the situation that really holds.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations, islice, product
from typing import NamedTuple, TypeAlias

from bridge.automata import Budget, Word
from bridge.common.errors import StateLimitError
from bridge.search import limits
from bridge.search.modular.inside import BAD, Inside, Move
from bridge.search.modular.split import linked_groups

NAME = "the knowledge automaton"

Node: TypeAlias = tuple[int, int]
"""The number of a state, and a place in its `members`."""

_Arrival: TypeAlias = tuple[Word, int]
"""The reports that the supervisor has still to receive, and a situation."""


class _Key(NamedTuple):
    members: frozenset[int]
    amid_rounds: frozenset[_Arrival]
    command: frozenset[str] | None


@dataclass
class State:
    """Targets are numbers of states. A missing one would be bad, whatever the outside is."""

    members: list[int]
    command: frozenset[str] | None
    """The local command that was sent, or None if the supervisor is deciding."""
    is_amid_round: bool
    """Whether more reports of the same round may follow."""
    choices: list[int] = field(default_factory=list)
    """The states to which it can go by sending a command. The more a command allows, the earlier it is."""
    possible: frozenset[str] = frozenset()
    """The events of local commands that could happen under some command."""
    after: dict[str, int] = field(default_factory=dict)
    losing: list[str] = field(default_factory=list)
    """The reports that can come next and are bad."""
    after_other: dict[bool, int] = field(default_factory=dict)
    """After an event that is not local, by whether that is controllable."""


class KnowledgeAutomaton:
    """It starts in state 0. It has no state if the inside loses before anything can be done about it."""

    def __init__(self, inside: Inside, budget: Budget, most_nodes: int) -> None:
        self.inside, self._problem = inside, inside.problem
        self.states: list[State] = []
        self.forced: dict[str, list[tuple[Node, Node | None]]] = defaultdict(list)
        """For each local event, its edges where no guard can stop it. A bad target is None."""
        self.guarded: dict[str, list[tuple[Node, Node | None]]] = defaultdict(list)
        """The same where a guard decides."""
        self.sending: list[tuple[Node, Node]] = []
        self.other: dict[bool, list[tuple[Node, Node | None]]] = {False: [], True: []}
        self._keys: list[_Key] = []
        self._numbers: dict[_Key, int] = {}
        self._places: list[dict[int, int]] = []
        self._rows: dict[_Key, dict[str, _Key | None]] = {}
        self._deciding: dict[frozenset[_Arrival], _Key | None] = {}
        self.initial: list[Node] = []
        if (start := self._decision(((), each) for each in inside.initial)) is not None:
            self.initial = [self._node(start, each) for each in inside.initial]
        self.node_count = 0
        for number, key in enumerate(self._keys):
            self.node_count += len(key.members)
            budget.growing(NAME, len(self._keys))
            if self.node_count > most_nodes:
                raise StateLimitError(
                    f"{NAME} grew past {most_nodes:,} pairs of a state and a situation; raise --effort", NAME
                )
            self._expand(number, key)

    @property
    def transition_count(self) -> int:
        return sum(len(state.choices) + len(state.after) for state in self.states)

    def can_wait(self, state: int) -> bool:
        """Whether the inside can move in this state if no command is sent."""
        return any(any(self._allowed(member, None)) for member in self.states[state].members)

    def _expand(self, number: int, key: _Key) -> None:
        inside, state = self.inside, self.states[number]
        state.after = {report: self._number(after) for report, after in self._row(key).items() if after}
        state.losing = [report for report, after in self._row(key).items() if after is None]
        for place, member in enumerate(state.members):
            for event, received, target in self._allowed(member, key.command):
                is_forced = event not in self._problem.controllable or event in inside.chosen
                after = self._after_word(key, received)
                edge = (number, place), after and self._node(after, target)
                (self.forced if is_forced else self.guarded)[event].append(edge)
        for is_controllable, edges in self.other.items():
            targets = {
                place: inside.after_other(member, is_controllable)
                for place, member in enumerate(state.members)
                if inside.situations[member].is_commanded or not is_controllable
            }
            after = self._decision(((), each) for each in targets.values()) if targets else None
            edges += [((number, at), after and self._node(after, to)) for at, to in targets.items()]
            if after is not None:
                state.after_other[is_controllable] = self._number(after)
        if key.command is not None or not key.members:
            return
        state.possible = frozenset(needs := self._needs(key))
        for events in self._commands(key, needs):
            if (sent := self._sent(key, events)) is not None:
                state.choices.append(self._number(sent))
                self.sending += [
                    ((number, place), self._node(sent, inside.after_command(member, events)))
                    for place, member in enumerate(state.members)
                ]

    def _allowed(self, member: int, command: frozenset[str] | None) -> Iterator[Move]:
        inside, controllable = self.inside, self._problem.controllable
        is_commanded = command is not None and inside.situations[member].is_commanded
        for move in inside.moves(member):
            event = move[0]
            if event not in controllable or (
                is_commanded and (event not in inside.chosen or event in (command or ()))
            ):
                yield move

    def _row(self, key: _Key) -> dict[str, _Key | None]:
        """The knowledge after each report that can come next."""
        if key not in self._rows:
            arrivals: dict[str, set[_Arrival]] = defaultdict(set)
            moves = (move[1:] for member in key.members for move in self._allowed(member, key.command))
            for word, target in (*moves, *key.amid_rounds):
                if word:
                    arrivals[word[0]].add((word[1:], target))
            self._rows[key] = {report: self._decision(arrivals[report]) for report in sorted(arrivals)}
        return self._rows[key]

    def _after_word(self, key: _Key, word: Word) -> _Key | None:
        for report in word:
            if (after := self._row(key)[report]) is None:
                return None
            key = after
        return key

    def _decision(self, arrivals: Iterable[_Arrival]) -> _Key | None:
        found = frozenset(arrivals)
        if found not in self._deciding:
            amid_rounds = frozenset(each for each in found if each[0])
            self._deciding[found] = self._closed([to for word, to in found if not word], amid_rounds, None)
        return self._deciding[found]

    def _closed(
        self, members: list[int], amid_rounds: frozenset[_Arrival], command: frozenset[str] | None
    ) -> _Key | None:
        """With all that can happen while the supervisor receives nothing. None if any of that is bad."""
        found = set(members)
        for member in members:
            if member == BAD:
                return None
            for _, received, target in self._allowed(member, command):
                if not received and target not in found:
                    found.add(target)
                    members.append(target)
        # An intruder who knows the solution can work out this very set.
        if "solution" in self._problem.knows and found:
            situations, is_secret = self.inside.situations, self.inside.view.is_secret
            if all(is_secret(situations[each].plant) for each in found):
                return None
        return _Key(frozenset(found), amid_rounds, command)

    def _sent(self, key: _Key, events: frozenset[str]) -> _Key | None:
        """The knowledge under a local command, or None if one of its own events can go wrong."""
        sent = self._closed(
            [self.inside.after_command(each, events) for each in key.members], frozenset(), events
        )
        for member in () if sent is None else sent.members:
            for event, received, _ in self._allowed(member, events):
                if event in events and sent is not None and self._after_word(sent, received) is None:
                    return None
        return sent

    def _commands(self, key: _Key, needs: dict[str, set[str]]) -> list[frozenset[str]]:
        """Every union of one workable set from each group of events, the largest first."""
        inside = self.inside
        # An event that cannot happen costs nothing, and gives an intruder who hears it more explanations.
        decoys = inside.unseen.difference(needs) if inside.hears else frozenset()

        def with_decoys(events: Iterable[str]) -> frozenset[str]:
            lies = (lie for event in events for lie in needs[event] if inside.hears and lie not in needs)
            return decoys.union(events, lies)

        choices = [
            [
                each
                for each in islice(_subsets(group), limits.LOCAL_SUBSETS)
                if not each or self._sent(key, with_decoys(each))
            ]
            for linked in linked_groups({event, *lies} for event, lies in needs.items())
            for group in [[event for event in linked if event in needs]]
        ]
        unions = {frozenset().union(*picked) for picked in islice(product(*choices), limits.LOCAL_COMMANDS)}
        unions.update([frozenset()], (frozenset(each) for own in choices for each in own))
        return [with_decoys(each) for each in sorted(unions, key=lambda each: (-len(each), sorted(each)))]

    def _needs(self, key: _Key) -> dict[str, set[str]]:
        """The chosen events that some command would let happen, each with those that it passes for."""
        inside = self.inside
        needs: dict[str, set[str]] = {}
        members = [inside.after_command(each, inside.chosen) for each in key.members]
        found = set(members)
        for member in members:
            for event, received, target in () if member == BAD else self._allowed(member, inside.chosen):
                if event in inside.chosen:
                    reports, _ = inside.cover.edit.answer(inside.situations[member].edit, event)
                    needs.setdefault(event, set()).update(inside.chosen.intersection(reports))
                if not received and target not in found:
                    found.add(target)
                    members.append(target)
        return needs

    def _number(self, key: _Key) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self._keys)
            self._keys.append(key)
            members = sorted(key.members, key=self.inside.situations.__getitem__)
            self._places.append({member: place for place, member in enumerate(members)})
            self.states.append(State(members, key.command, bool(key.amid_rounds)))
        return self._numbers[key]

    def _node(self, key: _Key, member: int) -> Node:
        number = self._number(key)
        return number, self._places[number][member]


def _subsets(events: list[str]) -> Iterator[tuple[str, ...]]:
    """The whole set, then the others from the smallest up."""
    yield tuple(events)
    for size in range(len(events)):
        yield from combinations(events, size)
