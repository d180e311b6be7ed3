"""From what the search believes to a certificate that the checker has passed."""

from contextlib import suppress
from dataclasses import replace

from pysat.solvers import Glucose4

from bridge.automata import Budget
from bridge.checkers.proof import Certificate, check_certificate, sealed, unfolding_certificate
from bridge.common.errors import EngineError, LimitError
from bridge.problem import Problem
from bridge.problem.alphabet import Alphabet
from bridge.problem.alphabet.commands import hears_some
from bridge.search import limits
from bridge.search.findings import (
    AgentsLose,
    CoverGameLost,
    LiesAreKnown,
    NoOrdinarySupervisor,
    NoSolution,
    PartLoses,
)


def certified(problem: Problem, finding: NoSolution, budget: Budget) -> Certificate:
    """Raises EngineError if the checker does not agree, and LimitError past the budget."""
    budget.report("checking the proof")
    certificate = _certificate(problem, finding, budget)
    check = check_certificate(problem, certificate, budget=budget)
    if not check.ok:
        raise EngineError(
            f"the checker rejected the proof of impossibility, so please report this: {check.message}"
        )
    return certificate


def known_lies(problem: Problem, budget: Budget, *, at_a_glance: bool = False) -> LiesAreKnown | None:
    """Try to prove that an intruder who knows the solution sees through every one.

    The search has no form of this proof, so it is found by the checker alone. The result is None if
    there is no such proof, or if the game is lost against the ordinary intruder already.
    """
    if "solution" not in problem.knows:
        return None
    budget.report("looking for a proof that every solution gives the secret away")
    most_states = limits.INFORMED_FIRST_STATES if at_a_glance else limits.INFORMED_STATES
    budget = replace(budget, max_states=min(budget.max_states, most_states))
    with suppress(LimitError):
        for is_listening in (False, True) if hears_some(problem) else (False,):
            finding = LiesAreKnown(is_listening)
            if check_certificate(problem, _certificate(problem, finding, budget), budget=budget).ok:
                plain = sealed("cover-game", [], listening=is_listening)
                return None if check_certificate(problem, plain, budget=budget).ok else finding
    return None


def _certificate(problem: Problem, finding: NoSolution, budget: Budget) -> Certificate:
    if isinstance(finding, NoOrdinarySupervisor):
        return sealed("ordinary", [])
    if isinstance(finding, CoverGameLost):
        return sealed("cover-game", [], listening=finding.is_listening)
    if isinstance(finding, LiesAreKnown):
        return sealed("cover-game", [], listening=finding.is_listening, informed=limits.INFORMED_REPLAYS)
    if isinstance(finding, PartLoses):
        return sealed("cover-game", [], within=finding.names)
    if isinstance(finding, AgentsLose):
        events, known = finding.system.automaton.alphabet, Alphabet(problem, budget)
        claims = [
            ([events[label] for label in lost.way if events[label] in known], lost.horizon)
            for lost in finding.refuted.lost
        ]
        return unfolding_certificate(problem, claims, lambda clauses: _lemmas(clauses, budget), budget)
    return sealed("all-seeing", [])


def _lemmas(clauses: list[list[int]], budget: Budget) -> list[list[int]] | None:
    """None if the clauses have a model."""
    with Glucose4(bootstrap_with=clauses, with_proof=True) as solver:
        while True:
            budget.check_time()
            solver.prop_budget(limits.SAT_SLICE)
            if (answer := solver.solve_limited(expect_interrupt=True)) is not None:
                lines = [] if answer else solver.get_proof()
                lemmas = [
                    [int(part) for part in line.split()[:-1]] for line in lines if not line.startswith("d")
                ]
                return None if answer else lemmas
