"""The one builder behind the constructions: a start state and a successor function give an automaton."""

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from bridge.automata.automaton import Automaton
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.names import LazyNames

Key = TypeVar("Key", bound=Hashable)

_TRANSITIONS_BETWEEN_CHECKS = 1024


@dataclass(frozen=True)
class Explored(Generic[Key]):
    """An automaton, and the key that each of its states stands for."""

    automaton: Automaton
    keys: Sequence[Key]


def explore(
    name: str,
    alphabet: Iterable[str],
    start: Key,
    successors: Callable[[Key], Iterable[tuple[int, Key]]],
    *,
    marked: Callable[[Key], bool] | None = None,
    forbidden: Callable[[Key], bool] | None = None,
    name_of: Callable[[Key], str] | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Explored[Key]:
    """Build an automaton of all that can be reached from `start`, with its states numbered breadth first.

    Each state is given by a key, such as a tuple, and `successors` gives the (label, key) pairs that follow a
    key. By default every state is marked, none is forbidden, and the states are named by their numbers.
    """
    keys = [start]
    numbers = {start: 0}
    ends, labels, targets = array("q"), array("i"), array("i")
    add_label, add_target, number_of = labels.append, targets.append, numbers.get
    count = next_check = 0
    for key in keys:
        if count >= next_check:
            next_check = count + _TRANSITIONS_BETWEEN_CHECKS
            budget.growing(name, len(keys), count)
        for label, successor in successors(key):
            target = number_of(successor)
            if target is None:
                target = numbers[successor] = len(keys)
                keys.append(successor)
            add_label(label)
            add_target(target)
        count = len(labels)
        ends.append(count)
    size = len(keys)
    budget.check_size(name, size)
    automaton = Automaton.from_numbers(
        name,
        alphabet,
        size if name_of is None else LazyNames(size, lambda state: name_of(keys[state])),
        np.repeat(np.arange(size), np.diff(ends, prepend=0)),
        labels,
        targets,
        marked=None if marked is None else np.fromiter(map(marked, keys), bool, size),
        forbidden=() if forbidden is None else np.fromiter(map(forbidden, keys), bool, size),
    )
    return Explored(automaton, keys)
