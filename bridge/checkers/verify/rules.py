"""G‖CE‖MC‖EC‖SC‖I written out as rules, apart from the automata that the search is built on."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from bridge.automata import Budget, Word
from bridge.checkers.verify.explanations import DECODED, NO_EXPLANATION, Explanations
from bridge.checkers.verify.plant import TruePlant
from bridge.common.errors.phrases import quoted
from bridge.problem import EDIT_ACTIONS, Command, Problem, plant_view
from bridge.problem.alphabet import Alphabet

Point: TypeAlias = tuple[int, int, int]
"""The state of the true plant, the intruder's belief, and the number of the turn."""


class Editing(NamedTuple):
    """A round of the edit function."""

    reported: int
    is_fresh: bool
    """Whether it has sent nothing yet."""
    event: str | None
    """The editable event, where `edit.may` needs it remembered."""
    ends_truly: bool
    """Whether the last report so far is that event."""
    told: tuple[str, Word] | None
    """The event and all that has been reported for it, while `edit.reports` has a say in this round."""


class Turn(NamedTuple):
    """Who may act: the states of CE, MC, EC and SC."""

    command: Command | None
    waiting: frozenset[str]
    off: frozenset[str]
    editing: Editing | None
    is_issued: bool


class Rules:
    """Labels are places in the extended alphabet."""

    def __init__(self, problem: Problem, alphabet: Alphabet, budget: Budget) -> None:
        self.problem, self.alphabet, self.view = problem, alphabet, plant_view(problem)
        self.plant = TruePlant(problem, self.view)
        self.intruder = Explanations(problem, self.view, budget)
        label_of, events = alphabet.label_of, self.view.alphabet
        self._readings = [
            [label_of[names[event]] for names in (alphabet.happened, alphabet.masked) if event in names]
            for event in events
        ]
        self.news: dict[int, int | Command] = {
            label_of[alphabet.reported[event]]: label for label, event in enumerate(events)
        }
        """What the intruder would take each label for."""
        self.news |= {
            label_of[name]: each for each, name in alphabet.commands.items() if problem.intruder_hears(each)
        }
        self._sensor_of = {event: sensor for sensor, own in problem.sensors.items() for event in own}
        self._sensors = frozenset(problem.sensors)
        self._decode = label_of[alphabet.decode]
        self._words = {event: {(event,), *words} for event, words in problem.edit_reports.items()}
        self._beginnings = {
            (event, word[:length])
            for event, words in self._words.items()
            for word in words
            for length in range(len(word) + 1)
        }
        self.turns = [Turn(None, self._sensors, frozenset(), None, False)]
        self._numbers = {self.turns[0]: 0}
        self._next: list[dict[int, int | None]] = [{}]
        self.initial: list[Point] = [(state, self.intruder.initial, 0) for state in self.plant.initial]

    def moves(self, point: Point, actions: Iterable[int]) -> list[tuple[int, Point]]:
        """By the plant, by those of the agents' `actions` whose turn it is, and by `decode`."""
        state, belief, turn = point
        steps = [(label, to) for own, to in self.plant.moves(state) for label in self._readings[own]]
        steps += [(label, state) for label in actions]
        found, row = [], self._next[turn]
        for label, target in steps:
            after = row[label] if label in row else self.turn_after(turn, label)
            if after is not None:
                believed = self.intruder.after(belief, self.news[label]) if label in self.news else belief
                found.append((label, (target, believed, after)))
        if (
            self.intruder.sure[belief]
            and belief != DECODED
            and self.turn_after(turn, self._decode) is not None
        ):
            found.append((self._decode, (state, DECODED, turn)))
        return found

    def rests(self, turn: int) -> bool:
        command, waiting, _, editing, _ = self.turns[turn]
        return not waiting and editing is None and (command is None or self.problem.marking == "any")

    def is_far(self, point: Point) -> bool:
        """Whether it breaks `keep.near`. An intruder with no estimate fails other checks."""
        state, belief, turn = point
        if self.problem.keep_near is None or belief in (NO_EXPLANATION, DECODED) or self.turns[turn].editing:
            return False
        return not self.view.is_near(self.plant.plant_states[state], self.intruder.believed[belief])

    def overstep(self, turn: int, label: int) -> str | None:
        """A sentence that says how this step of the edit function breaks `edit.may` or `edit.reports`.

        It is None if the step breaks neither, or is not the edit function's.
        """
        editing, step, action = self.turns[turn].editing, self.alphabet.events[label], None
        if editing is None or step.kind not in ("sent", "stop"):
            return None
        if step.kind == "sent" and editing.reported:
            action = "insert"
        elif step.kind == "stop" and editing.event is not None:
            action = "delete" if not editing.reported else None if editing.ends_truly else "replace"
        if action is not None and action not in self.problem.edit_may:
            return f"The edit function {action}s a report, and edit.may does not list {action!r}."
        if editing.told is None:
            return None
        event, word = editing.told
        if step.kind == "sent":
            word = (*word, str(step.of))
        if (event, word) in self._beginnings if step.kind == "sent" else word in self._words[event]:
            return None
        return (
            f"The edit function reports {quoted(word) or 'nothing'} for {event!r}, "
            "which edit.reports does not allow."
        )

    def turn_after(self, turn: int, label: int) -> int | None:
        row = self._next[turn]
        if label not in row:
            after = self._turn_after(self.turns[turn], label)
            if after is not None and self._numbers.setdefault(after, len(self.turns)) == len(self.turns):
                self.turns.append(after)
                self._next.append({})
            row[label] = None if after is None else self._numbers[after]
        return row[label]

    def _turn_after(self, turn: Turn, label: int) -> Turn | None:
        event, editing = self.alphabet.events[label], turn.editing
        if event.kind in ("sensor_on", "sensor_off"):
            if event.of not in turn.waiting or not (editing is None or editing.is_fresh):
                return None
            sensor = {str(event.of)}
            off = turn.off | sensor if event.kind == "sensor_off" else turn.off
            return turn._replace(waiting=turn.waiting - sensor, off=off)
        if event.kind == "stop":
            return editing and turn._replace(editing=None)
        if event.kind == "sent":
            if editing is None or editing.reported >= self.problem.edit_bound:
                return None
            told = editing.told and (editing.told[0], (*editing.told[1], str(event.of)))
            # A word that is already wrong has been caught by `overstep`, and need not be remembered.
            told = told if told in self._beginnings else None
            editing = Editing(editing.reported + 1, False, editing.event, event.of == editing.event, told)
            return turn._replace(editing=editing, is_issued=False)
        if turn.waiting or editing is not None:
            return None
        if isinstance(event.of, tuple):
            is_free = turn.command is None and not turn.is_issued
            return turn._replace(command=frozenset(event.of), is_issued=True) if is_free else None
        return turn if event.of is None else self._happening(turn, event.of, event.kind == "masked")

    def _happening(self, turn: Turn, event: str, is_masked: bool) -> Turn | None:
        problem = self.problem
        if event in problem.controllable and event not in (turn.command or ()):
            return None
        if is_masked != (self._sensor_of.get(event) in turn.off):
            return None
        if is_masked or event in problem.unobservable:
            return turn
        editing, is_restricted = None, event in self._words
        if event in problem.editable:
            remembered = None if problem.edit_may == EDIT_ACTIONS else event
            editing = Editing(0, True, remembered, False, (event, ()) if is_restricted else None)
        elif problem.edit_observes is None or event in problem.edit_observes:
            editing = Editing(1, True, None, False, (event, (event,)) if is_restricted else None)
        # The supervisor may send its next command only once it has been told something.
        is_told = problem.receives == "truth" or event not in problem.editable
        return Turn(None, self._sensors, frozenset(), editing, turn.is_issued and not is_told)
