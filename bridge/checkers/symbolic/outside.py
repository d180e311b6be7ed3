"""Sets of states of the outside automata as binary decision diagrams, and the events that move them.

A state number is written in plain binary. Each bit has an even level, and its next value the odd one below.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from oxidd.bcdd import BCDDFunction, BCDDManager, BCDDSubstitution
from oxidd.util import BooleanOperator

from bridge.automata import DEFAULT_MAX_STATES, Automaton, Budget
from bridge.common.errors import StateLimitError

States: TypeAlias = BCDDFunction

NAME = "the verifier's decision diagrams"

_NODES_PER_STATE = 10
_CACHE_ENTRIES = 2**19
_FIRST_COLLECTION = 2_000_000
_TICKS_BETWEEN_CHECKS = 64


class Move:
    """One event under a guard. With no event, it is a step that leaves the outside as it is."""

    def __init__(self, outside: "Outside", event: str | None, guard: States) -> None:
        self.event, self.guard = event, guard
        relation, levels = outside.relation(event)
        self._relation = relation & guard
        variable = outside.manager.var
        self._present = outside.all_of(map(variable, levels))
        self._next = outside.all_of(variable(level + 1) for level in levels)
        self._to_present = BCDDSubstitution((level + 1, variable(level)) for level in levels)
        self._to_next = BCDDSubstitution((level, variable(level + 1)) for level in levels)
        self.enabled = self._relation.exists(self._next)
        self.top = min(outside.level(self._relation), *levels) & ~1 if levels else None
        """The highest level that it reads or writes, or None if it changes nothing."""

    def image(self, states: States, forward: bool) -> States:
        """The states after the move, or else those before it."""
        if self.top is None:
            return states & self._relation
        if forward:
            moved = states.apply_exists(BooleanOperator.AND, self._relation, self._present)
            return moved.substitute(self._to_present)
        return states.substitute(self._to_next).apply_exists(BooleanOperator.AND, self._relation, self._next)


class Outside:
    """The automata must be deterministic. Their order is that of the diagrams, from the top down."""

    def __init__(self, automata: Sequence[Automaton], budget: Budget) -> None:
        self.automata, self._budget = automata, budget
        self._most_nodes = min(_NODES_PER_STATE * max(budget.max_states, DEFAULT_MAX_STATES), 2**31 - 1)
        self.manager = BCDDManager(self._most_nodes, _CACHE_ENTRIES, 1)
        self.true, self.false = self.manager.true(), self.manager.false()
        self.levels = [
            list(self.manager.add_vars(2 * (each.size - 1).bit_length()))[::-2] for each in automata
        ]
        self.levels = [[level - 1 for level in own] for own in self.levels]
        """For each automaton, the level of each bit, from the lowest bit up."""
        self.bottom = self.manager.num_vars()
        self._pairs: dict[str, dict[int, list[tuple[int, int]]]] = {}
        for place, automaton in enumerate(automata):
            for event in automaton.alphabet:
                self._pairs.setdefault(event, {})[place] = []
            for source, label, target in automaton.numbered_transitions():
                self._pairs[automaton.alphabet[label]][place].append((source, target))
        self._relations: dict[str | None, tuple[States, list[int]]] = {None: (self.true, [])}
        self._moves: dict[tuple[str | None, States], Move] = {}
        self._possible: dict[str, States] = {}
        self.initial = self.all_of(self.among(at, [each.initial]) for at, each in enumerate(automata))
        self.valid = self.all_of(self.among(at, range(each.size)) for at, each in enumerate(automata))
        self._components = [place for place, each in enumerate(automata) if each.role == "plant"]
        uncounted = [
            level for at, own in enumerate(self.levels) if at not in self._components for level in own
        ]
        self._requirement_bits = self.all_of(map(self.manager.var, uncounted))
        self._uncounted_bits = self.bottom // 2 + len(uncounted)
        self.ticks, self._collect_at = 0, _FIRST_COLLECTION
        self.caches: list[Callable[[], None]] = []
        """What to call to let go of remembered diagrams."""

    def bit(self, place: int, bit: int) -> States:
        """The states in which this bit of an automaton's state number is set."""
        return self.manager.var(self.levels[place][bit]) if bit < len(self.levels[place]) else self.false

    def among(self, place: int, states: Iterable[int], *, is_next: bool = False) -> States:
        levels = [level + is_next for level in self.levels[place]]
        found = self.false
        for state in states:
            term = self.true
            for bit, level in enumerate(levels):
                term &= self.manager.var(level) if state >> bit & 1 else self.manager.not_var(level)
            found |= term
        return found

    def requirements(self, holds: Callable[[Automaton, int], object]) -> States:
        """The states in which every outside requirement passes the test."""
        return self.all_of(
            self.among(place, (state for state in range(each.size) if holds(each, state)))
            for place, each in enumerate(self.automata)
            if each.role == "requirement"
        )

    def all_of(self, sets: Iterable[States]) -> States:
        common = self.true
        for each in sorted(sets, key=self.level, reverse=True):
            common &= each
        return common

    def any_of(self, sets: Iterable[States]) -> States:
        return ~self.all_of(~each for each in sets)

    def level(self, states: States) -> int:
        level = states.node_level()
        return self.bottom if level is None else level

    def relation(self, event: str | None) -> tuple[States, list[int]]:
        """What an event does, and the levels that it changes."""
        if event not in self._relations:
            parts, levels = [], []
            for place, pairs in self._pairs.get(str(event), {}).items():
                if all(source == target for source, target in pairs):
                    parts.append(self.among(place, (source for source, _ in pairs)))
                    continue
                levels += self.levels[place]
                steps = (
                    self.among(place, [one]) & self.among(place, [to], is_next=True) for one, to in pairs
                )
                parts.append(self.any_of(steps))
            self._relations[event] = self.all_of(parts), levels
        return self._relations[event]

    def move(self, event: str | None, guard: States) -> Move:
        if (event, guard) not in self._moves:
            self._moves[event, guard] = Move(self, event, guard)
        return self._moves[event, guard]

    def possible(self, event: str) -> States:
        """The states in which the outside components allow the event, whatever the requirements say."""
        if event not in self._possible:
            self._possible[event] = self.all_of(
                self.among(place, (source for source, _ in pairs))
                for place, pairs in self._pairs.get(event, {}).items()
                if self.automata[place].role == "plant"
            )
        return self._possible[event]

    def refused(self, event: str) -> States:
        """The states in which the components allow the event and a requirement does not."""
        return self.possible(event) & ~self.move(event, self.true).enabled

    def one_of(self, states: States) -> States:
        """A single state of a set that is not empty."""
        for level in range(0, self.bottom, 2):
            clear = states & self.manager.not_var(level)
            states = states if clear == self.false else clear
        return states

    def of_the_plant(self, states: States) -> States:
        """The same states with those of the requirements forgotten."""
        return states.exists(self._requirement_bits)

    def count(self, states: States) -> int:
        """How many states of the components there are in a set that does not speak of the requirements."""
        return states.sat_count(self.bottom) >> self._uncounted_bits

    def listed(self, states: States) -> Iterator[dict[int, int]]:
        """Each state of the components in such a set, by the places of the automata."""
        while states != self.false:
            row: dict[int, int] = {}
            only = self.true
            for place in self._components:
                for state in range(self.automata[place].size):
                    if states & (narrower := only & self.among(place, [state])) != self.false:
                        row[place], only = state, narrower
                        break
            yield row
            states &= ~only

    def tick(self) -> None:
        """Every long loop calls this, to check the limits and to free the nodes that are no longer used."""
        self.ticks += 1
        if self.ticks % _TICKS_BETWEEN_CHECKS:
            return
        self._budget.check_time()
        nodes = self.manager.approx_num_inner_nodes()
        self._budget.report(f"verifying: {nodes:,} diagram nodes")
        if nodes > self._collect_at:
            for forget in self.caches if nodes > self._most_nodes // 4 else ():
                forget()
            self.manager.gc()
            nodes = self.manager.num_inner_nodes()
            if nodes > self._most_nodes // 2:
                raise self.overflow()
            self._collect_at = nodes + max(nodes // 2, _FIRST_COLLECTION)

    def overflow(self) -> StateLimitError:
        return StateLimitError(
            f"{NAME} outgrew the limit of {self._most_nodes:,} nodes; "
            f"raise --max-states above {self._most_nodes // _NODES_PER_STATE:,}",
            NAME,
        )
