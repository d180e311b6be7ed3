"""A short formula that holds in some states and fails in others. Elsewhere it may do as it likes.

First the variables that are not needed are dropped, and then either set is covered by a few cubes. If that
takes many, the variables are split into an upper and a lower half, and the forbidden states are covered by
a few products of a formula over each half. This keeps a condition about a whole line of machines short.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from oxidd.util import BooleanOperator

from bridge.diagrams.cubes import cover_by_cubes, needed
from bridge.diagrams.formulas import FALSE, TRUE, Formula, factored, joined, literal_count, negated
from bridge.diagrams.space import Diagram, Space

_FEW_CUBES = 6
_CUTS_TRIED = 5
# Where a split needs more products than this, a few cubes hardly ever do.
_MOST_PRODUCTS_FOR_CUBES = 3

_Pair: TypeAlias = tuple[Diagram, Diagram]


class _Found(NamedTuple):
    """A formula, its negation, and the states in which it holds."""

    formula: Formula
    negation: Formula
    states: Diagram

    def opposite(self) -> "_Found":
        return _Found(self.negation, self.formula, ~self.states)


def simplified(space: Space, allow: Diagram, forbid: Diagram, names: Sequence[str] | None = None) -> Formula:
    """A formula that holds in `allow` and fails in `forbid`, which must be disjoint.

    `names` lists the variables, with those first that the formula should do without if it can.
    """
    return Simplifier(space).formula(allow, forbid, names)


class Simplifier:
    """Like `simplified`, but it remembers the parts that it has found, which related guards often share."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._known: dict[_Pair, _Found] = {}

    def formula(self, allow: Diagram, forbid: Diagram, names: Sequence[str] | None = None) -> Formula:
        space = self.space
        names = [name for name in (space.sizes if names is None else names) if space.levels[name]]
        return self._between(allow, forbid, names).formula

    def _between(self, allow: Diagram, forbid: Diagram, names: Sequence[str]) -> _Found:
        space, given = self.space, (allow, forbid)
        if not allow.satisfiable():
            return _Found(FALSE, TRUE, space.false)
        if not forbid.satisfiable():
            return _Found(TRUE, FALSE, space.true)
        if given in self._known:
            return self._known[given]

        def forget(some: Sequence[str]) -> bool:
            nonlocal allow, forbid
            space.tick()
            # Forgetting them in one set alone tells whether the two sets stay apart.
            wider = space.exists(forbid, some)
            if (wider & allow).satisfiable():
                return False
            allow, forbid = space.exists(allow, some), wider
            return True

        names = needed(names, forget)
        if (found := self._known.get((allow, forbid))) is None:
            products, cut = self._best_cut(allow, forbid, names)
            if products <= _MOST_PRODUCTS_FOR_CUBES:
                found = self._by_cubes(allow, forbid, names)
            found = found or self._by_products(forbid, allow, names, cut).opposite()
        for pair in (given, (allow, forbid)):
            self._known[pair], self._known[pair[1], pair[0]] = found, found.opposite()
        return found

    def _by_cubes(self, allow: Diagram, forbid: Diagram, names: Sequence[str]) -> _Found | None:
        """The shorter of a cover of `allow` and the negated cover of `forbid`."""
        options = []
        for cover, avoid in ((forbid, allow), (allow, forbid)):
            if (union := cover_by_cubes(self.space, cover, avoid, names, _FEW_CUBES)) is not None:
                formula = factored(union[0])
                found = _Found(formula, negated(self.space, formula), union[1])
                options.append(found if cover == allow else found.opposite())
                if literal_count(found.formula) == len(names):
                    break
        return min(options, key=lambda each: literal_count(each.formula), default=None)

    def _best_cut(self, allow: Diagram, forbid: Diagram, names: Sequence[str]) -> tuple[int, int]:
        """The fewest products that a split near the middle needs, and the level of that split."""
        levels = sorted(self.space.levels[name].start for name in names)
        imbalance = {level: abs(2 * at - len(levels)) for at, level in enumerate(levels) if at}
        cuts = sorted(sorted(imbalance, key=imbalance.__getitem__)[:_CUTS_TRIED])
        options = [(len(_classes(pairs)), cut) for cut, pairs in _pairs_at(self.space, (allow, forbid), cuts)]
        return min(options, key=lambda option: (option[0], imbalance[option[1]]), default=(0, 0))

    def _by_products(self, cover: Diagram, avoid: Diagram, names: Sequence[str], cut: int) -> _Found:
        """A union of products, each of a formula over the variables above the cut and one over the rest."""
        space = self.space
        upper = [name for name in names if space.levels[name].start < cut]
        lower = [name for name in names if space.levels[name].start >= cut]
        lower_bits, states = space.cube(lower), space.false
        products: list[tuple[_Found, _Found]] = []

        def add(low: _Found) -> None:
            nonlocal cover, states
            wanted = cover.apply_exists(BooleanOperator.AND, low.states, lower_bits)
            barred = avoid.apply_exists(BooleanOperator.AND, low.states, lower_bits)
            high = self._between(wanted & ~barred, barred, upper)
            products.append((high, low))
            states |= high.states & low.states
            cover &= ~states

        # What one half decides by itself comes first.
        add(_Found(TRUE, FALSE, space.true))
        barred = space.exists(avoid, upper)
        add(self._between(space.exists(cover, upper) & ~barred, barred, lower))
        while cover.satisfiable():
            ((_, pairs),) = _pairs_at(space, (cover, avoid), [cut])
            add(self._between(*_classes(pairs)[0], lower))
        return _Found(
            joined("|", (joined("&", [high.formula, low.formula]) for high, low in products)),
            joined("&", (joined("|", [high.negation, low.negation]) for high, low in products)),
            states,
        )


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
