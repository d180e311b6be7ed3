"""What the search hands to Step 9: M and E as automata, and the commands that it chose."""

from dataclasses import dataclass, replace

from bridge.automata import Automaton, explore, over_alphabet
from bridge.problem.alphabet import SMALL_SUPERVISOR
from bridge.problem.components import Components
from bridge.problem.results.solution import Solution
from bridge.search.control.knowledge import KnowledgeNode
from bridge.search.control.reduction import reduced_cover
from bridge.search.control.supervised_cover import SupervisedCover
from bridge.search.covers.automata import completed, pair_of
from bridge.search.covers.cover import Pair


@dataclass(frozen=True, eq=False)
class Proposal:
    components: Components
    """Over the commands of the solution's alphabet."""
    pair: Pair
    choice: Automaton | None = None
    """A supervisor that is believed to work. Without one, Step 9 is free to send any command."""

    def solution(self, supervisor: Automaton) -> Solution:
        alphabet = self.components.alphabet
        whole = replace(completed(supervisor, alphabet, alphabet.supervisor), name="supervisor")
        return Solution.over(alphabet, self.pair.mask, self.pair.edit, whole)


def proposal_of(supervision: SupervisedCover, components: Components) -> Proposal:
    knowledge, budget = supervision.knowledge, components.budget
    rules, chosen = knowledge.rounds.rules, supervision.nodes.tolist()
    commands = supervision.commands
    components = components.sending(commands.values())
    alphabet = components.alphabet
    sends = {bits: alphabet.label_of[alphabet.commands[command]] for bits, command in commands.items()}
    reports = [alphabet.label_of[alphabet.received[event]] for event in rules.events]

    def successors(node: KnowledgeNode) -> list[tuple[int, KnowledgeNode]]:
        moves = [(reports[report], after) for report, after in node.exits.items()]
        moves += [(sends[bits], after) for bits, after in node.commands.items() if chosen[after.number]]
        return sorted(moves, key=lambda move: move[0])

    choice = explore("supervisor", alphabet.names, knowledge.initial, successors, budget=budget).automaton
    pair = pair_of(
        reduced_cover(supervision, budget), rules, alphabet, budget, is_large=choice.size > SMALL_SUPERVISOR
    )
    seen = [name for name in alphabet.names if name in alphabet.supervisor.observable]
    return Proposal(components, pair, replace(over_alphabet(choice, seen), role="supervisor"))
