"""Walks through the closed loop of a solved run: along a given trace, or at random."""

import difflib
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from bridge.automata import Word
from bridge.common.errors import InputError
from bridge.output.report.guarded_stepper import GuardedStepper
from bridge.output.report.places import Places
from bridge.output.report.stepper import LoopStepper, Stepper
from bridge.output.report.story import Story
from bridge.problem.results.modular_solution import ModularSolution
from bridge.problem.results.result import Result

_Node = tuple[int, Any]
"""How many events of a trace have happened, and where the closed loop is then."""


@dataclass(frozen=True)
class Refusal:
    """The first event of a trace that cannot happen. `position` counts from 1."""

    position: int
    event: str
    reason: str


@dataclass(frozen=True)
class Walk:
    """A run of the closed loop, and what can follow it."""

    story: Story
    marked: bool
    plant_can: tuple[str, ...]
    """The plant events that can come next, once the mask, edit function and supervisor have acted."""
    agents_can: tuple[str, ...]
    """The events, in the extended alphabet, that those three can take before the plant's next one."""
    refusal: Refusal | None = None

    def as_json(self) -> dict[str, object]:
        """The walk as `desbridge simulate --json` prints it."""
        return {
            "ok": self.refusal is None,
            "trace": list(self.story.word),
            "plant_did": [each.event for each in self.story.rounds[1:]],
            "marked": self.marked,
            "next": list(self.plant_can),
            "refused": None if self.refusal is None else vars(self.refusal),
            "rounds": self.story.as_json(),
        }


class Simulator:
    """Runs the plant under the solution of a solved result, along a given trace or at random.

    >>> simulator = desbridge.Simulator(desbridge.read_run("run"))
    >>> simulator.replay(["a", "c", "e"]).plant_can
    ('f',)
    """

    def __init__(self, result: Result) -> None:
        if result.solution is None:
            raise InputError(f"the verdict is {result.verdict!r}, so there is no closed loop to simulate")
        solution = result.solution
        self._loop: Stepper[Any] = (
            GuardedStepper(solution)
            if isinstance(solution, ModularSolution)
            else LoopStepper(result.problem, solution)
        )
        self._alphabet = self._loop.components.alphabet
        self._plant_events = frozenset(self._alphabet.plant_events)

    def knows(self, event: str) -> bool:
        """Whether it is an event of the plant or of the extended alphabet."""
        return event in self._alphabet.happened or self._loop.knows(event)

    def replay(self, trace: Sequence[str], *, fill_in: bool | None = None) -> Walk:
        """Follow `trace` as far as the closed loop can. An unknown event is an InputError.

        With `fill_in`, the mask, the edit function and the supervisor make whatever choices let the trace go
        furthest. That is the default for a trace that names none of their events.
        """
        if fill_in is None:
            fill_in = all(event in self._alphabet.happened or event in self._plant_events for event in trace)
        readings = [self._readings(event, fill_in) for event in trace]
        furthest = 0

        def successors(node: _Node) -> Iterator[tuple[str, _Node]]:
            nonlocal furthest
            done, state = node
            for event, after in self._loop.moves(state):
                if event in readings[done]:
                    furthest = max(furthest, done + 1)
                    yield event, (done + 1, after)
                elif fill_in and event not in self._plant_events:
                    yield event, (done, after)

        starts = [(0, state) for state in self._loop.initial]
        found = self._loop.search(starts, successors, lambda node: node[0] == len(trace))
        found = found or self._loop.search(starts, successors, lambda node: node[0] == furthest)
        word, (done, state) = found or ((), starts[0])
        ending, settled = self._finish_round(state) if fill_in else ((), state)
        refusal = None
        if done < len(trace):
            refusal = Refusal(done + 1, trace[done], self._why_not(readings[done], settled))
        return self._walk(word + ending, settled, state, refusal)

    def random_walk(self, steps: int, seed: int = 0) -> Walk:
        """Up to `steps` plant events. Every choice, the three parts' included, is made at random."""
        chance = random.Random(seed)
        word, starts = [], self._loop.initial
        state = starts[0] if len(starts) == 1 else chance.choice(starts)
        while steps > 0 and (moves := self._loop.moves(state)):
            event, state = chance.choice(moves)
            word.append(event)
            steps -= event in self._plant_events
        ending, state = self._finish_round(state, chance)
        return self._walk((*word, *ending), state, state)

    def _readings(self, event: str, plant_first: bool) -> list[str]:
        """The extended events that a name can stand for."""
        alphabet = self._alphabet
        if not self.knows(event):
            near = difflib.get_close_matches(event, [*alphabet.happened, *alphabet.names], n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            raise InputError(f"the problem has no event {event!r}{hint}")
        of_plant = [names[event] for names in (alphabet.happened, alphabet.masked) if event in names]
        return of_plant if (of_plant and plant_first) or not self._loop.knows(event) else [event]

    def _finish_round(self, state: Any, chance: random.Random | None = None) -> tuple[Word, Any]:
        """Let the mask and the edit function react. Their constraints allow each only so many events."""
        reactions = self._alphabet.mask.controllable | self._alphabet.edit.controllable
        word = []
        while moves := [move for move in self._loop.moves(state) if move[0] in reactions]:
            event, state = moves[0] if chance is None else chance.choice(moves)
            word.append(event)
        return tuple(word), state

    def _walk(self, word: Word, end: Any, open_at: Any, refusal: Refusal | None = None) -> Walk:
        """What can follow is judged from `open_at`, before any choices that were made only to end a round."""
        possible: set[str] = set()
        pending, seen = [open_at], {open_at}
        for state in pending:
            for event, after in self._loop.moves(state):
                possible.add(event)
                if event not in self._plant_events and after not in seen:
                    seen.add(after)
                    pending.append(after)
        plant_can = sorted({str(self._alphabet[event].of) for event in possible & self._plant_events})
        agents_can = sorted(
            possible - self._plant_events, key=lambda event: self._alphabet.label_of.get(event, -1)
        )
        story = self._loop.told(word, end)
        return Walk(story, self._loop.is_done(end), tuple(plant_can), tuple(agents_can), refusal)

    def _why_not(self, readings: Sequence[str], state: Any) -> str:
        plant, name = self._loop.components.plant, readings[0]
        if name == self._alphabet.decode:
            return "the intruder is not sure of the secret"
        if name not in self._plant_events:
            return self._loop.agents_refusal(readings, state)
        event = str(self._alphabet[name].of)
        targets = plant.moves(state[0]).get(plant.label_of[event])
        if not targets:
            return f"the plant cannot do it {self._blocked_at(event, plant.plant_states[state[0]])}"
        reason = self._loop.agents_refusal(readings, state)
        if any(plant.is_unsafe[target] for target in targets):
            reason += ", and it could break a requirement or enter a state to avoid"
        return reason

    def _blocked_at(self, event: str, state: int) -> str:
        """Names the components that have no transition on the event, or else the plant's state."""
        places = Places(self._loop.components.problem, self._loop.components.plant.view)
        blocking = {
            place: [at]
            for place, (part, at) in enumerate(
                zip(places.components, places.local_states(state), strict=False)
            )
            if event in part.label_of and part.label_of[event] not in part.labels[part.sources == at]
        }
        return f"with {places.condition(blocking)}" if blocking else f"in state {places.plant.name(state)!r}"
