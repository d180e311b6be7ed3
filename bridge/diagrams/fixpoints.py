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
    by_level: dict[int, list[Callable[[Diagram], Diagram]]] = defaultdict(list)
    for step in steps:
        if step.writes:
            by_level[step.top].append(step.after if forward else step.before)
    levels = sorted(by_level)
    false, bits, bottom = space.false, space.bits, len(space.bits)
    known: dict[tuple[Diagram, Diagram, int], Diagram] = {}

    def saturated(states: Diagram, allowed: Diagram, rank: int) -> Diagram:
        """Closed under the events of `levels[rank]` and of all levels below it."""
        if rank == len(levels) or states in (false, allowed):
            return states
        if (result := known.get((states, allowed, rank))) is not None:
            return result
        own, other = states.node_level(), allowed.node_level()
        top = min(bottom if own is None else own, bottom if other is None else other)
        if top < levels[rank]:
            high, low = (own == top and states.cofactors()) or (states, states)
            allowed_high, allowed_low = (other == top and allowed.cofactors()) or (allowed, allowed)
            result = bits[top].ite(saturated(high, allowed_high, rank), saturated(low, allowed_low, rank))
        else:
            result, before = states, None
            while result != before:
                space.tick()
                result = before = saturated(result, allowed, rank + 1)
                for image in by_level[levels[rank]]:
                    result |= image(result) & allowed
            if len(known) > _MOST_REMEMBERED:
                known.clear()
            known[result, allowed, rank] = result
        known[states, allowed, rank] = result
        return result

    # Calls between Python functions take no room on the machine's stack, so a higher limit is safe.
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, bottom + _FRAMES_OF_OTHERS))
    try:
        return saturated(start & within, within, 0)
    finally:
        sys.setrecursionlimit(limit)
        # The function refers to itself, so otherwise only the cycle collector would free what it holds.
        del saturated
