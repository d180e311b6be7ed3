"""The [mask], [edit], [supervisor] and [intruder] tables: what each party sees and may do."""

from collections.abc import Iterable
from dataclasses import replace

from bridge.problem.lies import read_reports
from bridge.problem.patterns import EventLists
from bridge.problem.problem import EDIT_ACTIONS, KNOWLEDGE, MARKINGS, RECEIVES, Command, Problem
from bridge.problem.table import Table, shown


def with_powers(problem: Problem, top: Table, lists: EventLists) -> Problem:
    """Add what the four tables say to `problem`, which so far has only its plant."""
    problem = _with_mask(problem, top.table("mask").table("sensors"), lists)
    problem = _with_edit(problem, top.table("edit"), lists)
    problem = _with_supervisor(problem, top.table("supervisor"), lists)
    return _with_intruder(problem, top.table("intruder"), lists)


def _with_mask(problem: Problem, table: Table, lists: EventLists) -> Problem:
    sensors: dict[str, frozenset[str]] = {}
    sensor_of: dict[str, str] = {}
    sensed = lists.only(problem.observable, "observable", "unobservable, so no sensor reports it")
    for key in table.values:
        sensor = table.name(key, key, "sensor")
        events = sensed.at(table, key)
        if not events:
            raise table.error(key, "this sensor has no event; list its events, or remove it")
        for event in events:
            if sensor_of.setdefault(event, sensor) != sensor:
                raise table.error(
                    key,
                    f"the sensors {sensor_of[event]!r} and {sensor!r} overlap in event {event!r}; "
                    "an event belongs to one sensor at most",
                )
        sensors[sensor] = frozenset(events)
    return replace(problem, sensors=sensors)


def _with_edit(problem: Problem, table: Table, lists: EventLists) -> Problem:
    seen = lists.only(problem.observable, "observable", "unobservable, so the edit function cannot see it")
    editable = seen.at(table, "editable", problem.observable)
    observes = None
    if "observes" in table:
        observes = frozenset(seen.at(table, "observes", problem.observable))
        for event in editable:
            if event not in observes:
                raise table.error(
                    "editable",
                    f"event {event!r} is editable, but the edit function cannot see it; "
                    "add it to edit.observes",
                )
    bound = table.whole_number("bound", 1)
    if bound < 1:
        raise table.error(
            "bound",
            f"it must be at least 1, not {bound}: "
            "U counts the events reported for one that happened, that one included",
        )
    if table.values and not editable:
        table.warn("editable", "no event is editable, so the edit function can change nothing")
    actions = sorted(EDIT_ACTIONS)
    listed = table.items("may", table.values.get("may", actions), '"delete", "insert" and "replace"')
    may = frozenset(table.chosen("may", action, actions) for action in listed)
    if editable and not may:
        table.warn("may", "the list is empty, so the edit function can change nothing")
    if "may" in table and "insert" in may and bound == 1:
        table.warn(
            "may", '"insert" needs edit.bound = 2 or more, since the bound counts all that is reported'
        )
    problem = replace(
        problem, editable=frozenset(editable), edit_observes=observes, edit_bound=bound, edit_may=may
    )
    return replace(problem, edit_reports=read_reports(problem, table.table("reports"), lists))


def _with_supervisor(problem: Problem, table: Table, lists: EventLists) -> Problem:
    commands = None
    if table.values.get("commands", "all") != "all":
        commands = frozenset(_commands(problem, table, "commands", lists))
        never = sorted(problem.controllable.difference(*commands))
        if never:
            table.warn(
                "commands", f"no command holds {', '.join(map(repr, never))}, so these can never happen"
            )
    return replace(
        problem,
        commands=commands,
        marking=table.choice("marking", MARKINGS),
        receives=table.choice("receives", RECEIVES),
    )


def _with_intruder(problem: Problem, table: Table, lists: EventLists) -> Problem:
    table.require("observes", "the events that the intruder sees, or [] for none")
    observes = frozenset(lists.at(table, "observes", problem.observable))
    heard: frozenset[Command] | None
    if isinstance(table.values.get("commands", "all"), str):
        heard = None if table.choice("commands", ("all", "none")) == "all" else frozenset()
    else:
        listed = _commands(problem, table, "commands", lists)
        # A slip here would make the intruder weaker than was meant, so it is an error. A slip in
        # commands_except can only leave it stronger, and gets a warning.
        for command in _never_sent(problem, listed):
            raise table.error("commands", f"the command {command} is not one of supervisor.commands")
        heard = frozenset(listed)
    unheard = _commands(problem, table, "commands_except", lists)
    for command in _never_sent(problem, unheard):
        table.warn("commands_except", f"the command {command} is not one of supervisor.commands")
    knows = table.items("knows", table.values.get("knows", ()), '"requirements" and "solution"')
    return replace(
        problem,
        intruder_observes=observes,
        heard_commands=heard,
        unheard_commands=frozenset(unheard),
        knows=frozenset(table.chosen("knows", item, KNOWLEDGE) for item in knows),
    )


def _commands(problem: Problem, table: Table, key: str, lists: EventLists) -> list[Command]:
    commands = []
    held = lists.only(
        problem.controllable, "controllable", "uncontrollable, and a command holds only controllable events"
    )
    for place, entry in table.entries(key, "commands"):
        if isinstance(entry, str):
            raise table.error(
                place, f'a command is a list of events, as in [["a"], ["a", "b"]], not {shown(entry)}'
            )
        events = held.expanded(table, place, entry)
        if not events:
            raise table.error(
                place, "this command is empty; to allow nothing, the supervisor sends no command"
            )
        commands.append(frozenset(events))
    return commands


def _never_sent(problem: Problem, commands: Iterable[Command]) -> list[list[str]]:
    sent = problem.commands
    return [sorted(command) for command in commands if sent is not None and command not in sent]
