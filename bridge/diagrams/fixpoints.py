"""Reachability by constrained saturation (Ciardo, Lüttgen and Siminiceanu, 2001; Zhao and Ciardo, 2009).

An event does not care about the variables above the highest one that it concerns. So it is applied to the
parts of a diagram below that level, and each part is closed under all lower events before a higher one is
tried. The sets on the way then stay about as small as the result.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterable

from bridge.diagrams.space import Diagram, Space
from bridge.diagrams.steps import Step

# The remembered results keep their nodes alive, and take about 300 bytes each themselves.
_MOST_REMEMBERED = 600_000
_FRAMES_OF_OTHERS = 1_000


def closure(
    space: Space, steps: Iterable[Step], start: Diagram, within: Diagram, *, forward: bool
) -> Diagram:
    """The states of `within` that a run inside `within` connects with `start`."""
    # Calls between Python functions take no room on the machine's stack, so a higher limit is safe.
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, len(space.bits) + _FRAMES_OF_OTHERS))
    try:
        return _Saturation(space, steps, forward).saturated(start & within, within, 0)
    finally:
        sys.setrecursionlimit(limit)


class _Saturation:
    def __init__(self, space: Space, steps: Iterable[Step], forward: bool) -> None:
        self.space, self.bottom = space, len(space.bits)
        self.images: dict[int, list[Callable[[Diagram], Diagram]]] = defaultdict(list)
        for step in steps:
            if step.writes:
                self.images[step.top].append(step.after if forward else step.before)
        self.levels, self.splits = sorted(self.images), 0
        self.known: dict[tuple[Diagram, Diagram, int], Diagram] = {}

    def saturated(self, states: Diagram, allowed: Diagram, rank: int) -> Diagram:
        """Closed under the events that begin at `levels[rank]` or below it."""
        if rank == len(self.levels) or states in (self.space.false, allowed):
            return states
        if (result := self.known.get((states, allowed, rank))) is not None:
            return result
        own, other = states.node_level(), allowed.node_level()
        top = min(self.bottom if own is None else own, self.bottom if other is None else other)
        if top < self.levels[rank]:
            high, low = (own == top and states.cofactors()) or (states, states)
            allowed_high, allowed_low = (other == top and allowed.cofactors()) or (allowed, allowed)
            high, low = self.saturated(high, allowed_high, rank), self.saturated(low, allowed_low, rank)
            result = self.space.bits[top].ite(high, low)
            self.splits += 1
        else:
            result, before, images = states, None, self.images[self.levels[rank]]
            while result != before:
                self.space.tick(len(images) + self.splits)
                self.splits = 0
                result = before = self.saturated(result, allowed, rank + 1)
                for image in images:
                    result |= image(result) & allowed
            if len(self.known) > _MOST_REMEMBERED:
                self.known.clear()
            self.known[result, allowed, rank] = result
        self.known[states, allowed, rank] = result
        return result
