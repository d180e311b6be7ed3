"""Finding the supervisor in a file that a person saved from their tool."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from bridge.automata import Automaton, Event, Model
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted
from bridge.tools.engines.check import Judge
from bridge.tools.engines.saved import Judgement, judge_as_read
from bridge.tools.engines.task import Task
from importers import read_model
from importers.detect import format_of

_MOST_NAMED = 5


@dataclass(frozen=True)
class SavedSupervisor:
    automaton: Automaton
    contradicted: tuple[str, ...]
    """The events whose controllability the file has otherwise than the task. That is no part of the check."""
    from_tct: bool
    notes: tuple[str, ...]

    def verdict(self, judge: Judge) -> Judgement:
        return judge_as_read(judge, self.automaton, absent_is_disabled=self.from_tct)


def read_supervisor(
    path: Path, task: Task, aliases: Mapping[str, str], *, may_see_all: bool = False
) -> SavedSupervisor:
    """`aliases` gives the task's event for each other name that the tool may know it by, such as a label.

    With `may_see_all`, the tool may have been told that every event is observable, so that draws no warning.
    """
    if path.suffix.lower() in (".dat", ".pdt"):
        raise InputError("this is control data, which lists only disabled events; give the .DES file", path)
    model = read_model(path)
    automaton = _supervisor_in(model, path)
    events = [each if each in task.plant.label_of else aliases.get(each, each) for each in automaton.alphabet]
    if strangers := [event for event in events if event not in task.plant.label_of]:
        raise InputError(
            f"this is a supervisor of something else: {task.name} has no event "
            f"{quoted(strangers, _MOST_NAMED)}",
            path,
        )
    if len(set(events)) < len(events):
        raise InputError("it has an event both by its name and by its label", path)
    declared = {event.name: event for event in model.events}
    flagged = [
        replace(declared[own], name=event) for event, own in zip(events, automaton.alphabet, strict=True)
    ]
    from_tct = format_of(path).tct
    contradicted = tuple(event.name for event in flagged if not _fits_control(event, task))
    unlike = {
        "controllability": contradicted,
        "observability": [
            event.name
            for event in flagged
            if not from_tct
            and event.observable != (event.name in task.observable)
            and not (may_see_all and event.observable)
        ],
    }
    notes = [
        f"{path} differs from {task.name} on the {quality} of {quoted(names, _MOST_NAMED)}; "
        f"it is judged by the flags of {task.name}"
        for quality, names in unlike.items()
        if names
    ]
    return SavedSupervisor(
        replace(automaton, alphabet=tuple(events)), contradicted, from_tct, (*model.notes, *notes)
    )


def _fits_control(event: Event, task: Task) -> bool:
    """Tools are given a controllable event that cannot be seen as uncontrollable, so either flag fits it."""
    if event.name not in task.controllable:
        return not event.controllable
    return event.controllable or event.name not in task.observable


def _supervisor_in(model: Model, path: Path) -> Automaton:
    """Pick out the supervisor. People save whole projects, and Supremica may call a supervisor a plant."""
    declared = [each for each in model.automata if each.role == "supervisor"]
    added = [each for each in model.automata if each.name not in ("plant", "requirement")]
    candidates = declared or added or list(model.automata)
    if len(candidates) == 1:
        return candidates[0]
    names = quoted(each.name for each in candidates)
    if declared or added:
        raise InputError(f"any of {names} may be the supervisor; save just that one", path)
    raise InputError(f"it holds no supervisor{f', only {names}' if names else ''}", path)
