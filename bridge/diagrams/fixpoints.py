"""Reachability, forwards and backwards."""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heappop, heappush

from bridge.diagrams.space import Diagram, Space
from bridge.diagrams.steps import Step


def closure(
    space: Space, steps: Iterable[Step], start: Diagram, within: Diagram, *, forward: bool
) -> Diagram:
    """The states of `within` that a run inside `within` connects with `start`."""
    moving = [step for step in steps if step.writes]
    moving.sort(key=lambda step: -min(space.levels[name][0] for name in step.reads))
    states = start & within
    pending, is_pending = list(range(len(moving))), [True] * len(moving)
    users = defaultdict(list)
    for number, step in enumerate(moving):
        for name in step.reads:
            users[name].append(number)
    while True:
        known = states
        while pending:
            space.tick()
            number = heappop(pending)
            step, is_pending[number] = moving[number], False
            more = states | ((step.after(states) if forward else step.before(states)) & within)
            if more != states:
                states = more
                for other in {other for name in step.reads for other in users[name]}:
                    if not is_pending[other]:
                        is_pending[other] = True
                        heappush(pending, other)
        # Inside a constraint, even events that share no variable can open the way for each other.
        if states == known or within == space.true:
            return states
        pending, is_pending = list(range(len(moving))), [True] * len(moving)
