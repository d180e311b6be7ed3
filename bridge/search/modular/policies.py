"""Ways to pick one command where several are safe."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

from bridge.search import limits
from bridge.search.modular.knowledge import KnowledgeAutomaton


@dataclass(frozen=True)
class Policy:
    """It takes turns. On turn 0 it sends the command that allows the most.

    A smaller command can leave the supervisor better informed, so that it may later allow what it otherwise
    could not. So on the other turns it prefers other commands, or even none, in a fixed order of its own.
    """

    knowledge: KnowledgeAutomaton
    period: int = 1

    def ranking(self, state: int, turn: int) -> Sequence[int]:
        """Choices of a state of the knowledge automaton. The first that is safe is sent."""
        states = self.knowledge.states
        choices = states[state].choices
        if not turn:
            return choices
        random = Random(f"{self.period} {state} {turn}")
        if self.knowledge.can_wait(state) and not random.randrange(len(choices) + 1):
            return []
        # A command with no local event in it leaves the inside where it is, so it stays the last resort.
        return [*random.sample(choices[:-1], len(choices[:-1])), *choices[-1:]]

    def turn_after(self, turn: int) -> int:
        """The turn after a local report."""
        return (turn + 1) % self.period


def policies(knowledge: KnowledgeAutomaton) -> Iterator[Policy]:
    """From the one with the least memory up."""
    return (Policy(knowledge, period) for period in limits.PERIODS)
