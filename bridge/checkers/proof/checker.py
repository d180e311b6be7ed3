"""Does a certificate prove that this problem has no solution?"""

from dataclasses import dataclass

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.proof.abstraction import abstraction
from bridge.checkers.proof.all_seeing import AllSeeingLoop
from bridge.checkers.proof.certificate import Certificate, digest_of
from bridge.checkers.proof.cover_game import CoverGame, first_intruder
from bridge.checkers.proof.estimates import Estimates
from bridge.checkers.proof.informed import informed_intruders
from bridge.checkers.proof.resolution import refutes
from bridge.checkers.proof.unfolding import unfolding_clauses
from bridge.common.errors.phrases import counted, quoted
from bridge.problem import Problem


@dataclass(frozen=True)
class ProofCheck:
    """Whether a proof of impossibility holds, with a sentence that says why or why not."""

    ok: bool
    message: str


def check_certificate(
    problem: Problem, certificate: Certificate, *, budget: Budget = DEFAULT_BUDGET
) -> ProofCheck:
    """Check a proof of impossibility, working it out again from the problem alone.

    Raises LimitError if the budget runs out.
    """
    proof = certificate["proof"]
    if certificate["digest"] != digest_of(certificate):
        return ProofCheck(False, "The certificate has been changed since it was written.")
    if proof == "ordinary":
        is_lost = not Estimates(problem, budget).winning
        return ProofCheck(is_lost, f"The plant has {'no' if is_lost else 'an'} ordinary supervisor.")
    if proof == "cover-game":
        return _check_cover_game(problem, certificate, budget)
    return _check_all_seeing(problem, certificate, budget)


def _check_cover_game(problem: Problem, certificate: Certificate, budget: Budget) -> ProofCheck:
    within, listening = certificate.get("within"), certificate.get("listening", False)
    replays = certificate.get("informed", 0)
    if replays and "solution" not in problem.knows:
        return ProofCheck(
            False, "The certificate assumes an intruder who knows the solution, and the problem has none."
        )
    played = abstraction(problem, within, budget) if within else problem
    if played is None:
        return ProofCheck(False, "The plant cannot be narrowed to the components that the certificate names.")
    estimates = Estimates(played, budget)
    game = CoverGame(estimates, first_intruder(estimates, listening=listening), listening=listening)
    for _ in range(replays):
        if not game.winning:
            break
        game = CoverGame(estimates, informed_intruders(game), listening=listening)
    where = f" on {quoted(within)} alone" if within else ""
    whom = " against an intruder who knows the solution" if replays else ""
    outcome = "wins" if game.winning else "loses"
    return ProofCheck(not game.winning, f"An all-seeing agent {outcome} the cover game{where}{whom}.")


def _check_all_seeing(problem: Problem, certificate: Certificate, budget: Budget) -> ProofCheck:
    loop = AllSeeingLoop(problem, budget)
    for count, step in enumerate(certificate["refuted"], 1):
        ends = loop.ends(step["word"])
        if not 0 <= step["end"] < len(ends) or not loop.holds(ends[step["end"]]):
            return ProofCheck(False, f"Step {count} of the certificate leads to no state that is left.")
        if not refutes(
            unfolding_clauses(loop, ends[step["end"]], step["horizon"], budget), step["lemmas"], budget
        ):
            return ProofCheck(
                False, f"The lemmas in step {count} of the certificate do not refute its state."
            )
        loop.remove(ends[step["end"]])
    if not loop.is_empty:
        return ProofCheck(
            False, "An all-seeing agent still wins without the states that the certificate refutes."
        )
    steps = certificate["refuted"]
    refuted = f", without the {counted(len(steps), 'state')} that the certificate refutes" if steps else ""
    return ProofCheck(True, f"An all-seeing agent with every command loses{refuted}.")
