"""Equality and inclusion of languages, with a shortest word as evidence."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from bridge.automata.automaton import Automaton, Word
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.observer import determinized
from bridge.automata.transform import over_alphabet

Language: TypeAlias = Literal["closed", "marked"]

_OUTSIDE = -1
_PAIRS_BETWEEN_CHECKS = 1024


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
    """A shortest word that tells the automata apart, or None. An event that one lacks, it cannot do."""
    return _search(first, second, languages, both_ways=True, budget=budget)


def excess(
    first: Automaton,
    second: Automaton,
    languages: tuple[Language, ...] = ("closed", "marked"),
    *,
    budget: Budget = DEFAULT_BUDGET,
) -> Difference | None:
    """A shortest word of the first automaton that the second lacks, or None if it is included."""
    return _search(first, second, languages, both_ways=False, budget=budget)


def _search(
    first: Automaton, second: Automaton, languages: tuple[Language, ...], both_ways: bool, budget: Budget
) -> Difference | None:
    alphabet = tuple(dict.fromkeys(first.alphabet + second.alphabet))
    sides = [over_alphabet(determinized(side, budget=budget), alphabet) for side in (first, second)]
    # The extra last entry is what _OUTSIDE indexes.
    first_rows, second_rows = ([*side.rows, {}] for side in sides)
    first_marked, second_marked = ([*side.marked.tolist(), False] for side in sides)
    left, right = (_OUTSIDE if side.is_empty else side.initial for side in sides)
    pending = [(left, right)]
    arrived_by: dict[tuple[int, int], tuple[tuple[int, int], int] | None] = {(left, right): None}
    for count, pair in enumerate(pending):
        if not count % _PAIRS_BETWEEN_CHECKS:
            budget.growing("the comparison", len(pending))
        left, right = pair
        for language in languages:
            if language == "closed":
                in_first, in_second = left != _OUTSIDE, right != _OUTSIDE
            else:
                in_first, in_second = first_marked[left], second_marked[right]
            if in_first != in_second and (in_first or both_ways):
                word = []
                while (arrival := arrived_by[pair]) is not None:
                    pair, label = arrival
                    word.append(alphabet[label])
                return Difference(tuple(reversed(word)), language, in_first)
        left_row, right_row = first_rows[left], second_rows[right]
        for label in sorted(left_row.keys() | right_row.keys()) if both_ways else left_row:
            successor = (left_row.get(label, _OUTSIDE), right_row.get(label, _OUTSIDE))
            if successor not in arrived_by:
                arrived_by[successor] = (pair, label)
                pending.append(successor)
    return None
