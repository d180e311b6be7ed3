"""Covers from the cover game: with the mildest means first, and the shortest lies."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from bridge.common.errors import StateLimitError
from bridge.problem.alphabet.commands import hears_some
from bridge.search.covers.cover import TRUTH, Cover
from bridge.search.covers.game import ALL_MEANS, Game, Means, cover_game
from bridge.search.covers.planning import Planner, Tactic
from bridge.search.covers.tracking import tracking_cover
from bridge.search.covers.work import OutOfWork
from bridge.search.incumbent import Incumbent
from bridge.search.no_solution import CoverGameLost

# In units of work, at an effort of 1.
GAME_WORK = 2_500_000
_WORK_FOR_A_PROOF = 50_000_000
_WORK_PER_TRANSITION = 400

_DEPTHS = (1, 2, 3, None)
_MOST_IDLE_SEEDS = 4


@dataclass(eq=False)
class _Stage:
    game: Game
    planner: Planner
    most: int
    """How many transitions its winning region has."""
    tried: set[bytes] = field(default_factory=set)


class GameSearch:
    def __init__(
        self, incumbent: Incumbent, effort: float, *, may_prove: bool, thorough: bool, is_small: bool
    ) -> None:
        self._incumbent, self._effort, self._may_prove = incumbent, effort, may_prove
        self._thorough, self._is_small, powers = thorough, is_small, incumbent.powers
        self._means: frozenset[Means] = frozenset(powers.may) if any(powers.editable) else frozenset()
        self._means -= {"insert"} if powers.most_reported == 1 else set()
        self._means |= {"mask"} if powers.sensors else set()
        self._stages: dict[tuple[frozenset[Means], bool], _Stage | None] = {}
        self._unfinished: list[Cover] = []
        self._source: tuple[_Stage, Tactic] | None = None
        self.cover_work = (GAME_WORK + _WORK_PER_TRANSITION * len(incumbent.bound)) * effort
        self.limit: StateLimitError | None = None
        """What kept a game from being built, if anything did."""

    def first_round(self) -> Iterator[None]:
        """Yields after each attempt. Raises CoverGameLost."""
        if (truthful := self._stage(frozenset(), False)) is not None:
            self._try(TRUTH, truthful.most)
        yield
        mild: list[set[Means]] = [{"replace"}, {"mask"}, {"replace", "mask"}, {"replace", "mask", "delete"}]
        for means in dict.fromkeys(self._means & each for each in (*mild, ALL_MEANS)):
            if means and (stage := self._stage(means, False)) is not None:
                for depth in _DEPTHS:
                    self._attempt(stage, Tactic(depth))
                    yield

    def bound_it(self) -> bool:
        """Play the game with all means, for its bound or its proof. False if it is too large."""
        return self._stage(self._means, False) is not None

    def later_rounds(self, seeds: int | None) -> Iterator[None]:
        """Other ways to break ties, until they bring nothing new."""
        incumbent = self._incumbent
        problem = incumbent.components.problem
        if hears_some(problem):
            for means in dict.fromkeys((self._means & {"replace", "mask"} or self._means, self._means)):
                self._stage(means, True)
                yield
        stages = [stage for (means, _), stage in self._stages.items() if means and stage is not None]
        idle = 0
        for seed in count() if seeds is None else range(seeds):
            before = sum(len(stage.tried) for stage in stages)
            for stage in stages:
                tactics = [Tactic(depth, seed) for depth in _DEPTHS] + [Tactic(None, seed, order="onward")]
                if not seed and incumbent.best is None:
                    tactics.append(Tactic(order="any"))
                for tactic in tactics:
                    self._attempt(stage, tactic)
                    yield
            if self._unfinished and not incumbent.keeps_nearly_all:
                self.cover_work *= 3
                self._try(self._unfinished.pop(0), len(incumbent.bound))
                self.cover_work /= 2
                yield
            idle = idle + 1 if before == sum(len(stage.tried) for stage in stages) else 0
            if idle >= _MOST_IDLE_SEEDS:
                return

    def milder(self) -> Iterator[None]:
        """Plan again with one more event always told truly, wherever the plant loses nothing by it."""
        refused: set[int] = set()
        while self._source is not None and (best := self._incumbent.best) is not None:
            stage, tactic = self._source
            labels = sorted({lie.label for lie in best.lies} - refused)
            if not labels:
                return
            refused.add(labels[0])
            told_truly = set(range(len(self._incumbent.powers.events))) - {*labels, *refused}
            honest = tactic.honest | told_truly | {labels[0]}
            self._attempt(stage, replace(tactic, honest=honest), equal_will_do=True)
            yield
            if self._incumbent.best is best:
                self._attempt(
                    stage, replace(tactic, depth=None, honest=tactic.honest | {labels[0]}), equal_will_do=True
                )
                yield

    def _stage(self, means: frozenset[Means], listening: bool) -> _Stage | None:
        if (means, listening) not in self._stages:
            self._stages[means, listening] = None
            incumbent, meter = self._incumbent, self._incumbent.meter
            is_whole = means == self._means
            work = GAME_WORK * self._effort * (1 if incumbent.keeps_nearly_all or not self._thorough else 4)
            if is_whole and self._thorough and incumbent.best is None and not listening:
                work = _WORK_FOR_A_PROOF * max(self._effort, 1)
            meter.allow(work / 2 if incumbent.keeps_nearly_all else work)
            try:
                game = cover_game(
                    incumbent.components,
                    incumbent.powers,
                    incumbent.ordinary,
                    meter,
                    means,
                    listening=listening,
                )
            except OutOfWork:
                return None
            except StateLimitError as limit:
                self.limit = limit
                return None
            winning = (
                None
                if game is None
                else game.board.winning(np.ones(len(game.edge_answers), dtype=bool), meter)
            )
            if game is None or winning is None:
                # Where the system can be built with every command, that gives the plainer story.
                if is_whole and self._may_prove and not (listening and self._is_small):
                    raise CoverGameLost(incumbent.ordinary, game, listening)
                return None
            kept = game.board.kept(winning)
            if is_whole:
                incumbent.bound &= kept
            self._stages[means, listening] = _Stage(
                game, Planner(incumbent.components, game, winning, meter), len(kept)
            )
        return self._stages[means, listening]

    def _attempt(self, stage: _Stage, tactic: Tactic, *, equal_will_do: bool = False) -> None:
        incumbent, before = self._incumbent, self._incumbent.best
        needed = -math.inf if before is None else len(before.kept) + (not equal_will_do)
        incumbent.meter.budget.report("trying covers")
        plan = stage.planner.plan(tactic) if stage.most >= needed else None
        if plan is None or plan.signature in stage.tried:
            return
        stage.tried.add(plan.signature)
        most = len(stage.game.board.kept(plan.usable))
        if most >= needed:
            cover = tracking_cover(stage.game, plan, incumbent.meter)
            if equal_will_do and before is not None:
                incumbent.try_menu(cover, before.menu, self.cover_work)
            else:
                self._try(cover, most)
            if incumbent.best is not before:
                self._source = (stage, tactic)

    def _try(self, cover: Cover, at_most: int) -> None:
        incumbent = self._incumbent
        work = self.cover_work / 4 if incumbent.keeps_nearly_all else self.cover_work
        if not incumbent.try_cover(cover, work, at_most=at_most):
            self._unfinished.append(cover)
