"""The coordinator's game, which sees how a lie confuses the supervisor.

It follows the common-information approach of Nayyar, Mahajan and Teneketzis (2013). The player knows only
what the supervisor receives, and so it may be in *doubt* between several estimates of the cover. After each
report it chooses a command, a setting of the sensors, and a *prescription*: the answer that the edit function
gives to each event under each of those estimates. The edit function can thus signal to the supervisor, for
example by reporting an event early or late. The doubt is bounded, so the game only proposes covers.

Positions alternate. At one kind the player makes that choice, and at the other the plant picks a report.
"""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, product
from typing import NamedTuple, TypeAlias

import numpy as np

from bridge.search import limits
from bridge.search.game.board import BoardPairs, GameGraph
from bridge.search.game.commands import labels_in, unions_of
from bridge.search.game.fixpoint import Ints
from bridge.search.game.ordinary import Ordinary
from bridge.search.game.outlooks import Link, Member, Outlook, Outlooks, Reply
from bridge.search.game.rules import READY, Reports
from bridge.search.limits import Meter

Doubt: TypeAlias = tuple[tuple[int, Reports], ...]
"""The estimates that the cover may have, each with the reports that are still to come in its round."""
Prescription: TypeAlias = dict[tuple[int, int], Reply]
"""(estimate, label) -> the answer."""

_Arrival: TypeAlias = tuple[int, tuple[int, Reports], Iterable[Link]]
"""The first pair of the members that a step starts from, the part of a doubt that it leads to, and its links."""


class _Setting(NamedTuple):
    command: int
    optional: int
    """The events of the command that the player may still leave out one by one."""
    off: int


@dataclass
class Choice:
    """A position at which the plant moves, and the choice that led there."""

    off: int
    outlooks: dict[int, Outlook]
    prescription: Prescription
    """Only for the events whose reports another event might have too. The others get a turn of their own."""
    turns: dict[int, int] = field(default_factory=dict)
    """The turn for each report that the supervisor can get next."""


class CoordinatorGame:
    def __init__(
        self, ordinary: Ordinary, outlooks: Outlooks, most_doubt: int, prompt: int, meter: Meter
    ) -> None:
        """Raises OutOfWork."""
        self._ordinary, self._outlooks, self._most_doubt, self._meter = ordinary, outlooks, most_doubt, meter
        self._rules = rules = ordinary.observations.rules
        self._prompt = prompt | rules.prompt
        self._ambiguous = sum(own << at for at, own in enumerate(rules.editable)) * (not rules.receives_truth)
        self.is_cut = False
        """Whether some choice was left out because it leaves too much doubt."""
        self.choices: dict[int, Choice] = {}
        self.prescriptions: dict[int, Prescription] = {}
        """For each edge of an event's own turn."""
        self._doubts: dict[Doubt, tuple[int, dict[tuple[int, Reports], int]]] = {}
        """For each doubt: its position, and the first pair of each of its parts."""
        self._size, self._pending = 0, list[Doubt]()
        self._pairs, self._turns, self._edges, self._links = (array("q") for _ in range(4))
        self._position(((outlooks.initial, ()),))
        for doubt in self._pending:
            self._add_choices(doubt)
        self.graph, self.costs = self._tabulated()

    def _add_choices(self, doubt: Doubt) -> None:
        position, firsts = self._doubts[doubt]
        estimates, choices = [estimate for estimate, rest in doubt if not rest], []
        for rank, setting in enumerate(self._settings(estimates)):
            self._meter.charge("choice")
            outlooks = [self._outlook(each, setting) for each in estimates]
            for reached, prescription in self._prescriptions(setting, outlooks, {}):
                choice = Choice(setting.off, {each.estimate: each for each in reached}, prescription)
                choices.append((rank, *self._add_play(doubt, setting, choice)))
                self.choices[choices[-1][1]] = choice
        self._add_turn(position, is_forced=True)
        for rank, target, own in choices:
            lies = _lies(self.choices[target].prescription)
            self._add_edge(target, rank << 16 | lies, [(firsts[at], own[at], self._same(at)) for at in doubt])

    def _settings(self, estimates: list[int]) -> Iterator[_Setting]:
        """The largest commands come first, and for each the settings with the fewest sensors off."""
        rules, commands = self._rules, self._rules.commands
        unobservable = sum((not own) << label for label, own in enumerate(rules.observable))
        unsensed, possible = sum(rules.sensors.values()) | unobservable, 0
        states = list({state: None for each in estimates for state, _, _ in self._outlooks.members[each]})
        for state in states:
            for label, targets in rules.plant.moves(state).items():
                if (state, label) in self._ordinary.steps:
                    possible |= 1 << label
                    states += [each for each in targets if unsensed >> label & 1 and each not in states]
        self._meter.charge("plant move", len(states))
        sensors = [bits for bits in rules.sensors.values() if bits & possible]
        offs, possible = unions_of(sensors[: limits.SENSORS_SET]), possible & commands.events
        if commands.are_free and not commands.some_heard:
            # An event that is reported as itself tells the supervisor of itself, so it needs no command of
            # its own.
            delicate = possible & (self._ambiguous | unsensed)
            plain, singles = commands.events & ~self._ambiguous & ~unsensed, labels_in(delicate)
            parts = dict.fromkeys((delicate, *(1 << label for label in singles), 0))
            menu = [(plain | each, plain) for each in parts if possible & (plain | each)]
        else:
            kinds = commands.one_of_each_kind(possible)
            menu = [(each, 0) for each in sorted(kinds, key=lambda each: -(each & possible).bit_count())]
        return (_Setting(*command, off) for command in (*menu, (0, 0)) for off in offs)

    def _outlook(self, estimate: int, setting: _Setting) -> Outlook | None:
        return self._outlooks.outlook(estimate, setting.command, setting.off, self._prompt)

    def _prescriptions(
        self, setting: _Setting, outlooks: list[Outlook | None], begun: Prescription
    ) -> Iterator[tuple[list[Outlook], Prescription]]:
        """Each way to answer the ambiguous events, with the estimates that its deletions lead to."""
        self._meter.charge("choice")
        self._meter.check()
        reached = [each for each in outlooks if each is not None]
        if len(reached) < len(outlooks):
            return
        needed = [
            (outlook.estimate, label, replies)
            for outlook in reached
            for label, replies in outlook.replies.items()
            if not setting.optional >> label & 1
        ]
        if not all(replies for _, _, replies in needed):
            return
        still_open = (each for each in needed if self._ambiguous >> each[1] & 1 and each[:2] not in begun)
        for estimate, label, replies in islice(still_open, 1):
            for reply in replies:
                longer, more = {**begun, (estimate, label): reply}, []
                if not reply.received and all(each.estimate != reply.estimate for each in reached):
                    more = [self._outlook(reply.estimate, setting)]
                alike = {each[1:3] for each in longer.values() if each.received[:1] == reply.received[:1]}
                if len(alike) > self._most_doubt:
                    self.is_cut = True
                else:
                    yield from self._prescriptions(setting, [*reached, *more], longer)
            return
        yield reached, begun

    def _add_play(
        self, doubt: Doubt, setting: _Setting, choice: Choice
    ) -> tuple[int, dict[tuple[int, Reports], int]]:
        """Add the position that follows a choice, and return it with the first pair of each of its parts."""
        parts = {(estimate, ()): outlook.members for estimate, outlook in choice.outlooks.items()}
        position, firsts = self._add_position(
            {**parts, **{each: self._outlooks.members[each[0]] for each in doubt if each[1]}}
        )
        unseen = [(firsts[at], firsts[at], choice.outlooks[at[0]].links) for at in parts]
        exits: dict[int, list[_Arrival]] = {}
        for estimate, rest in doubt:
            for report in rest[:1]:
                arrival = (firsts[estimate, rest], (estimate, rest[1:]), self._same((estimate, rest)))
                exits.setdefault(report, []).append(arrival)
        for (estimate, _), reply in choice.prescription.items():
            if reply.received:
                exits.setdefault(reply.received[0], []).append(_arrival(firsts[estimate, ()], reply))
            else:
                unseen.append((firsts[estimate, ()], firsts[reply.estimate, ()], reply.links))
        self._add_turn(position, is_forced=True)
        self._add_edge(position, 0, unseen)
        for report, arrivals in exits.items():
            choice.turns[report] = self._add_turn(position, is_forced=True)
            self._add_exit(arrivals, 0)
        outlooks = choice.outlooks.values()
        due = self._prompt & sum({1 << at for each in outlooks for at in labels_in(each.allowed)})
        for label in sorted({at for each in outlooks for at in each.replies if not self._ambiguous >> at & 1}):
            choice.turns[label] = self._add_turn(position, is_forced=not (setting.optional & ~due) >> label & 1)
            asked = [each for each in outlooks if label in each.replies]
            for replies in product(*(each.replies[label] for each in asked)):
                prescription = {(each.estimate, label): own for each, own in zip(asked, replies, strict=True)}
                self.prescriptions[len(self._edges) // 3] = prescription
                arrivals = [_arrival(firsts[at, ()], own) for (at, _), own in prescription.items()]
                self._add_exit(arrivals, _lies(prescription))
        return position, firsts

    def _add_exit(self, arrivals: list[_Arrival], lies: int) -> None:
        self._meter.charge("choice")
        self._meter.check()
        doubt = tuple(sorted({part for _, part, _ in arrivals}))
        if len(doubt) > self._most_doubt:
            self.is_cut = True
            return
        position, firsts = self._position(doubt)
        steps = [(first, firsts[part], links) for first, part, links in arrivals]
        self._add_edge(position, len(doubt) << 16 | lies, steps)

    def _position(self, doubt: Doubt) -> tuple[int, dict[tuple[int, Reports], int]]:
        if doubt not in self._doubts:
            self._doubts[doubt] = self._add_position({at: self._outlooks.members[at[0]] for at in doubt})
            self._pending.append(doubt)
        return self._doubts[doubt]

    def _add_position(
        self, parts: dict[tuple[int, Reports], Iterable[Member]]
    ) -> tuple[int, dict[tuple[int, Reports], int]]:
        firsts, rests = {}, self._rules.rests
        for part, members in parts.items():
            firsts[part] = len(self._pairs) // 3
            for state, _, status in members:
                self._pairs.extend((self._size, state, rests(status) and not part[1]))
        self._size += 1
        return self._size - 1, firsts

    def _add_turn(self, position: int, *, is_forced: bool) -> int:
        self._turns.extend((position, is_forced))
        return len(self._turns) // 2 - 1

    def _add_edge(self, target: int, cost: int, steps: Iterable[tuple[int, int, Iterable[Link]]]) -> None:
        edge, links, before = len(self._edges) // 3, self._links, len(self._links)
        self._edges.extend((len(self._turns) // 2 - 1, target, cost))
        for first_source, first_target, own in steps:
            for source, end, transition in own:
                links.extend((first_source + source, first_target + end, edge, transition))
        self._meter.charge("game edge", (len(links) - before) // 4)

    def _same(self, part: tuple[int, Reports]) -> list[Link]:
        return [(place, place, -1) for place in range(len(self._outlooks.members[part[0]]))]

    def _tabulated(self) -> tuple[GameGraph, Ints]:
        positions, states, may_rest = np.array(self._pairs).reshape(-1, 3).T.copy()
        sources, targets, edges, transitions = np.array(self._links).reshape(-1, 4).T.copy()
        labels = self._ordinary.observations.transition_labels()[transitions]
        pairs = BoardPairs(
            self._rules, positions, states, may_rest > 0, sources, targets, labels, edges, transitions
        )
        turn_positions, forced = np.array(self._turns).reshape(-1, 2).T.copy()
        edge_turns, edge_targets, costs = np.array(self._edges).reshape(-1, 3).T.copy()
        return GameGraph(self._size, turn_positions, forced > 0, forced == 0, edge_turns, edge_targets, pairs), costs


def _arrival(first: int, reply: Reply) -> _Arrival:
    return first, (reply.estimate, reply.received[1:]), reply.links


def _lies(prescription: Prescription) -> int:
    return sum(reply.reports != (label,) for (_, label), reply in prescription.items())
