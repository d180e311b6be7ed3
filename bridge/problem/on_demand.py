"""The view of a product that is too large to build: a state is made when a move first leads to it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, product
from typing import TypeAlias

from bridge.automata import joined_name
from bridge.problem.assembly import Blueprint, ComposedPlant, Condition, SelectedPairs, conditions_of
from bridge.problem.problem import Problem

Row: TypeAlias = dict[int, tuple[int, ...]]
"""For each label that a state enables, in rising order, the states that it may lead to."""
Conditions: TypeAlias = Sequence[Condition]


@dataclass(frozen=True)
class ByComponent:
    """A problem's plant and its sets of states, said without any number of the product."""

    blueprint: Blueprint
    secret: Conditions
    always: Sequence[Conditions]
    reach: Sequence[Conditions]
    near: Sequence[tuple[Conditions, Conditions]] | None


def by_component(problem: Problem) -> ByComponent | None:
    """None if the plant is one automaton, or if some states were given by number."""
    if not isinstance(problem.plant, ComposedPlant):
        return None
    blueprint, pairs = problem.plant.blueprint, problem.keep_near
    sets = [problem.secret, *(demand.states for demand in (*problem.keep_always, *problem.keep_reach))]
    found = [each for states in sets if (each := conditions_of(states, blueprint.assembly)) is not None]
    near: list[tuple[Conditions, Conditions]] = []
    if isinstance(pairs, SelectedPairs) and pairs.assembly is blueprint.assembly:
        near = [(true.conditions, believed.conditions) for true, believed in pairs.entries]
    elif pairs:
        return None
    if len(found) < len(sets):
        return None
    split = 1 + len(problem.keep_always)
    return ByComponent(blueprint, found[0], found[1:split], found[split:], None if pairs is None else near)


class OnDemandPlant:
    """A state's key holds each component's state in a field of bits, so a move only adds to the key.

    Each state of a component also has a bit for every label that it does not block, and for every
    condition that it does not rule out. What all components agree on is then one `&` for each.
    """

    is_whole = False

    def __init__(self, named: ByComponent) -> None:
        blueprint = named.blueprint
        components = self._components = blueprint.assembly.components
        self.alphabet = blueprint.alphabet
        self.has_avoided = bool(blueprint.avoided)
        widths = [(each.size - 1).bit_length() for each in components]
        shifts = list(accumulate(widths, initial=0))
        self._fields = [(shift, (1 << width) - 1) for shift, width in zip(shifts, widths, strict=False)]
        self._keys: list[int] = []
        self._targets: dict[int, tuple[int]] = {}
        self._rows: dict[int, Row] = {}
        self._facts: dict[int, int] = {}

        self._conditions: list[Condition] = []
        self._marked, self._avoided = self._bits(blueprint.marked), self._bits(blueprint.avoided)
        self._secret = self._bits(named.secret)
        self._demands = [self._bits(each) for each in (*named.always, *named.reach)]
        self._asks_near = named.near is not None
        self._near = [(self._bits(true), self._bits(believed)) for true, believed in named.near or ()]
        self._near_facts: dict[int, int] = {}
        self._fitting = [(*field, self._fits(place)) for place, field in enumerate(self._fields)]

        # For each label, the components that it can move, and what each of their states adds to the key.
        self._steps: list[list[tuple[int, int, dict[int, list[int]]]]] = [[] for _ in self.alphabet]
        self._allowing = [(*field, self._allows(place)) for place, field in enumerate(self._fields)]
        possible = {*blueprint.free, *(event for each in components for event in each.alphabet)}
        self._possible = sum(1 << label for label, event in enumerate(self.alphabet) if event in possible)
        self._branches = [
            any(len(steps) > 1 for _, _, table in movers for steps in table.values())
            for movers in self._steps
        ]
        self.initial = tuple(self._target(key)[0] for key in sorted(set(self._start_keys(blueprint))))
        self.is_deterministic = len(self.initial) == 1 and not any(self._branches)

    def moves(self, state: int) -> Row:
        row = self._rows.get(state)
        if row is not None:
            return row
        row = self._rows[state] = {}
        keys, known, steps, branches = self._keys, self._targets, self._steps, self._branches
        key, enabled = keys[state], self._possible
        for shift, mask, allows in self._allowing:
            enabled &= allows[key >> shift & mask]
        while enabled:
            lowest = enabled & -enabled
            enabled ^= lowest
            label = lowest.bit_length() - 1
            if branches[label]:
                choices = product(*(table[key >> shift & mask] for shift, mask, table in steps[label]))
                row[label] = tuple(sorted(self._target(key + sum(choice))[0] for choice in choices))
                continue
            successor = key
            for shift, mask, table in steps[label]:
                successor += table[key >> shift & mask][0]
            row[label] = known.get(successor) or self._target(successor)
        return row

    def parts_of(self, state: int) -> tuple[int, ...]:
        key = self._keys[state]
        return tuple(key >> shift & mask for shift, mask in self._fields)

    def name(self, state: int) -> str:
        parts = zip(self._components, self.parts_of(state), strict=True)
        return joined_name(component.states[part] for component, part in parts)

    def is_marked(self, state: int) -> bool:
        return self._facts_of(state) & self._marked != 0

    def is_avoided(self, state: int) -> bool:
        return self.has_avoided and self._facts_of(state) & self._avoided != 0

    def is_secret(self, state: int) -> bool:
        return self._facts_of(state) & self._secret != 0

    def demands_met(self, state: int) -> int:
        facts = self._facts_of(state)
        return sum(1 << place for place, bits in enumerate(self._demands) if facts & bits)

    def is_near(self, state: int, believed: Collection[int]) -> bool:
        if not self._asks_near or state in believed:
            return True
        facts = self._facts_of(state)
        if facts not in self._near_facts:
            self._near_facts[facts] = sum(near for true, near in self._near if facts & true)
        wanted = self._near_facts[facts]
        return any(self._facts_of(each) & wanted for each in believed)

    def _target(self, key: int) -> tuple[int]:
        """The state with this key, in the one tuple that all rows share."""
        target = self._targets.get(key)
        if target is None:
            target = self._targets[key] = (len(self._keys),)
            self._keys.append(key)
        return target

    def _facts_of(self, state: int) -> int:
        """A bit for each condition that the state fits."""
        facts = self._facts.get(state)
        if facts is None:
            key, facts = self._keys[state], -1
            for shift, mask, fits in self._fitting:
                facts &= fits[key >> shift & mask]
            self._facts[state] = facts
        return facts

    def _bits(self, conditions: Conditions) -> int:
        first = len(self._conditions)
        self._conditions += conditions
        return (1 << len(self._conditions)) - (1 << first)

    def _fits(self, place: int) -> list[int]:
        unconcerned = sum(1 << bit for bit, each in enumerate(self._conditions) if place not in each)
        fits = [unconcerned] * self._components[place].size
        for bit, condition in enumerate(self._conditions):
            for state in condition.get(place, ()):
                fits[state] |= 1 << bit
        return fits

    def _allows(self, place: int) -> list[int]:
        """The labels that each state of a component lets happen. Its moves go into `_steps`."""
        component, (shift, mask) = self._components[place], self._fields[place]
        label_of = {event: label for label, event in enumerate(self.alphabet)}
        unconcerned = sum(1 << label for event, label in label_of.items() if event not in component.label_of)
        allows = [unconcerned] * component.size
        tables: dict[int, dict[int, list[int]]] = {}
        for source, own, target in component.numbered_transitions():
            label = label_of.get(component.alphabet[own])
            if label is not None:
                allows[source] |= 1 << label
                tables.setdefault(label, {}).setdefault(source, []).append((target - source) << shift)
        for label, table in tables.items():
            if any(steps != [0] for steps in table.values()):
                self._steps[label].append((shift, mask, table))
        return allows

    def _start_keys(self, blueprint: Blueprint) -> Iterator[int]:
        for start in blueprint.assembly.starts:
            fields = (
                [state << self._fields[place][0] for state in states] for place, states in start.items()
            )
            yield from map(sum, product(*fields))
