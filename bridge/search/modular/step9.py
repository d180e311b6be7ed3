"""Step 9 as a module of components, for a tool such as Supremica to synthesize.

The knowledge automaton is one more component, and takes the place of the inside. The tool sees only the
knowledge, so it may miss a true state that blocks. The verifier has the last word on any supervisor.
"""

from dataclasses import replace

import numpy as np

from bridge.automata import Automaton, Event, Model
from bridge.problem.network import Network
from bridge.problem.on_demand import Conditions
from bridge.search.modular.knowledge import KnowledgeAutomaton


def step9_module(network: Network, knowledge: KnowledgeAutomaton) -> Model:
    """Its events are the local commands, and the plant's events as the supervisor receives them."""
    inside, states = knowledge.inside, knowledge.states
    problem, local = inside.problem, frozenset(inside.split.local_events)
    commands: dict[frozenset[str], str] = {}
    for command in (state.command for state in states if state.command is not None):
        if command not in commands:
            commands[command] = _unused(
                "_".join(("cmd", *sorted(command))), {*network.events, *commands.values()}
            )
    # Once a local command is sent, its own events can no longer be stopped.
    events = [
        Event(each, each in problem.controllable and each not in inside.chosen) for each in network.events
    ]
    events += map(Event, commands.values())
    label_of = {event.name: label for label, event in enumerate(events)}
    lost, moves = len(states), []
    for source, state in enumerate(states):
        moves += [(source, label_of[commands[states[to].command or frozenset()]], to) for to in state.choices]
        moves += [(source, label_of[report], to) for report, to in state.after.items()]
        moves += [(source, label_of[report], lost) for report in state.losing]
        for event in (each for each in network.events if each not in local):
            is_controllable = event in problem.controllable
            if state.members and (is_controllable in state.after_other or not is_controllable):
                moves.append((source, label_of[event], state.after_other.get(is_controllable, lost)))
    is_marked = [inside.is_marked(each) for each in inside.situations]
    outside = [
        _flagged(network, place) if place < network.component_count else network.automata[place]
        for place in inside.split.outside
    ]
    automaton = Automaton.from_numbers(
        _unused("Knowledge", {each.name for each in outside}),
        label_of,
        [*(f"k{number}" for number in range(lost)), "lost"],
        *np.array(moves, dtype=np.int32).reshape(-1, 3).T,
        marked=[at for at, state in enumerate(states) if any(is_marked[each] for each in state.members)],
        forbidden=[lost],
    )
    known = {event for each in outside for event in each.alphabet}.difference(label_of)
    return Model((*events, *map(Event, sorted(known))), (automaton, *outside), "step9")


def left_out(network: Network, knowledge: KnowledgeAutomaton) -> list[str]:
    """The problem's keys that such a module cannot say in full."""
    problem, inside = knowledge.inside.problem, set(knowledge.inside.split.inside)
    asked = {
        "keep.always": problem.keep_always,
        "keep.reach": problem.keep_reach,
        "keep.events": problem.keep_events,
        "keep.prompt": problem.keep_prompt,
        "plant.marked": len(network.marked) > 1,
        "plant.avoid": any(len(each) > 1 and not inside.issuperset(each) for each in network.avoided),
    }
    return [key for key, is_asked in asked.items() if is_asked]


def _flagged(network: Network, place: int) -> Automaton:
    """The component with the problem's marked and avoided states, as far as they concern it alone."""
    component = network.automata[place]
    states = range(component.size)

    def among(conditions: Conditions) -> list[int]:
        return [state for each in conditions for state in each.get(place, states)]

    avoided = among([each for each in network.avoided if set(each) == {place}])
    return replace(
        component, marked=np.isin(states, among(network.marked)), forbidden=np.isin(states, avoided)
    )


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name
