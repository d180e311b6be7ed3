"""From what the search believes to a certificate that the checker has passed."""

from pysat.solvers import Glucose4

from bridge.automata import Budget
from bridge.checkers.proof import Certificate, check_certificate, sealed
from bridge.checkers.proof.all_seeing import AllSeeingLoop
from bridge.checkers.proof.certificate import RefutedState
from bridge.checkers.proof.unfolding import unfolding_clauses
from bridge.common.errors import EngineError
from bridge.problem import Problem
from bridge.search.findings import AgentsLose, CoverGameLost, NoOrdinarySupervisor, NoSolution, PartLoses

_PROPAGATIONS_PER_SLICE = 400_000


def certified(problem: Problem, finding: NoSolution, budget: Budget) -> Certificate:
    """Raises EngineError if the checker does not agree, and LimitError past the budget."""
    budget.report("checking the proof")
    if isinstance(finding, NoOrdinarySupervisor):
        certificate = sealed("ordinary", [])
    elif isinstance(finding, CoverGameLost):
        certificate = sealed("cover-game", [], listening=finding.is_listening)
    elif isinstance(finding, PartLoses):
        certificate = sealed("cover-game", [], within=finding.names)
    elif isinstance(finding, AgentsLose):
        certificate = sealed("unfolding", _refutations(problem, finding, budget))
    else:
        certificate = sealed("all-seeing", [])
    check = check_certificate(problem, certificate, budget=budget)
    if not check.ok:
        raise EngineError(
            f"the checker rejected the proof of impossibility, so please report this: {check.message}"
        )
    return certificate


def _refutations(problem: Problem, finding: AgentsLose, budget: Budget) -> list[RefutedState]:
    """The search names the states. Their clauses are the checker's own, so they are solved once more."""
    loop, events = AllSeeingLoop(problem, budget), finding.system.automaton.alphabet
    found: list[RefutedState] = []
    for lost in finding.refuted.lost:
        word = [events[label] for label in lost.way if events[label] in loop.alphabet]
        ends = loop.ends(word)
        for state in ends:
            if loop.holds(state):
                lemmas = _lemmas(unfolding_clauses(loop, state, lost.horizon, budget), budget)
                if lemmas is not None:
                    found.append(
                        {"word": word, "end": ends.index(state), "horizon": lost.horizon, "lemmas": lemmas}
                    )
                    loop.remove(state)
    return found


def _lemmas(clauses: list[list[int]], budget: Budget) -> list[list[int]] | None:
    """None if the clauses have a model."""
    with Glucose4(bootstrap_with=clauses, with_proof=True) as solver:
        while True:
            budget.check_time()
            solver.prop_budget(_PROPAGATIONS_PER_SLICE)
            if (answer := solver.solve_limited(expect_interrupt=True)) is not None:
                lines = [] if answer else solver.get_proof()
                lemmas = [
                    [int(part) for part in line.split()[:-1]] for line in lines if not line.startswith("d")
                ]
                return None if answer else lemmas
