"""The subset construction: what somebody who sees only some events knows of the state."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import chain
from typing import TypeAlias

import numpy as np

from bridge.automata.automaton import Automaton, Flags, offsets_of
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.explore import Explored, explore
from bridge.automata.graph import adjacency

Estimate: TypeAlias = tuple[int, ...]

_MEMBERS_BETWEEN_CHECKS = 20_000


def observer(
    automaton: Automaton,
    observed: Iterable[str],
    name: str | None = None,
    *,
    lost: Flags | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Explored[Estimate]:
    """Build the observer of an automaton, which may be nondeterministic, by the subset construction.

    The observer has the same alphabet, but no transition on an event outside `observed`. The key of each of
    its states is the estimate, as sorted state numbers, and the state is marked if any of those is. All
    observations that may lead straight into a `lost` state end in one forbidden state, whose key is empty.
    """
    name = name or f"the observer of {automaton.name}"
    if automaton.is_empty:
        return Explored(Automaton.empty(name, automaton.alphabet, automaton.role), [])
    seen = automaton.event_flags(observed)[automaton.labels]
    hidden_offsets, hidden = adjacency(automaton.sources[~seen], automaton.targets[~seen], automaton.size)
    offsets = offsets_of(automaton.sources[seen], automaton.size).tolist()
    labels, targets = automaton.labels[seen].tolist(), automaton.targets[seen].tolist()
    lost_states = set() if lost is None else set(np.flatnonzero(lost).tolist())
    estimates: dict[Estimate, Estimate] = {}
    member_count = next_check = 0

    def estimate_from(arrivals: Collection[int]) -> Estimate:
        nonlocal member_count, next_check
        if not lost_states.isdisjoint(arrivals):
            return ()
        key = tuple(arrivals)
        known = estimates.get(key)
        if known is not None:
            return known
        members = set(arrivals)
        pending = list(members)
        for state in pending:
            for target in hidden[hidden_offsets[state] : hidden_offsets[state + 1]]:
                if target not in members:
                    members.add(target)
                    pending.append(target)
        pending.sort()
        member_count += len(pending) + len(key)
        if member_count > next_check:
            next_check = member_count + _MEMBERS_BETWEEN_CHECKS
            budget.check_time()
            budget.check_size(name, 0, member_count)
        estimate = estimates[key] = tuple(pending)
        return estimate

    def successors(estimate: Estimate) -> list[tuple[int, Estimate]]:
        arrivals: dict[int, list[int]] = {}
        for state in estimate:
            for transition in range(offsets[state], offsets[state + 1]):
                label = labels[transition]
                if label in arrivals:
                    arrivals[label].append(targets[transition])
                else:
                    arrivals[label] = [targets[transition]]
        return [(label, estimate_from(arrivals[label])) for label in sorted(arrivals)]

    start = estimate_from(automaton.initial_states)
    explored = explore(name, automaton.alphabet, start, successors, budget=budget)
    owners, members = flattened(explored.keys)
    size = len(explored.keys)
    return replace(
        explored,
        automaton=replace(
            explored.automaton,
            marked=np.bincount(owners[automaton.marked[members]], minlength=size) > 0,
            forbidden=np.bincount(owners, minlength=size) == 0,
            role=automaton.role,
        ),
    )


def flattened(estimates: Collection[Estimate]) -> tuple[np.ndarray, np.ndarray]:
    """All members of all estimates, in order: (the estimate's number, the member)."""
    counts = np.fromiter(map(len, estimates), np.int64, len(estimates))
    members = np.fromiter(chain.from_iterable(estimates), np.int64, int(counts.sum()))
    return np.repeat(np.arange(len(estimates)), counts), members


def determinized(automaton: Automaton, *, budget: Budget = DEFAULT_BUDGET) -> Automaton:
    """Return a deterministic automaton with the same closed and marked languages."""
    if automaton.nondeterminism is None:
        return automaton
    return observer(automaton, automaton.alphabet, automaton.name, budget=budget).automaton
