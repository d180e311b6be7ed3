"""A short formula that holds in some states and fails in others. Elsewhere it may do as it likes.

First the variables that are not needed are dropped. Then, as in the two-level minimizer Espresso, one state
at a time is expanded to a large cube, where a literal is "this variable has one of these values". If that
takes many cubes, the variables are split into an upper and a lower half, and the states are covered by a
few products of a formula over each half. This keeps a condition about a whole line of machines short.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from oxidd.util import BooleanOperator

from bridge.diagrams.formulas import FALSE, TRUE, Among, Formula, factored, joined, literal_count, negated
from bridge.diagrams.space import Diagram, Space

_FEW_CUBES = 6
_CUTS_TRIED = 5

_Cube: TypeAlias = Mapping[Among, Diagram]
_Pair: TypeAlias = tuple[Diagram, Diagram]


class _Found(NamedTuple):
    formula: Formula
    states: Diagram


def simplified(space: Space, allow: Diagram, forbid: Diagram, names: Sequence[str] | None = None) -> Formula:
    """A formula that holds in `allow` and fails in `forbid`, which must be disjoint.

    `names` lists the variables, with those first that the formula should do without if it can.
    """
    names = [name for name in (space.sizes if names is None else names) if space.levels[name]]
    return _between(space, allow, forbid, names).formula


def _between(space: Space, allow: Diagram, forbid: Diagram, names: Sequence[str]) -> _Found:
    if not allow.satisfiable():
        return _Found(FALSE, space.false)
    if not forbid.satisfiable():
        return _Found(TRUE, space.true)

    def forget(some: Sequence[str]) -> bool:
        nonlocal allow, forbid
        space.tick()
        # Forgetting them in one set alone tells whether the two sets stay apart.
        wider = space.exists(forbid, some)
        if (wider & allow).satisfiable():
            return False
        allow, forbid = space.exists(allow, some), wider
        return True

    needed = _needed(names, forget)
    return _by_cubes(space, allow, forbid, needed) or _by_halves(space, allow, forbid, needed)


def _opposite(space: Space, found: _Found) -> _Found:
    return _Found(negated(space, found.formula), ~found.states)


def _needed(names: Sequence[str], drop: Callable[[Sequence[str]], bool]) -> list[str]:
    """Try to drop each name in turn, and return the rest. Many are tried at once, as most can go."""
    if not names or drop(names):
        return []
    if len(names) == 1:
        return list(names)
    half = len(names) // 2
    return _needed(names[:half], drop) + _needed(names[half:], drop)


def _by_cubes(space: Space, allow: Diagram, forbid: Diagram, names: Sequence[str]) -> _Found | None:
    """The shorter of a cover of `allow` and the negated cover of `forbid`. None if both take many cubes."""
    found = []
    for cover, avoid in ((forbid, allow), (allow, forbid)):
        cubes, left = [], cover
        while left.satisfiable() and len(cubes) < _FEW_CUBES:
            space.tick()
            cubes.append(_expanded(space, space.pick(left), avoid, names))
            left &= ~space.all_of(cubes[-1].values())
        if not left.satisfiable():
            cubes = _irredundant(space, cubes, cover)
            states = space.any_of(space.all_of(cube.values()) for cube in cubes)
            union = _Found(factored([list(cube)[::-1] for cube in cubes]), states)
            found.append(union if cover == allow else _opposite(space, union))
            if literal_count(union.formula) == len(names):
                break
    return min(found, key=lambda each: literal_count(each.formula), default=None)


def _expanded(space: Space, state: Mapping[str, int], avoid: Diagram, names: Sequence[str]) -> _Cube:
    fixed = space.only({name: state[name] for name in names})

    def free(some: Sequence[str]) -> bool:
        nonlocal fixed
        wider = space.exists(fixed, some)
        if (wider & avoid).satisfiable():
            return False
        fixed = wider
        return True

    cube, needed = {}, _needed(names, free)
    for name in needed:
        rest = space.exists(fixed, [name])
        values = ~space.exists(rest & avoid, (other for other in names if other != name))
        cube[Among(name, space.ranges(name, values))] = values
        fixed = rest & values
    return cube


def _irredundant(space: Space, cubes: list[_Cube], cover: Diagram) -> list[_Cube]:
    """Without the cubes that add nothing to the others. The longest are dropped first."""
    for cube in sorted(cubes, key=len, reverse=True):
        others = [each for each in cubes if each is not cube]
        if not (cover & ~space.any_of(space.all_of(each.values()) for each in others)).satisfiable():
            cubes = others
    return cubes


def _by_halves(space: Space, allow: Diagram, forbid: Diagram, names: Sequence[str]) -> _Found:
    """Split near the middle, wherever the fewest products are needed to cover `forbid`."""
    levels = sorted(space.levels[name].start for name in names)
    cuts = sorted(range(1, len(levels)), key=lambda cut: abs(2 * cut - len(levels)))[:_CUTS_TRIED]
    options = []
    for cut, pairs in _pairs_at(space, (allow, forbid), sorted(levels[each] for each in cuts)):
        imbalance = abs(2 * levels.index(cut) - len(levels))
        options.append((len(_classes(pairs)), imbalance, cut))
    cut = min(options)[2]
    upper = [name for name in names if space.levels[name].start < cut]
    lower = [name for name in names if space.levels[name].start >= cut]
    return _opposite(space, _products(space, forbid, allow, upper, lower))


def _products(
    space: Space, cover: Diagram, avoid: Diagram, upper: Sequence[str], lower: Sequence[str]
) -> _Found:
    """A union of products, each of a formula over `upper` and one over `lower`."""
    cut, lower_bits = min(space.levels[name].start for name in lower), space.cube(lower)
    parts, states = [], space.false

    def add(low: _Found) -> None:
        nonlocal cover, states
        wanted, barred = (
            each.apply_exists(BooleanOperator.AND, low.states, lower_bits) for each in (cover, avoid)
        )
        high = _between(space, wanted & ~barred, barred, upper)
        parts.append(joined("&", [high.formula, low.formula]))
        states |= high.states & low.states
        cover &= ~states

    # What one half decides by itself comes first.
    add(_Found(TRUE, space.true))
    barred = space.exists(avoid, upper)
    add(_between(space, space.exists(cover, upper) & ~barred, barred, lower))
    while cover.satisfiable():
        ((_, pairs),) = _pairs_at(space, (cover, avoid), [cut])
        add(_between(space, *_classes(pairs)[0], lower))
    return _Found(joined("|", parts), states)


def _pairs_at(space: Space, sets: _Pair, cuts: Sequence[int]) -> Iterator[tuple[int, list[_Pair]]]:
    """For each cut, the pairs of nonempty sets that are left once the bits above it are known."""
    false, bottom = space.false, len(space.bits)
    pairs = [sets]
    for cut in cuts:
        space.tick()
        seen, pending, pairs = set(pairs), pairs, []
        while pending:
            pair = pending.pop()
            own = [bottom if (level := each.node_level()) is None else level for each in pair]
            if min(own) >= cut:
                pairs.append(pair)
                continue
            sides = [
                (at == min(own) and each.cofactors()) or (each, each)
                for at, each in zip(own, pair, strict=True)
            ]
            for child in zip(*sides, strict=True):
                if false not in child and child not in seen:
                    seen.add(child)
                    pending.append(child)
        yield cut, list(pairs)


def _classes(pairs: Sequence[_Pair]) -> list[_Pair]:
    """Greedily merge the pairs that one formula can serve."""
    classes: list[_Pair] = []
    for cover, avoid in pairs:
        for at, (all_cover, all_avoid) in enumerate(classes):
            if not (cover & all_avoid).satisfiable() and not (avoid & all_cover).satisfiable():
                classes[at] = all_cover | cover, all_avoid | avoid
                break
        else:
            classes.append((cover, avoid))
    return classes
