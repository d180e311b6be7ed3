"""The coordinator's game, which sees how a lie confuses the supervisor.

It follows the common-information approach of Nayyar, Mahajan and Teneketzis (2013). The player knows only
what the supervisor receives, and so it may be in *doubt* between several estimates of the cover. After each
report it chooses a command, a setting of the sensors, and a *prescription*: the answer that the edit function
gives to each event under each of those estimates. The edit function can thus signal to the supervisor, for
example by reporting an event early or late. The doubt is bounded, so the game only proposes covers.

Positions alternate. At one kind the player makes that choice, and at the other the plant picks a report.
"""

from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np

from bridge.search import limits
from bridge.search.game.board import BoardPairs, GameGraph
from bridge.search.game.commands import labels_in, unions_of
from bridge.search.game.outlooks import Link, Member, Outlook, Outlooks, Reply
from bridge.search.game.rules import Reports
from bridge.search.limits import Meter

Prescription: TypeAlias = dict[tuple[int, int], Reply]
"""(estimate, label) -> the answer."""

_Part: TypeAlias = tuple[int, Reports]
"""An estimate that the cover may have, with the reports that are still to come in its round."""
_Position: TypeAlias = tuple[int, dict[_Part, int]]
"""Its number, and the first pair of each of its parts."""
_Arrival: TypeAlias = tuple[int, _Part, list[Link]]
"""The first pair of the members that some links start from, the part that they lead to, and the links."""


class Setting(NamedTuple):
    command: int
    optional: int
    """The events of the command that the player may still leave out one by one."""
    off: int


@dataclass
class Choice:
    """What the player has chosen on its way to a position at which the plant moves."""

    setting: Setting
    outlooks: dict[int, Outlook]
    prescription: Prescription
    """Only for the events that may be reported as others. Each of the rest has a turn of its own."""
    turns: dict[int, int] = field(default_factory=dict)
    """The turn for each report that the supervisor can get next."""


class CoordinatorGame:
    def __init__(self, outlooks: Outlooks, most_doubt: int, meter: Meter) -> None:
        """Raises OutOfWork."""
        self.outlooks, self._most_doubt, self._meter = outlooks, most_doubt, meter
        self._rules = rules = outlooks.ordinary.observations.rules
        actions, events = outlooks.means
        editable = sum(own << label for label, own in enumerate(rules.editable)) & events
        self._ambiguous = editable if actions - {"mask"} and not rules.receives_truth else 0
        self._sensors = [bits for bits in rules.sensors.values() if "mask" in actions and bits & events]
        self.is_cut = False
        """Whether some choice was left out because it leaves too much doubt."""
        self.choices: dict[int, Choice] = {}
        """By the position that each leads to."""
        self.prescriptions: dict[int, Prescription] = {}
        """By the edge, for the events that have a turn of their own."""
        self._doubts: dict[tuple[_Part, ...], _Position] = {}
        self._size, self._pending = 0, list[_Position]()
        self._pairs, self._turns, self._edges, self._links = (array("q") for _ in range(4))
        self._position(((outlooks.initial, ()),))
        for position in self._pending:
            self._add_choices(*position)
        turn_positions, forced, self.turn_labels = np.array(self._turns).reshape(-1, 3).T.copy()
        """The event of each turn that the ordinary supervisor allows and the player may disable, or -1."""
        edge_turns, targets, self.costs = np.array(self._edges).reshape(-1, 3).T.copy()
        is_allowed, pairs = self.turn_labels >= 0, self._tabulated_pairs()
        self.board = GameGraph(self._size, turn_positions, forced > 0, is_allowed, edge_turns, targets, pairs)

    def _add_choices(self, position: int, firsts: dict[_Part, int]) -> None:
        estimates, edges = [estimate for estimate, rest in firsts if not rest], []
        for rank, setting in enumerate(self._settings(estimates)):
            for outlooks, prescription in self._prescriptions(setting, estimates, {}):
                choice = Choice(setting, outlooks, prescription)
                edges.append((rank << 16 | _lies(prescription), *self._add_play(firsts, choice)))
        self._add_turn(position)
        for cost, target, own in edges:
            self._add_edge(target, cost, [(firsts[part], own[part], self._same(part)) for part in firsts])

    def _settings(self, estimates: list[int]) -> Iterator[Setting]:
        """The largest commands come first, and for each the settings with the fewest sensors off."""
        rules, commands, steps = self._rules, self._rules.commands, self.outlooks.ordinary.steps
        unsensed = sum(self._sensors) | sum((not own) << label for label, own in enumerate(rules.observable))
        states = list({state: None for each in estimates for state, _, _ in self.outlooks.members[each]})
        possible = wanted = 0
        for state in states:
            for label, targets in rules.plant.moves(state).items():
                possible |= 1 << label
                if (state, label) in steps:
                    wanted |= 1 << label
                    states += [each for each in targets if unsensed >> label & 1 and each not in states]
        self._meter.charge("plant move", len(states))
        offs = unions_of([bits for bits in self._sensors if bits & wanted][: limits.SENSORS_SET])
        wanted &= commands.events
        if commands.are_free and not commands.some_heard:
            # An event that the supervisor learns of for certain needs no command of its own.
            plain = commands.events & ~self._ambiguous & ~unsensed
            others = dict.fromkeys((wanted & ~plain, *(1 << at for at in labels_in(wanted & ~plain)), 0))
            menu = [(plain | each, plain) for each in others if wanted & (plain | each)]
        else:
            kinds = commands.one_of_each_kind(possible & commands.events)
            menu = [(each, 0) for each in sorted(kinds, key=lambda each: -(each & wanted).bit_count())]
        return (Setting(*command, off) for command in (*menu, (0, 0)) for off in offs)

    def _prescriptions(
        self, setting: Setting, estimates: list[int], begun: Prescription
    ) -> Iterator[tuple[dict[int, Outlook], Prescription]]:
        """Each way to answer the ambiguous events. A deletion adds the estimate that it leads to."""
        self._meter.charge("choice")
        self._meter.check()
        outlooks, unanswered = {}, []
        for estimate in estimates:
            if (outlook := self.outlooks.outlook(estimate, setting.command, setting.off)) is None:
                return
            outlooks[estimate] = outlook
            for label, replies in outlook.replies.items():
                if not replies and not setting.optional >> label & 1:
                    return
                if self._ambiguous >> label & 1 and (estimate, label) not in begun:
                    unanswered.append((estimate, label))
        if not unanswered:
            yield outlooks, begun
            return
        estimate, label = unanswered[0]
        for reply in outlooks[estimate].replies[label]:
            longer, first = {**begun, (estimate, label): reply}, reply.received[:1]
            if self._is_clear({_part(each) for each in longer.values() if each.received[:1] == first}):
                more = [] if reply.received or reply.estimate in outlooks else [reply.estimate]
                yield from self._prescriptions(setting, estimates + more, longer)

    def _add_play(self, doubt: Iterable[_Part], choice: Choice) -> _Position:
        """Add the position that follows a choice, with a turn for each report."""
        between: dict[_Part, list[Member]] = {(at, ()): each.members for at, each in choice.outlooks.items()}
        within = {part: self.outlooks.members[part[0]] for part in doubt if part[1]}
        position, firsts = self._add_position({**between, **within})
        self.choices[position] = choice
        unseen = [(firsts[at, ()], firsts[at, ()], each.links) for at, each in choice.outlooks.items()]
        exits: dict[int, list[_Arrival]] = {}
        for part in within:
            estimate, (report, *rest) = part
            exits.setdefault(report, []).append((firsts[part], (estimate, tuple(rest)), self._same(part)))
        for (at, _), reply in choice.prescription.items():
            if reply.received:
                exits.setdefault(reply.received[0], []).append((firsts[at, ()], _part(reply), reply.links))
            else:
                unseen.append((firsts[at, ()], firsts[reply.estimate, ()], reply.links))
        self._add_turn(position)
        self._add_edge(position, 0, unseen)
        for report, arrivals in exits.items():
            choice.turns[report] = self._add_turn(position)
            self._add_exit(arrivals, 0)
        outlooks = choice.outlooks.values()
        for label in sorted(
            {at for each in outlooks for at in each.replies if not self._ambiguous >> at & 1}
        ):
            is_forced = not choice.setting.optional >> label & 1
            is_allowed = not is_forced and any(each.allowed >> label & 1 for each in outlooks)
            choice.turns[label] = self._add_turn(position, is_forced, label if is_allowed else -1)
            asked = [at for at, each in choice.outlooks.items() if label in each.replies]
            for replies in product(*(choice.outlooks[at].replies[label] for at in asked)):
                own = dict(zip(asked, replies, strict=True))
                prescription = {(at, label): reply for at, reply in own.items()}
                arrivals = [(firsts[at, ()], _part(reply), reply.links) for at, reply in own.items()]
                if self._add_exit(arrivals, _lies(prescription)):
                    self.prescriptions[len(self._edges) // 3 - 1] = prescription
        return position, firsts

    def _add_exit(self, arrivals: list[_Arrival], lies: int) -> bool:
        """False if the report would leave too much doubt."""
        self._meter.charge("choice")
        self._meter.check()
        if not self._is_clear(doubt := {part for _, part, _ in arrivals}):
            return False
        position, firsts = self._position(tuple(sorted(doubt)))
        steps = [(first, firsts[part], links) for first, part, links in arrivals]
        self._add_edge(position, len(doubt) << 16 | lies, steps)
        return True

    def _is_clear(self, doubt: set[_Part]) -> bool:
        self.is_cut |= len(doubt) > self._most_doubt
        return len(doubt) <= self._most_doubt

    def _position(self, doubt: tuple[_Part, ...]) -> _Position:
        if doubt not in self._doubts:
            self._doubts[doubt] = self._add_position({part: self.outlooks.members[part[0]] for part in doubt})
            self._pending.append(self._doubts[doubt])
        return self._doubts[doubt]

    def _add_position(self, parts: Mapping[_Part, Iterable[Member]]) -> _Position:
        firsts, rests = {}, self._rules.rests
        for part, members in parts.items():
            firsts[part] = len(self._pairs) // 3
            for state, _, status in members:
                self._pairs.extend((self._size, state, rests(status) and not part[1]))
        self._size += 1
        return self._size - 1, firsts

    def _add_turn(self, position: int, is_forced: bool = True, label: int = -1) -> int:
        self._turns.extend((position, is_forced, label))
        return len(self._turns) // 3 - 1

    def _add_edge(self, target: int, cost: int, steps: Iterable[tuple[int, int, list[Link]]]) -> None:
        """Add it to the last turn. Each step gives the first pairs that its links count from."""
        edge, links, before = len(self._edges) // 3, self._links, len(self._links)
        self._edges.extend((len(self._turns) // 3 - 1, target, cost))
        for first_source, first_target, own in steps:
            for source, end, transition in own:
                links.extend((first_source + source, first_target + end, edge, transition))
        self._meter.charge("game edge", 4 + (len(links) - before) // 4)

    def _same(self, part: _Part) -> list[Link]:
        return [(place, place, -1) for place in range(len(self.outlooks.members[part[0]]))]

    def _tabulated_pairs(self) -> BoardPairs:
        positions, states, may_rest = np.array(self._pairs).reshape(-1, 3).T.copy()
        sources, targets, edges, transitions = np.array(self._links).reshape(-1, 4).T.copy()
        labels = self.outlooks.ordinary.observations.transition_labels()[transitions]
        return BoardPairs(
            self._rules, positions, states, may_rest > 0, sources, targets, labels, edges, transitions
        )


def _part(reply: Reply) -> _Part:
    return reply.estimate, reply.received[1:]


def _lies(prescription: Prescription) -> int:
    return sum(reply.reports != (label,) for (_, label), reply in prescription.items())
