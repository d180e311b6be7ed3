"""A play of the cover game, written out as a run of the real system."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from bridge.problem import Command
from bridge.problem.alphabet.commands import all_commands, hears_some
from bridge.problem.components import Components
from bridge.search.covers.cover import Reports
from bridge.search.game.observations import Observations
from bridge.search.game.rules import Goal


class PlayStep(NamedTuple):
    label: int
    reports: Reports | None
    """None if the event is masked."""


@dataclass(frozen=True)
class Play:
    steps: list[PlayStep]
    goal: Goal | None
    """What the plant was after. None if nobody could stop it."""
    ending: Literal["bad", "in force", "dead end"]
    next_event: str | None = None
    """The event that the plant would need next."""
    owed: tuple[str, ...] = ()
    """The events that were allowed only because `keep.prompt` demands it."""


def as_word(play: Play, components: Components, observations: Observations) -> tuple[Components, list[str]]:
    """With the components whose alphabet has the commands that it sends."""
    problem, events = components.problem, components.plant.view.alphabet
    # Sensors and commands are set once for all that happens up to the next event that a sensor sees.
    stretches: list[list[PlayStep]] = [[]]
    for step in _with_silent_steps(play, observations):
        stretches[-1].append(step)
        if step.reports is not None and events[step.label] in problem.observable:
            stretches.append([])
    commands = [_command_for(stretch, components) for stretch in stretches]
    components = components.sending([each for each in commands if each])
    alphabet, word = components.alphabet, []
    for stretch, command in zip(stretches, commands, strict=True):
        masked = {events[label] for label, reports in stretch if reports is None}
        for sensor, name in alphabet.sensor_on.items() if stretch or play.ending != "bad" else ():
            word.append(name if masked.isdisjoint(problem.sensors[sensor]) else alphabet.sensor_off[sensor])
        word += [alphabet.commands[command]] if command else []
        for label, reports in stretch:
            event = events[label]
            word.append(alphabet.masked[event] if reports is None else alphabet.happened[event])
            if reports is not None and alphabet.happened[event] in alphabet.edit.observable:
                sent = reports if event in problem.editable else reports[1:]
                word += [*(alphabet.sent[events[each]] for each in sent), alphabet.stop]
    return components, word


def _command_for(stretch: list[PlayStep], components: Components) -> Command:
    problem, events = components.problem, components.plant.view.alphabet
    needed = problem.controllable.intersection(events[label] for label, _ in stretch)
    if not needed:
        return needed
    told = needed | problem.controllable.intersection(
        events[each] for _, own in stretch for each in own or ()
    )
    if problem.commands is not None:
        fitting = [each for each in all_commands(problem) if needed <= each]
        return min(
            fitting, key=lambda each: (problem.intruder_hears(each), not told <= each), default=frozenset()
        )
    if not hears_some(problem):
        return needed
    # What the intruder does not see it can only imagine under a command that holds it.
    return told if problem.controllable <= problem.intruder_observes else problem.controllable


def _with_silent_steps(play: Play, observations: Observations) -> list[PlayStep]:
    """A run of the plant that fits the play, to an unsafe state if one is among its ends."""
    plant, steps = observations.plant, play.steps
    ways: dict[tuple[int, int], tuple[tuple[int, int], PlayStep] | None] = {
        (each, 0): None for each in plant.initial
    }
    nodes = list(ways)
    for node in nodes:
        state, done = node
        for label, targets in ({} if plant.is_unsafe[state] else plant.moves(state)).items():
            is_next = done < len(steps) and steps[done].label == label
            for target in targets if is_next or observations.is_silent(label) else ():
                if (after := (target, done + is_next)) not in ways:
                    ways[after] = (node, steps[done] if is_next else PlayStep(label, (label,)))
                    nodes.append(after)
    node = max(nodes, key=lambda node: (node[1], plant.is_unsafe[node[0]]))
    run = []
    while (way := ways[node]) is not None:
        node, step = way
        run.append(step)
    return run[::-1]
