"""Step 6 with the supervisor in mind: M and E are found together with a witness that an S exists."""

from collections.abc import Generator
from contextlib import ExitStack
from dataclasses import dataclass

from bridge.automata import Budget
from bridge.components import Components
from bridge.decompose.agents import Senses
from bridge.decompose.arena import Arena, Enclosure
from bridge.decompose.formula import Formula, Meter, OutOfWork
from bridge.decompose.improve import Improvement
from bridge.decompose.method import SearchSettings
from bridge.decompose.pair import Pair
from bridge.decompose.walk import Walk
from bridge.decompose.witness import Sizes, WitnessSearch
from bridge.errors import LimitError
from bridge.result import Search

DEFAULT_MAX_SIZE = 8

# In units of work. Without a time limit, the search ends after SEARCH_WORK times the effort.
SEARCH_WORK = 60_000_000
_FIRST_TURN = 30_000
_GROWTH_PER_ROUND = 2

# The quick and narrow question first, the complete one last.
_SLACKS = (0, 2, None)

# How many sizes beyond the first solution's are asked for a freer plant.
_FURTHER_SIZES = 2


@dataclass
class _Rung:
    """One size, and how far its search has come."""

    sizes: Sizes
    search: WitnessSearch | None = None
    stage: int = 0

    @property
    def is_ruled_out(self) -> bool:
        return self.stage == len(_SLACKS)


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
        self._formulas = ExitStack()
        self._improvement: Improvement | None = None
        self.is_final = False

    def pairs(self) -> Generator[Pair]:
        with self._formulas:
            rung, walk = self._first_solution()
            effort = self._settings.effort
            better = self._improvement = Improvement(
                self._search(rung), _SLACKS[rung.stage], walk, self._alphabet, effort
            )
            if self._budget.time_limit is not None:
                # So that there is a verified solution to return if the time runs out while improving.
                yield better.pair
            self._budget.report("Step 6: looking for a freer plant and smaller agents")
            larger = [other for other in self._rungs if rung.sizes.within(other.sizes)]
            better.free_the_plant(map(self._search, larger[: 1 + _FURTHER_SIZES]))
            better.shrink()
            if self._ensemble is not None:
                better.move_inside(self._ensemble)
        self.is_final = True
        yield better.pair

    def report(self) -> Search:
        search: Search = {
            "ruled_out": [list(rung.sizes) for rung in self._rungs if rung.is_ruled_out],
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

    def _first_solution(self) -> tuple[_Rung, Walk]:
        turn, round_number = _FIRST_TURN, 0
        while open_rungs := [rung for rung in self._rungs if not rung.is_ruled_out]:
            for rung in open_rungs[: 4 + round_number]:
                if rung.is_ruled_out:
                    continue
                if (
                    self._budget.time_limit is None
                    and self._meter.spent > SEARCH_WORK * self._settings.effort
                ):
                    raise LimitError("the search spent its budget; raise --effort, or give a --time-limit")
                self._budget.report(f"Step 6: trying sizes {tuple(rung.sizes)}")
                self._meter.allow(turn)
                walk = self._take_turn(rung)
                if walk is not None:
                    return rung, walk
            if all(rung.is_ruled_out or (rung.search and rung.search.formula.is_full) for rung in open_rungs):
                break
            turn, round_number = turn * _GROWTH_PER_ROUND, round_number + 1
        if not all(rung.is_ruled_out for rung in self._rungs):
            raise LimitError("the formulas grew too large for memory; make the problem smaller")
        raise LimitError(f"the search ended at {self._max_size} states for M and E; raise --max-size")

    def _take_turn(self, rung: _Rung) -> Walk | None:
        search = self._search(rung)
        try:
            while not search.is_ruled_out and not rung.is_ruled_out:
                walk = search.find(_SLACKS[rung.stage])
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
            rung.search = WitnessSearch(formula, self._arena, self._senses, rung.sizes)
        return rung.search


def _ladder(max_size: int, has_mask: bool, has_edit: bool) -> list[Sizes]:
    """Growing sizes. An agent with nothing to decide needs no memory."""
    steps = [(1, 1), (2, 2), (2, 3), (3, 4)]
    while steps[-1][0] < max_size:
        size = min(steps[-1][0] * 3 // 2, max_size)
        steps.append((size, size * 3 // 2))
    ladder = []
    for size, witness in steps:
        size = min(size, max_size)
        ladder.append(Sizes(size if has_mask else 1, size if has_edit else 1, witness))
    return list(dict.fromkeys(ladder))
