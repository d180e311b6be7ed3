"""A cluster's reachable values, as one plain automaton.

A state is one integer with a field of bits for each slot. An event concerns few slots, so what it does is
worked out once for each setting of those, and looked up after that.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from itertools import product
from math import prod

import numpy as np

from bridge.automata import Automaton, Flags, LazyNames, joined_name
from bridge.common.errors import InputError
from importers.wmod.actors import Actor
from importers.wmod.clusters import Cluster
from importers.wmod.limits import Limits
from importers.wmod.slots import Slot
from importers.wmod.stepping import Stepper

_STATES_BETWEEN_CHECKS = 256
# Evaluating one part of an expression takes about as long as this many look-ups.
_LOOKUPS_PER_STEP = 4


def unfolded(cluster: Cluster, limits: Limits, most_states: int) -> Automaton:
    return _Unfolding(cluster, limits, most_states).automaton()


class _Unfolding:
    def __init__(self, cluster: Cluster, limits: Limits, most_states: int) -> None:
        self.cluster, self.limits, self.most_states = cluster, limits, most_states
        self.slots = {slot.name: slot for slot in cluster.slots}
        self.origin = cluster.shown[0].origin
        self.job = f"flattening {cluster.name!r}"
        self.shifts: dict[str, int] = {}
        self.masks: dict[str, int] = {}
        width = 0
        for slot in cluster.slots:
            bits = max(slot.size - 1, 0).bit_length()
            self.shifts[slot.name], self.masks[slot.name] = width, ((1 << bits) - 1) << width
            width += bits
        self.copied = self.mask_of(cluster.copied)
        hosts, everyone = _by_event(cluster.actors), _by_event(cluster.actors + cluster.guests)
        self.alphabet = list(everyone)
        _require_plant_leads(hosts, cluster.guests)
        self.concerns = {
            event: sorted({name for actor in actors for name in actor.names(event)})
            for event, actors in everyone.items()
        }
        self.alone = {event: Stepper(event, hosts[event], self.slots, self._work) for event in everyone}
        self.with_guests = {
            event: Stepper(event, everyone[event], self.slots, self._work)
            for event in _by_event(cluster.guests)
        }

    def mask_of(self, names: Iterable[str]) -> int:
        return sum(self.masks[name] for name in names)

    def _work(self, steps: int) -> None:
        self.limits.evaluation.spend(steps, self.origin, self.job)

    def automaton(self) -> Automaton:
        states = self._initial_states()
        starts = len(states)
        numbers = {state: number for number, state in enumerate(states)}
        tables: list[tuple[int, int, dict[int, list[int]]]] = [
            (label, self.mask_of(self.concerns[event]), {}) for label, event in enumerate(self.alphabet)
        ]
        sources, labels, targets = array("i"), array("i"), array("i")
        counted = checked = 0
        for source, state in enumerate(states):
            for label, mask, table in tables:
                flips = table.get(state & mask)
                if flips is None:
                    flips = table[state & mask] = self._flips(self.alphabet[label], state)
                for flip in flips:
                    target = numbers.setdefault(state ^ flip, len(states))
                    if target == len(states):
                        states.append(state ^ flip)
                    sources.append(source)
                    labels.append(label)
                    targets.append(target)
            is_last = source + 1 == len(states)
            if is_last or len(sources) - counted > 10_000 or not source % _STATES_BETWEEN_CHECKS:
                self._require_few(len(states))
                self.limits.transitions.spend(len(sources) - counted, self.origin, self.job)
                self._work(len(tables) * (source - checked) // _LOOKUPS_PER_STEP)
                counted, checked = len(sources), source
        self.limits.states.spend(len(states), self.origin, self.job)
        return Automaton.from_numbers(
            self.cluster.name,
            self.alphabet,
            LazyNames(len(states), self._namer(states)),
            sources,
            labels,
            targets,
            initial=range(starts),
            marked=~self._anywhere(states, lambda slot, place: not slot.is_marked(place)),
            forbidden=self._anywhere(states, lambda slot, place: slot.is_forbidden(place)),
            role=self.cluster.role,
        )

    def _initial_states(self) -> list[int]:
        slots = self.cluster.slots
        self._require_few(prod(len(slot.initial) for slot in slots))
        for slot in slots:
            if len(slot.initial) > 1 and slot.name in self.cluster.copied:
                raise self._out_of_step(slot.name, "it can start in several ways")
        fields = [[place << self.shifts[slot.name] for place in slot.initial] for slot in slots]
        return list(map(sum, product(*fields)))

    def _flips(self, event: str, state: int) -> list[int]:
        """For each outcome of the event, the bits of the state that change."""
        places = {name: (state & self.masks[name]) >> self.shifts[name] for name in self.concerns[event]}
        flips = self._outcomes(event, self.alone[event], places)
        if flips and event in self.with_guests:
            return self._outcomes(event, self.with_guests[event], places) or flips
        return flips

    def _outcomes(self, event: str, stepper: Stepper, places: dict[str, int]) -> list[int]:
        flips = []
        for change in stepper.changes(places):
            flip = 0
            for name, place in change.items():
                flip |= (places[name] ^ place) << self.shifts[name]
            flips.append(flip)
            if differing := (flip ^ flips[0]) & self.copied:
                name = next(name for name, mask in self.masks.items() if mask & differing)
                raise self._out_of_step(name, f"event {event!r} can change it in several ways")
        return flips

    def _out_of_step(self, name: str, reason: str) -> InputError:
        cluster = self.cluster
        follower = cluster.guests[0].owner if cluster.guests else cluster.name
        return self.slots[name].origin.refusal(
            f"{follower!r} is tied to {name!r} by guards or actions, but {reason}, so no plain automaton of "
            "its own can follow it; give each outcome its own event"
        )

    def _require_few(self, states: int) -> None:
        if states > self.most_states:
            raise self.origin.refusal(f"{self.job} gives more than the limit of {self.most_states:,} states")

    def _anywhere(self, states: list[int], test: Callable[[Slot, int], bool]) -> Flags:
        """For each state, whether the test holds for some slot that marks."""
        found = np.zeros(len(states), dtype=bool)
        for slot in self.cluster.marking:
            mask, shift = self.masks[slot.name], self.shifts[slot.name]
            fields = [state & mask for state in states]
            passing = {field for field in set(fields) if test(slot, field >> shift)}
            if passing:
                found |= np.fromiter(map(passing.__contains__, fields), bool, len(states))
        return found

    def _namer(self, states: list[int]) -> Callable[[int], str]:
        """It holds on to no element, so that the parsed file can be freed."""
        fields = [(self.masks[s.name], self.shifts[s.name], s.domain.values) for s in self.cluster.shown]
        part = cache(lambda value: joined_name([str(value)])) if len(fields) > 1 else str
        return lambda number: ".".join(
            [part(values[(states[number] & mask) >> shift]) for mask, shift, values in fields]
        )


def _require_plant_leads(hosts: dict[str, list[Actor]], guests: list[Actor]) -> None:
    """A flattened plant goes on where a requirement refuses, so it cannot depend on that one's move."""
    for guest in guests:
        for event in guest.moves:
            for condition in (each for host in hosts.get(event, ()) for each in host.conditions(event)):
                if guest.owner in condition.next_locations:
                    raise condition.origin.refusal(
                        f"a plant tests the state that the {guest.role} {guest.owner!r} will be in after "
                        f"{event!r}; test its present state instead, or move this guard to {guest.owner!r}"
                    )


def _by_event(actors: list[Actor]) -> dict[str, list[Actor]]:
    found = defaultdict(list)
    for actor in actors:
        for event in actor.moves:
            found[event].append(actor)
    return found
