"""The intruder I (section III-F) and the weak intruder Iw, who hears no command (Steps 1 and 2).

The intruder believes in a plant with no mask and no edit function, and keeps the set of states that fit
what it has seen. Estimates are made on demand: a closed loop meets few of them, while the whole automaton
can be exponential in the plant and has a transition for every command at every state.
"""

from collections.abc import Iterable
from dataclasses import replace

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, explore, over_alphabet
from bridge.components.alphabet import Alphabet
from bridge.problem import Problem

DETECTED = 0
"""The empty estimate: nothing that the plant can do explains what was seen."""
UNSAFE = 1
"""After `decode`."""

_MEMBERS_BETWEEN_CHECKS = 5_000


class Intruder:
    """States are numbered as they are met. Labels are places in the whole extended alphabet."""

    def __init__(
        self,
        problem: Problem,
        alphabet: Alphabet,
        plant: Automaton,
        execution: Automaton | None,
        budget: Budget = DEFAULT_BUDGET,
    ) -> None:
        """`plant` is the relabelled G. `execution` is CE, or None for the weak intruder."""
        self.name = "Iw" if execution is None else "I"
        self._alphabet, self._secret, self._budget = alphabet, problem.secret, budget
        label_of = {event: label for label, event in enumerate(alphabet.names)}
        self._decode = label_of[alphabet.decode]
        self._commands = {} if execution is None else alphabet.commands
        self._plant_rows = over_alphabet(plant, alphabet.names).rows
        if execution is None:
            self._execution_rows = [{label_of[event]: 0 for event in alphabet.plant_events}]
        else:
            self._execution_rows = over_alphabet(execution, alphabet.names).rows

        # What it takes each report for. Masked events are in no table: it does not know that they exist.
        self._taken_for = {
            label_of[alphabet.reported[event]]: label_of[alphabet.happened[event]]
            for event in problem.intruder_observes
        }
        self._heard = {
            label_of[name] for command, name in self._commands.items() if problem.intruder_hears(command)
        }
        self._unseen = {label_of[name] for name in alphabet.happened.values()} - set(self._taken_for.values())
        unheard = {label_of[name] for name in self._commands.values()} - self._heard
        self._unheard_targets = [
            [target for label, target in row.items() if label in unheard] for row in self._execution_rows
        ]
        self.noticed = frozenset((*self._taken_for, *self._heard, self._decode))
        """The labels that can move it."""

        self._estimates: list[frozenset[tuple[int, int]]] = [frozenset(), frozenset()]
        self._numbers = {self._estimates[DETECTED]: DETECTED}
        self._member_count = self._next_check = 0
        self.is_sure = [False, True]
        """For each state met so far: the estimate is not empty and all secret, or `decode` has fired."""
        self.rows = [_Row(self, DETECTED), _Row(self, UNSAFE)]
        """`rows[state][label]` is the next state, for every label but `decode`."""
        self.initial = self._number([(plant.initial, 0 if execution is None else execution.initial)])

    def step(self, state: int, label: int) -> int | None:
        """The next state. Only `decode` can be impossible, and gives None."""
        if label == self._decode:
            return UNSAFE if self.is_sure[state] and state != UNSAFE else None
        return self.rows[state][label]

    def believes(self, state: int) -> list[int]:
        """The states of the problem's plant that the intruder thinks possible."""
        return sorted({plant_state for plant_state, _ in self._estimates[state]})

    def automaton(self, budget: Budget = DEFAULT_BUDGET) -> Automaton:
        """The whole reachable intruder, over its own alphabet as in the paper."""
        names = self._alphabet.names
        own = {*self._alphabet.reported.values(), *self._commands.values(), self._alphabet.decode}
        labels = [label for label, event in enumerate(names) if event in own]
        explored = explore(
            self.name,
            names,
            self.initial,
            lambda state: [(label, to) for label in labels if (to := self.step(state, label)) is not None],
            marked=lambda state: state not in (DETECTED, UNSAFE),
            forbidden=lambda state: state == DETECTED or self.is_sure[state],
            budget=budget,
        )
        special = {DETECTED: "detected", UNSAFE: "unsafe"}
        states = tuple(special.get(key, f"x{number}") for number, key in enumerate(explored.keys))
        return over_alphabet(replace(explored.automaton, states=states), (names[label] for label in labels))

    def _after(self, state: int, label: int) -> int:
        if state in (DETECTED, UNSAFE):
            return state
        arrivals = []
        if label in self._heard:
            for plant_state, execution in self._estimates[state]:
                if label in self._execution_rows[execution]:
                    arrivals.append((plant_state, self._execution_rows[execution][label]))
        elif label in self._taken_for:
            event = self._taken_for[label]
            for plant_state, execution in self._estimates[state]:
                plant_row, execution_row = self._plant_rows[plant_state], self._execution_rows[execution]
                if event in plant_row and event in execution_row:
                    arrivals.append((plant_row[event], execution_row[event]))
        else:
            return state
        return self._number(arrivals) if arrivals else DETECTED

    def _number(self, arrivals: Iterable[tuple[int, int]]) -> int:
        estimate = self._unseen_reach(arrivals)
        number = self._numbers.get(estimate)
        if number is None:
            number = self._numbers[estimate] = len(self._estimates)
            self._estimates.append(estimate)
            self.is_sure.append(all(plant_state in self._secret for plant_state, _ in estimate))
            self.rows.append(_Row(self, number))
            self._member_count += len(estimate)
        return number

    def _unseen_reach(self, arrivals: Iterable[tuple[int, int]]) -> frozenset[tuple[int, int]]:
        members = set(arrivals)
        pending = list(members)
        for plant_state, execution in pending:
            successors = [(plant_state, target) for target in self._unheard_targets[execution]]
            execution_row = self._execution_rows[execution]
            for event, target in self._plant_rows[plant_state].items():
                if event in self._unseen and event in execution_row:
                    successors.append((target, execution_row[event]))
            for successor in successors:
                if successor not in members:
                    members.add(successor)
                    pending.append(successor)
        self._next_check -= len(members)
        if self._next_check < 0:
            self._next_check = _MEMBERS_BETWEEN_CHECKS
            self._budget.check_time()
            # A member is a tuple in a set, and weighs as much as several transitions.
            self._budget.check_size(f"the intruder {self.name}", len(self._estimates), 4 * self._member_count)
        return frozenset(members)


class _Row(dict[int, int]):
    """One state's transitions, each worked out when it is first asked for."""

    __slots__ = ("_intruder", "_state")

    def __init__(self, intruder: Intruder, state: int) -> None:
        self._intruder, self._state = intruder, state

    def __missing__(self, label: int) -> int:
        target = self[label] = self._intruder._after(self._state, label)
        return target
