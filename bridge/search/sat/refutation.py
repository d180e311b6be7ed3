"""A proof of impossibility where the all-seeing agent wins, but three that cannot pool their knowledge lose.

States of W that no agents can survive are taken out, and with them whatever then cannot be held or cannot
reach a goal. If the initial state goes, there is no solution of any size.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from bridge.problem.components.plant import PlantTransition
from bridge.search import limits
from bridge.search.game.fixpoint import solve
from bridge.search.limits import Meter, OutOfWork
from bridge.search.sat.agents import LabelConstraint
from bridge.search.sat.arena import REFUSED, Arena
from bridge.search.sat.formula import Formula
from bridge.search.sat.listed_game import ListedGame
from bridge.search.sat.unfolding import Unfolding


@dataclass(frozen=True)
class LostState:
    way: list[int]
    """The labels of a shortest path to it."""
    horizon: int


@dataclass
class Refuted(Exception):
    """No solution exists."""

    lost: list[LostState]
    """The states of W that were refuted, in that order."""
    would_help: list[int]
    """The places of the agents that, seeing all, could have got the three through the last of them."""


class Refutation:
    def __init__(
        self, arena: Arena, game: ListedGame, constraints: Sequence[LabelConstraint], meter: Meter
    ) -> None:
        self.arena = arena
        """W without the lost states. It holds every solution too, and its distances are truer."""
        self._constraints, self._meter = constraints, meter
        self._whole, self._game = arena, game
        self._questions = self._all_questions()
        self._refuted: list[LostState] = []
        self.lost: set[int] = set()
        """States that no solution ever comes to."""

    def work(self, units: float) -> None:
        """Go on for about this long. Raises Refuted."""
        end = self._meter.spent + units
        while self._meter.spent < end:
            state, horizon = next(self._questions)
            if self._is_survivable(self._constraints, state, horizon) is False:
                self._refuted.append(LostState(self._whole.way_to(state), horizon))
                self._game.lose(state)
                if not solve(self._game, self._meter):
                    raise Refuted(self._refuted, self._blind_agents(state, horizon))
                self._shrink()

    def possible(self) -> Iterator[PlantTransition]:
        """The plant's transitions that a solution might still do, the nearest to the start first."""
        arena = self.arena
        found = {
            (arena.plant_states[state], arena.plant_events[label]): None
            for state in arena.ways
            for label, target in arena.moves[state]
            if target != REFUSED and label in arena.plant_events
        }
        self._meter.charge("estimate member", len(arena.ways))
        return iter(found)

    def _all_questions(self) -> Iterator[tuple[int, int]]:
        """Short horizons first, and states near the goal first: losing those shortens the other proofs."""
        arena = self.arena
        states = [
            state
            for state in sorted(arena.to_marked, key=arena.to_marked.__getitem__)
            if state == arena.initial or any(label in arena.plant_events for label, _ in arena.moves[state])
        ]
        for horizon in count(2):
            before = -1
            while len(self.lost) > before:
                before = len(self.lost)
                yield from ((state, horizon) for state in states if state not in self.lost)

    def _is_survivable(self, constraints: Sequence[LabelConstraint], state: int, horizon: int) -> bool | None:
        """None if the question was too hard."""
        self._meter.charge("formula")
        self._meter.allow(limits.QUESTION_WORK)
        with Formula(self._meter) as formula:
            try:
                return Unfolding(formula, self.arena, constraints).is_survivable(state, horizon)
            except OutOfWork:
                return None

    def _blind_agents(self, state: int, horizon: int) -> list[int]:
        everything = tuple(sorted({label for each in self._constraints for label in each.sees}))
        return [
            place
            for place in range(len(self._constraints))
            if self._is_survivable(
                [
                    replace(each, sees=everything) if other == place else each
                    for other, each in enumerate(self._constraints)
                ],
                state,
                horizon,
            )
        ]

    def _shrink(self) -> None:
        living, whole = self._game.living.tolist(), self._whole
        self.lost = {state for state, lives in enumerate(living) if not lives}
        self.arena = replace(
            whole,
            moves=[
                [(label, to if living[to] else REFUSED) for label, to in moves] if lives else []
                for moves, lives in zip(whole.moves, living, strict=True)
            ],
            marked=[marked and lives for marked, lives in zip(whole.marked, living, strict=True)],
        )
        self._meter.charge("ranked state", len(living))
