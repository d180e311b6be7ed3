"""The rules of a round: one event of the plant, and what the mask and the edit function do about it.

This is where the search reads the problem's keys, except those on commands, which `commands.py` reads. The
games and the supervisor synthesis ask only these two. Events are given by their labels, which are their
places in the plant's alphabet, and a set of events is a number with one bit for each label.
"""

from typing import Literal, NamedTuple, TypeAlias

from bridge.problem.components import Components
from bridge.problem.components.beliefs import DETECTED, Beliefs, bits_of
from bridge.problem.components.edit_constraints import most_reported
from bridge.problem.lies import allowed_words
from bridge.search.game.commands import Commands

Reports: TypeAlias = tuple[int, ...]
"""All that is reported for one event, including the event itself if it is passed on."""
Action: TypeAlias = Literal["replace", "mask", "insert", "delete"]

READY, IN_FORCE, STUCK = range(3)
"""The supervisor's status between rounds: it may send a command; its command is in force; or its command was
used up by an event whose report was deleted, so that it cannot send another until it gets a report."""


class Means(NamedTuple):
    """A part of the problem's powers: the actions that may be used, and the events that they may touch."""

    actions: frozenset[Action]
    events: int = -1


class Goal(NamedTuple):
    """Something that the plant must be able to reach."""

    key: Literal["plant.marked", "keep.always", "keep.events", "keep.reach"]
    entry: str
    place: int
    """The event's label for `keep.events`, and otherwise the entry's bit in `demands_met`."""

    @property
    def recurs(self) -> bool:
        """Whether it must stay within reach of every state, and not only of the initial one."""
        return self.key != "keep.reach"


class Rules:
    def __init__(self, components: Components) -> None:
        problem, view = components.problem, components.plant.view
        self.components, self.plant, self.commands = components, components.plant, Commands(problem, view)
        self.events = events = view.alphabet
        label_of = self.plant.label_of
        edit_observes = problem.observable if problem.edit_observes is None else problem.edit_observes
        self.controllable = [event in problem.controllable for event in events]
        self.observable = [event not in problem.unobservable for event in events]
        self.intruder_sees = [event in problem.intruder_observes for event in events]
        self.editable = [event in problem.editable for event in events]
        self.edit_sees = [event in edit_observes for event in events]
        self.sensors = {name: bits_of(problem.sensors[name], view) for name in sorted(problem.sensors)}
        self.sensor_of = [
            next((bits for bits in self.sensors.values() if bits >> label & 1), 0)
            for label in range(len(events))
        ]
        """For each event, the bits of all the events of its sensor, or 0 if it cannot be masked."""
        self.most_reported = most_reported(problem)
        self.listed_words = {
            label_of[event]: sorted(
                (tuple(label_of[each] for each in word) for word in allowed_words(problem, event)),
                key=lambda word: (len(word), word),
            )
            for event in problem.edit_reports
        }
        """For each event of `edit.reports`, the only words that may be reported for it."""
        actions: set[Action] = set(problem.edit_may) if problem.editable else set()
        actions -= {"insert"} if self.most_reported == 1 else set()
        self.all_means = Means(frozenset(actions | {"mask"} if self.sensors else actions))
        self.receives_truth = problem.receives == "truth"
        self.knows = problem.knows
        self.prompt = bits_of(problem.keep_prompt, view)
        """The events that must never be held back."""
        always = len(problem.keep_always)
        self.goals = [
            Goal("plant.marked", "a marked state", -1),
            *(Goal("keep.always", each.entry, place) for place, each in enumerate(problem.keep_always)),
            *(Goal("keep.events", event, label_of[event]) for event in sorted(problem.keep_events)),
            *(Goal("keep.reach", each.entry, place) for place, each in enumerate(problem.keep_reach, always)),
        ]
        self.keeps_near = problem.keep_near is not None
        self._marks_any = problem.marking == "any"

    def permits(self, label: int, reports: Reports, means: Means | None = None) -> bool:
        """Whether the edit function may report this word for the event. The truth is always permitted."""
        if reports == (label,):
            return True
        actions, events = means or self.all_means
        if not self.edit_sees[label] or len(reports) > self.most_reported:
            return False
        if label in self.listed_words and reports not in self.listed_words[label]:
            return False
        sent = reports if self.editable[label] else reports[1:]
        if not events >> label & 1 or not all(self.editable[each] and events >> each & 1 for each in sent):
            return False
        if len(reports) > 1 and "insert" not in actions:
            return False
        if not self.editable[label]:
            return reports[:1] == (label,)
        return reports[-1] == label or "replace" in actions if reports else "delete" in actions

    @staticmethod
    def believed(intruder: Beliefs, belief: int, reports: Reports) -> int | None:
        """The intruder's belief after these reports; None if it becomes sure or notices the cover."""
        for report in reports:
            belief = intruder.after_report(belief, report)
            if belief == DETECTED or intruder.is_sure[belief]:
                return None
        return belief

    @staticmethod
    def overheard(intruder: Beliefs, belief: int, command: int) -> int | None:
        """The same after a command that the intruder hears."""
        belief = intruder.after_command(belief, command)
        return None if belief == DETECTED or intruder.is_sure[belief] else belief

    def is_near(self, state: int, intruder: Beliefs, belief: int) -> bool:
        """Whether the belief is as close to this state of the watched plant as `keep.near` asks."""
        plant = self.plant
        return not self.keeps_near or plant.view.is_near(plant.plant_states[state], intruder.believes(belief))

    def received(self, label: int, reports: Reports | None) -> Reports | None:
        """What the supervisor gets for an event. None stands for an event that no sensor saw."""
        return (label,) if self.receives_truth and reports is not None else reports

    @staticmethod
    def status_after(status: int, received: Reports | None) -> int:
        """An event that a sensor sees ends the command, and only news lets the supervisor send another."""
        if received is None:
            return status
        return READY if received or status == READY else STUCK

    def rests(self, status: int) -> bool:
        """Whether a marked state of the plant counts as marked under this status."""
        return status != IN_FORCE or self._marks_any
