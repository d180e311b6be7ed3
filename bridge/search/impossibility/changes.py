"""Powers that the user might add to an impossible problem, each with the lines that say so in its file."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from bridge.common.errors.phrases import listed
from bridge.problem import EDIT_ACTIONS, Problem
from bridge.problem.alphabet.commands import hears_some
from bridge.problem.components import Components
from bridge.problem.problem import Word
from bridge.problem.text import listed_reports, literal, toml_key
from bridge.search.impossibility.usage import Usage

MOST_NAMED = 6
"""A description names this many events, and counts the rest."""
_MOST_COMMANDS_NAMED = 3


@dataclass(frozen=True)
class Change:
    name: str
    description: str
    lines: list[str]
    """Keys that replace those of the file, under their table's header. A comment says what to delete."""
    problem: Problem
    narrower: "Callable[[Usage], Iterable[Change]] | None" = None
    """Smaller changes that may be enough, to judge by what a solution of the changed problem uses."""
    events: frozenset[str] = frozenset()
    """The events that it makes editable or maskable."""
    only_for: "Callable[[frozenset[str]], Change] | None" = None
    """The same change for some of those events."""


def added_powers(components: Components, conflict_events: Collection[str]) -> Iterator[list[Change]]:
    """Each list has wider and wider changes of one kind. The kinds that are quickest to try come first."""
    problem = components.problem
    # With no edit function, the reports are the truth already.
    if problem.receives == "reports" and problem.editable:
        yield [_truthful(problem)]
    if problem.editable and problem.edit_reports:
        yield [_any_reports(problem)]
    if problem.editable and "insert" in problem.edit_may:
        yield [_bound(problem, problem.edit_bound + more) for more in (1, 2)]
    if problem.editable and problem.edit_may != EDIT_ACTIONS:
        lacking = sorted(EDIT_ACTIONS - problem.edit_may)
        yield [
            _may(problem, more) for more in [*([each] for each in lacking), lacking][: 2 * len(lacking) - 1]
        ]
    if problem.editable and problem.edit_observes not in (None, problem.observable):
        lines = table_lines("edit", observes=sorted(problem.observable))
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
        lines = table_lines("supervisor", commands="all")
        yield [Change("supervisor", "allow every command", lines, replace(problem, commands=None))]
    visible = problem.observable & problem.intruder_observes
    near = visible & _near_the_secret(components, conflict_events)
    circles = [near, visible]
    # The report of an event that the intruder cannot see is a private message to the supervisor.
    private = problem.observable - visible if problem.receives == "reports" else frozenset()
    yield [
        _editable(problem, events)
        for events in dict.fromkeys(
            each - problem.editable for each in (near, near | private, visible | private)
        )
        if events
    ]
    sensed = frozenset().union(*problem.sensors.values())
    yield [_sensors(problem, events) for events in dict.fromkeys(each - sensed for each in circles) if events]
    if problem.commands is None:
        unstoppable = [event for event in conflict_events if event not in problem.controllable][::-1]
        yield [_controllable(problem, event) for event in list(dict.fromkeys(unstoppable))[:2]]
    if problem.marking != "any" and problem.controllable:
        description = "count the task as done even while a command is in force"
        yield [
            Change(
                "marking",
                description,
                table_lines("supervisor", marking="any"),
                replace(problem, marking="any"),
            )
        ]


def truth_with_editing(problem: Problem) -> Change | None:
    """The two changes that most often work only together. None if the problem needs just one of them."""
    events = (problem.observable & problem.intruder_observes) - problem.editable
    if problem.receives == "truth" or not events:
        return None
    truthful = _truthful(problem)

    def both(editing: Change) -> Change:
        return Change(
            "receives-and-editable",
            f"{truthful.description}, and also {editing.description}",
            [*truthful.lines, *editing.lines],
            editing.problem,
            lambda usage: map(both, editing.narrower(usage) if editing.narrower else ()),
            editing.events,
            lambda fewer: both(_editable(truthful.problem, fewer)),
        )

    return both(_editable(truthful.problem, events))


def table_lines(table: str, **values: object) -> list[str]:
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


def _truthful(problem: Problem) -> Change:
    description = "tell the supervisor the true events instead of the edited reports"
    return Change(
        "receives",
        description,
        table_lines("supervisor", receives="truth"),
        replace(problem, receives="truth"),
    )


def _any_reports(problem: Problem) -> Change:
    def narrower(usage: Usage) -> Iterator[Change]:
        more: dict[str, frozenset[Word]] = {}
        for event, word in sorted(usage.lies):
            if word not in problem.edit_reports.get(event, {word}):
                more[event] = more.get(event, problem.edit_reports[event]) | {word}
        if more:
            lines = [
                "[edit.reports]",
                *(
                    f"{toml_key(event)} = {literal(listed_reports(problem, event, words))}"
                    for event, words in more.items()
                ),
            ]
            description = f"allow more reports for {listed(list(more), MOST_NAMED)}"
            yield Change(
                "reports", description, lines, replace(problem, edit_reports={**problem.edit_reports, **more})
            )

    lines = ["# delete the table [edit.reports], or the key reports under [edit]"]
    return Change(
        "reports", "allow any report for any event", lines, replace(problem, edit_reports={}), narrower
    )


def _editable(problem: Problem, events: frozenset[str]) -> Change:
    editable = problem.editable | events
    observes = None if problem.edit_observes is None else problem.edit_observes | events
    lines = table_lines(
        "edit", editable=sorted(editable), **({} if observes is None else {"observes": sorted(observes)})
    )

    def narrower(usage: Usage) -> Iterator[Change]:
        used = events.intersection(each for event, word in usage.lies for each in (event, *word))
        if used and used != events:
            yield _editable(problem, used)

    changed = replace(problem, editable=editable, edit_observes=observes)
    description = f"make {listed(sorted(events), MOST_NAMED)} editable"
    return Change("editable", description, lines, changed, narrower, events, partial(_editable, problem))


def _sensors(problem: Problem, events: frozenset[str]) -> Change:
    added: dict[str, frozenset[str]] = {}
    for event in sorted(events):
        name = f"{event}_sensor"
        while name in problem.sensors or name in added:
            name += "_"
        added[name] = frozenset([event])

    def narrower(usage: Usage) -> Iterator[Change]:
        used = events & usage.masked
        if used and used != events:
            yield _sensors(problem, used)

    lines = ["[mask.sensors]", *(f"{toml_key(name)} = {literal(sorted(own))}" for name, own in added.items())]
    description = f"put a sensor that the mask can switch off on {listed(sorted(events), MOST_NAMED)}"
    changed = replace(problem, sensors={**problem.sensors, **added})
    return Change("sensors", description, lines, changed, narrower, events, partial(_sensors, problem))


def _bound(problem: Problem, bound: int) -> Change:
    description = f"let the edit function report {bound} events for one"
    return Change("bound", description, table_lines("edit", bound=bound), replace(problem, edit_bound=bound))


def _may(problem: Problem, more: Collection[str]) -> Change:
    may = problem.edit_may | EDIT_ACTIONS.intersection(more)
    description = f"let the edit function {listed(sorted(more), 3)} reports too"
    return Change("may", description, table_lines("edit", may=sorted(may)), replace(problem, edit_may=may))


def _deaf(problem: Problem) -> Change:
    def narrower(usage: Usage) -> Iterator[Change]:
        sent = {command for command in usage.commands if problem.intruder_hears(command)}
        if not 0 < len(sent) <= _MOST_COMMANDS_NAMED or max(map(len, sent)) > _MOST_COMMANDS_NAMED:
            return
        unheard = problem.unheard_commands | sent
        named = listed([f"{{{', '.join(each)}}}" for each in sorted(map(sorted, sent))], _MOST_COMMANDS_NAMED)
        lines = table_lines("intruder", commands_except=sorted(map(sorted, unheard)))
        changed = replace(problem, unheard_commands=unheard)
        yield Change("commands", f"keep only {named} from the intruder", lines, changed)

    lines, deaf = table_lines("intruder", commands="none"), replace(problem, heard_commands=frozenset())
    return Change("commands", "keep the commands from the intruder", lines, deaf, narrower)


def _controllable(problem: Problem, event: str) -> Change:
    events = problem.controllable | {event}
    lines = table_lines("plant", controllable=sorted(events))
    # The file may say keep.prompt = "all", which then takes in the new event.
    prompt = (
        events if problem.keep_prompt and problem.keep_prompt == problem.controllable else problem.keep_prompt
    )
    changed = replace(problem, controllable=events, keep_prompt=prompt)
    return Change("controllable", f"let the supervisor prevent {event}", lines, changed)
