"""The intruder I (section III-F) and the weak intruder Iw (Steps 1 and 2), over the extended alphabet."""

from dataclasses import replace

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, explore, over_alphabet
from bridge.problem import PlantView, Problem
from bridge.problem.alphabet import Alphabet
from bridge.problem.components.beliefs import DETECTED, UNSAFE, Beliefs, bits_of


class Intruder:
    """Its states are those of `beliefs`. Labels are places in the extended alphabet."""

    def __init__(
        self, problem: Problem, alphabet: Alphabet, view: PlantView, beliefs: Beliefs, *, weak: bool
    ) -> None:
        self.name = "Iw" if weak else "I"
        self.beliefs, self.initial, self.is_sure = beliefs, beliefs.initial, beliefs.is_sure
        self._alphabet, label_of = alphabet, alphabet.label_of
        self._decode = label_of[alphabet.decode]
        self._commands = {} if weak else alphabet.commands
        # Masked events are in no table: it does not know that they exist.
        self._taken_for = {
            label_of[alphabet.reported[event]]: label
            for label, event in enumerate(view.alphabet)
            if event in problem.intruder_observes
        }
        self._heard = {
            label_of[name]: bits_of(command, view)
            for command, name in self._commands.items()
            if problem.intruder_hears(command)
        }
        self.noticed = frozenset((*self._taken_for, *self._heard))
        """The labels that tell it something."""

    def after(self, state: int, label: int) -> int:
        """For any label but `decode`."""
        if label in self._taken_for:
            return self.beliefs.after_report(state, self._taken_for[label])
        return self.beliefs.after_command(state, self._heard[label]) if label in self._heard else state

    def step(self, state: int, label: int) -> int | None:
        """The next state. Only `decode` can be impossible, and gives None."""
        if label == self._decode:
            return UNSAFE if self.is_sure[state] and state != UNSAFE else None
        return self.after(state, label)

    def believes(self, state: int) -> list[int]:
        """The states of the problem's plant that the intruder thinks possible."""
        return sorted(self.beliefs.believes(state))

    def automaton(self, budget: Budget = DEFAULT_BUDGET) -> Automaton:
        """The whole reachable intruder, over its own alphabet as in the paper."""
        names = self._alphabet.names
        own = {*self._alphabet.reported.values(), *self._commands.values(), self._alphabet.decode}
        labels = [label for label, event in enumerate(names) if event in own]
        surprised = dict.fromkeys(self.noticed, DETECTED)
        reports = {own: label for label, own in self._taken_for.items()}

        def successors(state: int) -> list[tuple[int, int]]:
            if state <= UNSAFE:
                return [(label, state) for label in labels if label != self._decode]
            # Most reports and commands would be a surprise, and for those no estimate has to be followed.
            row = dict(surprised)
            for own in self.beliefs.expected(state):
                row[reports[own]] = self.beliefs.after_report(state, own)
            for label, command in self._heard.items() if self.beliefs.awaits_command(state) else ():
                row[label] = self.beliefs.after_command(state, command)
            if self.is_sure[state]:
                row[self._decode] = UNSAFE
            return [
                (label, row.get(label, state)) for label in labels if label != self._decode or label in row
            ]

        explored = explore(
            "the intruder",
            names,
            self.initial,
            successors,
            marked=lambda state: state not in (DETECTED, UNSAFE),
            forbidden=lambda state: state == DETECTED or self.is_sure[state],
            budget=budget,
        )
        special = {DETECTED: "detected", UNSAFE: "unsafe"}
        states = tuple(special.get(key, f"x{number}") for number, key in enumerate(explored.keys))
        whole = replace(explored.automaton, name=self.name, states=states)
        return over_alphabet(whole, (names[label] for label in labels))
