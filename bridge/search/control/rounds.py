"""The plant under a cover, from one rest to the next, with the command in force left aside."""

from typing import NamedTuple, TypeAlias

from bridge.problem.components import Components
from bridge.problem.components.beliefs import DETECTED
from bridge.search.covers.cover import Cover, Reports
from bridge.search.covers.ordinary import Ordinary
from bridge.search.covers.powers import Powers

Situation: TypeAlias = tuple[int, int, int, int]
"""The states of the watched plant, the intruder, the mask and the edit function."""


class RoundOutcome(NamedTuple):
    """One way in which an event can turn out. `reports` is None if no sensor sees it."""

    source: int
    label: int
    reports: Reports | None
    target: int


class Rounds:
    """Situations and outcomes are numbered as they are met. Only situations that break no goal are."""

    def __init__(self, components: Components, powers: Powers, ordinary: Ordinary, cover: Cover) -> None:
        self.plant, self.powers, self.cover = components.plant, powers, cover
        self.beliefs, self.permitted = components.beliefs(), ordinary.steps
        self.situations: list[Situation] = []
        self.outcomes: list[RoundOutcome] = []
        self._numbers: dict[Situation, int | None] = {}
        self._events: dict[int, list[tuple[int, int]]] = {}
        self._steps: dict[tuple[int, int], range | None] = {}
        self._heard: dict[tuple[int, int], int | None] = {}
        starts = [
            self._number((state, self.beliefs.initial, setting, 0))
            for state in self.plant.initial
            for setting in cover.mask_starts
        ]
        self.initial = [] if None in starts else [each for each in starts if each is not None]

    def events(self, situation: int) -> list[tuple[int, int]]:
        """(label, the bit that a command needs for it) for each event that the plant can do."""
        state = self.situations[situation][0]
        if state not in self._events:
            controllable = self.powers.controllable
            self._events[state] = [(label, controllable[label] << label) for label in self.plant.moves(state)]
        return self._events[state]

    def step(self, situation: int, label: int) -> range | None:
        """The numbers of the event's outcomes; None if one of them breaks a goal."""
        key = (situation, label)
        if key not in self._steps:
            found, first = self._outcomes(situation, label), len(self.outcomes)
            self.outcomes += found
            self._steps[key] = range(first, len(self.outcomes)) if found else None
        return self._steps[key]

    def planned(self, situation: int, label: int) -> list[Reports | None]:
        """What the cover would report, whatever comes of it."""
        _, _, setting, memory = self.situations[situation]
        if self.is_hidden(setting, label):
            return [None]
        if not self.powers.edit_sees[label]:
            return [(label,)]
        return [reports for reports, _ in self.cover.answers(memory, label)]

    def is_hidden(self, setting: int, label: int) -> bool:
        return not self.powers.observable[label] or bool(self.cover.off[setting] >> label & 1)

    def is_permitted(self, situation: int, label: int) -> bool:
        """By the ordinary supervisor."""
        return (self.situations[situation][0], label) in self.permitted

    def after_hearing(self, situation: int, command: int) -> int | None:
        key = (situation, command)
        if key not in self._heard:
            state, belief, setting, memory = self.situations[situation]
            self._heard[key] = self._number(
                (state, self.beliefs.after_command(belief, command), setting, memory)
            )
        return self._heard[key]

    def _outcomes(self, situation: int, label: int) -> list[RoundOutcome]:
        state, belief, setting, memory = self.situations[situation]
        if (state, label) not in self.permitted:
            return []
        powers, cover, beliefs = self.powers, self.cover, self.beliefs
        endings: list[tuple[Reports | None, int, int, int]] = []
        if not powers.observable[label]:
            endings.append((None, beliefs.after_report(belief, label), setting, memory))
        elif cover.off[setting] >> label & 1:
            endings.append((None, belief, setting, memory))
        else:
            answers = cover.answers(memory, label) if powers.edit_sees[label] else (((label,), memory),)
            for reports, remembered in answers:
                believed = belief
                for report in reports:
                    believed = beliefs.after_report(believed, report)
                    if beliefs.is_sure[believed]:
                        return []
                endings += [
                    (reports, believed, each, remembered) for each in cover.mask_after(setting, label)
                ]
        found = []
        for target in self.plant.moves(state)[label]:
            for told, believed, setting, memory in endings:
                number = self._number((target, believed, setting, memory))
                if number is None:
                    return []
                found.append(RoundOutcome(situation, label, told, number))
        return found

    def _number(self, situation: Situation) -> int | None:
        if situation not in self._numbers:
            state, belief, _, _ = situation
            plant, beliefs = self.plant, self.beliefs
            is_good = belief != DETECTED and not beliefs.is_sure[belief] and not plant.is_unsafe[state]
            if is_good and self.powers.keeps_near:
                is_good = plant.view.is_near(plant.plant_states[state], beliefs.believes(belief))
            self._numbers[situation] = len(self.situations) if is_good else None
            if is_good:
                self.situations.append(situation)
        return self._numbers[situation]
