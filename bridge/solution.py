"""A mask, an edit function and a supervisor."""

from dataclasses import dataclass

from bridge.automata import Automaton, Event, Model
from bridge.components import Alphabet


@dataclass(frozen=True, eq=False)
class Solution:
    """M, E and S, each over the problem's extended alphabet."""

    mask: Automaton
    edit: Automaton
    supervisor: Automaton

    def as_model(self, alphabet: Alphabet) -> Model:
        """An event is flagged controllable, or observable, if it is so for one of the three."""
        together = alphabet.mask | alphabet.edit | alphabet.supervisor
        events = (
            Event(name, name in together.controllable, name in together.observable) for name in alphabet.names
        )
        return Model(tuple(events), (self.mask, self.edit, self.supervisor), "solution")
