"""A mask and an edit function as machines that act once for each event. Labels are the plant's own."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeAlias, TypeVar

from bridge.automata import Automaton
from bridge.search.game.rules import Reports as Reports

Answers: TypeAlias = tuple[tuple[Reports, int], ...]
"""The edit function's choices, each with its next state."""


Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class LazyTable(Mapping[Key, Value], Generic[Key, Value]):
    """A table whose entries are made when they are first asked for."""

    def __init__(self, make: Callable[[Key], Value]) -> None:
        self._make = make
        self._made: dict[Key, Value] = {}

    def __getitem__(self, key: Key) -> Value:
        if key not in self._made:
            self._made[key] = self._make(key)
        return self._made[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._made)

    def __len__(self) -> int:
        return len(self._made)


@dataclass(frozen=True, eq=False)
class Pair:
    """M and E, over the extended alphabet."""

    mask: Automaton
    edit: Automaton


@dataclass(frozen=True, eq=False)
class Cover:
    """Where a table has no entry, the machine tells the truth and keeps its state.

    An entry has one choice as a rule. With several, any may be taken; with none, the machine is stuck.
    By default nothing is masked or edited.
    """

    mask_starts: tuple[int, ...] = (0,)
    off: Sequence[int] = (0,)
    """For each state of the mask, a bit for the label of each event whose sensor is off."""
    mask: Mapping[tuple[int, int], tuple[int, ...]] = field(default_factory=dict)
    """(state, label) -> the next states."""
    edit: Mapping[tuple[int, int], Answers] = field(default_factory=dict)
    """The edit function starts in state 0."""
    pair: Pair | None = None
    """The same as automata, if that is how it was found."""

    def mask_after(self, state: int, label: int) -> tuple[int, ...]:
        return self.mask.get((state, label), (state,))

    def answers(self, state: int, label: int) -> Answers:
        return self.edit.get((state, label), (((label,), state),))


TRUTH = Cover()
