"""A controller in plain words."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence, Set

from bridge.automata import Word
from bridge.output.controller.guarded import GuardedController
from bridge.output.controller.guarded_rules import guarded_rules
from bridge.output.controller.phrases import Name, PartRules, Phrase, Rule, change, changes, names
from bridge.output.controller.tables import Controller, Cover
from bridge.problem import Command

_MOST_PLACES = 3


def rules_of(controller: Cover) -> list[PartRules]:
    """A problem with no sensors has no mask to speak of, and likewise for the other two parts."""
    problem, sizes, parts = controller.problem, controller.sizes, []
    if problem.sensors:
        parts.append(
            PartRules("mask", "Mask", sizes["mask"], [*_mask(controller)], changes(controller.mask.after))
        )
    if problem.editable:
        own = changes(controller.edit.after)
        parts.append(PartRules("edit", "Edit function", sizes["edit"], [*_edit(controller)], own))
    if problem.controllable and isinstance(controller, Controller):
        own = [*_changes_on_commands(controller), *changes(controller.supervisor.after)]
        parts.append(
            PartRules("supervisor", "Supervisor", sizes["supervisor"], [*_supervisor(controller)], own)
        )
    if problem.controllable and isinstance(controller, GuardedController):
        parts.append(guarded_rules(controller))
    return parts


def _mask(controller: Cover) -> Iterator[Rule]:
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
            yield Rule(
                states, (), do, do, _where(controller, (table.places[at].get(sensor, set()) for at in states))
            )
    do = ["otherwise keep every sensor on" if hiding else "keep every sensor on"]
    yield Rule((), (), do, do)


def _edit(controller: Cover) -> Iterator[Rule]:
    table = controller.edit
    states_of: dict[tuple[str, Word], list[int]] = defaultdict(list)
    for state, altered in enumerate(table.altered):
        for rule in altered.items():
            states_of[rule].append(state)
    for (event, reports), states in states_of.items():
        word = names(reports, ", then ", ", then ")
        do = ["report ", *(word or ["nothing"])]
        always = len(states) == sum(event in row for row in table.after)
        where = _where(controller, (table.places[state].get(event, set()) for state in states))
        yield Rule(() if always else states, [Name(event)], do, [*do, " for ", Name(event)], where)
    other = "other " * bool(states_of)
    yield Rule((), [f"any {other}event"], ["pass it on"], [f"pass every {other}event on"])


def _supervisor(controller: Controller) -> Iterator[Rule]:
    table, controllable = controller.supervisor, controller.problem.controllable
    never = controllable.difference(*table.all_commands)
    if never and table.all_commands:
        do = ["never enable ", *names(sorted(never), " or ")]
        yield Rule((), (), do, do)
    usable = controllable - never

    def enabled(command: Command) -> Phrase:
        if command == usable:
            return ["everything else" if never else "everything"]
        if len(command) > len(usable - command):
            return [f"everything {'else ' * bool(never)}but ", *names(sorted(usable - command))]
        return names(sorted(command))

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
        yield rule(some, ["disable ", *names(events)], events)
    for offer, states in states_of.items():
        choices = [piece for command in offer for piece in ("; or ", *enabled(command))][1:]
        do = ["enable either " if len(offer) > 1 else "enable ", *choices]
        yield rule(states, do if offer else ["send no command"], usable)
    if sum(map(len, states_of.values())) < len(table.commands):
        do = ["otherwise enable everything" if never or disabling or states_of else "enable everything"]
        yield Rule((), (), do, do)


def _changes_on_commands(controller: Controller) -> Iterator[Rule]:
    for state, commands in enumerate(controller.supervisor.commands):
        for command, target in commands.items():
            if target != state:
                which = ["the command"] if len(commands) == 1 else ["{", *names(sorted(command), ", "), "}"]
                yield change([state], ["sending ", *which], target)


def _where(controller: Cover, places: Iterable[Set[int]]) -> Phrase:
    """Of a plant with components, it names those that are pinned down most narrowly."""
    plant, states = controller.plant, sorted(frozenset[int]().union(*places))
    if not controller.problem.parts:
        shown = [plant.name(state) for state in states[: _MOST_PLACES + 1]]
        return ["the plant in ", *names(shown, " or ")] if 0 < len(shown) <= _MOST_PLACES else ()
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
            *names([component.states[at] for at in own], " or "),
        ]
    return pieces[1:]
