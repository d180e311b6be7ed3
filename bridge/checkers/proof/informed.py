"""The second intruder of `knows = ["solution"]`, as far as it is the same for every solution.

Every solution's runs are among the winning plays of the cover game. An intruder who takes all those plays for
its explanations has more of them than one who knows the solution, so what it finds out is given away by every
solution. Compare private and public safety in Ji, Wu and Lafortune (2018).
"""

from collections.abc import Iterator
from typing import TypeAlias

from bridge.automata import Automaton
from bridge.checkers.proof.cover_game import CoverGame, Intruder, Position
from bridge.checkers.proof.walk import Walk
from bridge.checkers.verify.explanations import NO_EXPLANATION, Explanations
from bridge.problem import Command, Problem, plant_view

_Word: TypeAlias = tuple[str, ...]
_Node: TypeAlias = tuple[Position, int, _Word]
"""A position, a place in its estimate, and the reports that the intruder gets before the play is there."""


def informed_intruders(game: CoverGame) -> Intruder:
    """The game's intruder together with one who knows its winning plays."""
    plays = _winning_plays(game)
    return _Both(game.intruder, Explanations(plays, plant_view(plays), game.estimates.budget))


def _winning_plays(game: CoverGame) -> Problem:
    """A problem whose plant makes the plays. It moves with the first report of a round, or else unseen."""
    estimates = game.estimates
    problem, plant, events = estimates.problem, estimates.plant, estimates.view.alphabet
    unseen = "_".join(("unseen", *events))
    label_of = {event: label for label, event in enumerate((*events, unseen))}
    sources: list[int] = []
    labels, targets = [], []
    starts = [(game.initial, estimates.initial.index(state), ()) for state in plant.initial]
    walk = Walk[_Node](starts, estimates.budget, sources)
    for number, node in enumerate(walk):
        position, place, pending = node
        for after, arrival, word in [node] if pending else _rounds(game, position, place):
            if after in game.winning:
                sources.append(number)
                labels.append(label_of[word[0] if word else unseen])
                targets.append(walk.number((after, arrival, word[1:])))
    states = [plant.plant_states[position[0][place]] for position, place, _ in walk.items]
    return Problem(
        "the winning plays",
        Automaton.from_numbers(
            "plays", tuple(label_of), len(states), sources, labels, targets, initial=range(len(starts))
        ),
        secret=frozenset(number for number, state in enumerate(states) if estimates.view.is_secret(state)),
        controllable=frozenset(),
        intruder_observes=problem.intruder_observes,
        notion=problem.notion,
    )


def _rounds(game: CoverGame, position: Position, place: int) -> Iterator[_Node]:
    def tell(mind: tuple[int, _Word], event: str) -> tuple[int, _Word] | None:
        after = game.tell(mind[0], event)
        return None if after is None else (after, (*mind[1], event))

    belief = position[1]
    start: tuple[int, _Word] = (belief, ())
    for (event, _, after, steps), status in game.moves(position):
        if event is None:
            outcomes = {((believed, start[1]), status) for believed in game.after_sending(belief)}
        else:
            outcomes = game.answers(event, status, start, tell)
        for (believed, word), next_status in sorted(outcomes):
            for source, arrival in steps:
                if source == place:
                    yield (after, believed, next_status), arrival, word


class _Both:
    """Two intruders as one, who is sure when either is. The second hears no command."""

    def __init__(self, first: Intruder, second: Intruder) -> None:
        self._first, self._second = first, second
        self._beliefs = [(NO_EXPLANATION, NO_EXPLANATION)]
        self._numbers: dict[tuple[int, int], int] = {}
        self.sure, self.believed = [False], [frozenset[int]()]
        self.initial = self._number(first.initial, second.initial)

    def after(self, belief: int, news: int | Command) -> int:
        first, second = self._beliefs[belief]
        if isinstance(news, int):
            second = self._second.after(second, news)
        return self._number(self._first.after(first, news), second)

    def _number(self, first: int, second: int) -> int:
        if NO_EXPLANATION in (first, second):
            return NO_EXPLANATION
        if self._numbers.setdefault((first, second), len(self._beliefs)) == len(self._beliefs):
            self._beliefs.append((first, second))
            self.sure.append(self._first.sure[first] or self._second.sure[second])
            self.believed.append(self._first.believed[first])
        return self._numbers[first, second]
