"""W: the closed loop of one agent that sees and controls all that the three parts do, with every command.

The mask, the edit function and the supervisor together are one of the supervisors that this agent could be,
so every solution stays inside W.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from bridge.automata import Budget
from bridge.checkers.proof.prompt import due_events
from bridge.checkers.proof.region import GameGraph, surviving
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
            states = {target for state in states for own, target in self._whole[state] if own == label} - {
                LOST
            }
        return sorted(states)

    def remove(self, state: int) -> None:
        """Take out the state, and whatever then cannot be held or cannot reach a goal."""
        graph = GameGraph(self._problem)
        for source, moves in enumerate(self.moves):
            graph.add_node(source, self.goals[source])
            for label, target in moves:
                if target != LOST:
                    graph.add_step(source, target, self.event_of.get(label))
                if label not in self._controlled:
                    graph.threats.append((source, [] if target == LOST else [target]))
            if self.must_send(source):
                graph.threats.append(
                    (source, [to for label, to in moves if label in self.commands and to != LOST])
                )
        held = self._held = surviving(graph, {state}, self._budget)
        self.moves = [
            [(label, target if target in held else LOST) for label, target in moves] if source in held else []
            for source, moves in enumerate(self.moves)
        ]

    def _system(self) -> tuple[list[Moves | None], list[int]]:
        """The whole system before anything is disabled. A bad state has None for its moves."""
        rules = Rules(self._problem, self.alphabet, self._budget)
        actions = sorted(self._controlled - self._needless_commands(rules))
        points = list(rules.initial)
        numbers = {point: number for number, point in enumerate(points, 1)}
        moves: list[Moves | None] = [[(START, number) for number in numbers.values()]]
        goals, allowed, due_at = [0], {}, due_events(self._problem, rules.plant, self._budget)
        for count, point in enumerate(points):
            if not count % 512:
                self._budget.growing("the proof", len(points))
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
            own = []
            for label, after in rules.moves(point, allowed[turn]):
                if numbers.setdefault(after, len(points) + 1) > len(points):
                    points.append(after)
                own.append((label, numbers[after]))
            moves.append(own)
        return moves, goals

    def _needless_commands(self, rules: Rules) -> set[int]:
        """The commands that differ from an earlier one only in events never done, sent or suspected."""
        plant, problem = rules.plant, self._problem
        states, met, possible = list(plant.initial), set(plant.initial), set()
        for count, state in enumerate(states):
            if not count % 512:
                self._budget.growing("the proof", len(states))
            for label, target in () if plant.unsafe[state] else plant.moves(state):
                possible.add(rules.view.alphabet[label])
                if target not in met:
                    met.add(target)
                    states.append(target)
        dormant = problem.intruder_observes - problem.editable - possible
        firsts: dict[object, str] = {}
        return {
            self.alphabet.label_of[name]
            for command, name in self.alphabet.commands.items()
            if firsts.setdefault((problem.intruder_hears(command), command - dormant), name) != name
        }

    def _observed(self, system: Sequence[Moves | None], goals: list[int]) -> tuple[list[Moves], list[int]]:
        """The system in step with what the agent knows of it, as far as the agent wins."""
        graph = GameGraph(self._problem)
        moves: list[Moves] = []
        estimates: list[dict[int, int]] = []
        numbers: dict[frozenset[int], int] = {}
        lost = set()

        def estimate_of(arrivals: list[int]) -> int:
            states, met = list(arrivals), set(arrivals)
            for state in states:
                for label, target in system[state] or ():
                    if label not in self._seen and target not in met:
                        met.add(target)
                        states.append(target)
            if numbers.setdefault(frozenset(met), len(estimates)) == len(estimates):
                estimates.append(
                    {state: node for node, state in enumerate(sorted(met), len(graph.positions))}
                )
                for state in sorted(met):
                    graph.add_node(len(estimates) - 1, goals[state])
            return numbers[frozenset(met)]

        estimate_of([0])
        for position, nodes in enumerate(estimates):
            if not position % 64:
                self._budget.growing("the proof", len(graph.positions))
            if any(system[state] is None for state in nodes):
                lost.add(position)
                moves += [[] for _ in nodes]
                continue
            arrivals: dict[int, list[int]] = {}
            for label, target in (move for state in nodes for move in system[state] or ()):
                arrivals.setdefault(label, []).append(target)
            after = {
                label: estimate_of(own) if label in self._seen else position
                for label, own in arrivals.items()
            }
            graph.threats += [
                (position, [to]) for label, to in after.items() if label not in self._controlled
            ]
            if any(goals[state] & self._must_send for state in nodes):
                graph.threats.append(
                    (position, [to for label, to in after.items() if label in self.commands])
                )
            for state, node in nodes.items():
                moves.append(
                    [(label, estimates[after[label]][target]) for label, target in system[state] or ()]
                )
                for label, target in moves[-1]:
                    graph.add_step(node, target, self.event_of.get(label))
        held = surviving(graph, lost, self._budget)
        kept = [node for node, position in enumerate(graph.positions) if position in held]
        renumbered = {node: number for number, node in enumerate(kept)}
        return (
            [[(label, renumbered.get(target, LOST)) for label, target in moves[node]] for node in kept],
            [graph.goals[node] for node in kept],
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
