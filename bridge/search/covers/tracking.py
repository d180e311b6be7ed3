"""A plan as a cover. Its machines do not see what they hide, so they remember the positions that fit."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Generic, TypeVar

import numpy as np

from bridge.automata.automaton import offsets_of
from bridge.search.covers.cover import Answers, Cover, Reports
from bridge.search.covers.game import MASKED, UNSEEN, Game
from bridge.search.covers.planning import Plan
from bridge.search.covers.work import Meter

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

_UNITS_PER_POSITION = 12


def tracking_cover(game: Game, plan: Plan, meter: Meter) -> Cover:
    """Its tables are filled as they are asked."""
    tracker = _Tracker(game, plan, meter)
    powers = game.board.powers
    mask: _Table[tuple[int, int], tuple[int, ...]] = _Table(
        lambda key: tuple(after for _, after in tracker.answers(*key)[:1]) or (key[0],)
    )
    edit: _Table[tuple[int, int], Answers] = _Table(lambda key: tracker.answers(*key))
    if not any(powers.sensor_of):
        mask = _Table(lambda key: (0,))
    if powers.edit_sees != powers.observable:
        edit = _Table(_HalfBlind(tracker, game).answers)
    return Cover((0,), tracker.off, mask, edit)


class _Table(Mapping[Key, Value], Generic[Key, Value]):
    def __init__(self, make: Callable[[Key], Value]) -> None:
        self._make = make
        self._made: dict[Key, Value] = {}

    def __getitem__(self, key: Key) -> Value:
        if key not in self._made:
            self._made[key] = self._make(key)
        return self._made[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._made)

    def __len__(self) -> int:
        return len(self._made)


class _Tracker:
    """One machine that sees every observable event. A state is a set of positions."""

    def __init__(self, game: Game, plan: Plan, meter: Meter) -> None:
        board = game.board
        self._game, self._plan, self._meter, self._sensor_of = game, plan, meter, board.powers.sensor_of
        edges = np.flatnonzero(plan.usable)
        self._offsets = offsets_of(board.edge_sources[edges], len(board.estimates)).tolist()
        labels = np.array(board.observations.labels, dtype=np.int64)[
            board.turn_moves[board.edge_turns[edges]]
        ]
        self._edges = np.column_stack(
            (labels, plan.costs[edges], game.edge_answers[edges], board.edge_targets[edges])
        )
        self._options: dict[int, dict[int, dict[int, tuple[int, int]]]] = {}
        self._numbers: dict[frozenset[int], int] = {}
        self._answers: dict[tuple[int, int], Answers] = {}
        self.positions: list[list[int]] = []
        self.off: list[int] = []
        self._number([0])

    def options(self, position: int) -> dict[int, dict[int, tuple[int, int]]]:
        """label -> answer -> (cost, target)."""
        if position not in self._options:
            found = self._options[position] = {}
            edges = self._edges[self._offsets[position] : self._offsets[position + 1]].tolist()
            for label, cost, answer, target in edges:
                found.setdefault(label, {})[answer] = (cost, target)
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
                (self._game.reports[answer], self._number(target for _, target in served[answer]))
                for answer in (
                    ranked if self._plan.leaves_choices and not any(self._sensor_of) else ranked[:1]
                )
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
                self._meter.spent += _UNITS_PER_POSITION * len(positions)
            self.positions.append(positions)
            self.off.append(off)
        return self._numbers[key]


class _HalfBlind:
    """An edit function that misses some observable events. A state is a set of the tracker's."""

    def __init__(self, tracker: _Tracker, game: Game) -> None:
        powers = game.board.powers
        self._tracker = tracker
        self._missed = [
            seen and not own for seen, own in zip(powers.observable, powers.edit_sees, strict=True)
        ]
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
            labels = {label for position in tracker.positions[state] for label in tracker.options(position)}
            for label in sorted(labels):
                for _, after in self._sensed(state, label) if label >= 0 and self._missed[label] else ():
                    if after not in seen:
                        seen.add(after)
                        states.append(after)
        number = self._numbers.setdefault(frozenset(seen), len(self._states))
        if number == len(self._states):
            self._states.append(states)
        return number
