"""A plant that is the product of components. A large product is built only if somebody needs it whole."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import prod
from typing import Any, TypeAlias, cast

import numpy as np

from bridge.automata import (
    Automaton,
    Budget,
    Flags,
    Numbers,
    explore_product,
    keep_states,
    lifted,
    over_alphabet,
    reachable,
)
from bridge.common.errors import StateLimitError

Condition: TypeAlias = Mapping[int, Sequence[int]]
"""A component's place -> the states that it may be in. All must hold at once."""

MOST_STATES_BUILT_UNASKED = 50_000

_NAME = "the plant G"
_FIELDS = frozenset(field.name for field in fields(Automaton))


class Assembly:
    """Components that run in step. Each of `starts` names states of every component."""

    def __init__(self, components: Sequence[Automaton], starts: Sequence[Condition], budget: Budget) -> None:
        self.components, self.starts, self._budget = tuple(components), tuple(starts), budget
        self._built: tuple[Automaton, Numbers] | None = None
        self._refusal: StateLimitError | None = None
        budget.check_size(_NAME, max(prod(map(len, start.values())) for start in starts))
        try:
            self._build(replace(budget, max_states=min(budget.max_states, MOST_STATES_BUILT_UNASKED)))
        except StateLimitError:
            if budget.max_states <= MOST_STATES_BUILT_UNASKED:
                raise

    @property
    def is_built(self) -> bool:
        return self._built is not None

    @property
    def product(self) -> Automaton:
        return self._whole()[0]

    def parts_of(self, state: int) -> tuple[int, ...]:
        return tuple(self._whole()[1][state].tolist())

    def flags(self, conditions: Sequence[Condition]) -> Flags:
        """For each state of the product, whether it fits any of the conditions."""
        return self._fitting(conditions, self._whole()[1])

    def _whole(self) -> tuple[Automaton, Numbers]:
        if self._refusal is not None:
            raise self._refusal.with_traceback(None)
        try:
            return self._built or self._build(self._budget)
        except StateLimitError as error:
            self._refusal = StateLimitError(str(error), error.component)
            raise

    def _build(self, budget: Budget) -> tuple[Automaton, Numbers]:
        """The product, and for each of its states a row with the state of each component."""
        started = [
            replace(each, initial_states=tuple(sorted({q for start in self.starts for q in start[place]})))
            for place, each in enumerate(self.components)
        ]
        if len(started) == 1:
            self._built = started[0], np.arange(started[0].size, dtype=np.int32).reshape(-1, 1)
            return self._built
        explored = explore_product(started, _NAME, budget=budget)
        product, parts = explored.automaton, np.asarray(explored.keys, dtype=np.int32)
        if len(self.starts) > 1:
            # That product began in every mixture of the starts.
            initial = np.flatnonzero(self._fitting(self.starts, parts))
            product = replace(product, initial_states=tuple(initial.tolist()))
            reached = reachable(product)
            product, parts = keep_states(product, reached), parts[reached]
        self._built = product, parts
        return self._built

    def _fitting(self, conditions: Sequence[Condition], parts: Numbers) -> Flags:
        fitting = np.zeros(len(parts), dtype=bool)
        if len(self.components) == 1:
            fitting[[state for condition in conditions for state in condition[0]]] = True
            return fitting
        for condition in conditions:
            fitting |= np.all(
                [np.isin(parts[:, place], states) for place, states in condition.items()], axis=0
            )
        return fitting


class Selection(Set[int]):
    """The states that fit any of the conditions. To ask for their numbers is to build the product."""

    def __init__(self, assembly: Assembly, conditions: Sequence[Condition]) -> None:
        self.assembly, self.conditions = assembly, tuple(conditions)

    @cached_property
    def numbers(self) -> frozenset[int]:
        numbers = _Numbers(np.flatnonzero(self.assembly.flags(self.conditions)).tolist())
        numbers.selection = self
        return numbers

    def settled(self) -> frozenset[int]:
        """A real frozenset where that costs nothing, and otherwise this, which has all its methods."""
        if len(self.assembly.components) == 1:
            return frozenset(self.numbers)
        return self.numbers if self.assembly.is_built else cast("frozenset[int]", self)

    def __contains__(self, state: object) -> bool:
        return state in self.numbers

    def __iter__(self) -> Iterator[int]:
        return iter(self.numbers)

    def __len__(self) -> int:
        return len(self.numbers)

    def __bool__(self) -> bool:
        """Until the product is built, a state that is named is taken to be in it."""
        return bool(self.numbers if self.assembly.is_built else self.conditions)

    def __hash__(self) -> int:
        return hash(self.numbers)

    def __getattr__(self, name: str) -> object:
        if name.startswith("_") or not hasattr(frozenset, name):
            raise AttributeError(name)
        return getattr(self.numbers, name)

    def __repr__(self) -> str:
        return f"<states of a product, by {len(self.conditions)} conditions>"

    @classmethod
    def _from_iterable(cls, states: Any) -> frozenset[Any]:
        return frozenset(states)


class _Numbers(frozenset[int]):
    """It remembers its conditions, so that it can be written by component again."""

    selection: Selection

    def __repr__(self) -> str:
        return repr(frozenset(self))


def conditions_of(states: Set[int], assembly: Assembly) -> Sequence[Condition] | None:
    """The conditions that picked `states` out of this assembly; None if they were given by number."""
    selection = states.selection if isinstance(states, _Numbers) else states
    if isinstance(selection, Selection) and selection.assembly is assembly:
        return selection.conditions
    return None if states else ()


class SelectedPairs(Set[tuple[int, int]]):
    """For each entry, every pair of a state of its first selection and one of its second."""

    def __init__(self, assembly: Assembly, entries: Sequence[tuple[Selection, Selection]]) -> None:
        self.assembly, self.entries = assembly, tuple(entries)
        self._partners: dict[int, list[frozenset[int]]] = {}

    def __contains__(self, pair: object) -> bool:
        if not isinstance(pair, tuple) or len(pair) != 2:
            return False
        return any(pair[1] in partners for partners in self._partners_of(pair[0]))

    def __iter__(self) -> Iterator[tuple[int, int]]:
        for first in frozenset[int]().union(*(firsts for firsts, _ in self.entries)):
            for second in frozenset[int]().union(*self._partners_of(first)):
                yield first, second

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return any(firsts and seconds for firsts, seconds in self.entries)

    def _partners_of(self, state: int) -> list[frozenset[int]]:
        if state not in self._partners:
            self._partners[state] = [seconds.numbers for firsts, seconds in self.entries if state in firsts]
        return self._partners[state]

    @classmethod
    def _from_iterable(cls, pairs: Any) -> frozenset[Any]:
        return frozenset(pairs)


@dataclass(frozen=True)
class Blueprint:
    """All that makes G of an assembly."""

    assembly: Assembly
    alphabet: tuple[str, ...]
    free: tuple[str, ...]
    """Events of no component, which may happen at any time."""
    marked: Sequence[Condition]
    avoided: Sequence[Condition]

    def plant(self) -> Automaton:
        if len(self.assembly.components) == 1:
            return self.built
        plant = object.__new__(ComposedPlant)
        vars(plant).update(name="G", role="plant", alphabet=self.alphabet, blueprint=self)
        return plant

    @cached_property
    def built(self) -> Automaton:
        assembly, product = self.assembly, self.assembly.product
        if self.free:
            product = lifted(product, (*product.alphabet, *self.free))
        return replace(
            over_alphabet(product, self.alphabet),
            name="G",
            role="plant",
            marked=assembly.flags(self.marked),
            forbidden=assembly.flags(self.avoided),
        )


class ComposedPlant(Automaton):
    """G, with its name and alphabet at hand. Its other fields are filled in when one is first read."""

    blueprint: Blueprint

    def __new__(cls, **changed: Any) -> Automaton:  # type: ignore[misc]
        # `dataclasses.replace` comes this way, and what it makes is no longer the components' product.
        return Automaton(**changed) if changed else object.__new__(cls)

    def __getattr__(self, name: str) -> object:
        if name not in _FIELDS:
            raise AttributeError(name)
        value = vars(self)[name] = getattr(self.blueprint.built, name)
        return value

    @property
    def is_empty(self) -> bool:
        return False

    def __repr__(self) -> str:
        assembly = self.blueprint.assembly
        if assembly.is_built:
            return super().__repr__()
        return f"<Automaton {self.name!r}: the product of {len(assembly.components)} components>"
