"""What comes back from an engine."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from bridge.automata import Automaton, Word


@dataclass(frozen=True)
class Disagreement:
    """A tool's raw answer lacked the property `check`, as `word` shows, and `route` was taken instead."""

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
    """The engine that ran: never "auto", and "tct" after a safe route too."""
    seconds: float
    """The engine's own time, without exporting and checking."""
    _make_policy: Callable[[], Automaton] = field(repr=False)
    notes: tuple[str, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()

    @cached_property
    def policy(self) -> Automaton:
        """As `Task.policy` gives it, and so the same from every engine."""
        return self._make_policy()
