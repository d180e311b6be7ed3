"""A controller in plain words. A part's own states are written #0, #1, ..., to tell them from the plant's."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import TypeAlias

from bridge.automata import Word
from bridge.common.errors.phrases import counted, visible
from bridge.output.controller.tables import Controller
from bridge.problem import Command

_MOST_PLACES = 3
_MOST_STATES_IN_A_SENTENCE = 8


class Name(str):
    """A user's name inside a phrase."""


Phrase: TypeAlias = Sequence[str]


@dataclass(frozen=True)
class Rule:
    states: Sequence[int]
    """Empty if it holds in every state."""
    on: Phrase
    do: Phrase
    said: Phrase
    """`on` and `do` as they go into a sentence."""
    where: Phrase = ()
    """Where the plant is whenever the rule matters, if that is quickly said. It is no condition."""

    @property
    def sentence(self) -> Phrase:
        if self.states:
            where = [" (with ", *self.where, ")"] if self.where else []
            count = len(self.states)
            named = f"state{'s' * (count > 1)} {state_numbers(self.states)}"
            states = named if count <= _MOST_STATES_IN_A_SENTENCE else f"{count:,} of its states"
            return [f"In {states}", ", ", *self.said, *where, "."]
        if self.where:
            return ["With ", *self.where, ", ", *self.said, "."]
        return [self.said[0][0].upper() + self.said[0][1:], *self.said[1:], "."]


@dataclass(frozen=True)
class PartRules:
    key: str
    title: str
    size: int
    actions: Sequence[Rule]
    """The last one says what happens otherwise."""
    changes: Sequence[Rule]
    """Of its state."""

    @property
    def heading(self) -> str:
        return self.title if self.size == 1 else f"{self.title} ({counted(self.size, 'state')}, #0 first)"


def rules_of(controller: Controller) -> list[PartRules]:
    """A problem with no sensors has no mask to speak of, and likewise for the other two."""
    problem, sizes = controller.problem, controller.sizes
    supervisor_changes = [*_changes_on_commands(controller), *_changes(controller.supervisor.after)]
    parts = (
        ("mask", "Mask", problem.sensors, _mask, _changes(controller.mask.after)),
        ("edit", "Edit function", problem.editable, _edit, _changes(controller.edit.after)),
        ("supervisor", "Supervisor", problem.controllable, _supervisor, supervisor_changes),
    )
    return [
        PartRules(key, title, sizes[key], list(actions(controller)), changes)
        for key, title, powers, actions, changes in parts
        if powers
    ]


def as_text(phrase: Phrase) -> str:
    return "".join(f"`{visible(piece)}`" if isinstance(piece, Name) else piece for piece in phrase)


def state_numbers(states: Iterable[int]) -> str:
    return ", ".join(f"#{state}" for state in states)


def _mask(controller: Controller) -> Iterator[Rule]:
    table = controller.mask
    hiding = [
        sensor for sensor in sorted(controller.problem.sensors) if any(sensor in off for off in table.off)
    ]
    for sensor in hiding:
        states = [state for state, off in enumerate(table.off) if sensor in off]
        do = ["keep the sensor ", Name(sensor), " off"]
        if len(states) == len(table.off):
            yield Rule((), (), do, do)
        else:
            yield Rule(states, (), do, do, _where(controller, (table.places[at][sensor] for at in states)))
    do = ["otherwise keep every sensor on" if hiding else "keep every sensor on"]
    yield Rule((), (), do, do)


def _edit(controller: Controller) -> Iterator[Rule]:
    table = controller.edit
    states_of: dict[tuple[str, Word], list[int]] = defaultdict(list)
    for state, altered in enumerate(table.altered):
        for rule in altered.items():
            states_of[rule].append(state)
    for (event, reports), states in states_of.items():
        word = _names(reports, ", then ", ", then ")
        do = ["report ", *(word or ["nothing"])]
        always = len(states) == sum(event in row for row in table.after)
        where = _where(controller, (table.places[state][event] for state in states))
        yield Rule(() if always else states, [Name(event)], do, [*do, " for ", Name(event)], where)
    other = "other " * bool(states_of)
    yield Rule((), [f"any {other}event"], ["pass it on"], [f"pass every {other}event on"])


def _supervisor(controller: Controller) -> Iterator[Rule]:
    table, controllable = controller.supervisor, controller.problem.controllable
    never = controllable.difference(*table.all_commands)
    if never and table.all_commands:
        do = ["never enable ", *_names(sorted(never), " or ")]
        yield Rule((), (), do, do)
    usable = controllable - never

    def enabled(command: Command) -> Phrase:
        if command == usable:
            return ["everything else" if never else "everything"]
        if len(command) > len(usable - command):
            return [f"everything {'else ' * bool(never)}but ", *_names(sorted(usable - command))]
        return _names(sorted(command))

    # Where commands are free, the usual way to tell a supervisor is by what it disables.
    disabling: dict[str, list[int]] = defaultdict(list)
    states_of: dict[tuple[Command, ...], list[int]] = defaultdict(list)
    for state, offer in enumerate(map(tuple, table.commands)):
        if len(offer) == 1 and controller.problem.commands is None:
            for event in sorted(usable - offer[0]):
                disabling[event].append(state)
        else:
            states_of[offer].append(state)

    def rule(states: Sequence[int], do: Phrase, events: Collection[str]) -> Rule:
        if len(states) == len(table.commands):
            return Rule((), (), do, do)
        places = (table.places[state].get(event, set()) for state in states for event in events)
        return Rule(states, (), do, do, _where(controller, places))

    events_of: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for event, states in disabling.items():
        events_of[tuple(states)].append(event)
    for some, events in events_of.items():
        yield rule(some, ["disable ", *_names(events)], events)
    for offer, states in states_of.items():
        choices = [piece for command in offer for piece in ("; or ", *enabled(command))][1:]
        do = ["enable either " if len(offer) > 1 else "enable ", *choices]
        yield rule(states, do if offer else ["send no command"], usable)
    if sum(map(len, states_of.values())) < len(table.commands):
        do = ["otherwise enable everything" if never or disabling or states_of else "enable everything"]
        yield Rule((), (), do, do)


def _changes(after: Sequence[Mapping[str, int]]) -> list[Rule]:
    """An event that always leads to the same state gets one rule for all."""
    targets_of: dict[str, set[int]] = defaultdict(set)
    for row in after:
        for event, target in row.items():
            targets_of[event].add(target)
    sources_of: dict[tuple[str, int], list[int]] = defaultdict(list)
    for state, row in enumerate(after):
        for event, target in row.items():
            if target != state:
                sources_of[event, target].append(state)
    events_of: dict[tuple[tuple[int, ...], int], list[str]] = defaultdict(list)
    for (event, target), sources in sources_of.items():
        events_of[tuple(sources) if len(targets_of[event]) > 1 else (), target].append(event)
    return [
        _change(states, _names(sorted(events), " or "), target)
        for (states, target), events in sorted(events_of.items())
    ]


def _changes_on_commands(controller: Controller) -> Iterator[Rule]:
    for state, commands in enumerate(controller.supervisor.commands):
        for command, target in commands.items():
            if target != state:
                which = ["the command"] if len(commands) == 1 else ["{", *_names(sorted(command), ", "), "}"]
                yield _change([state], ["sending ", *which], target)


def _change(states: Sequence[int], on: Phrase, target: int) -> Rule:
    do = [f"go to state #{target}"]
    return Rule(states, on, do, ["after ", *on, ", ", *do])


def _where(controller: Controller, places: Iterable[Set[int]]) -> Phrase:
    """Of a plant with components, it names those that are pinned down most narrowly."""
    plant, states = controller.plant, sorted(frozenset[int]().union(*places))
    if not controller.problem.parts:
        names = [plant.name(state) for state in states[: _MOST_PLACES + 1]]
        return ["the plant in ", *_names(names, " or ")] if 0 < len(names) <= _MOST_PLACES else ()
    columns = map(set, zip(*map(plant.parts_of, states), strict=True))
    narrow = [
        (component, sorted(own))
        for component, own in zip(controller.problem.parts, columns, strict=False)
        if len(own) <= min(_MOST_PLACES, component.size // 2)
    ]
    pieces: list[str] = []
    for component, own in sorted(narrow, key=lambda each: len(each[1]) / each[0].size)[:_MOST_PLACES]:
        pieces += [
            " and ",
            Name(component.name),
            " in ",
            *_names([component.states[at] for at in own], " or "),
        ]
    return pieces[1:]


def _names(names: Sequence[str], last_joint: str = " and ", joint: str = ", ") -> list[str]:
    pieces = [piece for name in names for piece in (joint, Name(name))][1:]
    if len(names) > 1:
        pieces[-2] = last_joint
    return pieces
