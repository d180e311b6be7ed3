"""The immutable finite automaton that everything else is built on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bridge.automata.names import LazyNames
from bridge.common import notebook
from bridge.common.errors import InputError

Role: TypeAlias = Literal["plant", "requirement", "supervisor"]
Numbers: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.bool_]
Word: TypeAlias = tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Automaton:
    """An immutable finite automaton. At the end of a notebook cell, it shows itself as a picture.

    Build one with `from_names` or `from_numbers`, and vary it with `dataclasses.replace`. A state's number is
    its place in `states`, and an event's number, called its label, is its place in `alphabet`. The
    transitions are the three parallel arrays `sources`, `labels` and `targets`, sorted in that order. The
    automaton may be nondeterministic and may have several initial states; an operation that needs determinism
    says so.

    >>> moves = [("shut", "open", "ajar"), ("ajar", "close", "shut")]
    >>> door = desbridge.Automaton.from_names("door", moves, initial="shut", marked=["shut"])
    >>> door.states[door.run(["open", "close", "open"])]
    'ajar'
    """

    name: str
    alphabet: tuple[str, ...]
    states: Sequence[str]
    initial_states: tuple[int, ...]
    marked: Flags
    forbidden: Flags
    sources: Numbers
    labels: Numbers
    targets: Numbers
    role: Role = "plant"

    def __post_init__(self) -> None:
        self._check()
        self._sort_transitions()
        for array in (self.marked, self.forbidden, self.sources, self.labels, self.targets):
            array.flags.writeable = False

    @classmethod
    def from_names(
        cls,
        name: str,
        transitions: Iterable[Sequence[str]],
        initial: str | Iterable[str] | None,
        marked: Iterable[str] = (),
        *,
        states: Iterable[str] | None = None,
        alphabet: Iterable[str] | None = None,
        forbidden: Iterable[str] = (),
        role: Role = "plant",
    ) -> Automaton:
        """Build an automaton from (source, event, target) triples of names.

        By default, `states` and `alphabet` are those that the triples mention, and no state is marked.
        """
        triples = list(transitions)
        starts = [initial] if isinstance(initial, str) else list(initial or ())
        if states is None:
            states = dict.fromkeys([*starts, *(state for triple in triples for state in triple[::2])])
        if alphabet is None:
            alphabet = dict.fromkeys(triple[1] for triple in triples)
        state_names, event_names = tuple(states), tuple(alphabet)
        state_numbers = {state: number for number, state in enumerate(state_names)}
        event_numbers = {event: number for number, event in enumerate(event_names)}

        def numbers(names: Iterable[str], known: dict[str, int], kind: str) -> list[int]:
            try:
                return [known[each] for each in names]
            except KeyError as unknown:
                raise InputError(f"automaton {name!r} has no {kind} {unknown.args[0]!r}") from None

        return cls.from_numbers(
            name,
            event_names,
            state_names,
            numbers((triple[0] for triple in triples), state_numbers, "state"),
            numbers((triple[1] for triple in triples), event_numbers, "event"),
            numbers((triple[2] for triple in triples), state_numbers, "state"),
            initial=numbers(starts, state_numbers, "state"),
            marked=numbers(marked, state_numbers, "state"),
            forbidden=numbers(forbidden, state_numbers, "state"),
            role=role,
        )

    @classmethod
    def from_numbers(
        cls,
        name: str,
        alphabet: Iterable[str],
        states: int | Sequence[str],
        sources: ArrayLike,
        labels: ArrayLike,
        targets: ArrayLike,
        *,
        initial: Iterable[int] | None = None,
        marked: ArrayLike | None = None,
        forbidden: ArrayLike = (),
        role: Role = "plant",
    ) -> Automaton:
        """Build an automaton from numbered transitions, which may come in any order.

        If `states` is a count, the states are named "0", "1" and so on. `marked` and `forbidden` are state
        numbers, or one flag for each state. By default, state 0 is initial and every state is marked.
        """
        names = LazyNames(states) if isinstance(states, int) else states
        size = len(names)
        return cls(
            name,
            tuple(alphabet),
            names if isinstance(names, LazyNames) else tuple(names),
            tuple(range(min(size, 1)) if initial is None else sorted({int(state) for state in initial})),
            np.ones(size, dtype=bool) if marked is None else _flags(marked, size, name),
            _flags(forbidden, size, name),
            np.array(sources, dtype=np.int32),
            np.array(labels, dtype=np.int32),
            np.array(targets, dtype=np.int32),
            role,
        )

    @classmethod
    def empty(cls, name: str, alphabet: Iterable[str] = (), role: Role = "supervisor") -> Automaton:
        """An automaton with no states, which stands for "there is no supervisor"."""
        return cls.from_numbers(name, alphabet, 0, (), (), (), role=role)

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self.states)

    @property
    def transition_count(self) -> int:
        """The number of transitions."""
        return len(self.sources)

    @property
    def is_empty(self) -> bool:
        """Whether even the empty word is missing from the language."""
        return not self.initial_states

    @property
    def initial(self) -> int:
        """The number of the initial state. If there is not exactly one, InputError is raised."""
        if len(self.initial_states) != 1:
            raise InputError(
                f"automaton {self.name!r} has {len(self.initial_states)} initial states, not one"
            )
        return self.initial_states[0]

    @cached_property
    def label_of(self) -> dict[str, int]:
        """A dictionary from the name of each event to its label."""
        return {event: label for label, event in enumerate(self.alphabet)}

    @cached_property
    def number_of(self) -> dict[str, int]:
        """A dictionary from the name of each state to its number."""
        return {state: number for number, state in enumerate(self.states)}

    @cached_property
    def offsets(self) -> NDArray[np.intp]:
        """The transitions that leave state q are those from `offsets[q]` up to `offsets[q + 1]`."""
        return offsets_of(self.sources, self.size)

    @cached_property
    def rows(self) -> list[dict[int, int]]:
        """For each state of a deterministic automaton, a dictionary from labels to target states."""
        self.require_deterministic()
        labels, targets = self.labels.tolist(), self.targets.tolist()
        return [
            dict(zip(labels[start:end], targets[start:end], strict=True))
            for start, end in pairwise(self.offsets.tolist())
        ]

    def event_flags(self, events: Iterable[str]) -> Flags:
        """For each label, whether its event is one of `events`."""
        chosen = set(events)
        return np.array([event in chosen for event in self.alphabet], dtype=bool)

    def names_of(self, flags: Flags) -> list[str]:
        """The names of the flagged states, as in `names_of(marked)`."""
        return [self.states[state] for state in np.flatnonzero(flags).tolist()]

    def transitions(self) -> Iterator[tuple[str, str, str]]:
        """Every (source, event, target), by name."""
        states, events = list(self.states), self.alphabet
        for source, label, target in self.numbered_transitions():
            yield states[source], events[label], states[target]

    def numbered_transitions(self) -> Iterator[tuple[int, int, int]]:
        """Every (source, label, target), by number."""
        return zip(self.sources.tolist(), self.labels.tolist(), self.targets.tolist(), strict=True)

    def run(self, word: Iterable[str]) -> int | None:
        """The state that `word` leads to, or None if the automaton cannot do it. Needs determinism."""
        state = None if self.is_empty else self.initial
        for event in word:
            if state is None:
                break
            state = self.rows[state].get(self.label_of.get(event, -1))
        return state

    @cached_property
    def nondeterminism(self) -> str | None:
        """In words, the first place where the automaton has a choice; None if it is deterministic."""
        if len(self.initial_states) > 1:
            first, second = (self.states[state] for state in self.initial_states[:2])
            return f"both {first!r} and {second!r} are initial"
        repeats = np.flatnonzero((np.diff(self.sources) == 0) & (np.diff(self.labels) == 0))
        if not len(repeats):
            return None
        at = repeats[0]
        return (
            f"event {self.alphabet[self.labels[at]]!r} leads from state {self.states[self.sources[at]]!r} "
            f"to both {self.states[self.targets[at]]!r} and {self.states[self.targets[at + 1]]!r}"
        )

    def require_deterministic(self) -> None:
        """Raise InputError, naming the first choice, if the automaton is nondeterministic."""
        if self.nondeterminism is not None:
            raise InputError(f"automaton {self.name!r} is nondeterministic: {self.nondeterminism}")

    def __repr__(self) -> str:
        return f"<Automaton {self.name!r}: {self.size} states, {self.transition_count} transitions>"

    def _repr_svg_(self) -> str | None:
        return notebook.draw_svg(self)

    def _check(self) -> None:
        if self.role not in get_args(Role):
            raise InputError(f"automaton {self.name!r} has the unknown role {self.role!r}")
        require_distinct(self.alphabet, f"automaton {self.name!r} has two events")
        if not isinstance(self.states, LazyNames):
            require_distinct(self.states, f"automaton {self.name!r} has two states")
        if not len(self.marked) == len(self.forbidden) == self.size:
            raise InputError(f"automaton {self.name!r} needs one marked and one forbidden flag per state")
        if not len(self.sources) == len(self.labels) == len(self.targets):
            raise InputError(f"automaton {self.name!r} needs as many sources as labels and targets")
        for states in (self.sources, self.targets, np.array(self.initial_states)):
            _require_below(states, self.size, "state", self.name)
        _require_below(self.labels, len(self.alphabet), "event", self.name)

    def _sort_transitions(self) -> None:
        place = self.sources.astype(np.int64) * len(self.alphabet) + self.labels
        if np.all(place[1:] > place[:-1]):
            return
        # One key sorts several times as fast as two, unless it would overflow.
        fits = self.size**2 * len(self.alphabet) < 2**63
        order = (
            np.argsort(place * self.size + self.targets, kind="stable")
            if fits
            else np.lexsort((self.targets, place))
        )
        is_new = np.ones(len(order), dtype=bool)
        is_new[1:] = (np.diff(place[order]) != 0) | (np.diff(self.targets[order]) != 0)
        for column in ("sources", "labels", "targets"):
            object.__setattr__(self, column, getattr(self, column)[order[is_new]])


def offsets_of(sources: NDArray[np.integer], size: int) -> NDArray[np.intp]:
    """Where each state's entries start, and the last one's end, once `sources` is sorted."""
    offsets = np.zeros(size + 1, dtype=np.intp)
    np.cumsum(np.bincount(sources, minlength=size), out=offsets[1:])
    return offsets


def require_distinct(names: Sequence[str], complaint: str) -> None:
    if len(set(names)) != len(names):
        repeated = next(name for name, count in Counter(names).items() if count > 1)
        raise InputError(f"{complaint} named {repeated!r}")


def _require_below(numbers: NDArray[np.integer], count: int, kind: str, automaton: str) -> None:
    if len(numbers) and (numbers.min() < 0 or numbers.max() >= count):
        stray = numbers[(numbers < 0) | (numbers >= count)][0]
        raise InputError(f"automaton {automaton!r} has no {kind} number {stray}")


def _flags(states: ArrayLike, size: int, automaton: str) -> Flags:
    given = np.array(states)
    if given.dtype == bool:
        return given
    numbers = given.astype(np.int64)
    _require_below(numbers, size, "state", automaton)
    flags = np.zeros(size, dtype=bool)
    flags[numbers] = True
    return flags
