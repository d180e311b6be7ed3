"""From the first solution to a better one: first a freer plant, then a smaller M and E, then inside ME."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import explore
from bridge.components import Alphabet
from bridge.decompose.agents import DISABLED, Strategy
from bridge.decompose.arena import REFUSED, Enclosure, PlantTransition
from bridge.decompose.formula import Meter, OutOfWork
from bridge.decompose.pair import Pair, pair_from
from bridge.decompose.walk import Walk
from bridge.decompose.witness import Sizes, WitnessSearch
from bridge.engines.builtin import supremal
from bridge.engines.task import Task

# In units of work, at an effort of 1.
FREEDOM_WORK = 600_000
_QUESTION_WORK = 60_000
_POLISH_WORK = 60_000
_POLISH_WORK_PER_NODE = 20

# How many plant events later than the all-seeing agent a solution may first perform a transition.
_DETOUR = 2


@dataclass(frozen=True)
class Found:
    """A witness, and what the plant can do under its M and E with the supremal S."""

    search: WitnessSearch
    slack: int | None
    walk: Walk
    freedom: frozenset[PlantTransition]
    uses: list[tuple[int, int]]
    """The (memory, label) pairs of M and E that matter."""


class Improvement:
    """`best` only ever gets better, so it can be taken at any moment."""

    def __init__(
        self, search: WitnessSearch, slack: int | None, walk: Walk, alphabet: Alphabet, effort: float
    ) -> None:
        self._alphabet, self._effort, self._arena = alphabet, effort, search.arena
        self._meter: Meter = search.formula.meter
        self.best = self._appraise(search, slack, walk)
        self.inside_ensemble = False
        self.ending = "a limit was reached before the search for a freer plant ended"

    @property
    def pair(self) -> Pair:
        return pair_from(self.best.walk.strategy, self.best.uses, self._alphabet)

    def free_the_plant(self, searches: Iterable[WitnessSearch]) -> None:
        """Ask each search in turn for one transition more than the best witness performs."""
        end = self._meter.spent + FREEDOM_WORK * self._effort
        self.ending = "the plant keeps all that the all-seeing agent could keep"
        if not self._missing():
            return
        self.ending = "the budget for a freer plant was spent; raise --effort to search on"
        settled, sizes = False, self.best.search.sizes
        for search in searches:
            settled, sizes = True, search.sizes
            for transition in self._missing():
                if transition in self.best.freedom:
                    continue
                if self._meter.spent >= end:
                    return
                self._meter.allow(min(_QUESTION_WORK * self._effort, end - self._meter.spent))
                wanted = [transition, *sorted(self.best.walk.performed)]
                try:
                    found = self._ask(search, None, wanted)
                except OutOfWork:
                    settled = False
                    continue
                if found is not None and len(found.freedom) > len(self.best.freedom):
                    self.best = found
            if not self._missing():
                self.ending = "the plant keeps all that the all-seeing agent could keep"
                return
        if settled:
            self.ending = (
                f"no further transition can be added with sizes up to {tuple(sizes)} "
                f"and detours of up to {_DETOUR} events"
            )

    def shrink(self) -> None:
        """Take states from M, then from E, for as long as the plant loses nothing."""
        for agent in ("mask", "edit"):
            while (size := getattr(sizes := self._sizes(), agent)) > 1:
                if not self._polish(sizes._replace(**{agent: size - 1})):
                    break

    def move_inside(self, ensemble: Enclosure) -> None:
        """Prefer a pair that also holds against the weak intruder whatever the supervisor commands."""
        walk = self._walk_in(ensemble)
        if walk.fault is not None and self._polish(self._sizes(), ensemble):
            walk = self._walk_in(ensemble)
        if walk.fault is None:
            self.inside_ensemble = True
            self.best = replace(self.best, uses=self.best.uses + walk.uses(walk.nodes))

    def _walk_in(self, ensemble: Enclosure) -> Walk:
        return Walk(ensemble, Strategy(self.best.walk.strategy.tables[:2]), self._meter)

    def _missing(self) -> list[PlantTransition]:
        return [transition for transition in self._arena.enabling if transition not in self.best.freedom]

    def _sizes(self) -> Sizes:
        pair = self.pair
        return Sizes(pair.mask.size, pair.edit.size, self.best.search.sizes.supervisor)

    def _polish(self, at_most: Sizes, inside: Enclosure | None = None) -> bool:
        best = self.best
        self._meter.allow((_POLISH_WORK + _POLISH_WORK_PER_NODE * len(best.walk.nodes)) * self._effort)
        try:
            found = self._ask(best.search, best.slack, sorted(best.walk.performed), at_most, inside)
        except OutOfWork:
            return False
        if found is None or len(found.freedom) < len(best.freedom):
            return False
        self.best = found
        return True

    def _ask(
        self,
        search: WitnessSearch,
        slack: int | None,
        wanted: Collection[PlantTransition],
        at_most: Sizes | None = None,
        inside: Enclosure | None = None,
    ) -> Found | None:
        walk = search.find(slack, wanted, _DETOUR, at_most, inside)
        return None if walk is None else self._appraise(search, slack, walk)

    def _appraise(self, search: WitnessSearch, slack: int | None, walk: Walk) -> Found:
        if len(walk.performed) == len(self._arena.enabling):
            return Found(search, slack, walk, walk.performed, walk.uses(walk.nodes))
        arena, pair = self._arena, Strategy(walk.strategy.tables[:2])

        def successors(node: int) -> Sequence[tuple[int, int]]:
            if node == REFUSED:
                return ()
            state, memory = divmod(node, pair.size)
            return [
                (label, REFUSED if target == REFUSED else target * pair.size + after)
                for label, target in arena.moves[state]
                if (after := pair[memory].get(label, memory)) != DISABLED
            ]

        explored = explore(
            "W under M and E",
            self._alphabet.names,
            arena.initial * pair.size,
            successors,
            marked=lambda node: node != REFUSED and arena.marked[node // pair.size],
            forbidden=lambda node: node == REFUSED,
            budget=self._meter.budget,
        )
        senses = self._alphabet.supervisor
        task = Task(
            "W under M and E", explored.automaton, senses.controllable, senses.observable, nonblocking=True
        )
        best = supremal(task, self._meter.budget)
        self._meter.spent += 3 * (explored.automaton.size + best.closed_loop.size) + 2000
        nodes = np.array(explored.keys)[best.plant_states]
        steps = zip(nodes[best.closed_loop.sources].tolist(), best.closed_loop.labels.tolist(), strict=True)
        freedom = frozenset(
            (arena.plant_states[node // pair.size], arena.plant_events[label])
            for node, label in steps
            if label in arena.plant_events
        )
        uses = {
            (node % pair.size, label)
            for node in set(nodes.tolist())
            for label, _ in arena.moves[node // pair.size]
        }
        return Found(search, slack, walk, freedom, sorted(uses))
