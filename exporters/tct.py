"""What all of TCT's formats share: states 0…n-1 with 0 initial, and transitions sorted by label."""

from collections.abc import Mapping

import numpy as np

from bridge.automata import Automaton, Numbers, numbered, over_alphabet
from bridge.common.errors import InputError
from exporters.capacity import Capacity
from exporters.name_table import initial_first

# TCT counts the transitions of a state in 16 bits.
_MOST_TRANSITIONS_OF_A_STATE = 65535


def tct_capacity(highest_label: int, binary: bool) -> Capacity:
    return Capacity(
        automaton_name=None,
        several_automata=False,
        spare_events=False,
        unused_events=False,
        observability=False,
        roles=False,
        forbidden_states=False,
        any_initial_states=False,
        highest_label=highest_label,
        binary=binary,
    )


def in_tct_order(automaton: Automaton, labels: Mapping[str, int], highest: int) -> tuple[Automaton, Numbers]:
    """The automaton as TCT wants it, and the label of each event. TCT loses unsorted transitions."""
    if automaton.is_empty:
        automaton = Automaton.empty(automaton.name, automaton.alphabet)
    elif len(automaton.initial_states) > 1:
        raise InputError(f"automaton {automaton.name!r} has several initial states; TCT takes one")
    for event in automaton.alphabet:
        if not 0 <= labels.get(event, -1) <= highest:
            raise InputError(f"event {event!r} needs a label from 0 to {highest}")
    automaton = initial_first(numbered(automaton))
    automaton = over_alphabet(automaton, sorted(automaton.alphabet, key=labels.__getitem__))
    if np.diff(automaton.offsets).max(initial=0) > _MOST_TRANSITIONS_OF_A_STATE:
        raise InputError(f"a state of {automaton.name!r} has more transitions than TCT can count")
    return automaton, np.array([labels[event] for event in automaton.alphabet], dtype=np.int32)
