"""Which automata are inside, where the lies are told, and which are outside, where all is known.

An automaton is outside if the supervisor can follow its exact state from what it receives, and the intruder
can be told that state without learning which reports were false. A buffer that counts plain and special
parts alike is outside, even though special parts are reported as plain ones.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from bridge.automata import Automaton, Word
from bridge.problem import Problem
from bridge.problem.network import Network
from bridge.problem.results.guarded import EditTable, MaskTable

_Item = TypeVar("_Item", int, str)

Effects: TypeAlias = dict[str, frozenset[tuple[int, int]]]
"""For each event that an automaton can block or be moved by, its (source, target) pairs."""


@dataclass(frozen=True)
class LocalCover:
    """A mask and an edit function that react to only some of the plant's events."""

    mask: MaskTable
    edit: EditTable

    def masked(self, problem: Problem) -> frozenset[str]:
        """The events whose sensor is off in some state."""
        return frozenset(
            event for off in self.mask.off for sensor in off for event in problem.sensors[sensor]
        )

    @property
    def lies(self) -> set[tuple[str, Word]]:
        """Each event with each false word that is reported for it."""
        return {(event, word) for (_, event), (word, _) in self.edit.rules.items() if word != (event,)}

    def beside(self, other: "LocalCover") -> "LocalCover":
        """The two covers at work together. They must react to different events."""
        masks, edits = len(other.mask.off), other.edit.size
        moves = {
            (at * masks + b, e): to * masks + b
            for (at, e), to in self.mask.moves.items()
            for b in range(masks)
        }
        rules = {
            (at * edits + b, event): (word, to * edits + b)
            for (at, event), (word, to) in self.edit.rules.items()
            for b in range(edits)
        }
        for first in range(0, len(self.mask.off) * masks, masks):
            moves |= {(first + at, event): first + to for (at, event), to in other.mask.moves.items()}
        for first in range(0, self.edit.size * edits, edits):
            rules |= {(first + at, e): (word, first + to) for (at, e), (word, to) in other.edit.rules.items()}
        off = tuple(own | others for own in self.mask.off for others in other.mask.off)
        return LocalCover(MaskTable(off, moves), EditTable(self.edit.size * edits, rules))


@dataclass(frozen=True)
class Split:
    """Automata are given by their places in the network."""

    inside: tuple[int, ...]
    outside: tuple[int, ...]
    local_events: tuple[str, ...]
    """The events that concern the inside or the cover. They may concern the outside too."""
    told: frozenset[str]
    """The events that the intruder must be told, so that it can follow the outside."""


def effects_of(automaton: Automaton) -> Effects:
    pairs: dict[str, set[tuple[int, int]]] = {event: set() for event in automaton.alphabet}
    for source, label, target in automaton.numbered_transitions():
        pairs[automaton.alphabet[label]].add((source, target))
    no_effect = {(state, state) for state in range(automaton.size)}
    return {event: frozenset(own) for event, own in pairs.items() if own != no_effect}


def secret_holders(network: Network) -> set[int]:
    """The components that the secret or `keep.near` speaks of."""
    sets = [network.secret, *(side for pair in network.near or () for side in pair)]
    return {place for conditions in sets for condition in conditions for place in condition}


def split_of(problem: Problem, network: Network, cover: LocalCover) -> Split:
    effects = [effects_of(each) for each in network.automata]
    hidden, lies = problem.unobservable | cover.masked(problem), cover.lies
    knows_requirements = "requirements" in problem.knows
    believed = len(effects) if knows_requirements else network.component_count
    inside = secret_holders(network)
    for place, (automaton, own) in enumerate(zip(network.automata, effects, strict=True)):
        # A truthful supervisor follows a requirement without the reports.
        needs_reports = place < believed or problem.receives == "reports"
        is_deceived = needs_reports and not all(_is_same_move(own, *lie) for lie in lies)
        if is_deceived or automaton.nondeterminism is not None or not hidden.isdisjoint(own):
            inside.add(place)
    if knows_requirements:
        inside.update(*(group for group in linked_groups(network.avoided) if inside.intersection(group)))
    outside = [place for place in range(len(effects)) if place not in inside]
    local = {
        *hidden,
        *(event for place in inside for event in effects[place]),
        *(event for _, event in (*cover.mask.moves, *cover.edit.rules)),
        *(report for _, word in lies for report in word),
    }
    return Split(
        tuple(sorted(inside)),
        tuple(outside),
        tuple(event for event in network.events if event in local),
        frozenset(event for place in outside if place < believed for event in effects[place]),
    )


def _is_same_move(effects: Effects, event: str, word: Word) -> bool:
    """Whether one report of the word moves the automaton as the event does, and no other concerns it."""
    if not word:
        return event not in effects
    carrier = word.index(event) if event in word else len(word) - 1
    return all(
        effects.get(report) == (effects.get(event) if at == carrier else None)
        for at, report in enumerate(word)
    )


def linked_groups(links: Iterable[Iterable[_Item]]) -> list[list[_Item]]:
    """The smallest disjoint groups such that each link lies within one of them."""
    groups: list[set[_Item]] = []
    for link in filter(None, map(set, links)):
        touched = [group for group in groups if group & link]
        groups = [group for group in groups if group not in touched] + [link.union(*touched)]
    return sorted(map(sorted, groups))
