"""A guarded supervisor in plain words."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import TypeAlias

from bridge.output.controller.guarded import GuardedController, nodes_under
from bridge.output.controller.phrases import (
    Name,
    PartRules,
    Phrase,
    Rule,
    change,
    changes,
    names,
    state_numbers,
)
from bridge.problem.results.guarded import FALSE, TRUE, GuardedSupervisor

_MOST_CASES, _MOST_TESTS = 4, 16

_Case: TypeAlias = list[tuple[int, list[int]]]
"""Some automata, each by its place in the supervisor's state and with some of its states."""


def guarded_rules(controller: GuardedController) -> PartRules:
    supervisor = controller.supervisor
    return PartRules(
        "supervisor",
        "Supervisor",
        len(supervisor.knowledge),
        [*_local_commands(supervisor), *_guarded_events(supervisor, controller.problem.controllable)],
        list(_changes(supervisor)),
        [copy.name for copy in supervisor.copies],
    )


def _guarded_events(supervisor: GuardedSupervisor, controllable: frozenset[str]) -> Iterator[Rule]:
    events_of: dict[int, list[str]] = defaultdict(list)
    local = {event for row in supervisor.knowledge for choice in row.choices for event in choice.events}
    for event in sorted(controllable):
        if event not in local or supervisor.guards.get(event, FALSE) != FALSE:
            events_of[supervisor.guards.get(event, FALSE)].append(event)
    for guard, events in sorted(events_of.items(), key=lambda each: each[0] == TRUE):
        if guard == FALSE:
            do = ["never enable ", *names(events, " or ")]
        elif guard == TRUE:
            do = ["put ", *names(events), " into every command"]
        else:
            do = ["enable ", *names(events), *_condition(supervisor, guard)]
        yield Rule((), (), do, do)


def _local_commands(supervisor: GuardedSupervisor) -> Iterator[Rule]:
    states_of: dict[tuple[tuple[frozenset[str], int], ...], list[int]] = defaultdict(list)
    for state, row in enumerate(supervisor.knowledge):
        states_of[tuple((choice.events, choice.guard) for choice in row.choices)].append(state)
    for offer, states in states_of.items():
        if any(events or guard != TRUE for events, guard in offer):
            do: list[str] = []
            for command, guard in offer[: -1 if offer[-1] == (frozenset(), TRUE) else None]:
                do += [
                    "; otherwise enable " if do else "enable ",
                    *(names(sorted(command)) or ["nothing more"]),
                ]
                do += _condition(supervisor, guard)
            yield Rule(states if len(states) < len(supervisor.knowledge) else (), (), do, do)
    if () in states_of:
        yield Rule(states_of[()], (), ["send no new command"], ["send no new command"])


def _changes(supervisor: GuardedSupervisor) -> Iterator[Rule]:
    """Most states come in pairs, with and without a command in force. One rule tells of all such pairs."""
    knowledge = supervisor.knowledge
    pairs = {
        state: sent
        for state, row in enumerate(knowledge)
        if len(row.choices) == 1
        and (sent := row.choices[0].target) != state
        and knowledge[sent].after_guarded == knowledge[sent].after_other == state
    }
    if pairs:
        steps = ", ".join(f"from #{state} to #{sent}" for state, sent in pairs.items())
        do = [f"go {steps}; any event with no rule of its own then leads back"]
        yield Rule((), ["sending the command"], do, ["after sending the command, ", *do])
    sources_of: dict[tuple[str, int], list[int]] = defaultdict(list)
    paired = set(pairs.values())
    for state, row in enumerate(knowledge):
        for place, choice in enumerate(() if state in pairs else row.choices, 1):
            which = "the command" if len(row.choices) == 1 else f"its command number {place}"
            sources_of[f"sending {which}", choice.target].append(state)
        if state in paired:
            continue
        if row.after_guarded == row.after_other or not supervisor.guards:
            sources_of["any other event", row.after_other].append(state)
        else:
            sources_of["any other controllable event", row.after_guarded].append(state)
            sources_of["any other uncontrollable event", row.after_other].append(state)
    yield from changes([row.after for row in supervisor.knowledge])
    for (on, target), sources in sources_of.items():
        if moving := [state for state in sources if state != target]:
            yield change(moving, [on], target)


def _condition(supervisor: GuardedSupervisor, guard: int) -> Phrase:
    """The guard as the cases in which it holds, or those in which it does not, if either are few."""
    if guard == TRUE:
        return []
    ways = [
        (joint, cases)
        for joint, outcome in ((" only when ", TRUE), (" except when ", FALSE))
        if 0 < len(cases := list(islice(_cases(supervisor, guard, outcome), _MOST_CASES + 1))) <= _MOST_CASES
        and sum(map(len, cases)) <= _MOST_TESTS
    ]
    if not ways:
        tested = sorted({supervisor.nodes[node - 2].automaton for node in nodes_under(supervisor, [guard])})
        pieces = [piece for place in tested for piece in (", ", _subject(supervisor, place, "its own state"))]
        return [" only when a longer guard holds, which tests ", *pieces[1:]]
    joint, cases = min(ways, key=lambda way: sum(1 + len(states) for case in way[1] for _, states in case))
    pieces = []
    for case in cases:
        tests = [piece for test in case for piece in (" and ", *_test(supervisor, *test))]
        pieces += [", or when " if pieces else joint, *tests[1:]]
    return pieces


def _cases(supervisor: GuardedSupervisor, guard: int, outcome: int) -> Iterator[_Case]:
    """The paths from a guard to TRUE or to FALSE, with the bits of each automaton read together."""
    pending: list[tuple[int, _Case]] = [(guard, [])]
    while pending:
        guard, case = pending.pop()
        if guard <= TRUE:
            yield from [case] * (guard == outcome)
            continue
        place = supervisor.nodes[guard - 2].automaton
        states_of: dict[int, list[int]] = defaultdict(list)
        for state in range(supervisor.copies[place - 1].size if place else len(supervisor.knowledge)):
            rest = guard
            while rest > TRUE and (node := supervisor.nodes[rest - 2]).automaton == place:
                rest = node.high if state >> node.bit & 1 else node.low
            states_of[rest].append(state)
        for rest, states in sorted(states_of.items(), reverse=True):
            pending.append((rest, [*case, (place, states)] if len(states_of) > 1 else case))


def _subject(supervisor: GuardedSupervisor, place: int, itself: str) -> str:
    return Name(supervisor.copies[place - 1].name) if place else itself


def _test(supervisor: GuardedSupervisor, place: int, states: list[int]) -> Phrase:
    size = supervisor.copies[place - 1].size if place else len(supervisor.knowledge)
    verb = " is in "
    if 2 * len(states) > size:
        verb, states = " is not in ", sorted(set(range(size)).difference(states))
    own = (
        [state_numbers(states)]
        if not place
        else names([supervisor.copies[place - 1].states[at] for at in states], " or ")
    )
    return [_subject(supervisor, place, "the supervisor"), verb, *own]
