"""The command execution component CE (section III-E): a command holds until an event is observed."""

from bridge.automata import Automaton
from bridge.problem import Problem
from bridge.problem.alphabet import Alphabet

IDLE = "idle"


def command_execution(problem: Problem, alphabet: Alphabet) -> Automaton:
    """The paper marks only the idle state. `marking = "any"` marks all, so a goal may be reached unseen."""
    uncontrollable = frozenset(problem.plant.alphabet) - problem.controllable
    transitions = []
    for command, using in alphabet.commands.items():
        transitions.append((IDLE, using, using))  # 1
        for event in command | uncontrollable:
            if event in problem.unobservable:
                transitions.append((using, alphabet.happened[event], using))  # 2
            else:
                transitions.append((using, alphabet.happened[event], IDLE))  # 3, 4
            if event in alphabet.masked:
                transitions.append((using, alphabet.masked[event], using))  # 2
    for event in uncontrollable:
        transitions.append((IDLE, alphabet.happened[event], IDLE))  # 5, 6
        if event in alphabet.masked:
            transitions.append((IDLE, alphabet.masked[event], IDLE))  # 6
    states = [IDLE, *alphabet.commands.values()]
    return Automaton.from_names(
        "CE",
        transitions,
        IDLE,
        states if problem.marking == "any" else [IDLE],
        states=states,
        alphabet=(*alphabet.plant_events, *alphabet.commands.values()),
    )
