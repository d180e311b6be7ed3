"""Each part's table: what it really does in the closed loop, in as few states as we can find."""

from collections.abc import Iterator
from enum import Enum, IntEnum, auto
from functools import cache
from typing import NamedTuple, TypeAlias

from bridge.automata import Automaton, Budget, Word
from bridge.automata.merging import PartialMachine, PartialState
from bridge.output.controller.choices import Restriction
from bridge.output.controller.graph import START, LoopGraph, Move
from bridge.output.controller.tables import EditTable, MaskTable, SupervisorTable, largest_first
from bridge.problem import Command


class Leeway(IntEnum):
    """How far the commands may be changed, always in events that cannot happen under them."""

    NONE = 0
    LARGER = 1
    """A state's only command may gain events."""
    SMALLER = 2
    """It may also lose those that are not reported either."""
    NEW = 3
    """A state that only waits for a report may send a command too."""


class _Question(Enum):
    """For a supervisor's state. It is also asked, for each event, whether its free command enables that."""

    FIXED_COMMANDS = auto()
    HAS_FREE_COMMAND = auto()


_FREE_COMMAND = None
_FEW_STATES, _SMALL_TABLE, _QUICKLY_MERGED = 16, 64, 500
_SupervisorInput: TypeAlias = str | Command | None
_SupervisorAnswer: TypeAlias = bool | tuple[Command, ...]
_SupervisorState: TypeAlias = PartialState[_SupervisorInput, str | _Question, _SupervisorAnswer]
_SupervisorMachine: TypeAlias = PartialMachine[_SupervisorInput, str | _Question, _SupervisorAnswer]


class _Unmerged(NamedTuple):
    machine: _SupervisorMachine
    twins: list[tuple[int, int]]


def mask_table(graph: LoopGraph, left: Restriction, budget: Budget) -> MaskTable:
    """A sensor is on unless one of its events has to be hidden."""
    sensor_of = {event: sensor for sensor, events in graph.problem.sensors.items() for event in events}
    machine: PartialMachine[str, str, bool] = PartialMachine()

    def key(node: int) -> tuple[int, frozenset[str]]:
        return graph.agent_states(node)[0], graph.nodes[node].off

    machine.number(key(left.moves[START][0].target))
    for node, event, move in _plant_moves(left):
        state = machine[key(node)]
        if move.reports is not None:
            state.after[event] = machine.number(key(move.target))
        if event in sensor_of:
            state.answers[sensor_of[event]] = move.reports is None
            state.places[sensor_of[event]].add(graph.plant_state(node))
    states = machine.merged(budget)
    off = [frozenset(sensor for sensor, is_off in state.answers.items() if is_off) for state in states]
    return MaskTable([_by_name(state.after) for state in states], off, [state.places for state in states])


def edit_table(graph: LoopGraph, left: Restriction, budget: Budget) -> EditTable:
    machine: PartialMachine[str, str, Word] = PartialMachine()
    machine.number(graph.agent_states(START)[1])
    for node, event, move in _plant_moves(left):
        if move.reports is not None:
            state = machine[graph.agent_states(node)[1]]
            state.after[event] = machine.number(graph.agent_states(move.target)[1])
            state.answers[event] = move.reports
            state.places[event].add(graph.plant_state(node))
    states = machine.merged(budget)
    altered = [
        {event: reports for event, reports in sorted(state.answers.items()) if reports != (event,)}
        for state in states
    ]
    return EditTable([_by_name(state.after) for state in states], altered, [state.places for state in states])


def supervisor_tables(
    graph: LoopGraph, left: Restriction, supervisor: Automaton, budget: Budget, *, only_if_small: bool = False
) -> Iterator[SupervisorTable]:
    """The most promising first. Only the last is sure to be right.

    Another command leaves the plant's runs as they are, but the intruder may learn more from it.
    With `only_if_small`, there are none if a quick attempt leaves many states.
    """
    controllable = graph.problem.controllable
    leeways = list(reversed(Leeway)) if graph.problem.commands is None else [Leeway.NONE]
    unmerged = cache(lambda leeway: _supervisor_machine(graph, left, supervisor, leeway))

    @cache
    def quickly(leeway: Leeway, most_states: int) -> list[_SupervisorState]:
        machine, twins = unmerged(leeway)
        return machine.merged(budget, twins, quickly=True, useless_above=most_states)

    # Merging a large machine in earnest takes seconds, and a quick attempt tells whether it is needed.
    if len(unmerged(leeways[0]).machine.states) > _QUICKLY_MERGED:
        loosest = quickly(leeways[0], _SMALL_TABLE)
        if len(loosest) == 1:
            yield _supervisor_table(loosest, controllable)
        if (
            only_if_small
            and len(loosest) > _SMALL_TABLE
            and len(quickly(Leeway.NONE, _FEW_STATES)) > _FEW_STATES
        ):
            return
    # Leeway nearly always saves states, but an early merge can spoil all later ones. A small table
    # without it, if one comes cheaply, tells when to give up.
    best = quickly(Leeway.NONE, _FEW_STATES)
    for leeway in leeways:
        machine, twins = unmerged(leeway)
        states = machine.merged(budget, twins, useless_above=len(best))
        if len(states) <= len(best):
            yield _supervisor_table(states, controllable)
    yield _supervisor_table(best, controllable)


def _supervisor_machine(
    graph: LoopGraph, left: Restriction, supervisor: Automaton, leeway: Leeway
) -> _Unmerged:
    """With leeway, a state's only command becomes all the events that need not be disabled there."""
    machine: _SupervisorMachine = PartialMachine()
    machine.number(graph.agent_states(START)[2])
    twins: dict[tuple[int, int], None] = {}
    nodes = [(node, graph.agent_states(node)[2]) for node in left.reached[1:]]
    # A command that no report is sure to use up would leave the plant blocked.
    not_only_waiting = {
        memory
        for node, memory in nodes
        if graph.nodes[node].ready and not (left.moves[node] and all(map(graph.received, left.moves[node])))
    }
    for node, memory in nodes:
        state = machine[memory]
        offer = {move.command: move.target for move in left.moves[node] if move.command is not None}
        is_ready = graph.nodes[node].ready
        may_send = leeway >= Leeway.NEW and is_ready and memory not in not_only_waiting
        if may_send:
            offer = {frozenset(): node}
        is_free = len(offer) == 1 and leeway > Leeway.NONE
        if is_ready:
            state.answers[_Question.FIXED_COMMANDS] = () if is_free else tuple(largest_first(offer.keys()))
        if is_ready and not may_send:
            state.answers[_Question.HAS_FREE_COMMAND] = is_free
        for command, target in offer.items():
            sent = machine.number(graph.agent_states(target)[2])
            state.after[_FREE_COMMAND if is_free else command] = sent
            twins[machine.number(memory), sent] = None
            used, disabled = _effect(graph, left, command, target)
            for event, place in disabled:
                state.places[event].add(place)
            if is_free:
                state.answers |= dict.fromkeys(sorted(used if leeway > Leeway.LARGER else command), True)
                state.answers |= {event: False for event, _ in disabled}
        for move in left.moves[node]:
            before = memory
            for report in graph.received(move):
                label = supervisor.label_of.get(graph.alphabet.received[report])
                after = before if label is None else supervisor.rows[before][label]
                machine[before].after[report] = machine.number(after)
                before = after
    return _Unmerged(machine, list(twins))


def _supervisor_table(states: list[_SupervisorState], controllable: frozenset[str]) -> SupervisorTable:
    return SupervisorTable(
        [_by_name({key: to for key, to in state.after.items() if isinstance(key, str)}) for state in states],
        [_commands(state, controllable) for state in states],
        [state.places for state in states],
    )


def _effect(
    graph: LoopGraph, left: Restriction, command: Command, start: int
) -> tuple[set[str], list[tuple[str, int]]]:
    """The events that a command needs while it holds, and what it prevents in which state of the plant.

    It needs those that happen. An intruder who may hear it also expects those that are reported.
    """
    plant, others = graph.plant, graph.problem.controllable - command
    used: set[str] = set()
    disabled = []
    pending, met = [start], {start}
    for node in pending:
        place = graph.plant_state(node)
        possible = (plant.alphabet[label] for label in plant.moves(place))
        disabled += [(event, place) for event in possible if event in others]
        for move in left.moves[node]:
            used.update([str(move.event), *(move.reports or () if graph.hears_commands else ())])
            if move.reports is None and move.target not in met:
                met.add(move.target)
                pending.append(move.target)
    return used & command, disabled


def _commands(state: _SupervisorState, controllable: frozenset[str]) -> dict[Command, int]:
    if not state.answers.get(_Question.HAS_FREE_COMMAND):
        fixed = state.answers.get(_Question.FIXED_COMMANDS)
        return {command: state.after[command] for command in fixed} if isinstance(fixed, tuple) else {}
    command = frozenset(event for event in controllable if state.answers.get(event, True))
    return {command: state.after[_FREE_COMMAND]} if command else {}


def _plant_moves(left: Restriction) -> Iterator[tuple[int, str, Move]]:
    for node in left.reached:
        for move in left.moves[node]:
            if move.event is not None:
                yield node, move.event, move


def _by_name(row: dict[str, int]) -> dict[str, int]:
    return dict(sorted(row.items()))
