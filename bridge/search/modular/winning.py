"""Ordinary synthesis over the knowledge automaton and the outside, with one change.

A state is lost as soon as it is lost in any situation that its knowledge allows. What is left then depends
only on what the supervisor knows.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from bridge.diagrams import Diagram
from bridge.problem.on_demand import Conditions
from bridge.search.modular.system import KNOWLEDGE, MEMBER, JoinedSystem


@dataclass(frozen=True)
class Winning:
    """What a supervisor can keep if it is free to send any safe command."""

    system: JoinedSystem
    good: Diagram
    reached: Diagram

    def size(self) -> tuple[int, int]:
        """How many states of the plant are reached, and how many transitions by local events leave them."""
        system, space = self.system, self.system.space
        events = system.knowledge.inside.split.local_events
        sets = [self.reached, *(self.reached & system.before(event, self.reached) for event in events)]
        link = system.link()
        states, *transitions = space.counts(
            [each & link for each in sets], map(str, range(system.network.component_count))
        )
        return states, sum(transitions)


def winning_of(system: JoinedSystem) -> Winning | None:
    """None if no supervisor works with this cover."""
    space, problem = system.space, system.knowledge.inside.problem
    goals = [_marked(system), *map(system.fitting, system.network.always)]
    owed = _owed(system) if problem.keep_prompt else {}
    lost, good = _bad(system), None
    while True:
        with space.working_on("the states that the supervisor must avoid"):
            lost = _avoided(system, lost, owed)
        if (system.initial & lost).satisfiable():
            return None
        good = known = system.universe & ~lost
        with space.working_on("the states that can reach every goal"):
            happening = [good & system.before(event, good) for event in sorted(problem.keep_events)]
            good = _coreachable(system, [*goals, *happening], good)
        if good == known:
            break
        lost = system.universe & ~good
    with space.working_on("the states that the supervisor allows"):
        reached = system.closure(system.initial, good, forward=True)
    if not all((reached & system.fitting(each)).satisfiable() for each in system.network.reach):
        return None
    return Winning(system, good, reached)


def _marked(system: JoinedSystem) -> Diagram:
    return (
        system.fitting(system.network.marked)
        & system.outside_requirements(lambda each: each.marked)
        & system.where(system.knowledge.inside.is_marked)
    )


def _bad(system: JoinedSystem) -> Diagram:
    """The states that are unsafe, or in which an event that no guard can stop goes wrong."""
    space, knowledge, possible = system.space, system.knowledge, system.possible
    parts = [
        system.fitting(system.network.avoided),
        ~system.outside_requirements(lambda each: ~each.forbidden),
    ]
    for event, edges in knowledge.forced.items():
        sources = system.nodes(source for source, _ in edges)
        parts.append(sources & possible[event] & ~system.forced[event].enabled)
    parts += [possible[event] & ~system.outside[event].enabled for event in system.foreign[False]]
    parts.append(
        ~system.other[False].enabled & space.any_of(possible[event] for event in system.foreign[False])
    )
    return system.universe & space.any_of(parts)


def _avoided(system: JoinedSystem, lost: Diagram, owed: dict[str, Diagram]) -> Diagram:
    """The lost states, with all that can be forced into them or cannot be told from them."""
    space, known = system.space, None
    while lost != known:
        known = lost = system.closure(lost, system.universe, forward=False, forced=True)
        lost |= space.any_of(_holding_back(system, system.universe & ~lost, owed))
        lost = system.universe & space.exists(lost, [MEMBER])
    return lost


def _holding_back(system: JoinedSystem, good: Diagram, owed: dict[str, Diagram]) -> Iterator[Diagram]:
    """The states in which an event of `keep.prompt` is owed and cannot be allowed."""
    if owed:
        states = system.knowledge.states
        deciding = system.space.among(
            KNOWLEDGE, (at for at, each in enumerate(states) if each.command is None)
        )
        can_send = system.sending.before(good)
        for event, due in owed.items():
            yield due & ~deciding.ite(can_send, system.before(event, good))


def _coreachable(system: JoinedSystem, goals: list[Diagram], good: Diagram) -> Diagram:
    """One round of keeping only the states that can reach each goal."""
    space = system.space
    homeward = beyond = space.false
    if len(goals) > 1 and (marked := good & goals[0]).satisfiable():
        state = space.pick(marked & system.initial if (marked & system.initial).satisfiable() else marked)
        home = space.exists(space.only(state), system.inside_names)
        homeward = system.closure(home, good, forward=False)
        beyond = system.closure(home, homeward, forward=True)
    known = good
    for goal in goals:
        # What can reach the home state can reach any goal that the home state can.
        start = goal | homeward if (goal & beyond).satisfiable() else goal
        good &= system.closure(start, known, forward=False)
    return good


def _owed(system: JoinedSystem) -> dict[str, Diagram]:
    """For each event of `keep.prompt`, the states in which the ordinary supervisor allows it."""
    plain, space, network = system.plain, system.space, system.network
    problem = system.knowledge.inside.problem

    def fitting(conditions: Conditions) -> Diagram:
        return space.any_of(
            space.all_of(space.among(str(place), own) for place, own in each.items()) for each in conditions
        )

    def requirements(*, marked: bool) -> Diagram:
        return space.all_of(
            space.among(str(place), (each.marked if marked else ~each.forbidden).nonzero()[0].tolist())
            for place, each in enumerate(network.automata)
            if place >= network.component_count
        )

    steps = {event: step for event, step in plain.steps.items() if event in network.events}
    plain = type(plain)(space, steps, plain.initial, plain.marked, space.false, plain.refused)
    markings = [fitting(network.marked) & requirements(marked=True), *map(fitting, network.always)]
    good, known = ~fitting(network.avoided) & requirements(marked=False), None
    while good != known:
        known = good
        happening = [plain.guard(event, good) for event in problem.keep_events if event in steps]
        good = plain.supremal(set(steps) - problem.controllable, bad=~good, markings=[*markings, *happening])
        known = known if happening else good
    link = system.link() & good
    return {
        event: space.exists(link & plain.guard(event, good), system.inside_names)
        for event in sorted(problem.keep_prompt.intersection(steps))
    }
