"""The supervisor constraints SC (section III-C): at most one command between two observations.

The alphabet says what the supervisor observes: the reports, or with `receives = "truth"` the events
themselves. In both cases the edit constraints make a command wait until the round has ended.
"""

from bridge.automata import Automaton
from bridge.problem.alphabet import Alphabet

READY, ISSUED = "ready", "issued"


def supervisor_constraints(alphabet: Alphabet) -> Automaton:
    commands, seen = alphabet.supervisor.controllable, alphabet.supervisor.observable
    transitions = [
        *((READY, event, READY) for event in alphabet.names if event not in commands),  # 1
        *((READY, command, ISSUED) for command in commands),  # 2
        *((ISSUED, event, READY) for event in seen - commands),  # 3
        *((ISSUED, event, ISSUED) for event in alphabet.names if event not in seen),  # 4
    ]
    states = [READY, ISSUED]
    return Automaton.from_names("SC", transitions, READY, states, states=states, alphabet=alphabet.names)
