"""The one fixpoint behind every proof: the positions that a solution might still come to."""

from dataclasses import dataclass, field

import numpy as np

from bridge.automata import Budget
from bridge.automata.graph import spread
from bridge.problem import Problem


@dataclass
class GameGraph:
    """Position 0 is the initial one. A pair is a position with one state that the system may be in there."""

    threats: list[tuple[int, list[int]]] = field(default_factory=list)
    """(position, where it can be answered to) for each move that cannot be disabled."""
    positions: list[int] = field(default_factory=list)
    goals: list[int] = field(default_factory=list)
    """These two for each pair. Bit 0 is for marked; then come `keep.always` and `keep.reach`."""
    links: list[int] = field(default_factory=list)
    """Source and target in turn, of each step between pairs."""


def surviving(graph: GameGraph, lost: set[int], problem: Problem, budget: Budget) -> set[int]:
    """Without the `lost` positions, and all that then cannot be held, or reached, or reach a goal.

    Empty if position 0 goes, or an entry of `keep.reach` is out of reach.
    """
    owners = np.array(graph.positions)
    size, always = int(owners.max()) + 1, 1 + len(problem.keep_always)
    goals = [
        np.array([bits >> at & 1 for bits in graph.goals]) > 0
        for at in range(always + len(problem.keep_reach))
    ]
    sources, targets = np.array(graph.links, dtype=np.int64).reshape(-1, 2).T
    answers_left = [len(answers) for _, answers in graph.threats]
    answering: list[list[int]] = [[] for _ in range(size)]
    for threat, (_, answers) in enumerate(graph.threats):
        for answer in answers:
            answering[answer].append(threat)
    alive = [True] * size
    doomed = [*lost, *(position for position, answers in graph.threats if not answers)]
    while True:
        budget.check_time()
        for position in doomed:
            if alive[position]:
                alive[position] = False
                for threat in answering[position]:
                    answers_left[threat] -= 1
                    if not answers_left[threat]:
                        doomed.append(graph.threats[threat][0])
        if not alive[0]:
            return set()
        living = np.array(alive)[owners]
        inside = living[sources] & living[targets]
        hopeful = spread(owners == 0, sources[inside], targets[inside])
        for goal in goals[:always]:
            hopeful = hopeful & spread(goal & living, targets[inside], sources[inside])
        doomed = np.unique(owners[living & ~hopeful]).tolist()
        if not doomed:
            is_met = all((goal & living).any() for goal in goals[always:])
            return set(owners[living].tolist()) if is_met else set()
