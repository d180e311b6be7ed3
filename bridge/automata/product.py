"""The synchronous product of deterministic automata."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from bridge.automata.automaton import Automaton
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.explore import Explored, explore
from bridge.automata.names import joined_name
from bridge.automata.transform import over_alphabet

StateTuple: TypeAlias = tuple[int, ...]


def product(
    automata: Sequence[Automaton],
    name: str | None = None,
    *,
    alphabet: Iterable[str] | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Automaton:
    """The reachable product. A state is marked if all its parts are, and forbidden if any is."""
    return explore_product(automata, name, alphabet=alphabet, budget=budget).automaton


def explore_product(
    automata: Sequence[Automaton],
    name: str | None = None,
    *,
    alphabet: Iterable[str] | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Explored[StateTuple]:
    """The product with each state's parts. `alphabet` sets the order of the events, and must hold all."""
    name = name or "||".join(automaton.name for automaton in automata)
    if alphabet is None:
        alphabet = dict.fromkeys(event for automaton in automata for event in automaton.alphabet)
    events = tuple(alphabet)
    if any(automaton.is_empty for automaton in automata):
        return Explored(Automaton.empty(name, events, "plant"), [])
    names = [automaton.states for automaton in automata]
    explored = explore(
        name,
        events,
        tuple(automaton.initial for automaton in automata),
        product_successors(automata, events),
        name_of=lambda key: joined_name(states[state] for states, state in zip(names, key, strict=True)),
        budget=budget,
    )
    size = len(explored.keys)
    parts = np.array(explored.keys, dtype=np.int32).reshape(size, len(automata))
    marked, forbidden = np.ones(size, dtype=bool), np.zeros(size, dtype=bool)
    for automaton, states in zip(automata, parts.T, strict=True):
        marked &= automaton.marked[states]
        forbidden |= automaton.forbidden[states]
    return Explored(replace(explored.automaton, marked=marked, forbidden=forbidden), explored.keys)


def product_successors(
    automata: Sequence[Automaton], alphabet: Sequence[str]
) -> Callable[[StateTuple], list[tuple[int, StateTuple]]]:
    """The product's transitions from a tuple of states, in the order of `alphabet`.

    Each event is proposed by the automaton that enables it least often, and put only to those that do
    more than self-loop it everywhere. So a state costs its few candidates, not the whole alphabet.
    """
    aligned = [over_alphabet(automaton, alphabet) for automaton in automata]
    share_enabled = np.full((len(automata) + 1, len(alphabet)), np.inf)
    concerned: list[list[tuple[int, list[dict[int, int]]]]] = [[] for _ in alphabet]
    for place, (original, automaton) in enumerate(zip(automata, aligned, strict=True)):
        owned = automaton.event_flags(original.alphabet)
        enabled = np.bincount(automaton.labels, minlength=len(alphabet))
        share_enabled[place, owned] = enabled[owned] / automaton.size
        looped = np.bincount(
            automaton.labels[automaton.sources == automaton.targets], minlength=len(alphabet)
        )
        for label in np.flatnonzero(owned & (looped < automaton.size)).tolist():
            concerned[label].append((place, automaton.rows))
    proposer = share_enabled.argmin(axis=0).tolist()
    proposals = [
        [[label for label in row if proposer[label] == place] for row in automaton.rows]
        for place, automaton in enumerate(aligned)
    ]

    def successors(key: StateTuple) -> list[tuple[int, StateTuple]]:
        candidates: list[int] = []
        for proposed, state in zip(proposals, key, strict=True):
            candidates += proposed[state]
        candidates.sort()
        moves = []
        for label in candidates:
            successor = list(key)
            for place, rows in concerned[label]:
                target = rows[key[place]].get(label)
                if target is None:
                    break
                successor[place] = target
            else:
                moves.append((label, tuple(successor)))
        return moves

    return successors


def monitored(
    plant: Automaton, requirement: Automaton, name: str | None = None, *, budget: Budget = DEFAULT_BUDGET
) -> Explored[StateTuple]:
    """All that the plant can do, with the states forbidden once the requirement has been broken.

    Keys are (plant state, requirement state); the state after the requirement's last one means "broken".
    The requirement restricts only events of its own alphabet, which must all be the plant's.
    """
    if plant.is_empty:
        return Explored(plant, [])
    broken = requirement.size
    watched = plant.event_flags(requirement.alphabet).tolist()
    plant_rows, rows = plant.rows, [*over_alphabet(requirement, plant.alphabet).rows, {}]
    marked, forbidden = [*requirement.marked.tolist(), False], [*requirement.forbidden.tolist(), True]

    def successors(key: StateTuple) -> list[tuple[int, StateTuple]]:
        state, watcher = key
        row = rows[watcher]
        return [
            (label, (target, row.get(label, broken) if watched[label] else watcher))
            for label, target in plant_rows[state].items()
        ]

    start: StateTuple = (plant.initial, broken if requirement.is_empty else requirement.initial)
    return explore(
        name or plant.name,
        plant.alphabet,
        start,
        successors,
        marked=lambda key: marked[key[1]] and bool(plant.marked[key[0]]),
        forbidden=lambda key: forbidden[key[1]] or bool(plant.forbidden[key[0]]),
        name_of=lambda key: (
            joined_name((plant.states[key[0]], requirement.states[key[1]]))
            if key[1] != broken
            else joined_name((plant.states[key[0]], requirement.name, "broken"))
        ),
        budget=budget,
    )
