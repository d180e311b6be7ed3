"""W: the closed loop of one agent that sees and controls all that M, E and S do, over all commands.

M‖E‖S is one of the supervisors that this agent could be, so every solution stays inside W.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from bridge.automata import Budget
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
        self.moves, self.goals = self._merged(*self._observed(*self._system()))
        self._whole, self._held = self.moves, set(range(len(self.moves)))

    @property
    def is_empty(self) -> bool:
        return not self._held

    def holds(self, state: int) -> bool:
        return state in self._held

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
        """With whatever then cannot be held, or cannot reach a goal."""
        graph = GameGraph(positions=list(range(len(self.moves))), goals=self.goals)
        for source, moves in enumerate(self.moves):
            for label, target in moves:
                graph.links += () if target == LOST else (source, target)
                if label not in self._controlled:
                    graph.threats.append((source, [] if target == LOST else [target]))
        held = self._held = surviving(graph, {state}, self._problem, self._budget)
        self.moves = [
            [(label, target if target in held else LOST) for label, target in moves] if source in held else []
            for source, moves in enumerate(self.moves)
        ]

    def _system(self) -> tuple[list[Moves | None], list[int]]:
        """P. A bad state has None for its moves."""
        rules = Rules(self._problem, self.alphabet, self._budget)
        actions = sorted(self._controlled - self._needless_commands(rules))
        points = list(rules.initial)
        numbers = {point: number for number, point in enumerate(points, 1)}
        moves: list[Moves | None] = [[(START, number) for number in numbers.values()]]
        goals, allowed = [0], {}
        for count, point in enumerate(points):
            if not count % 512:
                self._budget.growing("the proof", len(points))
            state, belief, turn = point
            is_marked = rules.plant.marked[state] and rules.rests(turn)
            goals.append(is_marked | rules.view.demands_met(rules.plant.plant_states[state]) << 1)
            if (
                belief == NO_EXPLANATION
                or rules.intruder.sure[belief]
                or rules.plant.unsafe[state]
                or rules.is_far(point)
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
        """Those that differ from an earlier one only in events that are never done, sent or suspected."""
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
        """P in step with what the agent knows of it, as far as the agent wins."""
        graph = GameGraph()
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
                    {state: pair for pair, state in enumerate(sorted(met), len(graph.positions))}
                )
                graph.positions += [len(estimates) - 1] * len(met)
                graph.goals += [goals[state] for state in sorted(met)]
            return numbers[frozenset(met)]

        estimate_of([0])
        for position, pairs in enumerate(estimates):
            if not position % 64:
                self._budget.growing("the proof", len(graph.positions))
            if any(system[state] is None for state in pairs):
                lost.add(position)
                moves += [[] for _ in pairs]
                continue
            arrivals: dict[int, list[int]] = {}
            for label, target in (move for state in pairs for move in system[state] or ()):
                arrivals.setdefault(label, []).append(target)
            after = {
                label: estimate_of(own) if label in self._seen else position
                for label, own in arrivals.items()
            }
            graph.threats += [
                (position, [to]) for label, to in after.items() if label not in self._controlled
            ]
            for state, pair in pairs.items():
                moves.append(
                    [(label, estimates[after[label]][target]) for label, target in system[state] or ()]
                )
                graph.links += (end for _, target in moves[-1] for end in (pair, target))
        held = surviving(graph, lost, self._problem, self._budget)
        kept = [pair for pair, position in enumerate(graph.positions) if position in held]
        renumbered = {pair: number for number, pair in enumerate(kept)}
        return (
            [[(label, renumbered.get(target, LOST)) for label, target in moves[pair]] for pair in kept],
            [graph.goals[pair] for pair in kept],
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
