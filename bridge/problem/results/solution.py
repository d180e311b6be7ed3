"""A mask, an edit function and a supervisor."""

from dataclasses import dataclass

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, Model
from bridge.problem import Problem
from bridge.problem.alphabet import Alphabet


@dataclass(frozen=True, eq=False)
class Solution:
    """M, E and S, over the extended alphabet. Each may leave out events that it neither sees nor controls."""

    mask: Automaton
    edit: Automaton
    supervisor: Automaton
    commands: tuple[str, ...] | None = None
    """The names of the only commands that are ever sent, as in format 2. None stands for all."""

    @classmethod
    def over(cls, alphabet: Alphabet, mask: Automaton, edit: Automaton, supervisor: Automaton) -> "Solution":
        return cls(mask, edit, supervisor, tuple(alphabet.commands.values()) if alphabet.is_partial else None)

    def alphabet(self, problem: Problem, budget: Budget = DEFAULT_BUDGET) -> Alphabet:
        return Alphabet(problem, budget, commands=self.commands)

    def as_model(self, alphabet: Alphabet) -> Model:
        automata = (self.mask, self.edit, self.supervisor)
        return Model(alphabet.as_events(), automata, "solution", only_listed_commands=alphabet.is_partial)
