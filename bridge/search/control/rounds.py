"""The plant under one cover, from one round to the next, with the command in force left aside."""

from typing import NamedTuple, TypeAlias

from bridge.search.covers.cover import Cover, Reports
from bridge.search.game.ordinary import Ordinary

Situation: TypeAlias = tuple[int, int, int, int]
"""The states of the watched plant, the intruder, the mask and the edit function."""


class RoundOutcome(NamedTuple):
    """One way in which an event can turn out, between two situations."""

    source: int
    label: int
    reports: Reports | None
    received: Reports | None
    """What goes out to the intruder, and what the supervisor gets. Both are None if no sensor sees the
    event."""
    target: int


class Rounds:
    """Situations and outcomes are numbered as they are met. A situation that breaks a goal gets no number."""

    def __init__(self, ordinary: Ordinary, cover: Cover) -> None:
        self.ordinary, self.cover, self.rules = ordinary, cover, ordinary.observations.rules
        self.plant, self.intruder = self.rules.plant, self.rules.components.beliefs()
        self.situations: list[Situation] = []
        self.outcomes: list[RoundOutcome] = []
        self._numbers: dict[Situation, int | None] = {}
        self._events: dict[int, list[tuple[int, int]]] = {}
        self._steps: dict[tuple[int, int], range | None] = {}
        self._heard: dict[tuple[int, int], int | None] = {}
        belief = self.intruder.initial
        starts = [
            None if self.intruder.is_sure[belief] else self._number((state, belief, setting, 0))
            for state in self.plant.initial
            for setting in cover.mask_starts
        ]
        self.initial = [] if None in starts else [each for each in starts if each is not None]

    def events(self, situation: int) -> list[tuple[int, int]]:
        """Each event that the plant can do, as its label and the bit that a command needs for it."""
        state = self.situations[situation][0]
        if state not in self._events:
            controllable = self.rules.controllable
            self._events[state] = [(label, controllable[label] << label) for label in self.plant.moves(state)]
        return self._events[state]

    def allowed(self, situation: int) -> int:
        """The bits of the controllable events that the ordinary supervisor allows."""
        return self.ordinary.allowed.get(self.situations[situation][0], 0)

    def step(self, situation: int, label: int) -> range | None:
        """The numbers of the event's outcomes; None if one of them breaks a goal."""
        key = (situation, label)
        if key not in self._steps:
            found, first = self._outcomes(situation, label), len(self.outcomes)
            self.outcomes += found
            self._steps[key] = range(first, len(self.outcomes)) if found else None
        return self._steps[key]

    def planned(self, situation: int, label: int) -> list[tuple[Reports | None, int]]:
        """What the cover would report, whatever comes of it, and the edit function's state after that."""
        _, _, setting, memory = self.situations[situation]
        if self.is_hidden(setting, label):
            return [(None, memory)]
        return (
            list(self.cover.answers(memory, label)) if self.rules.edit_sees[label] else [((label,), memory)]
        )

    def is_hidden(self, setting: int, label: int) -> bool:
        return not self.rules.observable[label] or bool(self.cover.off[setting] >> label & 1)

    def after_hearing(self, situation: int, command: int) -> int | None:
        key = (situation, command)
        if key not in self._heard:
            state, belief, setting, memory = self.situations[situation]
            after = self.rules.overheard(self.intruder, belief, command)
            self._heard[key] = None if after is None else self._number((state, after, setting, memory))
        return self._heard[key]

    def _outcomes(self, situation: int, label: int) -> list[RoundOutcome]:
        state, belief, setting, _ = self.situations[situation]
        if (state, label) not in self.ordinary.steps:
            return []
        rules, found = self.rules, []
        for reports, memory in self.planned(situation, label):
            # The intruder may see an unobservable event for itself.
            believed = rules.believed(
                self.intruder, belief, reports or (label,) * (not rules.observable[label])
            )
            if believed is None:
                return []
            for after in (setting,) if reports is None else self.cover.mask_after(setting, label):
                for target in self.plant.moves(state)[label]:
                    number = self._number((target, believed, after, memory))
                    if number is None:
                        return []
                    found.append(
                        RoundOutcome(situation, label, reports, rules.received(label, reports), number)
                    )
        return found

    def _number(self, situation: Situation) -> int | None:
        if situation not in self._numbers:
            state, belief, _, _ = situation
            is_good = not self.plant.is_unsafe[state] and self.rules.is_near(state, self.intruder, belief)
            self._numbers[situation] = len(self.situations) if is_good else None
            if is_good:
                self.situations.append(situation)
        return self._numbers[situation]
