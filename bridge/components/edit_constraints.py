"""The edit constraints EC (section III-B): after each event that it sees, up to U are reported."""

from itertools import pairwise

from bridge.automata import Automaton
from bridge.components.alphabet import Alphabet
from bridge.problem import Problem

IDLE = "idle"
PASSED = "passed"
"""q̂1: an event that cannot be edited went through, and counts as the first one reported."""


def edit_constraints(problem: Problem, alphabet: Alphabet) -> Automaton:
    """The paper leads from q̂1 to q2 even when U = 1 and there is no q2. There we allow no insertion."""
    reported = [f"sent{count}" for count in range(problem.edit_bound + 1)]
    edit = alphabet.edit
    editable = {alphabet.happened[event] for event in problem.editable}
    only_seen = edit.observable - edit.controllable - editable
    insertions = list(pairwise(reported))
    if problem.edit_bound >= 2:
        insertions.append((PASSED, reported[2]))
    transitions = [
        *((IDLE, event, IDLE) for event in alphabet.names if event not in edit.observable),  # 1
        *((IDLE, event, reported[0]) for event in editable),  # 2
        *((IDLE, event, PASSED) for event in only_seen),  # 3
        *((before, event, after) for before, after in insertions for event in alphabet.sent.values()),  # 4
        *((state, alphabet.stop, IDLE) for state in (*reported, PASSED)),  # 5
        *((state, event, state) for state in (reported[0], PASSED) for event in alphabet.switches),  # 6
    ]
    return Automaton.from_names(
        "EC", transitions, IDLE, [IDLE], states=[IDLE, *reported, PASSED], alphabet=alphabet.names
    )
