"""A mask, an edit function and a supervisor."""

from dataclasses import dataclass

from bridge.automata import Automaton, Model
from bridge.components import Alphabet


@dataclass(frozen=True, eq=False)
class Solution:
    """M, E and S, each over the problem's extended alphabet."""

    mask: Automaton
    edit: Automaton
    supervisor: Automaton

    def as_model(self, alphabet: Alphabet) -> Model:
        return Model(alphabet.as_events(), (self.mask, self.edit, self.supervisor), "solution")
