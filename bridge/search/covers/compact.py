"""Covers with one or two states that falsify as few events as possible, found on a game's board by SAT.

A strategy of the game may answer an event differently at every position, which makes many rules. Here the
answer depends only on the cover's own memory. The formula says that the positions which such a cover comes to
all lie in the winning region. It does not know how a lie confuses the supervisor, so several are offered.
"""

from collections import defaultdict
from collections.abc import Callable, Generator
from itertools import combinations

import numpy as np

from bridge.automata import Flags
from bridge.search import limits
from bridge.search.covers.cover import Answers, Cover, Reports
from bridge.search.game.answers import MASKED, UNSEEN
from bridge.search.game.cover_game import Game
from bridge.search.limits import Meter
from bridge.search.sat.formula import Formula


def compact_covers(
    game: Game, usable: Flags, optional: int, size: int, most_falsified: Callable[[], int], meter: Meter
) -> Generator[Cover]:
    """The covers that falsify the fewest events come first. Only the `optional` events may be disabled."""
    with Formula(meter) as formula:
        cover = _UnknownCover(formula, game, size)
        cover.keep_within(usable, optional)
        more_than = formula.counter(list(cover.falsifies.values()), most_falsified())
        if not formula.solve([-literal for literal in more_than[most_falsified() :]]):
            return
        for bound, too_many in enumerate([*more_than, -formula.true]):
            for _ in range(limits.COMPACT_COVERS):
                if bound > most_falsified() or not formula.solve([-too_many]):
                    break
                yield cover.taken()


class _UnknownCover:
    """The mask and the edit function share one memory, which only events that both of them see can change."""

    def __init__(self, formula: Formula, game: Game, size: int) -> None:
        self._formula, self._game, self._size = formula, game, size
        self._rules = game.board.observations.rules
        self._off: dict[tuple[int, int], int] = defaultdict(formula.variable)
        """For a state and a sensor, the variable that says that the sensor is off."""
        self._says: dict[tuple[int, int], dict[Reports, int]] = defaultdict(
            lambda: defaultdict(formula.variable)
        )
        self._goes: dict[tuple[int, int], int] = defaultdict(formula.variable)
        """For a state and an event: the variable of each report, and the one that says that the state
        changes."""
        self.falsifies: dict[int, int] = defaultdict(formula.variable)

    def keep_within(self, usable: Flags, optional: int) -> None:
        formula, game, board, rules = self._formula, self._game, self._game.board, self._rules
        reached: dict[tuple[int, int], int] = defaultdict(formula.variable)
        formula.add([reached[0, 0]])
        edges, turns = np.flatnonzero(usable), defaultdict(list)
        columns = (board.edge_sources, board.edge_labels, game.edge_answers, board.edge_targets)
        for source, label, answer, target in zip(
            *(column[edges].tolist() for column in columns), strict=True
        ):
            turns[source, label].append((answer, target))
        for state in range(self._size):
            for (source, label), options in turns.items():
                here, chosen = (
                    reached[source, state],
                    [self._chosen(state, label, each) for each, _ in options],
                )
                if label < 0 or not optional >> label & 1:
                    formula.add([-here, *chosen])
                for literal, (answer, target) in zip(chosen, options, strict=True):
                    if self._size > 1 and answer > MASKED and rules.edit_sees[label]:
                        formula.add([-here, -literal, -self._goes[state, label], reached[target, 1 - state]])
                        formula.add([-here, -literal, self._goes[state, label], reached[target, state]])
                    else:
                        formula.add([-here, -literal, reached[target, state]])
        for (state, label), says in self._says.items():
            truth, sensor = says[(label,)], rules.sensor_of[label]
            choices = [*says.values(), *([self._off[state, sensor]] if sensor else [])]
            formula.add(choices)
            formula.add([truth, self.falsifies[label]])
            for first, second in combinations(choices, 2):
                formula.add([-first, -second])

    def taken(self) -> Cover:
        """The cover in the formula's last model, which is then excluded."""
        formula, edit, used = self._formula, dict[tuple[int, int], Answers](), []
        for (state, label), says in self._says.items():
            word = next((word for word, literal in says.items() if formula.holds(literal)), (label,))
            moves = (state, label) in self._goes and formula.holds(self._goes[state, label])
            edit[state, label] = ((word, 1 - state if moves else state),)
            used += [says[word]] * (word != (label,)) + ([self._goes[state, label]] if moves else [])
        off = [0] * self._size
        for (state, sensor), literal in self._off.items():
            if formula.holds(literal):
                off[state] |= sensor
                used.append(literal)
        formula.add([-literal for literal in used])
        return Cover((0,), off, {key: (after,) for key, ((_, after),) in edit.items()}, edit)

    def _chosen(self, state: int, label: int, answer: int) -> int:
        if answer == UNSEEN:
            return self._formula.true
        says, reports = self._says[state, label], self._game.reports[answer]
        return self._off[state, self._rules.sensor_of[label]] if reports is None else says[reports]
