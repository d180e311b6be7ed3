"""A mask, an edit function and a supervisor."""

from dataclasses import dataclass

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, Model
from bridge.problem import Problem
from bridge.problem.alphabet import Alphabet


@dataclass(frozen=True, eq=False)
class Solution:
    """A mask, an edit function and a supervisor, as three automata.

    Their events are those of the extended alphabet, which adds switching sensors, sending reports and sending
    commands to the plant's events. Each automaton may leave out the events that it neither sees nor controls.

    >>> solution = desbridge.read_run("run").solution
    >>> "stop" in solution.edit.alphabet
    True
    """

    mask: Automaton
    edit: Automaton
    supervisor: Automaton
    commands: tuple[str, ...] | None = None
    """The names of the only commands that are ever sent, as in format 2. None stands for all."""

    @classmethod
    def over(cls, alphabet: Alphabet, mask: Automaton, edit: Automaton, supervisor: Automaton) -> "Solution":
        """Make a solution from three automata over `alphabet`, noting which commands that alphabet has."""
        return cls(mask, edit, supervisor, tuple(alphabet.commands.values()) if alphabet.is_partial else None)

    def alphabet(self, problem: Problem, budget: Budget = DEFAULT_BUDGET) -> Alphabet:
        """The problem's extended alphabet, with the commands that this solution may send."""
        return Alphabet(problem, budget, commands=self.commands)

    def as_model(self, alphabet: Alphabet) -> Model:
        """The three automata as one model, which `write_model` can save."""
        automata = (self.mask, self.edit, self.supervisor)
        return Model(alphabet.as_events(), automata, "solution", only_listed_commands=alphabet.is_partial)
