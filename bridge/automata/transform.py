"""Small changes to one automaton: parts of it, its marking, its alphabet."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from bridge.automata.automaton import Automaton, Flags
from bridge.automata.graph import coreachable, reachable
from bridge.automata.names import LazyNames


def keep_states(automaton: Automaton, kept: Flags) -> Automaton:
    """The flagged states, in their order and under their names, and the transitions between them."""
    if kept.all():
        return automaton
    old_numbers = np.flatnonzero(kept)
    new_numbers = (np.cumsum(kept) - 1).astype(np.int32)
    inside = kept[automaton.sources] & kept[automaton.targets]
    names = automaton.states
    return replace(
        automaton,
        states=LazyNames(len(old_numbers), lambda state: names[int(old_numbers[state])]),
        initial_states=tuple(int(new_numbers[state]) for state in automaton.initial_states if kept[state]),
        marked=automaton.marked[kept],
        forbidden=automaton.forbidden[kept],
        sources=new_numbers[automaton.sources[inside]],
        labels=automaton.labels[inside],
        targets=new_numbers[automaton.targets[inside]],
    )


def keep_transitions(automaton: Automaton, kept: Flags) -> Automaton:
    return replace(
        automaton,
        sources=automaton.sources[kept],
        labels=automaton.labels[kept],
        targets=automaton.targets[kept],
    )


def accessible(automaton: Automaton) -> Automaton:
    """The reachable part."""
    return keep_states(automaton, reachable(automaton))


def trim(automaton: Automaton) -> Automaton:
    """Keep only the states that are reachable and from which a marked state can be reached."""
    return accessible(keep_states(automaton, coreachable(automaton)))


def all_marked(automaton: Automaton) -> Automaton:
    return replace(automaton, marked=np.ones(automaton.size, dtype=bool))


def numbered(automaton: Automaton) -> Automaton:
    """The same automaton with its states named "0", "1", …"""
    return replace(automaton, states=LazyNames(automaton.size))


def over_alphabet(automaton: Automaton, alphabet: Iterable[str]) -> Automaton:
    """The automaton over exactly `alphabet`. New events are never enabled; events left out are dropped."""
    events = tuple(alphabet)
    if events == automaton.alphabet:
        return automaton
    label_of = {event: label for label, event in enumerate(events)}
    new_labels = np.array([label_of.get(event, -1) for event in automaton.alphabet], dtype=np.int32)
    kept = keep_transitions(automaton, new_labels[automaton.labels] >= 0)
    return replace(kept, alphabet=events, labels=new_labels[kept.labels])


def with_self_loops(automaton: Automaton, events: Iterable[str]) -> Automaton:
    """Add a self-loop wherever one of `events`, all of the alphabet, has no transition."""
    wanted = np.flatnonzero(automaton.event_flags(events))
    column = np.full(len(automaton.alphabet), len(wanted))
    column[wanted] = np.arange(len(wanted))
    missing = np.ones((automaton.size, len(wanted) + 1), dtype=bool)
    missing[automaton.sources, column[automaton.labels]] = False
    states, columns = np.nonzero(missing[:, :-1])
    return replace(
        automaton,
        sources=np.concatenate((automaton.sources, states), dtype=np.int32),
        labels=np.concatenate((automaton.labels, wanted[columns]), dtype=np.int32),
        targets=np.concatenate((automaton.targets, states), dtype=np.int32),
    )


def lifted(automaton: Automaton, alphabet: Iterable[str]) -> Automaton:
    """The automaton over the larger `alphabet`, with each new event self-looped everywhere."""
    wider = over_alphabet(automaton, alphabet)
    return with_self_loops(wider, set(wider.alphabet) - set(automaton.alphabet))
