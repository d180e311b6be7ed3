"""The edit constraints EC (section III-B): up to U events are reported for each one that is seen."""

from itertools import pairwise

from bridge.automata import Automaton
from bridge.problem import Problem
from bridge.problem.alphabet import Alphabet
from bridge.problem.lies import allowed_words
from bridge.problem.problem import Word

IDLE = "idle"
PASSED = "passed"
"""q̂1: an event that cannot be edited went through, and counts as the first one reported."""


def most_reported(problem: Problem) -> int:
    return problem.edit_bound if "insert" in problem.edit_may and problem.editable else 1


def edit_constraints(problem: Problem, alphabet: Alphabet) -> Automaton:
    """EC, cut down to the words that `edit.may` and `edit.reports` allow.

    The paper has a transition from q̂1 to q2 even when U = 1, where q2 does not exist. In that case we allow
    no insertion.
    """
    bound = most_reported(problem)
    reported = [f"sent{count}" for count in range(bound + 1)]
    edit = alphabet.edit
    editable = {alphabet.happened[event] for event in problem.editable}
    restricted = {
        event: allowed_words(problem, event)
        for event in sorted(problem.edit_reports)
        if alphabet.happened[event] in edit.observable
    }
    only_seen = edit.observable - edit.controllable - editable - {alphabet.happened[e] for e in restricted}
    insertions = [*pairwise(reported), *([(PASSED, reported[2])] if bound >= 2 else [])]
    transitions = [
        *((IDLE, event, IDLE) for event in alphabet.names if event not in edit.observable),  # 1
        *((IDLE, event, PASSED) for event in only_seen),  # 3
        *((before, event, after) for before, after in insertions for event in alphabet.sent.values()),  # 4
        *((state, alphabet.stop, IDLE) for state in (*reported[1:], PASSED)),  # 5
    ]
    states = [IDLE, *reported, PASSED]
    starts = {event: reported[0] for event in alphabet.sent if event not in restricted}
    if "replace" not in problem.edit_may:
        for event in starts:
            own = alphabet.sent[event]
            # The event must be the last one reported, so the states remember it and whether it is owed.
            owed = [f"owes_{own}_{count}" for count in range(bound)]
            paid = [f"paid_{own}_{count}" for count in range(1, bound + 1)]
            starts[event] = owed[0]
            states += owed + paid
            transitions += [(state, alphabet.stop, IDLE) for state in paid]
            for count in range(bound):
                for before in (owed[count], *paid[count - 1 : count]):
                    transitions.append((before, own, paid[count]))
                    if count + 1 < bound:
                        others = (sent for sent in alphabet.sent.values() if sent != own)
                        transitions += [(before, sent, owed[count + 1]) for sent in others]
    fresh = {reported[0], *starts.values()}
    transitions += [(IDLE, alphabet.happened[event], start) for event, start in starts.items()]  # 2
    transitions += [(state, alphabet.stop, IDLE) for state in fresh if "delete" in problem.edit_may]  # 5
    transitions += [(state, event, state) for state in (*fresh, PASSED) for event in alphabet.switches]  # 6
    for event, words in restricted.items():
        tree = _word_tree(event, words, problem, alphabet)
        states += dict.fromkeys(source for source, _, _ in tree if source != IDLE)
        transitions += tree
    return Automaton.from_names("EC", transitions, IDLE, [IDLE], states=states, alphabet=alphabet.names)


def _word_tree(
    event: str, words: frozenset[Word], problem: Problem, alphabet: Alphabet
) -> list[tuple[str, str, str]]:
    """The rounds of an event that `edit.reports` restricts, with a state for each beginning of a word."""
    root = f"after_{alphabet.happened[event]}"
    transitions = [(IDLE, alphabet.happened[event], root)]
    transitions += [(root, switch, root) for switch in alphabet.switches]
    for word in sorted(words):
        state = root
        for report in word if event in problem.editable else word[1:]:
            sent = alphabet.sent[report]
            transitions.append((state, sent, f"{state}.{sent}"))
            state = f"{state}.{sent}"
        transitions.append((state, alphabet.stop, IDLE))
    return list(dict.fromkeys(transitions))
