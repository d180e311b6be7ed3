"""Whether a product blocks, without building all of it.

This is compositional verification, after Flordal and Malik: compose two components, hide the events that
no other has, merge the states that the rest cannot tell apart, and repeat. States are merged by branching
bisimulation, which keeps conflicts and lets a run of the abstraction be followed in the original.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, count

import numpy as np

from bridge.automata.automaton import Automaton, Flags, Word
from bridge.automata.bisimulation import branching_blocks
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.graph import coreachable, shortest_path, shortest_word, spread
from bridge.automata.product import explore_product, product
from bridge.automata.transform import keep_transitions
from bridge.common.errors import StateLimitError

_STATES_TO_BUILD_WHOLE = 50_000
# The first letter of an event's name here tells the model's events from the silent ones that we make.
_ORIGINAL, _SILENT = "e", "s"


def blocking_word(
    automata: Sequence[Automaton], name: str, *, budget: Budget = DEFAULT_BUDGET
) -> Word | None:
    """A word after which the product can reach no marked state, or None.

    In a small product it is a shortest one. The automata must be deterministic.
    """
    with suppress(StateLimitError):
        whole = product(
            automata, name, budget=replace(budget, max_states=min(_STATES_TO_BUILD_WHOLE, budget.max_states))
        )
        return shortest_word(whole, ~coreachable(whole))

    silent_events = (f"{_SILENT}{number}" for number in count())
    renamed = [
        replace(
            each,
            alphabet=tuple(_ORIGINAL + event for event in each.alphabet),
            forbidden=each.forbidden & False,
        )
        for each in automata
    ]
    users = Counter(event for each in renamed for event in each.alphabet)
    shared = {event for event, number in users.items() if number > 1}
    parts = [
        _Abstraction(_Group([each], (), name, budget), shared, next(silent_events), budget)
        for each in renamed
    ]
    while len(parts) > 2:
        pair, visible = _next_pair(parts)
        parts = [part for part in parts if part not in pair]
        group = _Group([part.automaton for part in pair], pair, name, budget)
        parts.append(_Abstraction(group, visible, next(silent_events), budget))

    top = _Group([part.automaton for part in parts], parts, name, budget)
    if not top.stuck.any():
        return None
    word: list[str] = []
    top.run_to(top.stuck, np.ones(top.automaton.transition_count, dtype=bool), word)
    top.get_stuck(word)
    return tuple(word)


class _Group:
    """The product of some abstractions, or one of the original automata, and how far a run has come in it."""

    def __init__(
        self, automata: Sequence[Automaton], parts: Sequence["_Abstraction"], name: str, budget: Budget
    ) -> None:
        explored = explore_product(automata, name, budget=budget)
        self.automaton = whole = explored.automaton
        self._keys, self._parts = explored.keys, parts
        self.stuck = whole.forbidden | ~spread(whole.marked | whole.forbidden, whole.targets, whole.sources)
        """The states that block, and those where a part can go on alone to one that does."""
        self.visible: Collection[str] = ()
        self.state = 0

    def take(self, transition: int, word: list[str]) -> None:
        """Add to `word` what the parts must do first, and the event too unless a larger group shares it."""
        event = self.automaton.alphabet[self.automaton.labels[transition]]
        self.state = int(self.automaton.targets[transition])
        for part, block in zip(self._parts, self._keys[self.state], strict=False):
            if event in part.automaton.label_of:
                part.follow(event, block, word)
        if event.startswith(_ORIGINAL) and event not in self.visible:
            word.append(event.removeprefix(_ORIGINAL))

    def run_to(self, goals: Flags, usable: Flags, word: list[str]) -> None:
        numbers = np.flatnonzero(usable)
        for step in shortest_path(keep_transitions(self.automaton, usable), goals, self.state) or ():
            self.take(numbers[step], word)

    def get_stuck(self, word: list[str]) -> None:
        """From a state that is `stuck`, go on to one that blocks."""
        for part, block in zip(self._parts, self._keys[self.state], strict=False):
            if part.automaton.forbidden[block]:
                part.group.run_to(part.group.stuck, part.is_hidden, word)
                part.group.get_stuck(word)
                return


class _Abstraction:
    """A group as the rest sees it: `automaton` has a state a block, and one event for all hidden ones.

    Once a group can get stuck by hidden moves alone, the whole can block, and nothing else that the group can
    do matters. Such states form a block without moves, which is flagged as forbidden.
    """

    def __init__(self, group: _Group, shared: Collection[str], silent: str, budget: Budget) -> None:
        self.group, whole = group, group.automaton
        group.visible = visible = [event for event in whole.alphabet if event in shared]
        label_of = {event: label for label, event in enumerate(visible)}
        self._labels = np.array([label_of.get(each, len(visible)) for each in whole.alphabet], np.int32)[
            whole.labels
        ]
        self.is_hidden = self._labels == len(visible)
        doomed = spread(group.stuck, whole.targets[self.is_hidden], whole.sources[self.is_hidden])
        seen = replace(
            whole,
            alphabet=(*visible, silent),
            labels=self._labels,
            marked=whole.marked & ~doomed,
            forbidden=doomed,
        )
        seen = keep_transitions(seen, ~doomed[seen.sources])
        self._block_of = block_of = branching_blocks(seen, len(visible), budget)
        self._is_inert = self.is_hidden & (block_of[whole.sources] == block_of[whole.targets])
        shown = ~doomed[whole.sources] & ~self._is_inert
        self.automaton = Automaton.from_numbers(
            whole.name,
            seen.alphabet,
            int(block_of.max()) + 1,
            block_of[whole.sources[shown]],
            self._labels[shown],
            block_of[whole.targets[shown]],
            initial=[block_of[0]],
            marked=block_of[seen.marked],
            forbidden=block_of[doomed],
        )

    def follow(self, event: str, block: int, word: list[str]) -> None:
        """Make the group do a move of `automaton`, after the hidden moves that lead up to it."""
        group, whole = self.group, self.group.automaton
        fits = (self._labels == self.automaton.label_of[event]) & (self._block_of[whole.targets] == block)
        group.run_to(np.bincount(whole.sources[fits], minlength=whole.size) > 0, self._is_inert, word)
        group.take(np.flatnonzero(fits & (whole.sources == group.state))[0], word)


def _next_pair(parts: Sequence[_Abstraction]) -> tuple[tuple[_Abstraction, _Abstraction], set[str]]:
    """The two whose product promises to be smallest once reduced, and their events that others have."""
    users = Counter(event for part in parts for event in part.group.visible)
    events = {part: set(part.group.visible) for part in parts}

    def visible(first: _Abstraction, second: _Abstraction) -> set[str]:
        hidden = {event for event in events[first] & events[second] if users[event] == 2}
        return (events[first] | events[second]) - hidden

    def cost(pair: tuple[_Abstraction, _Abstraction]) -> tuple[bool, float]:
        first, second = pair
        share_left = (len(visible(*pair)) + 1) / (len(events[first]) + len(events[second]) + 1)
        return events[first].isdisjoint(
            events[second]
        ), first.automaton.size * second.automaton.size * share_left**2

    best = min(combinations(parts, 2), key=cost)
    return best, visible(*best)
