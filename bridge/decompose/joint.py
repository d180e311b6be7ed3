"""Step 6 with the supervisor in mind: M and E are found together with a witness that an S exists."""

import math
from collections.abc import Generator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial

from bridge.automata import Budget
from bridge.components import Components
from bridge.decompose.agents import Senses
from bridge.decompose.arena import Arena, Enclosure
from bridge.decompose.formula import Formula, Meter, OutOfWork
from bridge.decompose.improve import Improvement
from bridge.decompose.method import SearchSettings
from bridge.decompose.pair import Pair
from bridge.decompose.refutation import Refutation, Refuted
from bridge.decompose.walk import Walk
from bridge.decompose.witness import Question, Sizes, WitnessSearch
from bridge.errors import LimitError, StateLimitError
from bridge.results.result import Search

DEFAULT_MAX_SIZE = 8

# In units of work. Without a time limit, the search ends after SEARCH_WORK times the effort.
SEARCH_WORK = 60_000_000
_FIRST_TURN = 30_000
_TURN_PER_STATE = 10
_GROWTH_PER_ROUND = 2
_FIRST_RUNGS = 4
_LAST_PROOF_WORK = 1_000_000

# The quick and narrow question first, the complete one last.
_SLACKS = (0, 2, None)

# How many sizes are asked for a freer plant.
_MOST_SIZES = 6


@dataclass
class _Rung:
    """One size, and how far its search has come."""

    sizes: Sizes
    search: WitnessSearch | None = None
    stage: int = 0

    @property
    def is_ruled_out(self) -> bool:
        return self.stage == len(_SLACKS)


class SearchEnded(LimitError):
    """The search came to the end of its sizes or its work."""


class JointMethod:
    """Showing that a size is too small takes far longer than solving the next, so the sizes take turns."""

    def __init__(
        self,
        components: Components,
        arena: Arena,
        ensemble: Enclosure | None,
        settings: SearchSettings,
        budget: Budget,
    ) -> None:
        self._alphabet, self._arena, self._ensemble = components.alphabet, arena, ensemble
        self._settings, self._budget, self._meter = settings, budget, Meter(budget)
        alphabet = components.alphabet
        self._senses = (
            Senses.of(alphabet.mask, alphabet),
            Senses.of(alphabet.edit, alphabet),
            Senses.of(alphabet.supervisor, alphabet, arena.labels),
        )
        self._max_size = settings.max_size or DEFAULT_MAX_SIZE
        ladder = _ladder(self._max_size, bool(alphabet.switches), bool(alphabet.sent))
        self._rungs = [_Rung(sizes) for sizes in ladder]
        self._refutation = Refutation(arena, self._senses, self._meter)
        self._formulas = ExitStack()
        self._improvement: Improvement | None = None
        self.is_final = False

    def pairs(self) -> Generator[Pair]:
        with self._formulas:
            effort = self._settings.effort
            rung, walk = self._first_solution(
                SEARCH_WORK * effort if self._budget.time_limit is None else math.inf
            )
            better = self._improvement = Improvement(
                self._arena, self._search(rung), _SLACKS[rung.stage], walk, self._alphabet, effort
            )
            if self._budget.time_limit is not None:
                # So that there is a verified solution to return if the time runs out while improving.
                yield better.pair
            with suppress(StateLimitError):
                self._improve(better, rung)
        self.is_final = True
        yield better.pair

    def report(self) -> Search:
        refuted = [rung.sizes for rung in self._rungs if rung.is_ruled_out]
        search: Search = {
            "ruled_out": [list(sizes) for sizes in refuted if sum(map(sizes.within, refuted)) == 1],
            "unsettled": [list(rung.sizes) for rung in self._rungs if rung.search and not rung.is_ruled_out],
        }
        if self._improvement is not None:
            witness = self._improvement.best.search.sizes
            search["unsettled"] = [
                sizes for sizes in search["unsettled"] if not witness.within(Sizes(*sizes))
            ]
            search["witness"] = list(witness)
            search["inside_ensemble"] = self._improvement.inside_ensemble
            search["improvement"] = self._improvement.ending
        return search

    def is_solvable(self, work: float) -> bool | None:
        """A quick look, without improving. None if that much work did not tell."""
        with self._formulas:
            try:
                self._first_solution(work)
            except Refuted:
                return False
            except SearchEnded:
                return None
        return True

    def _improve(self, better: Improvement, first: _Rung) -> None:
        self._budget.report("Step 6: looking for a freer plant and smaller agents")
        roomy = [rung for rung in self._rungs if rung is first or not rung.sizes.within(first.sizes)]
        searches = [partial(self._search, rung) for rung in roomy if not rung.is_ruled_out]
        try:
            better.free_the_plant(searches[:_MOST_SIZES], self._refutation)
        except Refuted:
            raise AssertionError("a problem with a solution was refuted") from None
        better.shrink()
        if self._ensemble is not None:
            better.move_inside(self._ensemble)

    def _first_solution(self, work: float) -> tuple[_Rung, Walk]:
        """Raises Refuted or SearchEnded."""
        refutation = self._refutation
        turn, round_number = _FIRST_TURN + _TURN_PER_STATE * len(self._arena.moves), 0
        while open_rungs := [rung for rung in self._rungs if not rung.is_ruled_out]:
            for rung in open_rungs[: _FIRST_RUNGS + 2 * round_number]:
                if self._meter.spent > work:
                    raise SearchEnded("the search spent its budget; raise --effort, or give a --time-limit")
                if self._meter.is_full:
                    raise SearchEnded("the formulas would outgrow the memory; lower --max-size")
                self._budget.report(f"Step 6: trying sizes {tuple(rung.sizes)}")
                self._meter.allow(turn)
                if not rung.is_ruled_out and (walk := self._take_turn(rung)) is not None:
                    return rung, walk
            self._budget.report("Step 6: looking for a proof that there is no solution")
            refutation.work(turn)
            turn, round_number = turn * _GROWTH_PER_ROUND, round_number + 1
        # Small problems run out of sizes before the proof has had its share.
        refutation.work(min(_LAST_PROOF_WORK * self._settings.effort, work - self._meter.spent))
        raise SearchEnded(f"the search ended at {self._max_size} states for M and E; raise --max-size")

    def _take_turn(self, rung: _Rung) -> Walk | None:
        search = self._search(rung)
        try:
            while not search.is_ruled_out and not rung.is_ruled_out:
                walk = search.find(Question(_SLACKS[rung.stage]))
                if walk is not None:
                    return walk
                rung.stage += 1
        except OutOfWork:
            return None
        for other in self._rungs:
            if other.sizes.within(rung.sizes):
                other.stage = len(_SLACKS)
        return None

    def _search(self, rung: _Rung) -> WitnessSearch:
        if rung.search is None:
            formula = self._formulas.enter_context(Formula(self._meter))
            rung.search = WitnessSearch(formula, self._refutation.arena, self._senses, rung.sizes)
        return rung.search


def _ladder(max_size: int, has_mask: bool, has_edit: bool) -> list[Sizes]:
    """Growing sizes. One agent often needs far more memory than the others, and it is seldom the mask."""
    steps = [(1, 1, 1), (1, 2, 3), (2, 2, 3), (3, 3, 4)]
    size = 4
    while size < 2 * max_size:
        small = max(2, size // 4)
        steps += [(small, size, size // 2 + 2), (small, size // 2 + 1, size + 2), (size, size, size * 3 // 2)]
        size *= 2
    # An agent with nothing to decide needs no memory.
    most_mask, most_edit = max_size if has_mask else 1, max_size if has_edit else 1
    ladder = (Sizes(min(mask, most_mask), min(edit, most_edit), witness) for mask, edit, witness in steps)
    return list(dict.fromkeys(ladder))
