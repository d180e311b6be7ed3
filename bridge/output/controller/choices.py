"""One option for each decision of the mask and the edit function, and few commands for the supervisor.

Taking choices away cannot make a closed loop leak or unsafe, but it can put goals and transitions out of
reach. The least deceptive options are tried first. Then a SAT solver proposes others, and each failure adds
a cut: a set of moves, of which any better choice must open one.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import count, islice
from typing import TypeAlias

from pysat.card import CardEnc
from pysat.solvers import Solver

from bridge.automata import Budget
from bridge.common.errors import LimitError
from bridge.output.controller.graph import START, LoopGraph, Move, PlantTransition
from bridge.output.controller.tables import largest_first
from bridge.problem import Command

Moves: TypeAlias = Sequence[Sequence[Move]]
"""For each node of a `LoopGraph`, some of its moves."""

# Work is counted in moves looked at, so that the answer does not depend on the machine.
_MOST_WORK = 5_000_000
_WORK_FOR_FEWER_LOSSES = 500_000
_WORK_PER_TRY = 500
_MOST_CONFLICTS = 100_000
_CUTS_PER_TRY = 4


@dataclass(frozen=True)
class Restriction:
    """What is left of a graph. It meets all the goals."""

    moves: Moves
    reached: Sequence[int]
    """Breadth first, from START."""
    kept: Set[PlantTransition]
    is_best: bool


def restricted(graph: LoopGraph, budget: Budget) -> Restriction | None:
    """None if it is certain that no choice meets the goals."""
    goals = _Goals(graph)
    best, is_best = _best_options(graph, goals, budget)
    if best is None and not is_best:
        raise LimitError(
            "the solution leaves its mask and edit function many choices, and the search for fixed ones that "
            "meet the goals gave up"
        )
    if best is None:
        return None
    for moves in _with_fewer_commands(best.moves):
        budget.check_time()
        trial = _Trial(graph, goals, moves)
        if trial.meets_goals and trial.kept == best.kept:
            best = trial
            break
    return Restriction(best.moves, best.reached, best.kept, is_best)


class _Goals:
    """Each is a set of nodes."""

    def __init__(self, graph: LoopGraph) -> None:
        always, reach = len(graph.problem.keep_always), len(graph.problem.keep_reach)
        met = [graph.plant.demands_met(graph.plant_state(node)) for node in range(len(graph.nodes))]
        demands = [
            {node for node, bits in enumerate(met) if node != START and bits >> place & 1}
            for place in range(always + reach)
        ]
        self.from_everywhere = [graph.marked, *demands[:always]]
        self.from_the_start = demands[always:]
        self.transitions: dict[PlantTransition, set[int]] = defaultdict(set)
        for node, moves in enumerate(graph.moves):
            for move in moves:
                if (transition := graph.plant_transition(node, move)) is not None:
                    self.transitions[transition].add(node)


class _Trial:
    """What becomes of the goals when only some moves are left."""

    def __init__(self, graph: LoopGraph, goals: _Goals, moves: Moves) -> None:
        self.moves = moves
        self.successors = [[move.target for move in row] for row in moves]
        self.predecessors: list[list[int]] = [[] for _ in moves]
        for node, targets in enumerate(self.successors):
            for target in targets:
                self.predecessors[target].append(node)
        self.reached = _closure([START], self.successors)
        taken = (graph.plant_transition(node, move) for node in self.reached for move in moves[node])
        self.kept = set(filter(None, taken))
        self.missed = [goal for goal in goals.from_the_start if goal.isdisjoint(self.reached)]
        self.stuck: list[int] = []
        """The nodes that are reached and cut off from some goal, the furthest first."""
        for goal in goals.from_everywhere:
            hopeful = set(_closure(goal, self.predecessors))
            self.stuck = self.stuck or [node for node in reversed(self.reached) if node not in hopeful]
        self.meets_goals = not self.missed and not self.stuck


def _closure(starts: Iterable[int], neighbours: Sequence[Sequence[int]]) -> list[int]:
    found = list(starts)
    met = set(found)
    for node in found:
        for neighbour in neighbours[node]:
            if neighbour not in met:
                met.add(neighbour)
                found.append(neighbour)
    return found


def _best_options(graph: LoopGraph, goals: _Goals, budget: Budget) -> tuple[_Trial | None, bool]:
    """The trial that keeps most, and whether it is certain that what it lacks cannot all be had."""

    def tried(options: Set[int]) -> _Trial:
        moves = [
            [move for move in row if all(map(options.__contains__, move.options))] for row in graph.moves
        ]
        return _Trial(graph, goals, moves)

    preferred = chosen = {options[0] for options in graph.decisions}
    trial, best = tried(chosen), None
    if trial.meets_goals and len(trial.kept) == len(goals.transitions):
        return trial, True
    work, is_best = _MOST_WORK, False
    work_per_try = _WORK_PER_TRY + sum(map(len, graph.moves))
    with Solver(name="glucose4") as solver:
        formula = _Formula(graph, goals, solver)

        def solved(kept: Iterable[PlantTransition]) -> bool | None:
            solver.set_phases([each if each in preferred else -each for each in formula.options])
            solver.conf_budget(_MOST_CONFLICTS)
            wanted = [formula.is_wanted[each] for each in sorted(kept)]
            # Without this flag, the solver takes Ctrl-C for its own error and leaves the signal blocked.
            answer: bool | None = solver.solve_limited(wanted, expect_interrupt=True)
            return answer

        while True:
            budget.check_time()
            if trial.meets_goals:
                if len(trial.kept) == len(goals.transitions):
                    return trial, True
                if best is None or len(trial.kept) > len(best.kept):
                    best, preferred = trial, chosen
                formula.ask_for_other_than(trial.kept)
            kept = set() if best is None else best.kept
            formula.learn_from(trial, chosen, kept)
            answer = solved(kept)
            if answer is False and best is not None:
                # Something has to go. With a little more work, it may be fewer transitions.
                work, is_best = min(work, _WORK_FOR_FEWER_LOSSES), True
                answer = solved(())
            work -= work_per_try
            if not answer or work < 0:
                return best, is_best or answer is False
            chosen = set(solver.get_model()).intersection(formula.options)
            trial = tried(chosen)


class _Formula:
    """A variable for each option, for each node (it is reached) and each transition (it must be kept)."""

    def __init__(self, graph: LoopGraph, goals: _Goals, solver: Solver) -> None:
        self._graph, self._goals, self._add = graph, goals, solver.add_clause
        self.options = range(1, sum(map(len, graph.decisions)) + 1)
        top = len(self.options)
        for options in graph.decisions:
            exactly_one = CardEnc.equals(options, top_id=top)
            solver.append_formula(exactly_one.clauses)
            top = max(top, exactly_one.nv)
        self._fresh = count(top + 1)
        self._is_reached = [next(self._fresh) for _ in graph.nodes]
        self.is_wanted = {transition: next(self._fresh) for transition in goals.transitions}
        self._add([self._is_reached[START]])
        for node, moves in enumerate(graph.moves):
            for move in moves:
                unless = [-each for each in (self._is_reached[node], *move.options)]
                self._add([*unless, self._is_reached[move.target]])

    def ask_for_other_than(self, kept: Set[PlantTransition]) -> None:
        self._add([wanted for transition, wanted in self.is_wanted.items() if transition not in kept])

    def learn_from(self, trial: _Trial, chosen: Set[int], needed: Set[PlantTransition]) -> None:
        """Add cuts that rule out this trial, and others that fail for the same reason."""
        everywhere = range(len(trial.moves))

        def cut(sources: Iterable[int], targets: Set[int]) -> int:
            """A variable that holds only if one of the closed moves from `sources` to `targets` is opened."""
            keys = {
                next(option for option in move.options if option not in chosen)
                for node in sources
                for move in self._graph.moves[node]
                if move.target in targets
            }
            self._add([-(opened := next(self._fresh)), *sorted(keys)])
            return opened

        def way_out(nodes: Sequence[int]) -> int:
            return cut(nodes, set(everywhere).difference(nodes))

        def way_in(goal: Set[int]) -> int:
            near = set(_closure(goal, trial.predecessors))
            return cut((node for node in everywhere if node not in near), near)

        trapped: set[int] = set()
        for node in islice((node for node in trial.stuck if node not in trapped), _CUTS_PER_TRY):
            trap = _closure([node], trial.successors)
            trapped.update(trap)
            opened = way_out(trap)
            for member in trap:
                self._add([-self._is_reached[member], opened])
        further = way_out(trial.reached)
        for goal in trial.missed:
            self._add([further])
            self._add([way_in(goal)])
        lost = [transition for transition in self.is_wanted if transition not in trial.kept]
        for transition in lost:
            self._add([-self.is_wanted[transition], further])
        for transition in sorted(lost, key=lambda each: each not in needed)[:_CUTS_PER_TRY]:
            self._add([-self.is_wanted[transition], way_in(self._goals.transitions[transition])])


def _with_fewer_commands(moves: Moves) -> Iterator[Moves]:
    """With the largest command alone, and then with those that lie inside no other."""
    offers = [frozenset(move.command for move in row if move.command is not None) for row in moves]
    if all(len(offer) < 2 for offer in offers):
        return
    maximal: dict[frozenset[Command], list[Command]] = {offer: [] for offer in offers}
    for offer, kept in maximal.items():
        for command in largest_first(offer):
            if not any(command < larger for larger in kept):
                kept.append(command)
    for most in (1, None):
        yield [
            [move for move in row if move.command is None or move.command in maximal[offer][:most]]
            for row, offer in zip(moves, offers, strict=True)
        ]
