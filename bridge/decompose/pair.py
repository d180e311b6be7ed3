"""From a model's tables to the mask and the edit function as automata."""

from collections.abc import Iterable
from dataclasses import dataclass

from bridge.automata import Automaton, difference, minimize, with_self_loops
from bridge.components import Alphabet, ControlConstraint
from bridge.decompose.agents import DISABLED, Strategy


@dataclass(frozen=True, eq=False)
class Pair:
    """M and E, over the extended alphabet."""

    mask: Automaton
    edit: Automaton

    def is_like(self, mask: Automaton, edit: Automaton) -> bool:
        return difference(self.mask, mask) is None and difference(self.edit, edit) is None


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
        automata.append(minimize(completed(partial, constraint)))
    return Pair(*automata)


def completed(agent: Automaton, constraint: ControlConstraint) -> Automaton:
    """The agent with a self-loop for each event that it says nothing about and may not disable."""
    return with_self_loops(agent, set(agent.alphabet) - constraint.controllable)
