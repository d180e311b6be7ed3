"""A word of the extended alphabet, cut into rounds: one plant event, and what everybody made of it."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from bridge.automata import Budget, Word
from bridge.components import DETECTED, Components, ExtendedEvent
from bridge.errors import InputError
from bridge.problem import Problem


@dataclass(slots=True)
class Round:
    """States are numbers of the problem's plant, and events have the plant's names."""

    state: int
    """Where the plant is afterwards."""
    avoided: bool
    """Whether that state is one to avoid, or a requirement has been broken."""
    believes: Sequence[int]
    """The intruder's estimate afterwards. It is empty once the intruder has noticed the deception."""
    event: str | None = None
    """None in the first round, before the plant has moved."""
    how: Literal["observed", "masked", "unobservable"] | None = None
    switches: dict[str, bool] = field(default_factory=dict)
    """The sensors that the mask set, on (True) or off."""
    sent: list[str] = field(default_factory=list)
    edit_finished: bool = False
    command: tuple[str, ...] | None = None
    seen: list[str | tuple[str, ...]] = field(default_factory=list)
    """The events and commands that reached the intruder."""
    sure: bool = False
    """Whether the intruder was sure of the secret at any moment of the round."""
    word: list[str] = field(default_factory=list)
    """The round in the extended alphabet."""


@dataclass(frozen=True)
class Story:
    problem: Problem
    rounds: Sequence[Round]

    @property
    def word(self) -> Word:
        return tuple(event for each in self.rounds for event in each.word)

    def as_json(self) -> list[dict[str, object]]:
        names = self.problem.plant.states
        return [
            {
                "event": each.event,
                "how": each.how,
                "state": names[each.state],
                "secret": each.state in self.problem.secret,
                "avoided": each.avoided,
                "mask": {sensor: "on" if on else "off" for sensor, on in each.switches.items()},
                "sent": each.sent,
                "command": None if each.command is None else list(each.command),
                "intruder_saw": [seen if isinstance(seen, str) else list(seen) for seen in each.seen],
                "intruder_believes": [names[state] for state in each.believes],
                "intruder_sure": each.sure,
                "word": each.word,
            }
            for each in self.rounds
        ]


def components_of(problem: Problem) -> Components:
    """With no limits: telling a run builds only a little of what its search has built already."""
    return Components(problem, Budget(max_states=sys.maxsize))


def tell(source: Components | Problem, word: Iterable[str]) -> Story:
    """`word` need not obey any mask, edit function or supervisor, but the plant must be able to follow it."""
    components = source if isinstance(source, Components) else components_of(source)
    problem, alphabet, intruder = components.problem, components.alphabet, components.intruder
    plant, plant_states = components.plant.automaton, components.plant.plant_states
    label_of = {event: label for label, event in enumerate(alphabet.names)}
    believes = cache(intruder.believes)

    def arriving(place: int, belief: int) -> Round:
        return Round(plant_states[place], bool(plant.forbidden[place]), believes(belief))

    place, belief = plant.initial, intruder.initial
    rounds = [arriving(place, belief)]
    rounds[0].sure = intruder.is_sure[belief]
    for position, name in enumerate(word, 1):
        if name not in alphabet:
            raise InputError(f"event {position} of the run, {name!r}, is not an event of the problem")
        event = alphabet[name]
        if name in plant.label_of:
            target = plant.rows[place].get(plant.label_of[name])
            if target is None:
                state = problem.plant.states[plant_states[place]]
                raise InputError(f"event {position} of the run, {name!r}, cannot happen in state {state!r}")
            place = target
            rounds.append(arriving(place, belief))
        current = rounds[-1]
        _record(current, event, problem)
        # `decode` is the intruder's own announcement, and tells it nothing.
        if label_of[name] in intruder.noticed and event.of is not None:
            current.seen.append(event.of)
            belief = intruder.rows[belief][label_of[name]]
            current.believes = () if belief == DETECTED else believes(belief)
        current.sure |= intruder.is_sure[belief]
    return Story(problem, rounds)


def _record(current: Round, event: ExtendedEvent, problem: Problem) -> None:
    current.word.append(event.name)
    match event.kind, event.of:
        case "masked", str(happened):
            current.event, current.how = happened, "masked"
        case "plant" | "sensed", str(happened):
            current.event = happened
            current.how = "unobservable" if happened in problem.unobservable else "observed"
        case "sensor_on" | "sensor_off", str(sensor):
            current.switches[sensor] = event.kind == "sensor_on"
        case "sent", str(sent):
            current.sent.append(sent)
        case "stop", _:
            current.edit_finished = True
        case "command", tuple(command):
            current.command = command
