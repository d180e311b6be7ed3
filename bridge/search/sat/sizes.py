"""Bounded synthesis of M and E, together with a witness that an S exists, for growing sizes.

To show that a size is too small takes far longer than to solve the next, so the sizes take turns of doubling
length. The unfolding proof gets a turn in each round too.
"""

from collections.abc import Generator, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import count, islice

from bridge.common.errors import LimitError
from bridge.problem.components.plant import PlantTransition
from bridge.problem.results.result import Search
from bridge.search import limits
from bridge.search.covers.cover import Pair
from bridge.search.incumbent import Incumbent
from bridge.search.limits import OutOfWork
from bridge.search.sat.agents import LabelConstraint
from bridge.search.sat.arena import Arena
from bridge.search.sat.exploration import Exploration
from bridge.search.sat.formula import Formula
from bridge.search.sat.listed_game import ListedGame
from bridge.search.sat.pair import pair_from, within_its_powers
from bridge.search.sat.refutation import Refutation
from bridge.search.sat.witness import Question, Sizes, WitnessSearch


@dataclass
class _SizeBound:
    """One size, and how far its search has come."""

    sizes: Sizes
    search: WitnessSearch | None = None
    slacks_refuted: int = 0
    keeping: frozenset[PlantTransition] = frozenset()
    """The transitions of the last witness, to which the next one is asked to add."""
    met: set[PlantTransition] = field(default_factory=set)
    """The transitions that some cover of this size has kept."""

    @property
    def is_ruled_out(self) -> bool:
        return self.slacks_refuted == len(limits.SLACKS)


class SizeSearch:
    def __init__(self, incumbent: Incumbent, arena: Arena, game: ListedGame) -> None:
        self._incumbent, self._arena, self._meter = incumbent, arena, incumbent.meter
        alphabet = incumbent.rules.components.alphabet
        self._constraints = (
            LabelConstraint.of(alphabet.mask, alphabet),
            LabelConstraint.of(alphabet.edit, alphabet),
            LabelConstraint.of(alphabet.supervisor, alphabet, arena.labels),
        )
        self._max_size = incumbent.settings.max_size or limits.SAT_SIZE
        growing = _growing_sizes(self._max_size, bool(alphabet.switches), bool(alphabet.sent))
        self._bounds = [_SizeBound(sizes) for sizes in growing]
        self._refutation = Refutation(arena, game, self._constraints, self._meter)
        self._formulas = ExitStack()
        self._excluded = 0
        self.has_proved_best = False
        self.limit: LimitError | None = None
        """Why the search for a first solution ended without one."""

    def pairs(self) -> Generator[Pair | None]:
        """Each pair is judged before the next is asked for. None comes after each turn. Raises Refuted."""
        with self._formulas:
            yield from self._first()
            if self._incumbent.kept >= 0:
                yield from self._freer()

    def report(self) -> Search:
        # Once a cover has been excluded for what the formula does not know, nothing is ruled out by proof.
        refuted = [bound.sizes for bound in self._bounds if bound.is_ruled_out and not self._excluded]
        unsettled = [bound.sizes for bound in self._bounds if bound.search and not bound.is_ruled_out]
        if self._arena.has_merged_commands:
            # Commands that do the same can serve a supervisor as memory. Without them, the subset
            # construction takes its n states to 2^n - 1.
            refuted = [each._replace(supervisor=(each.supervisor + 1).bit_length() - 1) for each in refuted]
        refuted = list(dict.fromkeys(refuted))
        return {
            "ruled_out": [list(sizes) for sizes in refuted if sum(map(sizes.within, refuted)) == 1],
            "unsettled": [list(sizes) for sizes in unsettled if self._incumbent.best is None],
        }

    def _turns(self) -> Iterator[float]:
        return ((limits.SAT_TURN + 10 * len(self._arena.moves)) * 2**number for number in count())

    def _first(self) -> Iterator[Pair | None]:
        meter, incumbent = self._meter, self._incumbent
        for number, turn in enumerate(self._turns()):
            if incumbent.kept >= 0 or not (
                open_bounds := [each for each in self._bounds if not each.is_ruled_out]
            ):
                break
            for bound in open_bounds[: limits.SAT_SIZES_AT_FIRST + 2 * number]:
                meter.budget.report(f"trying machines of {tuple(bound.sizes)} states")
                end = meter.spent + min(turn, limits.SAT_LONGEST_TURN)
                while incumbent.kept < 0 and (walk := self._take_turn(bound, end)) is not None:
                    yield self._pair(walk)
                    if incumbent.kept < 0:
                        self._excluded += 1
                        self._search(bound).exclude(walk)
                    if incumbent.best is not None and self._excluded >= limits.SAT_LATE_COVERS:
                        return
                if meter.is_full:
                    self.limit = LimitError("the SAT formulas would outgrow the memory")
                    return
                yield None
            if incumbent.kept < 0:
                meter.budget.report("looking for a proof that there is no solution")
                self._refutation.work(min(turn, limits.SAT_LONGEST_TURN))
        if incumbent.best is None:
            # Small problems run out of sizes before the proof has had its share.
            self._refutation.work(limits.LAST_PROOF_WORK * incumbent.settings.effort)
            if not self._excluded:
                self.limit = LimitError(
                    f"no solution was found with up to {self._max_size} states in the mask and in the "
                    "edit function; raise --max-size"
                )

    def _take_turn(self, bound: _SizeBound, end: float) -> Exploration | None:
        self._meter.limit = end
        try:
            while not bound.is_ruled_out and not self._search(bound).is_ruled_out:
                if (
                    walk := self._search(bound).find(Question(limits.SLACKS[bound.slacks_refuted]))
                ) is not None:
                    return walk
                bound.slacks_refuted += 1
        except OutOfWork:
            return None
        for other in self._bounds:
            if other.sizes.within(bound.sizes):
                other.slacks_refuted = len(limits.SLACKS)
        return None

    def _freer(self) -> Iterator[Pair | None]:
        """Ask each size for a transition that the best solution lacks, and then for one more, and so on.

        Such a climb need not keep what the best solution keeps, so it can find a better one that is not a
        superset.
        """
        meter, incumbent = self._meter, self._incumbent
        meter.budget.report("looking for a freer plant")
        bounds = [each for each in self._bounds if not each.is_ruled_out][: limits.SAT_SIZES_FOR_MORE]
        for turn in self._turns():
            self._refutation.work(turn / 2)
            possible = list(self._refutation.possible())
            self.has_proved_best = len(possible) <= incumbent.kept
            if self.has_proved_best or not bounds:
                return
            for bound in list(bounds):
                end = meter.spent + turn
                while bound in bounds and meter.spent < end and incumbent.best is not None:
                    lacking = [
                        each for each in possible if each not in incumbent.best.kept and each not in bound.met
                    ]
                    if bound.keeping:
                        lacking += [
                            each for each in possible if each not in bound.keeping and each not in lacking
                        ]
                    meter.limit = end
                    question = Question(
                        limits.SLACKS[1], sorted(bound.keeping), tuple(islice(lacking, limits.SAT_GAINS))
                    )
                    try:
                        walk = self._search(bound).find(question) if lacking else None
                    except OutOfWork:
                        break
                    if walk is not None:
                        yield self._pair(walk)
                        bound.met |= walk.performed | incumbent.last_kept
                    elif not bound.keeping:
                        bounds.remove(bound)
                    bound.keeping = frozenset() if walk is None else walk.performed
                yield None

    def _pair(self, walk: Exploration) -> Pair:
        components = self._incumbent.rules.components
        self._meter.charge("cover from a formula")
        return within_its_powers(
            pair_from(walk.strategy, walk.uses(walk.nodes), components.alphabet), components
        )

    def _search(self, bound: _SizeBound) -> WitnessSearch:
        if bound.search is None:
            formula = self._formulas.enter_context(Formula(self._meter))
            bound.search = WitnessSearch(formula, self._refutation.arena, self._constraints, bound.sizes)
        return bound.search


def _growing_sizes(max_size: int, has_mask: bool, has_edit: bool) -> list[Sizes]:
    """Growing sizes. One agent often needs far more memory than the others, and it is seldom the mask."""
    steps = [(1, 1, 1), (1, 2, 3), (2, 2, 3), (3, 3, 4)]
    size = 4
    while size < 2 * max_size:
        small = max(2, size // 4)
        steps += [(small, size, size // 2 + 2), (small, size // 2 + 1, size + 2), (size, size, size * 3 // 2)]
        size *= 2
    # An agent with nothing to decide needs no memory.
    most_mask, most_edit = max_size if has_mask else 1, max_size if has_edit else 1
    sizes = (Sizes(min(mask, most_mask), min(edit, most_edit), witness) for mask, edit, witness in steps)
    return list(dict.fromkeys(sizes))
