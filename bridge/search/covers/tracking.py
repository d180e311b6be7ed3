"""Turn a strategy of the all-seeing agent into a mask and an edit function, by subset construction.

The two machines do not see what is masked or unobservable, so a state of theirs is the set of the strategy's
positions that fit what they have seen. Where those positions want different answers, the majority decides.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from bridge.automata.automaton import offsets_of
from bridge.search.covers.cover import Answers, Cover, LazyTable, Reports
from bridge.search.covers.plan import Plan
from bridge.search.game.answers import MASKED, UNSEEN
from bridge.search.game.cover_game import Game
from bridge.search.game.rules import Rules
from bridge.search.limits import Meter


class Machine(Protocol):
    """A mask and an edit function in one, which sees every event whose sensor is on. It starts in state 0."""

    @property
    def off(self) -> Sequence[int]: ...

    def answers(self, state: int, label: int) -> Answers: ...

    def labels(self, state: int) -> Iterable[int]:
        """The events that it is prepared for."""


def tracking_cover(game: Game, plan: Plan, meter: Meter) -> Cover:
    return cover_from(_Tracker(game, plan, meter), game.board.observations.rules)


def cover_from(tracker: Machine, rules: Rules) -> Cover:
    """The cover's tables are filled as they are asked."""
    mask: LazyTable[tuple[int, int], tuple[int, ...]] = LazyTable(
        lambda key: tuple(after for _, after in tracker.answers(*key)) or (key[0],)
    )
    edit: LazyTable[tuple[int, int], Answers] = LazyTable(lambda key: tracker.answers(*key))
    if not rules.sensors:
        mask = LazyTable(lambda key: (0,))
    if rules.edit_sees != rules.observable:
        edit = LazyTable(_HalfBlind(tracker, rules).answers)
    return Cover((0,), tracker.off, mask, edit)


class _Tracker:
    """One machine that sees every observable event.

    It numbers a position in a mode as mode * size + position.
    """

    def __init__(self, game: Game, plan: Plan, meter: Meter) -> None:
        board = game.board
        self._game, self._meter, self._sensor_of = game, meter, board.observations.rules.sensor_of
        edges, self._size = np.flatnonzero(plan.usable), board.size
        self._offsets = offsets_of(board.edge_sources[edges], self._size).tolist()
        targets = board.edge_targets[edges]
        self._edges = [
            np.column_stack(
                (
                    board.edge_labels[edges],
                    costs[edges],
                    game.edge_answers[edges],
                    (mode + ends[targets]) % len(plan.costs) * self._size + targets,
                )
            )
            for mode, (costs, ends) in enumerate(zip(plan.costs, plan.ends, strict=True))
        ]
        self._options: dict[int, dict[int, dict[int, tuple[int, int]]]] = {}
        self._numbers: dict[frozenset[int], int] = {}
        self._answers: dict[tuple[int, int], Answers] = {}
        self.positions: list[list[int]] = []
        self.off: list[int] = []
        self._number([0])

    def options(self, position: int) -> dict[int, dict[int, tuple[int, int]]]:
        """For each label and answer, the cost and the target of the cheapest edge."""
        if position not in self._options:
            found = self._options[position] = {}
            mode, own = divmod(position, self._size)
            for label, cost, answer, target in self._edges[mode][
                self._offsets[own] : self._offsets[own + 1]
            ].tolist():
                answers = found.setdefault(label, {})
                if answer not in answers or cost < answers[answer][0]:
                    answers[answer] = (cost, target)
        return self._options[position]

    def answers(self, state: int, label: int) -> Answers:
        if (state, label) not in self._answers:
            served: dict[int, list[tuple[int, int]]] = {}
            for position in self.positions[state]:
                for answer, edge in self.options(position).get(label, {}).items():
                    if answer != MASKED:
                        served.setdefault(answer, []).append(edge)
            ranked = sorted(
                served, key=lambda each: (-len(served[each]), sum(cost for cost, _ in served[each]))
            )
            self._answers[state, label] = tuple(
                (self._game.reports[answer] or (), self._number(target for _, target in served[answer]))
                for answer in ranked[:1]
            )
        return self._answers[state, label]

    def _number(self, arrivals: Iterable[int]) -> int:
        key = frozenset(arrivals)
        if key not in self._numbers:
            self._numbers[key] = len(self.positions)
            off, before = 0, -1
            while off != before:
                before, positions, seen = off, sorted(key), set(key)
                for position in positions:
                    for label, options in self.options(position).items():
                        if MASKED in options and min(options, key=options.__getitem__) == MASKED:
                            off |= self._sensor_of[label]
                        hidden = options.get(MASKED if label >= 0 and off >> label & 1 else UNSEEN)
                        if hidden is not None and hidden[1] not in seen:
                            seen.add(hidden[1])
                            positions.append(hidden[1])
                self._meter.charge("tracked position", len(positions))
            self.positions.append(positions)
            self.off.append(off)
        return self._numbers[key]

    def labels(self, state: int) -> set[int]:
        return {label for position in self.positions[state] for label in self.options(position) if label >= 0}


class _HalfBlind:
    """An edit function that misses some observable events. Its state is a set of the tracker's states."""

    def __init__(self, tracker: Machine, rules: Rules) -> None:
        self._tracker = tracker
        self._missed = [seen and not own for seen, own in zip(rules.observable, rules.edit_sees, strict=True)]
        self._numbers: dict[frozenset[int], int] = {}
        self._states: list[list[int]] = []
        self._number([0])

    def answers(self, key: tuple[int, int]) -> Answers:
        state, label = key
        wishes = [answer for each in self._states[state] for answer in self._sensed(each, label)]
        votes: Counter[Reports] = Counter(reports for reports, _ in wishes)
        return tuple(
            (chosen, self._number(after for reports, after in wishes if reports == chosen))
            for chosen, _ in votes.most_common(1)
        )

    def _sensed(self, state: int, label: int) -> Answers:
        return () if self._tracker.off[state] >> label & 1 else self._tracker.answers(state, label)[:1]

    def _number(self, arrivals: Iterable[int]) -> int:
        states = list(dict.fromkeys(arrivals))
        seen, tracker = set(states), self._tracker
        for state in states:
            for label in sorted(tracker.labels(state)):
                for _, after in self._sensed(state, label) if self._missed[label] else ():
                    if after not in seen:
                        seen.add(after)
                        states.append(after)
        number = self._numbers.setdefault(frozenset(seen), len(self._states))
        if number == len(self._states):
            self._states.append(states)
        return number
