"""The goals that ask for a run: nonblocking, `keep.always`, `keep.events` and `keep.reach`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bridge.checkers.symbolic.closed_loop import SymbolicLoop
from bridge.checkers.symbolic.graph import Graph, Region
from bridge.checkers.symbolic.outside import Outside


class Miss(NamedTuple):
    check: str
    message: str
    states: Region | None
    """Those from which the goal is out of reach, or None if it is never met at all."""


def misses(loop: SymbolicLoop, graph: Graph, reached: Region) -> Iterator[Miss]:
    """Each goal that the closed loop misses with these edges."""
    problem, inside, false = loop.problem, loop.inside, loop.outside.false

    def where(fitting: Region) -> Region:
        return graph.region({node: fitting[point.watched[0]] for node, point in loop.points.items()})

    goals = [("nonblocking", "No marked state can be reached any more.", marked_states(loop))]
    for demand, conditions in zip(problem.keep_always, inside.network.always, strict=True):
        message = f"The plant can no longer reach {demand.entry}, which keep.always asks for."
        goals.append(("keep", message, where(inside.fitting(conditions))))
    for event in sorted(problem.keep_events):
        message = f"The event {event!r} can no longer happen, which keep.events asks for."
        goals.append(
            ("keep", message, happening(loop.outside, graph, event, [loop.outside.true] * graph.size))
        )
    able = coreachable(loop.outside, graph, [goal for _, _, goal in goals], reached)
    for (check, message, _), own in zip(goals, able, strict=True):
        if own != reached:
            yield Miss(check, message, [each & ~kept for each, kept in zip(reached, own, strict=True)])
    for demand, conditions in zip(problem.keep_reach, inside.network.reach, strict=True):
        if all(a & b == false for a, b in zip(reached, where(inside.fitting(conditions)), strict=True)):
            yield Miss("keep", f"The plant can never reach {demand.entry}, which keep.reach asks for.", None)


def marked_states(loop: SymbolicLoop) -> Region:
    return loop.graph.region(
        {
            node: loop.inside.marked(point.watched)
            for node, point in loop.points.items()
            if point.command is None or loop.problem.marking == "any"
        }
    )


def happening(outside: Outside, graph: Graph, event: str, within: Region) -> Region:
    """The states from which the event can lead into `within`."""
    found = graph.region({})
    for edge in graph.edges:
        for move in edge.moves:
            if move.event == event:
                outside.tick()
                found[edge.source] |= move.image(within[edge.target], False)
    return found


def coreachable(outside: Outside, graph: Graph, goals: Sequence[Region], within: Region) -> list[Region]:
    """For each goal, the states of `within` that can reach it without leaving.

    Whatever can reach one state, called home, can reach every goal that home can. So two searches from home
    leave little to do for each of many goals.
    """
    false = outside.false
    homeward = beyond = graph.region({})
    first = [
        (node, states) for node in range(graph.size) if (states := goals[0][node] & within[node]) != false
    ]
    if len(goals) > 2 and first:
        node, states = first[0]
        home = outside.initial if states & outside.initial != false else outside.one_of(states)
        homeward, beyond = (
            graph.spread(graph.region({node: home}), within, forward=each) for each in (False, True)
        )
    able = []
    for goal in goals:
        if any(a & b != false for a, b in zip(goal, beyond, strict=True)):
            goal = [a | b for a, b in zip(goal, homeward, strict=True)]
        able.append(graph.spread(goal, within, forward=False))
    return able
