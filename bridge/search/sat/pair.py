"""From a model's tables to the mask and the edit function as automata."""

from collections.abc import Iterable
from dataclasses import replace

from bridge.automata import Automaton, all_marked, minimize, over_alphabet, product
from bridge.problem import EDIT_ACTIONS
from bridge.problem.components import Alphabet, Components
from bridge.search.covers.automata import completed
from bridge.search.covers.cover import Pair
from bridge.search.sat.agents import DISABLED, Strategy


def pair_from(strategy: Strategy, uses: Iterable[tuple[int, int]], alphabet: Alphabet) -> Pair:
    """Only the transitions at the (memory, label) `uses` are taken: the solver's others are noise."""
    used: list[set[tuple[int, int]]] = [set(), set()]
    for memory, label in uses:
        for own, found in zip(strategy.digits(memory), used, strict=False):
            found.add((own, label))
    automata = []
    for name, constraint, table, found in zip(
        ("mask", "edit"), (alphabet.mask, alphabet.edit), strategy.tables, used, strict=False
    ):
        moves = [(own, label, table[own].get(label, DISABLED)) for own, label in found]
        sources, labels, targets = (
            [move[part] for move in moves if move[2] != DISABLED] for part in range(3)
        )
        partial = Automaton.from_numbers(
            name, alphabet.names, len(table), sources, labels, targets, role="supervisor"
        )
        automata.append(minimize(completed(partial, alphabet, constraint)))
    return Pair(*automata)


def within_its_powers(pair: Pair, components: Components) -> Pair:
    """In the search EC enforces `edit.may`, but an edit function that is installed has to do so itself."""
    if components.problem.edit_may == EDIT_ACTIONS and not components.problem.edit_reports:
        return pair
    alphabet = components.alphabet
    seen = [name for name in alphabet.names if name in alphabet.edit.observable]
    parts = [pair.edit, over_alphabet(components.edit_constraints, seen)]
    lawful = all_marked(product(parts, pair.edit.name, budget=components.budget))
    return replace(pair, edit=minimize(completed(lawful, alphabet, alphabet.edit)))
