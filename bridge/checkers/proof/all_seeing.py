"""W: the closed loop of one agent that sees and controls all that the three parts do, with every command.

The mask, the edit function and the supervisor together are one of the supervisors that this agent could be,
so every solution stays inside W.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from bridge.automata import Budget
from bridge.checkers.proof.prompt import due_events
from bridge.checkers.proof.region import GameGraph
from bridge.checkers.proof.walk import Item, Walk
from bridge.checkers.verify.explanations import NO_EXPLANATION
from bridge.checkers.verify.rules import Rules
from bridge.problem import Problem
from bridge.problem.alphabet import Alphabet

START = -1
"""The label of the unseen steps from state 0 to the initial states."""
LOST = -1

Moves: TypeAlias = list[tuple[int, int]]


class AllSeeingLoop:
    """States with the same future are one. A move that must be disabled leads to LOST."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self.alphabet = alphabet = Alphabet(problem, budget)
        self._controlled = {alphabet.label_of[name] for name in alphabet.together.controllable}
        self._seen = {alphabet.label_of[name] for name in alphabet.together.observable}
        self.commands = {alphabet.label_of[name] for name in alphabet.commands.values()}
        self.event_of = {alphabet.label_of[name]: str(alphabet[name].of) for name in alphabet.plant_events}
        """For each label that moves the plant, the plant's event."""
        self._must_send = 1 << 1 + len(problem.keep_always) + len(problem.keep_reach)
        """A further bit in `goals`, for the states in which `keep.prompt` demands a command."""
        self.moves, self.goals = self._merged(*self._observed(*self._system()))
        self._whole, self._held = self.moves, set(range(len(self.moves)))

    @property
    def is_empty(self) -> bool:
        return not self._held

    def holds(self, state: int) -> bool:
        return state in self._held

    def must_send(self, state: int) -> bool:
        return bool(self.goals[state] & self._must_send)

    def meets_goals(self, states: Iterable[int], labels: Iterable[int]) -> bool:
        """Whether these states and steps between them meet every goal that has to stay within reach."""
        always, goals = range(1 + len(self._problem.keep_always)), [self.goals[state] for state in states]
        events = set(map(self.event_of.get, labels))
        return (
            all(any(bits >> at & 1 for bits in goals) for at in always)
            and self._problem.keep_events <= events
        )

    def ends(self, word: Iterable[str]) -> list[int]:
        """The states that a word can lead to, those that have been removed included."""
        states = {0, *(target for _, target in self._whole[0])} if self._whole else set()
        for event in word:
            label = self.alphabet.label_of.get(event)
            states = {to for state in states for own, to in self._whole[state] if own == label and to != LOST}
        return sorted(states)

    def remove(self, state: int) -> None:
        """Take out the state, and whatever then cannot be held or cannot reach a goal."""
        graph = GameGraph(self._problem, self._budget, 0, lambda source: [self.goals[source]])
        for number, source in graph:
            if source in (state, LOST):
                graph.force(number, [])
            else:
                moves = [
                    (label, graph.add_move(number, to, self.event_of.get(label)))
                    for label, to in self.moves[source]
                ]
                self._force(graph, number, moves, self.must_send(source))
        held = self._held = set(graph.winning().values())
        self.moves = [
            [(label, target if target in held else LOST) for label, target in moves] if source in held else []
            for source, moves in enumerate(self.moves)
        ]

    def _force(self, graph: GameGraph[Item], source: int, moves: Moves, must_send: bool) -> None:
        for label, target in moves:
            if label not in self._controlled:
                graph.force(source, [target])
        if must_send:
            graph.force(source, [target for label, target in moves if label in self.commands])

    def _system(self) -> tuple[list[Moves | None], list[int]]:
        """The whole system before anything is disabled. A bad state has None for its moves."""
        rules = Rules(self._problem, self.alphabet, self._budget)
        actions = sorted(self._controlled - self._needless_commands(rules))
        walk = Walk(rules.initial, self._budget)
        moves: list[Moves | None] = [[(START, 1 + walk.number(point)) for point in rules.initial]]
        goals, allowed, due_at = [0], {}, due_events(self._problem, rules.plant, self._budget)
        for point in walk:
            state, belief, turn = point
            is_marked = rules.plant.marked[state] and rules.rests(turn)
            goals.append(is_marked | rules.view.demands_met(rules.plant.plant_states[state]) << 1)
            now = rules.turns[turn]
            due = set() if now.waiting or now.editing else due_at.get(state, set())
            if due and now.command is None:
                goals[-1] |= self._must_send
            if (
                belief == NO_EXPLANATION
                or rules.intruder.sure[belief]
                or rules.plant.unsafe[state]
                or rules.is_far(point)
                or not (now.command is None or due <= now.command)
            ):
                moves.append(None)
                continue
            if turn not in allowed:
                allowed[turn] = [
                    label
                    for label in actions
                    if rules.turn_after(turn, label) is not None and not rules.overstep(turn, label)
                ]
            moves.append(
                [(label, 1 + walk.number(after)) for label, after in rules.moves(point, allowed[turn])]
            )
        return moves, goals

    def _needless_commands(self, rules: Rules) -> set[int]:
        """The commands that differ from an earlier one only in events never done, sent or suspected."""
        plant, problem = rules.plant, self._problem
        walk, possible = Walk(plant.initial, self._budget), set()
        for state in walk:
            for label, target in () if plant.unsafe[state] else plant.moves(state):
                possible.add(rules.view.alphabet[label])
                walk.number(target)
        dormant = problem.intruder_observes - problem.editable - possible
        firsts: dict[object, str] = {}
        return {
            self.alphabet.label_of[name]
            for command, name in self.alphabet.commands.items()
            if firsts.setdefault((problem.intruder_hears(command), command - dormant), name) != name
        }

    def _observed(self, system: Sequence[Moves | None], goals: list[int]) -> tuple[list[Moves], list[int]]:
        """The system in step with what the agent knows of it, as far as the agent wins."""

        def estimate_of(arrivals: Iterable[int]) -> tuple[int, ...]:
            walk = Walk(arrivals, self._budget)
            for state in walk:
                for label, target in system[state] or ():
                    if label not in self._seen:
                        walk.number(target)
            return tuple(sorted(walk.items))

        graph = GameGraph(
            self._problem, self._budget, estimate_of([0]), lambda states: [goals[state] for state in states]
        )
        following: dict[int, dict[int, int]] = {}
        for number, states in graph:
            if any(system[state] is None for state in states):
                graph.force(number, [])
                continue
            steps: dict[int, list[tuple[int, int]]] = {}
            for place, state in enumerate(states):
                for label, target in system[state] or ():
                    steps.setdefault(label, []).append((place, target))
            row = following[number] = {}
            for label, own in steps.items():
                after = estimate_of(to for _, to in own) if label in self._seen else states
                places = [(place, bisect_left(after, target)) for place, target in own]
                row[label] = graph.add_move(number, after, self.event_of.get(label), places)
            self._force(
                graph, number, list(row.items()), any(goals[state] & self._must_send for state in states)
            )
        kept = [(number, state) for number, states in graph.winning().items() for state in states]
        numbers = {node: number for number, node in enumerate(kept)}
        return (
            [
                [(label, numbers.get((following[at][label], to), LOST)) for label, to in system[state] or ()]
                for at, state in kept
            ],
            [goals[state] for _, state in kept],
        )

    def _merged(self, moves: list[Moves], goals: list[int]) -> tuple[list[Moves], list[int]]:
        """The quotient by bisimulation, numbered by first members."""
        classes, count = list(goals), -1
        while True:
            self._budget.check_time()
            classes.append(LOST)
            futures = [
                (classes[state], frozenset((label, classes[target]) for label, target in own))
                for state, own in enumerate(moves)
            ]
            numbers = {future: number for number, future in enumerate(dict.fromkeys(futures))}
            classes = [numbers[future] for future in futures]
            if len(numbers) == count:
                break
            count = len(numbers)
        members = list({own: state for state, own in enumerate(classes)}.values())
        classes.append(LOST)
        return (
            [sorted({(label, classes[target]) for label, target in moves[state]}) for state in members],
            [goals[state] for state in members],
        )
