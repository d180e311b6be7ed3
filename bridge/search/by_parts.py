"""For a plant too large to search whole: a proof of impossibility from a few of its automata."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from bridge.checkers.proof.abstraction import abstraction
from bridge.common.errors import StateLimitError
from bridge.problem import Problem
from bridge.problem.assembly import ComposedPlant, conditions_of
from bridge.problem.components import Components
from bridge.search.covers.board import NoSolution
from bridge.search.covers.game import cover_game
from bridge.search.covers.ordinary import ordinary_supervisor
from bridge.search.covers.powers import Powers
from bridge.search.covers.work import Meter, OutOfWork
from bridge.search.no_solution import CoverGameLost, PartLoses

_MOST_STATES = 5000
_UNITS_PER_PART = 3000
_SHARE_PER_PART = 8


def refute_by_parts(problem: Problem, meter: Meter, work: float) -> None:
    """Raises PartLoses, or returns once the work is spent."""
    end, budget = (
        meter.spent + work,
        replace(meter.budget, max_states=min(meter.budget.max_states, _MOST_STATES)),
    )
    for names in _chains(problem):
        meter.spent += _UNITS_PER_PART
        if meter.spent >= end:
            return
        meter.allow(work / _SHARE_PER_PART)
        meter.budget.report("looking for a proof among a few components")
        with suppress(OutOfWork, StateLimitError):
            if (part := abstraction(problem, names, budget)) is None:
                return
            components = Components(part, meter.budget)
            try:
                _play(components, meter)
            except NoSolution as finding:
                raise PartLoses(names, components, finding) from None


def _play(components: Components, meter: Meter) -> None:
    powers = Powers(components)
    ordinary = ordinary_supervisor(components, powers, meter)
    game = cover_game(components, powers, ordinary, meter)
    if game is None or game.board.winning(np.ones(len(game.edge_answers), dtype=bool), meter) is None:
        raise CoverGameLost(ordinary, game)


def _chains(problem: Problem) -> Iterator[tuple[str, ...]]:
    """The components that hold a secret, then with ever longer chains of automata that share events."""
    if not isinstance(problem.plant, ComposedPlant):
        return
    events = {each.name: set(each.alphabet) for each in (*problem.parts, *problem.requirements)}
    secrets = conditions_of(problem.secret, problem.plant.blueprint.assembly) or ()
    chains = list(dict.fromkeys(tuple(problem.parts[place].name for place in each) for each in secrets))
    seen = set(map(frozenset, chains))
    for chain in chains:
        yield chain
        for name, own in events.items():
            if own & events[chain[-1]] and (longer := frozenset((*chain, name))) not in seen:
                seen.add(longer)
                chains.append((*chain, name))
