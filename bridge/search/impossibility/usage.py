"""What a verified solution makes use of. The advice asks the user for no more than that."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bridge.automata import Budget, coreachable
from bridge.checkers.verify import ClosedLoop, Cost, cost_of
from bridge.problem import Command
from bridge.problem.problem import Word


@dataclass(frozen=True, eq=False)
class Usage:
    loop: ClosedLoop
    budget: Budget

    @property
    def kept(self) -> int:
        return len(self.loop.kept)

    @cached_property
    def cost(self) -> Cost:
        return cost_of(self.loop, self.budget)

    @property
    def visits_secret(self) -> bool:
        return any(map(self.loop.plant.is_secret, set(self.loop.plant_states.tolist())))

    @property
    def masked(self) -> frozenset[str]:
        return frozenset(event for event, name in self.loop.alphabet.masked.items() if name in self._taken)

    @property
    def commands(self) -> frozenset[Command]:
        return frozenset(each for each, name in self.loop.alphabet.commands.items() if name in self._taken)

    @cached_property
    def lies(self) -> frozenset[tuple[str, Word]]:
        """Each event with each word, other than the truth, that is ever reported for it."""
        loop, alphabet = self.loop, self.loop.alphabet
        automaton, editable = loop.automaton, alphabet.sent
        starts = automaton.event_flags(alphabet.edit.observable - alphabet.edit.controllable)[
            automaton.labels
        ]
        pending: list[tuple[int, str, Word]] = []
        for label, state in set(
            zip(automaton.labels[starts].tolist(), automaton.targets[starts].tolist(), strict=True)
        ):
            event = str(alphabet.events[label].of)
            pending.append((state, event, () if event in editable else (event,)))
        found = set()
        for state, event, word in pending:
            for at in range(automaton.offsets[state], automaton.offsets[state + 1]):
                step = alphabet.events[automaton.labels[at]]
                if step.kind == "sent":
                    pending.append((int(automaton.targets[at]), event, (*word, str(step.of))))
                elif step.kind == "stop" and word != (event,):
                    found.add((event, word))
        return frozenset(found)

    def always_recurs(self, event: str) -> bool:
        """Whether the event can still happen from every state, as `keep.events` asks."""
        automaton = self.loop.automaton
        enabling = np.zeros(automaton.size, dtype=bool)
        enabling[automaton.sources[self.loop.plant_labels == self.loop.plant.alphabet.index(event)]] = True
        return bool(coreachable(replace(automaton, marked=enabling)).all())

    @cached_property
    def _taken(self) -> frozenset[str]:
        return frozenset(
            self.loop.alphabet.names[label] for label in set(self.loop.automaton.labels.tolist())
        )
