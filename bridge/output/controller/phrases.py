"""What rules are made of. A part's own states are written #0, #1, ..., to tell them from the plant's."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from bridge.common.errors.phrases import counted, listed, visible

_MOST_STATES_IN_A_SENTENCE = 8
_MOST_FOLLOWED = 6


class Name(str):
    """A user's name inside a phrase."""


Phrase: TypeAlias = Sequence[str]


@dataclass(frozen=True)
class Rule:
    states: Sequence[int]
    """Empty if it holds in every state."""
    on: Phrase
    do: Phrase
    said: Phrase
    """`on` and `do` as they go into a sentence."""
    where: Phrase = ()
    """Where the plant is whenever the rule matters, if that is quickly said. It is no condition."""

    @property
    def sentence(self) -> Phrase:
        if self.states:
            where = [" (with ", *self.where, ")"] if self.where else []
            count = len(self.states)
            named = f"state{'s' * (count > 1)} {state_numbers(self.states)}"
            states = named if count <= _MOST_STATES_IN_A_SENTENCE else f"{count:,} of its states"
            return [f"In {states}", ", ", *self.said, *where, "."]
        if self.where:
            return ["With ", *self.where, ", ", *self.said, "."]
        return [self.said[0][0].upper() + self.said[0][1:], *self.said[1:], "."]


@dataclass(frozen=True)
class PartRules:
    key: str
    title: str
    size: int
    actions: Sequence[Rule]
    """The last one says what happens otherwise."""
    changes: Sequence[Rule]
    """The rules that change its state."""
    follows: Sequence[str] = ()
    """The components and requirements of which a guarded supervisor keeps a copy."""

    @property
    def heading(self) -> str:
        remarks = [f"{counted(self.size, 'state')}, #0 first"] * (self.size > 1)
        if self.follows:
            remarks.append(f"it follows {visible(listed(self.follows, _MOST_FOLLOWED))}")
        return f"{self.title} ({'; '.join(remarks)})" if remarks else self.title


def as_text(phrase: Phrase) -> str:
    return "".join(f"`{visible(piece)}`" if isinstance(piece, Name) else piece for piece in phrase)


def state_numbers(states: Iterable[int]) -> str:
    return ", ".join(f"#{state}" for state in states)


def changes(after: Sequence[Mapping[str, int]]) -> list[Rule]:
    """An event that always leads to the same state gets one rule for all."""
    targets_of: dict[str, set[int]] = defaultdict(set)
    for row in after:
        for event, target in row.items():
            targets_of[event].add(target)
    sources_of: dict[tuple[str, int], list[int]] = defaultdict(list)
    for state, row in enumerate(after):
        for event, target in row.items():
            if target != state:
                sources_of[event, target].append(state)
    events_of: dict[tuple[tuple[int, ...], int], list[str]] = defaultdict(list)
    for (event, target), sources in sources_of.items():
        events_of[tuple(sources) if len(targets_of[event]) > 1 else (), target].append(event)
    return [
        change(states, names(sorted(events), " or "), target)
        for (states, target), events in sorted(events_of.items())
    ]


def change(states: Sequence[int], on: Phrase, target: int) -> Rule:
    do = [f"go to state #{target}"]
    return Rule(states, on, do, ["after ", *on, ", ", *do])


def names(texts: Sequence[str], last_joint: str = " and ", joint: str = ", ") -> list[str]:
    pieces = [piece for name in texts for piece in (joint, Name(name))][1:]
    if len(texts) > 1:
        pieces[-2] = last_joint
    return pieces
