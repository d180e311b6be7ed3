"""The one fixpoint behind every proof: the positions that a solution might still come to.

It is the supremal controllable and nonblocking behaviour of Ramadge and Wonham (1987), with several markings
as in the multitasking control of Queiroz, Cury and Wonham (2005).
"""

import numpy as np

from bridge.automata import Budget
from bridge.automata.graph import spread
from bridge.problem import Problem


class GameGraph:
    """A position is what the agent knows, and position 0 is the initial one.

    A node is a position together with one state that the system may be in there. The agent chooses for a
    whole position, but the goals have to stay within reach of each of its nodes.
    """

    def __init__(self, problem: Problem, *, with_reach: bool = True) -> None:
        self.always = 1 + len(problem.keep_always)
        self.reach = len(problem.keep_reach) if with_reach else 0
        self.positions: list[int] = []
        """The position of each node."""
        self.goals: list[int] = []
        """The goals that each node meets. Bit 0 is for marked; then come `keep.always` and `keep.reach`."""
        self.threats: list[tuple[int, list[int]]] = []
        """For each move that the agent has to make or allow: its position, and where it may choose to go."""
        self.links: list[int] = []
        """The source and the target, in turn, of each step between nodes."""
        self.doing: dict[str | None, list[int]] = {event: [] for event in problem.keep_events}
        """For each event of `keep.events`, the numbers of the steps in which it happens."""

    def add_node(self, position: int, goals: int) -> None:
        self.positions.append(position)
        self.goals.append(goals)

    def add_step(self, source: int, target: int, event: str | None = None) -> None:
        if event in self.doing:
            self.doing[event].append(len(self.links) // 2)
        self.links += (source, target)


def surviving(graph: GameGraph, lost: set[int], budget: Budget) -> set[int]:
    """Take out the `lost` positions, and all that then cannot be held, be reached, or reach every goal.

    The result is empty if position 0 goes, or if an entry of `keep.reach` is out of reach.
    """
    owners = np.array(graph.positions)
    size = int(owners.max()) + 1
    goals = [
        np.array([bits >> at & 1 for bits in graph.goals]) > 0 for at in range(graph.always + graph.reach)
    ]
    sources, targets = np.array(graph.links, dtype=np.int64).reshape(-1, 2).T
    event_steps = [np.array(steps, dtype=np.int64) for steps in graph.doing.values()]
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
        before_events = [np.isin(np.arange(len(owners)), sources[own[inside[own]]]) for own in event_steps]
        hopeful = spread(owners == 0, sources[inside], targets[inside])
        for goal in (*goals[: graph.always], *before_events):
            hopeful = hopeful & spread(goal & living, targets[inside], sources[inside])
        doomed = np.unique(owners[living & ~hopeful]).tolist()
        if not doomed:
            is_met = all((goal & living).any() for goal in goals[graph.always :])
            return set(owners[living].tolist()) if is_met else set()
