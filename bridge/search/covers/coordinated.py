"""Covers from the coordinator's game, with more and more doubt allowed."""

import logging
from collections.abc import Generator, Iterable
from contextlib import suppress
from itertools import chain

import numpy as np

from bridge.search import limits
from bridge.search.covers.cover import Answers
from bridge.search.covers.games import Games
from bridge.search.covers.planning import Plan
from bridge.search.covers.steering import cheapest_edges, steered_plans
from bridge.search.covers.tracking import cover_from
from bridge.search.game.board import Region
from bridge.search.game.coordinator import CoordinatorGame
from bridge.search.game.outlooks import Outlooks
from bridge.search.incumbent import Candidate
from bridge.search.limits import OutOfWork

_log = logging.getLogger("desbridge.search")


def coordinated_covers(games: Games, prompt: int = 0) -> Generator[Candidate | None]:
    """The `prompt` events are not held back. With some, a cover that keeps as much as the best is enough."""
    incumbent, rules, meter = games.incumbent, games.rules, games.incumbent.meter
    outlooks = Outlooks(incumbent.ordinary, rules.components.beliefs(), rules.all_means, meter)
    end = meter.spent + limits.COORDINATOR_WORK * incumbent.settings.effort
    with suppress(OutOfWork):
        for doubt in range(1, limits.MOST_DOUBT + 1):
            meter.limit = min(end, meter.spent + games.most_work)
            game = CoordinatorGame(incumbent.ordinary, outlooks, doubt, prompt, meter)
            usable = Region(game.graph, meter).winning()
            name = f"the coordinator's game with a doubt of {doubt}"
            _log.debug("  %s has %d positions, won: %s", name, game.graph.size, usable is not None)
            most = -1 if usable is None else len(game.graph.kept(usable))
            if usable is not None and most >= incumbent.kept + (not prompt):
                cheapest = Plan(usable, [game.costs], [np.zeros(game.graph.size, dtype=bool)])
                for plan in chain([cheapest], steered_plans(game.graph, cheapest, meter)):
                    yield Candidate(cover_from(_Follower(game, plan, outlooks.initial), rules), name, most)
                    if len(incumbent.last_kept) >= most:
                        break
            if not game.is_cut:
                games.coordinator_loses |= usable is None and not prompt
                return
            yield None


class _Follower:
    """The cover that carries out a plan. It remembers the mode, the coordinator's choice and its estimate."""

    def __init__(self, game: CoordinatorGame, plan: Plan, estimate: int) -> None:
        graph = game.graph
        self._game, self._ends = game, plan.ends
        chosen = [np.flatnonzero(cheapest_edges(graph, plan.usable, costs)) for costs in plan.costs]
        self._edges = [dict(zip(graph.edge_turns[own].tolist(), own.tolist(), strict=True)) for own in chosen]
        self._first_turns = dict(zip(graph.turn_positions.tolist(), range(len(graph.turn_positions))))
        self._states: list[tuple[int, int, int]] = []
        self._numbers: dict[tuple[int, int, int], int] = {}
        self.off: list[int] = []
        self._number(*self._after(0, self._first_turns[0]), estimate)

    def labels(self, state: int) -> Iterable[int]:
        _, position, estimate = self._states[state]
        return self._game.choices[position].outlooks[estimate].replies

    def answers(self, state: int, label: int) -> Answers:
        (mode, position, estimate), game = self._states[state], self._game
        choice = game.choices[position]
        edge = self._edges[mode].get(choice.turns.get(label, -1), -1)
        reply = {**choice.prescription, **game.prescriptions.get(edge, {})}.get((estimate, label))
        if reply is None:
            return ()
        for report in reply.received:
            mode, position = self._after(mode, game.choices[position].turns[report])
            mode, position = self._after(mode, self._first_turns[position])
        return ((reply.reports, self._number(mode, position, reply.estimate)),)

    def _after(self, mode: int, turn: int) -> tuple[int, int]:
        position = int(self._game.graph.edge_targets[self._edges[mode][turn]])
        return (mode + int(self._ends[mode][position])) % len(self._ends), position

    def _number(self, mode: int, position: int, estimate: int) -> int:
        key = (mode, position, estimate)
        if self._numbers.setdefault(key, len(self._states)) == len(self._states):
            self._states.append(key)
            self.off.append(self._game.choices[position].off)
        return self._numbers[key]
