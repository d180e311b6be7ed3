"""The plant under a solution, one event at a time. Only the states that are visited are built."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice, product
from typing import Any, Generic, TypeVar

from bridge.automata import Word
from bridge.output.report.story import Story, components_of, tell
from bridge.problem import Problem
from bridge.problem.components import Components
from bridge.problem.components.composition import OnDemandSystem, State
from bridge.problem.components.mask_constraints import WAITING
from bridge.problem.results.solution import Solution

Node = TypeVar("Node", bound=Hashable)
Point = TypeVar("Point", bound=tuple[Any, ...])
"""A state of the closed loop. Its first item is the state of the plant in step with its requirements."""

_STATES_BETWEEN_CHECKS = 4096


class Stepper(ABC, Generic[Point]):
    """Events have their names in the extended alphabet."""

    components: Components
    initial: Sequence[Point]
    most_searched: int | None = None
    """How many states the search for a telling run may visit."""

    @abstractmethod
    def moves(self, state: Point) -> list[tuple[str, Point]]: ...

    @abstractmethod
    def is_done(self, state: Point) -> bool:
        """Whether the state is marked, whatever the intruder thinks."""

    @abstractmethod
    def agents_refusal(self, readings: Sequence[str], state: Point) -> str:
        """Why none of these events can happen, although the plant itself is not in the way."""

    def knows(self, name: str) -> bool:
        return name in self.components.alphabet

    def told(self, word: Word, end: Point | None) -> Story:
        return tell(self.components, word, end=None if end is None else end[0])

    def prompt_moves(self, state: Point) -> list[tuple[str, Point]]:
        """The moves when each command is sent at once, as an installed controller sends it."""
        moves, alphabet = self.moves(state), self.components.alphabet
        return [
            move for move in moves if move[0] not in alphabet or alphabet[move[0]].kind == "command"
        ] or moves

    def telling_story(self) -> Story:
        """A short run to a marked state: by way of a secret state if it can, or else any other."""
        plant = self.components.plant
        detours: list[Callable[[Point], bool]] = [
            lambda state: (
                plant.view.is_secret(plant.plant_states[state[0]]) and state[0] not in plant.initial
            ),
            lambda state: state[0] not in plant.initial,
            lambda state: True,
        ]
        for is_detour, moves in product(detours, (self.prompt_moves, self.moves)):
            there = self.search(self.initial, moves, is_detour, self.most_searched)
            onward = there and self.search([there[1]], moves, self.is_done, self.most_searched)
            if there and (onward or self.most_searched):
                word, end = onward or self._settled(there[1])
                return self.told(there[0] + word, end)
        return self.told((), None)

    def story_along(self, events: Sequence[str]) -> Story | None:
        """The run in which the plant does these events and commands are sent at once, if there is one."""
        alphabet = self.components.alphabet
        of_plant = {name: str(alphabet[name].of) for name in alphabet.plant_events}

        def successors(node: tuple[int, Point]) -> Iterator[tuple[str, tuple[int, Point]]]:
            done, state = node
            for name, after in moves(state):
                if name not in of_plant or of_plant[name] == events[done]:
                    yield name, (done + (name in of_plant), after)

        # A run that the verifier found may let an uncontrollable event overtake a command.
        for moves in (self.prompt_moves, self.moves):  # noqa: B007
            starts = [(0, state) for state in self.initial]
            if found := self.search(starts, successors, lambda node: node[0] == len(events)):
                ending, end = self._settled(found[1][1])
                return self.told(found[0] + ending, end)
        return None

    def _settled(self, state: Point) -> tuple[Word, Point]:
        """Let the three parts act until it is the plant's turn."""
        word, plant_events = [], self.components.alphabet.plant_events
        while (moves := self.prompt_moves(state)) and moves[0][0] not in plant_events:
            event, state = moves[0]
            word.append(event)
        return tuple(word), state

    def search(
        self,
        starts: Iterable[Node],
        successors: Callable[[Node], Iterable[tuple[str, Node]]],
        is_goal: Callable[[Node], bool],
        most: int | None = None,
    ) -> tuple[Word, Node] | None:
        """A shortest word to a goal, and that goal. The search gives up after `most` nodes."""
        arrivals: dict[Node, tuple[Node, str] | None] = dict.fromkeys(starts)
        pending = list(arrivals)
        for count, goal in enumerate(islice(pending, most), 1):
            if is_goal(goal):
                word, node = [], goal
                while (arrival := arrivals[node]) is not None:
                    node, event = arrival
                    word.append(event)
                return tuple(reversed(word)), goal
            if not count % _STATES_BETWEEN_CHECKS:
                self.components.budget.growing("the closed loop", len(pending))
            for event, successor in successors(goal):
                if successor not in arrivals:
                    arrivals[successor] = (goal, event)
                    pending.append(successor)
        return None


class LoopStepper(Stepper[State]):
    """For a solution that is three automata."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.components = components = components_of(problem, solution.commands)
        self._agents = (solution.mask, solution.edit, solution.supervisor)
        self._system = OnDemandSystem(components, components.intruder, self._agents)
        self.initial = self._system.initial

    def moves(self, state: State) -> list[tuple[str, State]]:
        """In the order of the extended alphabet."""
        names = self.components.alphabet.names
        return [(names[label], after) for label, after in sorted(self._system.successors(state))]

    def is_done(self, state: State) -> bool:
        place, _, phase, memories = state
        return self._system.is_marked((place, self.components.intruder.initial, phase, memories))

    def agents_refusal(self, readings: Sequence[str], state: State) -> str:
        (_, _, phase, memories), alphabet = state, self.components.alphabet
        parts = (*self._system.protocol, *self._agents)
        others = (*self._system.phases[phase], *memories)
        sensor_rules = [
            f"the mask has yet to set the sensor {sensor!r}"
            if part.states[at] == WAITING
            else f"the sensor {sensor!r} is {part.states[at]}"
            for sensor, part, at in zip(alphabet.sensor_on, parts[1:], others[1:], strict=False)
        ]
        # In the order of `parts`.
        rules = [
            "the supervisor does not enable it here"
            if readings[0] in alphabet.plant_events
            else "the last command is still in force",
            *sensor_rules,
            "the edit function may not do that now"
            if readings[0] in alphabet.edit.controllable
            else "the edit function has not finished",
            "the supervisor has seen nothing since its last command",
            *(f"the {part} does not allow it here" for part in ("mask", "edit function", "supervisor")),
        ]
        broken = [
            rule
            for rule, part, at in zip(rules, parts, others, strict=True)
            if all(name in part.label_of and part.label_of[name] not in part.rows[at] for name in readings)
        ]
        # The last is the most telling: a part's own refusal, or else the turn that was skipped.
        return broken[-1] if broken else "the solution does not allow it here"
