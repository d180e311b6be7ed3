"""Bounded synthesis of M and E, together with a witness that an S exists, for growing sizes."""

from collections.abc import Generator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial

from bridge.common.errors import LimitError, StateLimitError
from bridge.problem.components import Components
from bridge.problem.results.result import Search
from bridge.search.covers.cover import Pair
from bridge.search.covers.work import Meter, OutOfWork
from bridge.search.sat.agents import LabelConstraint
from bridge.search.sat.arena import Arena
from bridge.search.sat.exploration import Exploration
from bridge.search.sat.formula import Formula
from bridge.search.sat.improve import Improvement
from bridge.search.sat.pair import within_its_powers
from bridge.search.sat.refutation import Refutation, Refuted
from bridge.search.sat.witness import Question, Sizes, WitnessSearch
from bridge.search.settings import SearchSettings

DEFAULT_MAX_SIZE = 8

# In units of work.
_FIRST_TURN = 30_000
_TURN_PER_STATE = 10
_GROWTH_PER_ROUND = 2
_FIRST_BOUNDS = 4
_LAST_PROOF_WORK = 1_000_000

# The quick and narrow question first, the complete one last.
_SLACKS = (0, 2, None)

# How many sizes are asked for a freer plant.
_MOST_SIZES = 6


@dataclass
class _SizeBound:
    """One size, and how far its search has come."""

    sizes: Sizes
    search: WitnessSearch | None = None
    stage: int = 0

    @property
    def is_ruled_out(self) -> bool:
        return self.stage == len(_SLACKS)


class SearchEnded(LimitError):
    """The search came to the end of its sizes or its work."""


class SizeSearch:
    """Showing that a size is too small takes far longer than solving the next, so the sizes take turns."""

    def __init__(self, components: Components, arena: Arena, settings: SearchSettings, meter: Meter) -> None:
        self._alphabet = alphabet = components.alphabet
        self._components = components
        self._arena, self._settings, self._meter = arena, settings, meter
        self._constraints = (
            LabelConstraint.of(alphabet.mask, alphabet),
            LabelConstraint.of(alphabet.edit, alphabet),
            LabelConstraint.of(alphabet.supervisor, alphabet, arena.labels),
        )
        self._max_size = settings.max_size or DEFAULT_MAX_SIZE
        growing = _growing_sizes(self._max_size, bool(alphabet.switches), bool(alphabet.sent))
        self._bounds = [_SizeBound(sizes) for sizes in growing]
        self._refutation = Refutation(arena, self._constraints, self._meter)
        self._formulas = ExitStack()
        self._improvement: Improvement | None = None

    def pairs(self, work: float) -> Generator[Pair]:
        """The first that is found within this much work, then the best. Raises Refuted or SearchEnded."""
        with self._formulas:
            bound, walk = self._first_solution(self._meter.spent + work)
            better = self._improvement = Improvement(
                self._arena,
                self._search(bound),
                _SLACKS[bound.stage],
                walk,
                self._alphabet,
                self._settings.effort,
            )
            yield within_its_powers(better.pair, self._components)
            with suppress(StateLimitError):
                self._improve(better, bound)
            yield within_its_powers(better.pair, self._components)

    @property
    def ending(self) -> str | None:
        """In words, why the search for a freer plant ended, if it began."""
        return None if self._improvement is None else self._improvement.ending

    def report(self) -> Search:
        refuted = [bound.sizes for bound in self._bounds if bound.is_ruled_out]
        unsettled = [bound.sizes for bound in self._bounds if bound.search and not bound.is_ruled_out]
        if self._arena.has_merged_commands:
            # Commands that do the same can serve a supervisor as memory. Without them, the subset
            # construction takes its n states to 2^n - 1.
            refuted = [each._replace(supervisor=(each.supervisor + 1).bit_length() - 1) for each in refuted]
        refuted = list(dict.fromkeys(refuted))
        if self._improvement is not None:
            unsettled = [each for each in unsettled if not self._improvement.best.search.sizes.within(each)]
        search: Search = {
            "ruled_out": [list(sizes) for sizes in refuted if sum(map(sizes.within, refuted)) == 1],
            "unsettled": [list(sizes) for sizes in unsettled],
        }
        if self._improvement is not None:
            search["witness"] = list(self._improvement.best.search.sizes)
        return search

    def _improve(self, better: Improvement, first: _SizeBound) -> None:
        self._meter.budget.report("looking for a freer plant and smaller agents")
        roomy = [bound for bound in self._bounds if bound is first or not bound.sizes.within(first.sizes)]
        searches = [partial(self._search, bound) for bound in roomy if not bound.is_ruled_out]
        try:
            better.free_the_plant(searches[:_MOST_SIZES], self._refutation)
        except Refuted:
            raise AssertionError("a problem with a solution was refuted") from None
        better.shrink()

    def _first_solution(self, work: float) -> tuple[_SizeBound, Exploration]:
        """Raises Refuted or SearchEnded."""
        refutation = self._refutation
        turn, round_number = _FIRST_TURN + _TURN_PER_STATE * len(self._arena.moves), 0
        while open_bounds := [bound for bound in self._bounds if not bound.is_ruled_out]:
            for bound in open_bounds[: _FIRST_BOUNDS + 2 * round_number]:
                if self._meter.spent > work:
                    raise SearchEnded("the search spent its budget; raise --effort, or give a --time-limit")
                if self._meter.is_full:
                    raise SearchEnded("the formulas would outgrow the memory; lower --max-size")
                self._meter.budget.report(f"trying machines of {tuple(bound.sizes)} states")
                self._meter.allow(turn)
                if not bound.is_ruled_out and (walk := self._take_turn(bound)) is not None:
                    return bound, walk
            self._meter.budget.report("looking for a proof that there is no solution")
            refutation.work(turn)
            turn, round_number = turn * _GROWTH_PER_ROUND, round_number + 1
        # Small problems run out of sizes before the proof has had its share.
        refutation.work(min(_LAST_PROOF_WORK * self._settings.effort, work - self._meter.spent))
        raise SearchEnded(f"the search ended at {self._max_size} states for M and E; raise --max-size")

    def _take_turn(self, bound: _SizeBound) -> Exploration | None:
        search = self._search(bound)
        try:
            while not search.is_ruled_out and not bound.is_ruled_out:
                walk = search.find(Question(_SLACKS[bound.stage]))
                if walk is not None:
                    return walk
                bound.stage += 1
        except OutOfWork:
            return None
        for other in self._bounds:
            if other.sizes.within(bound.sizes):
                other.stage = len(_SLACKS)
        return None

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
