"""The proofs that list no command: one agent loses, although it is given more than the three parts have.

The agent is told of every event but those that nobody sees or controls. It disables events one by one, and
chooses for each event whether it is masked. Its intruder hears no command, or, if it is `listening`, only
that some command was sent. docs/proofs.md says why every solution lets this agent win.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Protocol, TypeAlias

from bridge.checkers.proof.estimates import Estimate, Estimates, Move
from bridge.checkers.proof.region import GameGraph
from bridge.checkers.proof.reports import Mind, Telling, after_reports, may_delete
from bridge.checkers.verify.explanations import NO_EXPLANATION, Explanations
from bridge.problem import Command
from bridge.problem.alphabet.commands import hears_some, largest_unheard

_FREE, _HELD, _STUCK = range(3)
"""The supervisor may send a command; one is in force; or one was used up, and no report has told it so."""

Position: TypeAlias = tuple[Estimate, int, int]
"""The agent's estimate, the intruder's belief, and the status of the supervisor."""


class Intruder(Protocol):
    """Beliefs are numbers, as in `Explanations`."""

    initial: int
    sure: list[bool]
    believed: list[frozenset[int]]

    def after(self, belief: int, news: int | Command) -> int: ...


def first_intruder(estimates: Estimates, *, listening: bool) -> Intruder:
    """Where no command can be heard, the real intruder needs no relaxing."""
    problem = estimates.problem
    is_real = listening or (problem.commands is not None and not hears_some(problem))
    return Explanations(problem, estimates.view, estimates.budget, deaf=not is_real)


class CoverGame:
    """The game against an intruder. It is played only on the estimates that win without one."""

    def __init__(self, estimates: Estimates, intruder: Intruder, *, listening: bool) -> None:
        self.estimates, self.intruder, self._listening = estimates, intruder, listening
        self._problem = problem = estimates.problem
        self._label_of = {event: label for label, event in enumerate(estimates.view.alphabet)}
        self._maskable = frozenset().union(*problem.sensors.values())
        # Otherwise sending a command is no move of its own, which halves the game and favours the agent.
        self._sends_first = listening or bool(problem.keep_prompt) or not estimates.view.is_deterministic
        listed = problem.commands if problem.heard_commands is None else problem.heard_commands
        self._all_heard = problem.controllable if listed is None else frozenset().union(*listed)
        self._has_heard, self._has_unheard = hears_some(problem), bool(largest_unheard(problem))
        self.tell = cache(self._tell)
        self.initial: Position = (estimates.initial, intruder.initial, _FREE)
        self.winning = self._winning() if estimates.winning else set()

    def moves(self, position: Position) -> Iterator[tuple[Move, int]]:
        """Each move that the agent has to make or may make, with the supervisor's status during it."""
        states, _, status = position
        must_send = self._sends_first and status == _FREE
        for move in self.estimates.moves(states):
            if move.event not in self._problem.controllable:
                yield move, status
            elif status != _STUCK and not must_send and move.after in self.estimates.winning:
                yield move, _HELD
        if must_send:
            steps = [(place, place) for place in range(len(states))]
            yield Move(None, bool(self.estimates.due(states)), states, steps), _HELD

    def answers(self, event: str, status: int, mind: Mind, tell: Telling[Mind]) -> set[tuple[Mind, int]]:
        """Each mind and status that the mask and the edit function can make an event leave."""
        problem = self._problem
        if event in problem.unobservable:
            return set() if (after := tell(mind, event)) is None else {(after, status)}
        found = {(after, _FREE) for after in after_reports(problem, event, mind, tell)}
        if event in self._maskable:
            found.add((mind, status))
        if may_delete(problem, event):
            found.add((mind, _FREE if status == _FREE or problem.receives == "truth" else _STUCK))
        return found

    def after_sending(self, belief: int) -> set[int]:
        """The intruder hears nothing, or at most the union of all the commands that it can hear."""
        if not self._listening:
            return {belief}
        heard = (
            {self.intruder.after(belief, self._all_heard)} - {NO_EXPLANATION} if self._has_heard else set()
        )
        return heard | {belief} if self._has_unheard else heard

    def _winning(self) -> set[Position]:
        def goals_of(position: Position) -> list[int]:
            states, _, status = position
            return self.estimates.goals(states, may_rest=status != _HELD or self._problem.marking == "any")

        @cache
        def outcomes(event: str | None, status: int, belief: int) -> Sequence[tuple[int, int]]:
            if event is None:
                return [(believed, status) for believed in self.after_sending(belief)]
            return list(self.answers(event, status, belief, self.tell))

        graph = GameGraph(self._problem, self.estimates.budget, self.initial, goals_of)
        for number, position in graph:
            if self._is_lost(position):
                graph.force(number, [])
                continue
            for (event, is_forced, after, steps), status in self.moves(position):
                choices = [
                    graph.add_move(number, (after, *outcome), event, steps)
                    for outcome in outcomes(event, status, position[1])
                ]
                if is_forced:
                    graph.force(number, choices)
        return set(graph.winning().values())

    def _is_lost(self, position: Position) -> bool:
        states, belief, status = position
        if self.intruder.sure[belief] or (status == _STUCK and self.estimates.due(states)):
            return True
        view, plant_states = self.estimates.view, self.estimates.plant.plant_states
        return self._problem.keep_near is not None and not all(
            view.is_near(plant_states[state], self.intruder.believed[belief]) for state in states
        )

    def _tell(self, belief: int, event: str) -> int | None:
        after = self.intruder.after(belief, self._label_of[event])
        return None if after == NO_EXPLANATION or self.intruder.sure[after] else after
