"""One option for each decision of the mask and the edit function, and few commands for the supervisor.

Taking choices away can put goals and transitions out of reach. The least deceptive options are tried first.
Then a SAT solver proposes others, and each failure adds a cut: a set of moves, of which any better choice
must open one. The caller may refuse options for reasons of its own, such as a leak to an intruder who knows
the controller. Such a refusal rules out only those very options.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import chain, count, islice
from typing import TypeAlias

from pysat.card import CardEnc
from pysat.solvers import Solver

from bridge.automata import Budget
from bridge.output.controller.graph import START, LoopGraph, Move, PlantTransition
from bridge.output.controller.tables import largest_first
from bridge.problem import Command

Moves: TypeAlias = Sequence[Sequence[Move]]
"""For each node of a `LoopGraph`, some of its moves."""
Options: TypeAlias = frozenset[int]
"""The options that are taken in the situations that can come up."""

# Work is counted in moves looked at, so that the answer does not depend on the machine.
_MOST_WORK = 5_000_000
_WORK_FOR_FEWER_LOSSES = 500_000
_WORK_PER_TRY = 500
_TRIES_PER_REFUSAL = 40
_MOST_CONFLICTS = 100_000
_CUTS_PER_TRY = 4


@dataclass(frozen=True)
class Restriction:
    """What is left of a graph. It meets all the goals."""

    moves: Moves
    reached: Sequence[int]
    """Breadth first, from START."""
    kept: Set[PlantTransition]
    needs_late_commands: bool


class Choices:
    """The ways to fix the choices in one graph."""

    def __init__(self, graph: LoopGraph, budget: Budget) -> None:
        self._graph, self._budget, self._goals = graph, budget, _Goals(graph)

    def best(self, is_acceptable: Callable[[Options], bool]) -> tuple[Options | None, bool]:
        """The acceptable options that keep most transitions, and whether the search ran to its end."""
        return _best_options(self._graph, self._goals, is_acceptable, self._budget)

    def restrictions(self, options: Options) -> Iterator[Restriction]:
        """What is left under these options: with as few commands as lose no transition, and then more."""
        graph, goals = self._graph, self._goals
        whole = _Trial(graph, goals, _moves_under(graph, options))
        earlier: Moves = ()
        for moves in chain(_with_fewer_commands(whole.moves), [whole.moves]):
            self._budget.check_time()
            trial = whole if moves is whole.moves else _Trial(graph, goals, moves)
            if moves != earlier and trial.meets_goals and trial.kept == whole.kept:
                at_once = [[move for move in row if move.command is not None] or row for row in moves]
                is_late = at_once != moves and not _Trial(graph, goals, at_once).meets_goals
                yield Restriction(moves, trial.reached, trial.kept, is_late)
            earlier = moves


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
        able = (
            {node for node, row in enumerate(moves) if any(move.event == event for move in row)}
            for event in sorted(graph.problem.keep_events)
        )
        for goal in chain(goals.from_everywhere, able):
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


def _moves_under(graph: LoopGraph, options: Set[int]) -> Moves:
    return [[move for move in row if all(map(options.__contains__, move.options))] for row in graph.moves]


def _best_options(
    graph: LoopGraph, goals: _Goals, is_acceptable: Callable[[Options], bool], budget: Budget
) -> tuple[Options | None, bool]:
    def used(trial: _Trial) -> Options:
        return frozenset(
            each for node in trial.reached for move in trial.moves[node] for each in move.options
        )

    preferred = chosen = {options[0] for options in graph.decisions}
    if all(len(options) == 1 for options in graph.decisions):
        return frozenset(chosen) if is_acceptable(frozenset(chosen)) else None, True
    trial, best = _Trial(graph, goals, _moves_under(graph, chosen)), None
    if trial.meets_goals and len(trial.kept) == len(goals.transitions) and is_acceptable(used(trial)):
        return used(trial), True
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
            is_better = trial.meets_goals and (best is None or len(trial.kept) > len(best.kept))
            if is_better and not is_acceptable(used(trial)):
                formula.rule_out(used(trial))
                work -= _TRIES_PER_REFUSAL * work_per_try
            elif trial.meets_goals:
                if len(trial.kept) == len(goals.transitions):
                    return used(trial), True
                if is_better:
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
                return None if best is None else used(best), is_best or answer is False
            chosen = set(solver.get_model()).intersection(formula.options)
            trial = _Trial(graph, goals, _moves_under(graph, chosen))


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

    def rule_out(self, options: Options) -> None:
        self._add([-option for option in sorted(options)])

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
