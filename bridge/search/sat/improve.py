"""From the first solution to a better one: first a freer plant, then a smaller M and E."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from bridge.common.errors import StateLimitError
from bridge.problem.components import Alphabet
from bridge.problem.components.plant import PlantTransition
from bridge.search.covers.cover import Pair
from bridge.search.covers.work import Meter, OutOfWork
from bridge.search.sat.agents import Strategy
from bridge.search.sat.arena import Arena
from bridge.search.sat.exploration import Exploration
from bridge.search.sat.freedom import supremal_freedom
from bridge.search.sat.pair import pair_from
from bridge.search.sat.refutation import Refutation
from bridge.search.sat.witness import Question, Sizes, WitnessSearch

KEEPS_ALL = "the plant keeps all that the all-seeing agent could keep"
KEEPS_THE_MOST = "it is proved that no mask, edit function and supervisor can keep more"

# In units of work, at an effort of 1.
FREEDOM_WORK = 1_200_000
_FREEDOM_WORK_PER_STATE = 50
_FIRST_TURN = 20_000
_POLISH_WORK = 60_000
_POLISH_WORK_PER_NODE = 20

_SLACK = 2
_MOST_GAINS = 16


@dataclass(frozen=True)
class Found:
    """A witness, and what the plant can do under its M and E with the supremal S."""

    search: WitnessSearch
    slack: int | None
    walk: Exploration
    freedom: frozenset[PlantTransition]
    uses: list[tuple[int, int]]
    """The (memory, label) pairs of M and E that matter."""


class Improvement:
    """`best` only ever gets better, so it can be taken at any moment."""

    def __init__(
        self,
        arena: Arena,
        search: WitnessSearch,
        slack: int | None,
        walk: Exploration,
        alphabet: Alphabet,
        effort: float,
    ) -> None:
        self._alphabet, self._effort, self._arena = alphabet, effort, arena
        self._meter: Meter = search.formula.meter
        self.best = self._appraise(search, slack, walk)
        self.ending = "a limit was reached before the search for a freer plant ended"

    @property
    def pair(self) -> Pair:
        return pair_from(self.best.walk.strategy, self.best.uses, self._alphabet)

    def free_the_plant(self, searches: Sequence[Callable[[], WitnessSearch]], refutation: Refutation) -> None:
        """In turns, ask each search for one transition more, and try to prove that there is none to have."""
        size = len(self._arena.moves)
        end = self._meter.spent + (FREEDOM_WORK + _FREEDOM_WORK_PER_STATE * size) * self._effort
        turn = _FIRST_TURN + 5 * size
        open_searches = list(searches)
        while self._gains(refutation) and open_searches and self._meter.spent < end:
            refutation.work(turn)
            for start in list(open_searches):
                while (gains := self._gains(refutation)) and self._meter.spent < end:
                    self._meter.allow(min(turn, end - self._meter.spent))
                    try:
                        found = self._ask(start(), Question(_SLACK, sorted(self.best.walk.performed), gains))
                    except OutOfWork:
                        break
                    if found is None or len(found.freedom) <= len(self.best.freedom):
                        open_searches.remove(start)
                        break
                    self.best = found
            turn *= 2
        if len(self.best.freedom) == len(self._arena.enabling):
            self.ending = KEEPS_ALL
        elif not self._gains(refutation):
            self.ending = KEEPS_THE_MOST
        elif not open_searches:
            self.ending = "none of the sizes tried lets the plant do more; raise --max-size to search on"
        else:
            self.ending = "the budget for a freer plant was spent; raise --effort to search on"

    def shrink(self) -> None:
        """Take states from M, then from E, for as long as the plant loses nothing."""
        for agent in ("mask", "edit"):
            while (size := getattr(sizes := self._sizes(), agent)) > 1:
                if not self._polish(sizes._replace(**{agent: size - 1})):
                    break

    def _gains(self, refutation: Refutation) -> tuple[PlantTransition, ...]:
        """The nearest transitions that the plant lacks, and that are not proved out of reach."""
        freedom = self.best.freedom
        if len(freedom) == len(self._arena.enabling):
            return ()
        return tuple(islice((each for each in refutation.possible() if each not in freedom), _MOST_GAINS))

    def _sizes(self) -> Sizes:
        pair = self.pair
        return Sizes(pair.mask.size, pair.edit.size, self.best.search.sizes.supervisor)

    def _polish(self, at_most: Sizes) -> bool:
        best = self.best
        self._meter.allow((_POLISH_WORK + _POLISH_WORK_PER_NODE * len(best.walk.nodes)) * self._effort)
        try:
            found = self._ask(best.search, Question(best.slack, sorted(best.walk.performed), (), at_most))
        except OutOfWork:
            return False
        if found is None or len(found.freedom) < len(best.freedom):
            return False
        self.best = found
        return True

    def _ask(self, search: WitnessSearch, question: Question) -> Found | None:
        walk = search.find(question)
        return None if walk is None else self._appraise(search, question.slack, walk)

    def _appraise(self, search: WitnessSearch, slack: int | None, walk: Exploration) -> Found:
        if len(walk.performed) < len(self._arena.enabling):
            with suppress(StateLimitError):
                pair = Strategy(walk.strategy.tables[:2])
                return Found(
                    search, slack, walk, *supremal_freedom(search.arena, pair, self._alphabet, self._meter)
                )
        return Found(search, slack, walk, walk.performed, walk.uses(walk.nodes))
