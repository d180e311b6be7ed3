"""What a real cover knows of the system, and what can happen before it next senses an event.

A cover sees neither the commands nor the events that are masked or unobservable. Its *estimate* therefore
holds several members, each of which is a state of the plant with the intruder's belief and the supervisor's
status. Estimates are numbered as they are met.
"""

from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeAlias

from bridge.problem.components.beliefs import Beliefs
from bridge.search.game.answers import Answers
from bridge.search.game.ordinary import Ordinary
from bridge.search.game.rules import IN_FORCE, READY, Means, Reports
from bridge.search.limits import Meter

Member: TypeAlias = tuple[int, int, int]
Link: TypeAlias = tuple[int, int, int]
"""The places of two members, and the number of the plant's transition between them, or -1."""


class Reply(NamedTuple):
    """One way in which the edit function can answer an event."""

    reports: Reports
    received: Reports
    estimate: int
    links: list[Link]


@dataclass(eq=False)
class Outlook:
    """An estimate under one command and one setting of the sensors. The estimate's own members come first."""

    estimate: int
    members: list[Member]
    links: list[Link] = field(default_factory=list)
    """The steps that the cover does not see."""
    replies: dict[int, list[Reply]] = field(default_factory=dict)
    """For each event that it can sense next, the answers that are safe for every member."""
    allowed: int = 0
    """The bits of the events that the ordinary supervisor allows for some member."""
    held_back: int = 0
    stalls: bool = False


class Outlooks:
    def __init__(self, ordinary: Ordinary, intruder: Beliefs, means: Means, meter: Meter) -> None:
        self._intruder, self._meter = intruder, meter
        self.ordinary, self.means = ordinary, means
        self._rules = rules = ordinary.observations.rules
        self._answers = Answers(rules, intruder, means._replace(actions=means.actions - {"mask"}), meter)
        self.members: list[tuple[Member, ...]] = []
        self._numbers: dict[tuple[Member, ...], int] = {}
        self.outlook = cache(self._outlook)
        self.initial = self._number({(state, intruder.initial, READY) for state in rules.plant.initial})

    def _outlook(self, estimate: int, command: int, off: int) -> Outlook | None:
        """None if a goal is broken before the cover can act."""
        rules, plant, transitions = self._rules, self._rules.plant, self.ordinary.observations.transitions
        outlook = Outlook(estimate, list(self.members[estimate]))
        places = {member: place for place, member in enumerate(outlook.members)}
        sensed: dict[int, list[tuple[int, int]]] = {}

        def arrive(member: Member) -> int:
            if places.setdefault(member, len(places)) == len(outlook.members):
                outlook.members.append(member)
            return places[member]

        for place, (state, belief, status) in enumerate(outlook.members):
            self._meter.charge("plant move")
            enabled, allowed = command * (status == IN_FORCE), self.ordinary.allowed.get(state, 0)
            outlook.allowed |= allowed
            if not rules.is_near(state, self._intruder, belief):
                return None
            if sends := bool(command) and status == READY:
                is_heard = rules.commands.is_heard(command)
                heard = rules.overheard(self._intruder, belief, command) if is_heard else belief
                if heard is None:
                    return None
                outlook.links.append((place, arrive((state, heard, IN_FORCE)), -1))
            else:
                outlook.held_back |= allowed & ~enabled
                outlook.stalls |= bool(allowed and not allowed & enabled)
            for label, targets in plant.moves(state).items():
                if rules.controllable[label] and not enabled >> label & 1:
                    continue
                # A step before a command that is due must be safe, but nothing may depend on it.
                transition = -1 if sends else transitions.get((plant.plant_states[state], label), -1)
                if rules.observable[label] and not off >> label & 1:
                    sensed.setdefault(label, []).append((place, transition))
                    continue
                after = rules.believed(self._intruder, belief, (label,) * (not rules.observable[label]))
                if after is None or (state, label) not in self.ordinary.steps:
                    return None
                ends = [arrive((target, after, status)) for target in targets]
                outlook.links += [(place, end, transition) for end in ends if not sends]
        if outlook.held_back & rules.prompt:
            return None
        outlook.replies = {label: self._replies(outlook, label, steps) for label, steps in sensed.items()}
        return outlook

    def _replies(self, outlook: Outlook, label: int, steps: list[tuple[int, int]]) -> list[Reply]:
        rules, members, replies = self._rules, outlook.members, []
        if not all((members[place][0], label) in self.ordinary.steps for place, _ in steps):
            return []
        beliefs = dict.fromkeys(members[place][1] for place, _ in steps)
        answers = dict.fromkeys(answer for each in beliefs for answer, _ in self._answers[each, label])
        for reports in (self._answers.reports[answer] or () for answer in answers):
            received, ends = rules.received(label, reports) or (), []
            self._meter.charge("plant move", len(steps))
            for place, transition in steps:
                state, belief, status = members[place]
                if (believed := rules.believed(self._intruder, belief, reports)) is None:
                    break
                for target in rules.plant.moves(state)[label]:
                    ends.append((place, (target, believed, rules.status_after(status, received)), transition))
            else:
                estimate = self._number({member for _, member, _ in ends})
                index = self.members[estimate].index
                links = [(place, index(member), own) for place, member, own in ends if own >= 0]
                replies.append(Reply(reports, received, estimate, links))
        return replies

    def _number(self, members: set[Member]) -> int:
        key = tuple(sorted(members))
        if self._numbers.setdefault(key, len(self.members)) == len(self.members):
            self.members.append(key)
        return self._numbers[key]
