"""Single changes to a problem file that might make it solvable: added powers, and goals given up."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace

from bridge.common.errors.phrases import listed
from bridge.problem import EDIT_ACTIONS, Notion, Problem, without_avoided
from bridge.problem.alphabet.commands import hears_some
from bridge.problem.components import Components
from bridge.problem.text import literal
from bridge.search.control.supervised_cover import SupervisedCover

_MOST_COMMANDS_NAMED = 3


@dataclass(frozen=True)
class Change:
    name: str
    description: str
    lines: list[str]
    problem: Problem
    narrowed: "Callable[[SupervisedCover], Change | None] | None" = None
    """A smaller change that gives a solution only what it used."""


def added_powers(components: Components, conflict_events: Collection[str]) -> Iterator[list[Change]]:
    """Each list has wider and wider changes of one kind."""
    problem = components.problem
    visible = problem.observable & problem.intruder_observes
    circles = [visible & _near_the_secret(components, conflict_events), visible]
    sensed = frozenset().union(*problem.sensors.values())
    yield [
        _editable(problem, events)
        for events in dict.fromkeys(each - problem.editable for each in circles)
        if events
    ]
    yield [_sensors(problem, events) for events in dict.fromkeys(each - sensed for each in circles) if events]
    if problem.editable and "insert" in problem.edit_may:
        yield [_bound(problem, problem.edit_bound + more) for more in (1, 2)]
    if problem.editable and problem.edit_may != EDIT_ACTIONS:
        lacking = sorted(EDIT_ACTIONS - problem.edit_may)
        yield [
            _may(problem, more) for more in [*([each] for each in lacking), lacking][: 2 * len(lacking) - 1]
        ]
    if problem.editable and problem.edit_observes not in (None, problem.observable):
        lines = _lines("edit", observes=sorted(problem.observable))
        yield [
            Change(
                "observes",
                "let the edit function see every observable event",
                lines,
                replace(problem, edit_observes=None),
            )
        ]
    if hears_some(problem):
        yield [_deaf(problem)]
    if problem.commands is not None and problem.controllable:
        lines = _lines("supervisor", commands="all")
        yield [Change("supervisor", "allow every command", lines, replace(problem, commands=None))]
    if problem.commands is None:
        unstoppable = [event for event in conflict_events if event not in problem.controllable][::-1]
        yield [_controllable(problem, event) for event in list(dict.fromkeys(unstoppable))[:2]]
    if problem.marking != "any" and problem.controllable:
        description = "count the task as done even while a command is in force"
        yield [
            Change(
                "marking", description, _lines("supervisor", marking="any"), replace(problem, marking="any")
            )
        ]


def goals_given_up(components: Components) -> Iterator[list[Change]]:
    problem = components.problem
    if problem.keep_always:
        lines = _lines("keep", always=[])
        yield [Change("always", "give up keep.always", lines, replace(problem, keep_always=()))]
    if problem.keep_reach:
        yield [
            Change("reach", "give up keep.reach", _lines("keep", reach=[]), replace(problem, keep_reach=()))
        ]
    if problem.keep_near is not None:
        lines = ["[keep]", "# delete the key near"]
        yield [Change("near", "give up keep.near", lines, replace(problem, keep_near=None))]
    if problem.notion != Notion():
        lines = _lines("opacity", notion="current-state") + ["# delete k and strong"] * (
            problem.notion.name != "initial-state"
        )
        yield [
            Change("notion", "ask only for current-state opacity", lines, replace(problem, notion=Notion()))
        ]
    if components.plant.view.has_avoided:
        yield [
            Change("safety", "allow the avoided states", _lines("plant", avoid=[]), without_avoided(problem))
        ]
    if problem.requirements:
        lines = _lines("plant", requirements=[])
        yield [Change("requirements", "drop the requirements", lines, replace(problem, requirements=()))]
    yield [
        Change(
            "opacity", "give up the secret", _lines("plant", secret=[]), replace(problem, secret=frozenset())
        )
    ]


def _lines(table: str, **values: object) -> list[str]:
    return [f"[{table}]", *(f"{key} = {literal(value)}" for key, value in values.items())]


def _near_the_secret(components: Components, conflict_events: Collection[str]) -> frozenset[str]:
    """The events that enter or leave a secret state, their stand-ins, and the last of the conflict."""
    view = components.plant.view
    rows = [(state, view.moves(state)) for state in dict.fromkeys(components.plant.plant_states)]
    crossing = {
        (state, label, target)
        for state, row in rows
        for label, targets in row.items()
        for target in targets
        if view.is_secret(state) != view.is_secret(target)
    }
    labels = {label for _, label, _ in crossing}
    # A stand-in is a rival of an event that enters: the plant can do either, and then not the other.
    for state, label, target in crossing:
        for rival, ends in view.moves(state).items() if view.is_secret(target) else ():
            if label not in view.moves(ends[0]):
                labels |= {rival, *(view.moves(ends[0]).keys() - view.moves(state).keys())}
    return frozenset((*(view.alphabet[label] for label in labels), *list(conflict_events)[-1:]))


def _events_in_lies(found: SupervisedCover, *, masked: bool) -> frozenset[str]:
    events = found.knowledge.rounds.powers.events
    lies = [lie for lie in found.lies if (lie.reports is None) == masked]
    return frozenset(events[label] for lie in lies for label in (lie.label, *(lie.reports or ())))


def _editable(problem: Problem, events: frozenset[str]) -> Change:
    editable = problem.editable | events
    observes = None if problem.edit_observes is None else problem.edit_observes | events
    lines = _lines(
        "edit", editable=sorted(editable), **({} if observes is None else {"observes": sorted(observes)})
    )

    def narrowed(found: SupervisedCover) -> Change | None:
        used = events & _events_in_lies(found, masked=False)
        return _editable(problem, used) if used and used != events else None

    changed = replace(problem, editable=editable, edit_observes=observes)
    return Change("editable", f"make {listed(sorted(events), 6)} editable", lines, changed, narrowed)


def _sensors(problem: Problem, events: frozenset[str]) -> Change:
    added: dict[str, frozenset[str]] = {}
    for event in sorted(events):
        name = f"{event}_sensor"
        while name in problem.sensors or name in added:
            name += "_"
        added[name] = frozenset([event])

    def narrowed(found: SupervisedCover) -> Change | None:
        used = events & _events_in_lies(found, masked=True)
        return _sensors(problem, used) if used and used != events else None

    lines = ["[mask.sensors]", *(f"{literal(name)} = {literal(sorted(own))}" for name, own in added.items())]
    description = f"put a sensor that the mask can switch off on {listed(sorted(events), 6)}"
    return Change(
        "sensors", description, lines, replace(problem, sensors={**problem.sensors, **added}), narrowed
    )


def _bound(problem: Problem, bound: int) -> Change:
    description = f"let the edit function report {bound} events for one"
    return Change("bound", description, _lines("edit", bound=bound), replace(problem, edit_bound=bound))


def _may(problem: Problem, more: Collection[str]) -> Change:
    may = problem.edit_may | EDIT_ACTIONS.intersection(more)
    description = f"let the edit function {listed(sorted(more), 3)} reports too"
    return Change("may", description, _lines("edit", may=sorted(may)), replace(problem, edit_may=may))


def _deaf(problem: Problem) -> Change:
    def narrowed(found: SupervisedCover) -> Change | None:
        sent = {command for command in found.commands.values() if problem.intruder_hears(command)}
        if not 0 < len(sent) <= _MOST_COMMANDS_NAMED or max(map(len, sent)) > _MOST_COMMANDS_NAMED:
            return None
        unheard = problem.unheard_commands | sent
        named = listed([f"{{{', '.join(each)}}}" for each in sorted(map(sorted, sent))], _MOST_COMMANDS_NAMED)
        lines = _lines("intruder", commands_except=sorted(map(sorted, unheard)))
        changed = replace(problem, unheard_commands=unheard)
        return Change("commands", f"keep only {named} from the intruder", lines, changed)

    lines, deaf = _lines("intruder", commands="none"), replace(problem, heard_commands=frozenset())
    return Change("commands", "keep the commands from the intruder", lines, deaf, narrowed)


def _controllable(problem: Problem, event: str) -> Change:
    events = problem.controllable | {event}
    lines = _lines("plant", controllable=sorted(events))
    return Change(
        "controllable", f"let the supervisor prevent {event}", lines, replace(problem, controllable=events)
    )
