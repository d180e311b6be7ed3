"""Equality and inclusion of languages, with a shortest word as evidence."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from bridge.automata.automaton import Automaton, Word
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.composition import Composition
from bridge.automata.observer import determinized
from bridge.automata.packed import PackedProduct, unpacked
from bridge.automata.transform import over_alphabet

Language: TypeAlias = Literal["closed", "marked"]


@dataclass(frozen=True)
class Difference:
    """`word` is in that language of exactly one of two automata."""

    word: Word
    language: Language
    in_first: bool


def difference(
    first: Automaton,
    second: Automaton,
    languages: tuple[Language, ...] = ("closed", "marked"),
    *,
    budget: Budget = DEFAULT_BUDGET,
) -> Difference | None:
    """Find a shortest word that tells two automata apart, or return None if there is none.

    An automaton cannot do an event that is missing from its alphabet.
    """
    return _search(first, second, languages, both_ways=True, budget=budget)


def excess(
    first: Automaton,
    second: Automaton,
    languages: tuple[Language, ...] = ("closed", "marked"),
    *,
    budget: Budget = DEFAULT_BUDGET,
) -> Difference | None:
    """Find a shortest word that the first automaton has and the second lacks, or return None."""
    return _search(first, second, languages, both_ways=False, budget=budget)


def _search(
    first: Automaton, second: Automaton, languages: tuple[Language, ...], both_ways: bool, budget: Budget
) -> Difference | None:
    alphabet = tuple(dict.fromkeys(first.alphabet + second.alphabet))
    left, right = (over_alphabet(determinized(side, budget=budget), alphabet) for side in (first, second))
    if both_ways:
        packed = PackedProduct(alphabet, [], watchers=[left, right])
    elif left.is_empty:
        return None
    else:
        packed = PackedProduct(alphabet, [left], watchers=[right])
    # A side that cannot do the word is in the state after its last one.
    accepting = [
        [
            np.append(side.marked if language == "marked" else np.ones(side.size, dtype=bool), False)
            for language in languages
        ]
        for side in (left, right)
    ]
    left_accepts, right_accepts = map(np.array, accepting)
    pairs = Composition(packed, "the comparison", budget)
    examined = 0
    for _ in pairs.growth():
        left_states, right_states = unpacked(
            np.array(pairs.codes[examined:], packed.code_type), packed.radices
        )
        in_first, in_second = left_accepts[:, left_states], right_accepts[:, right_states]
        telling = in_first != in_second if both_ways else in_first & ~in_second
        if telling.any():
            place, kind = np.argwhere(telling.T)[0].tolist()
            return Difference(pairs.word_to(examined + place), languages[kind], bool(in_first[kind, place]))
        examined = len(pairs.codes)
    return None
