"""Small guards. A guard has to be right only in the states that the supervisor can reach."""

from collections.abc import Sequence

from bridge.diagrams import Diagram, Space


def guard_between(space: Space, allow: Diagram, forbid: Diagram, names: Sequence[str]) -> Diagram:
    """A small set that holds all of `allow` and none of `forbid`. It tests as few of `names` as it can."""
    if not allow.satisfiable() or not forbid.satisfiable():
        return space.true if allow.satisfiable() else space.false
    pending = [names]
    while pending:
        space.tick()
        some = pending.pop()
        wider = space.exists(forbid, some)
        if not (wider & allow).satisfiable():
            allow, forbid = space.exists(allow, some), wider
        elif len(some) > 1:
            pending += [some[len(some) // 2 :], some[: len(some) // 2]]
    return _restricted(space, allow, forbid)


def _restricted(space: Space, allow: Diagram, forbid: Diagram) -> Diagram:
    """From the top down, leave a bit untested wherever its two halves do not contradict each other."""
    false, bottom = space.false, len(space.bits)
    known: dict[tuple[Diagram, Diagram], Diagram] = {}
    pending = [(allow, forbid)]
    while pending:
        pair = pending[-1]
        if pair in known or false in pair:
            known.setdefault(pending.pop(), false if pair[0] == false else space.true)
            continue
        levels = [bottom if (level := each.node_level()) is None else level for each in pair]
        high, low = zip(
            *(
                (level == min(levels) and each.cofactors()) or (each, each)
                for level, each in zip(levels, pair, strict=True)
            ),
            strict=True,
        )
        merged = high[0] | low[0], high[1] | low[1]
        halves = (
            [(high[0], high[1]), (low[0], low[1])] if (merged[0] & merged[1]).satisfiable() else [merged] * 2
        )
        if missing := [half for half in halves if half not in known]:
            pending += missing
        else:
            known[pair] = space.bits[min(levels)].ite(known[halves[0]], known[halves[1]])
    return known[allow, forbid]
