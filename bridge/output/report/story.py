"""A word of the extended alphabet, cut into rounds: one plant event, and what everybody made of it."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal

from bridge.automata import Budget, Word
from bridge.common.errors import InputError, StateLimitError
from bridge.problem import PlantView, Problem
from bridge.problem.components import DETECTED, Components, ExtendedEvent
from bridge.problem.components.beliefs import Beliefs
from bridge.problem.components.intruder import Intruder

_OF_THE_PLANT = ("plant", "sensed", "masked")


@dataclass(slots=True)
class Round:
    """States are numbers of the story's plant, and events have the plant's names."""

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
    plant: PlantView
    has_beliefs: bool = True
    """False if the intruder's estimates were too large to work out. The rounds then have none."""
    sees_more: bool = False
    """Whether the beliefs are those of an intruder who sees more events than the real one."""

    @property
    def is_exact(self) -> bool:
        return self.has_beliefs and not self.sees_more

    @property
    def word(self) -> Word:
        return tuple(event for each in self.rounds for event in each.word)

    def as_json(self) -> list[dict[str, object]]:
        name = self.plant.name
        return [
            {
                "event": each.event,
                "how": each.how,
                "state": name(each.state),
                "secret": self.plant.is_secret(each.state),
                "avoided": each.avoided,
                "mask": {sensor: "on" if on else "off" for sensor, on in each.switches.items()},
                "sent": each.sent,
                "command": None if each.command is None else list(each.command),
                "intruder_saw": [seen if isinstance(seen, str) else list(seen) for seen in each.seen],
                "intruder_believes": [name(state) for state in each.believes] if self.is_exact else None,
                "intruder_sure": each.sure if self.is_exact else None,
                "word": each.word,
            }
            for each in self.rounds
        ]


def components_of(problem: Problem, commands: Iterable[str] | None) -> Components:
    """With no limits: telling a run builds only a little of what its search has built already."""
    return Components(problem, Budget(max_states=sys.maxsize)).over(commands)


def tell(
    source: Components | Problem,
    word: Iterable[str],
    *,
    end: int | None = None,
    most_believed: int | None = None,
    also_seen: frozenset[str] = frozenset(),
) -> Story:
    """Cut a word of the extended alphabet into rounds, and work out what the intruder makes of each.

    The word need not obey any mask, edit function or supervisor, but the plant must be able to follow it.
    Where the plant has a choice, it takes a way to the state `end` of `source.plant`, if that is given.
    If the intruder's estimates grow past `most_believed` states, the story has no beliefs.
    They stay smaller if the intruder is taken to see the events of `also_seen` too.
    """
    word = tuple(word)
    components = source if isinstance(source, Components) else components_of(source, word)
    problem, alphabet, plant = components.problem, components.alphabet, components.plant
    places = _way_through(components, word, end)
    rounds = [Round(plant.plant_states[place], plant.is_unsafe[place], ()) for place in places]
    number = 0
    for event in map(alphabet.__getitem__, word):
        number += event.kind in _OF_THE_PLANT
        _record(rounds[number], event, problem)
        if isinstance(event.of, tuple) and problem.intruder_hears(frozenset(event.of)):
            rounds[number].seen.append(event.of)
        elif event.of in problem.intruder_observes and event.name == alphabet.reported[str(event.of)]:
            rounds[number].seen.append(str(event.of))
    try:
        _add_beliefs(rounds, components, most_believed, also_seen)
    except StateLimitError:
        if most_believed is None:
            raise
        return Story(problem, [replace(each, believes=(), sure=False) for each in rounds], plant.view, False)
    return Story(problem, rounds, plant.view, sees_more=bool(also_seen))


def _add_beliefs(
    rounds: Sequence[Round], components: Components, most_believed: int | None, also_seen: frozenset[str]
) -> None:
    problem, alphabet, view = components.problem, components.alphabet, components.plant.view
    if most_believed is None and not also_seen:
        intruder = components.intruder
    else:
        problem = replace(problem, intruder_observes=problem.intruder_observes | also_seen)
        beliefs = Beliefs(
            problem, view, Budget(max_states=sys.maxsize if most_believed is None else most_believed)
        )
        intruder = Intruder(problem, alphabet, view, beliefs, weak=False)
    believes, belief = cache(intruder.believes), intruder.initial
    for each in rounds:
        each.sure = intruder.is_sure[belief] and each.event is None
        for name in each.word:
            belief = intruder.after(belief, alphabet.label_of[name])
            each.sure |= intruder.is_sure[belief]
        each.believes = () if belief == DETECTED else believes(belief)


def _way_through(components: Components, word: Word, end: int | None) -> list[int]:
    """The plant's states along the word.

    Of several ways, one that ends badly or visits the secret shows most.
    """
    plant, alphabet = components.plant, components.alphabet

    def is_secret(state: int) -> bool:
        return plant.view.is_secret(plant.plant_states[state])

    layers = [{state: (int(is_secret(state)), state) for state in plant.initial}]
    for position, name in enumerate(word, 1):
        if name not in alphabet:
            raise InputError(f"event {position} of the run, {name!r}, is not an event of the problem")
        if alphabet[name].kind in _OF_THE_PLANT:
            label = plant.label_of[str(alphabet[name].of)]
            layer: dict[int, tuple[int, int]] = {}
            for state, (visits, _) in sorted(layers[-1].items(), key=lambda item: item[1]):
                layer |= {to: (visits + is_secret(to), state) for to in plant.moves(state).get(label, ())}
            if not layer:
                at = plant.view.name(plant.plant_states[next(iter(layers[-1]))])
                raise InputError(f"event {position} of the run, {name!r}, cannot happen in state {at!r}")
            layers.append(layer)
    way = [max(layers[-1], key=lambda state: (state == end, plant.is_unsafe[state], layers[-1][state][0]))]
    for layer in layers[:0:-1]:
        way.append(layer[way[-1]][1])
    return way[::-1]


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
