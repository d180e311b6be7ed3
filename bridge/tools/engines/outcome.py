"""What comes back from an engine."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from bridge.automata import Automaton, Word


@dataclass(frozen=True)
class Disagreement:
    """A record that a tool's first answer was wrong.

    `check` is the property that it lacked, `word` shows that, and `route` says what was done instead.
    """

    engine: str
    task: str
    check: str
    word: Word
    explanation: str
    route: str

    def __str__(self) -> str:
        tool = "TCT" if self.engine == "tct" else self.engine
        return f"{tool}'s answer to {self.task} was wrong: {self.explanation}. Used {self.route} instead."

    def as_json(self) -> dict[str, object]:
        return {**vars(self), "word": list(self.word), "message": str(self)}


@dataclass(frozen=True)
class Outcome:
    """A checked answer. The closed loop is over the plant's alphabet, and empty if there is no supervisor."""

    closed_loop: Automaton
    engine: str
    """The engine that gave the answer. It is never "auto", and it is "tct" after TCT's safer route too."""
    seconds: float
    """The engine's own time, without exporting and checking."""
    _make_policy: Callable[[], Automaton] = field(repr=False)
    notes: tuple[str, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()

    @cached_property
    def policy(self) -> Automaton:
        """The smallest automaton of the observations that the supervisor allows. All engines agree on it."""
        return self._make_policy()
