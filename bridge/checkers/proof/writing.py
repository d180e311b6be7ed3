"""Writing an unfolding certificate. Its lemmas must refute the checker's clauses, and not the search's."""

from collections.abc import Callable, Iterable

from bridge.automata import Budget
from bridge.checkers.proof.all_seeing import AllSeeingLoop
from bridge.checkers.proof.certificate import Certificate, RefutedState, sealed
from bridge.checkers.proof.unfolding import unfolding_clauses
from bridge.problem import Problem


def unfolding_certificate(
    problem: Problem,
    claims: Iterable[tuple[list[str], int]],
    lemmas_for: Callable[[list[list[int]]], list[list[int]] | None],
    budget: Budget,
) -> Certificate:
    """Each claim is a word that leads to a state, and the horizon within which that state should be lost.

    `lemmas_for` runs a SAT solver, and returns None if the clauses have a model. The result is not checked.
    """
    loop = AllSeeingLoop(problem, budget)
    refuted: list[RefutedState] = []
    for word, horizon in claims:
        for end, state in enumerate(loop.ends(word)):
            if loop.holds(state):
                lemmas = lemmas_for(unfolding_clauses(loop, state, horizon, budget))
                if lemmas is not None:
                    refuted.append({"word": word, "end": end, "horizon": horizon, "lemmas": lemmas})
                    loop.remove(state)
    return sealed("unfolding", refuted)
