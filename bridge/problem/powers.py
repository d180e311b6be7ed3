"""The [mask], [edit], [supervisor] and [intruder] tables: what each party sees and may do."""

from collections.abc import Iterable
from dataclasses import replace

from bridge.problem.problem import EDIT_ACTIONS, MARKINGS, Command, Problem
from bridge.problem.table import Table, shown


def with_powers(problem: Problem, top: Table) -> Problem:
    """`problem`, which has only its plant so far, with all that the four tables say."""
    problem = _with_mask(problem, top.table("mask").table("sensors"))
    problem = _with_edit(problem, top.table("edit"))
    problem = _with_supervisor(problem, top.table("supervisor"))
    return _with_intruder(problem, top.table("intruder"))


def _with_mask(problem: Problem, table: Table) -> Problem:
    sensors: dict[str, frozenset[str]] = {}
    sensor_of: dict[str, str] = {}
    for key in table.values:
        sensor = table.name(key, key, "sensor")
        events = _observable_events(problem, table, key, "no sensor reports it")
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


def _with_edit(problem: Problem, table: Table) -> Problem:
    editable = _observable_events(problem, table, "editable", "the edit function cannot see it")
    observes = None
    if "observes" in table:
        observes = frozenset(
            _observable_events(problem, table, "observes", "the edit function cannot see it")
        )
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
    return replace(
        problem, editable=frozenset(editable), edit_observes=observes, edit_bound=bound, edit_may=may
    )


def _with_supervisor(problem: Problem, table: Table) -> Problem:
    commands = None
    if table.values.get("commands", "all") != "all":
        commands = frozenset(_commands(problem, table, "commands"))
        never = sorted(problem.controllable.difference(*commands))
        if never:
            table.warn(
                "commands", f"no command holds {', '.join(map(repr, never))}, which so can never happen"
            )
    return replace(problem, commands=commands, marking=table.choice("marking", MARKINGS))


def _with_intruder(problem: Problem, table: Table) -> Problem:
    table.require("observes", "the events that the intruder sees, or [] for none")
    observes = frozenset(table.names("observes", "event", problem.plant.label_of))
    heard: frozenset[Command] | None
    if isinstance(table.values.get("commands", "all"), str):
        heard = None if table.choice("commands", ("all", "none")) == "all" else frozenset()
    else:
        listed = _commands(problem, table, "commands")
        # A slip here makes the intruder weaker than was meant, so it is an error; below, only stronger.
        for command in _never_sent(problem, listed):
            raise table.error("commands", f"the command {command} is not one of supervisor.commands")
        heard = frozenset(listed)
    unheard = _commands(problem, table, "commands_except")
    for command in _never_sent(problem, unheard):
        table.warn("commands_except", f"the command {command} is not one of supervisor.commands")
    return replace(
        problem, intruder_observes=observes, heard_commands=heard, unheard_commands=frozenset(unheard)
    )


def _observable_events(problem: Problem, table: Table, key: str, consequence: str) -> list[str]:
    events = table.names(key, "event", problem.plant.label_of)
    for event in events:
        if event in problem.unobservable:
            raise table.error(key, f"event {event!r} is unobservable, so {consequence}")
    return events


def _commands(problem: Problem, table: Table, key: str) -> list[Command]:
    commands = []
    for place, entry in table.entries(key, "commands"):
        if isinstance(entry, str):
            raise table.error(
                place, f'a command is a list of events, as in [["a"], ["a", "b"]], not {shown(entry)}'
            )
        events = [
            table.known(place, event, "event", problem.plant.label_of)
            for event in table.items(place, entry, "event names")
        ]
        if not events:
            raise table.error(
                place, "this command is empty; to allow nothing, the supervisor sends no command"
            )
        for event in events:
            if event not in problem.controllable:
                raise table.error(
                    place, f"event {event!r} is uncontrollable, and a command holds only controllable events"
                )
        commands.append(frozenset(events))
    return commands


def _never_sent(problem: Problem, commands: Iterable[Command]) -> list[list[str]]:
    sent = problem.commands
    return [sorted(command) for command in commands if sent is not None and command not in sent]
