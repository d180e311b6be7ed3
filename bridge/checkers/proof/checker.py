"""Does a certificate prove that this problem has no solution?"""

from dataclasses import dataclass

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.proof.abstraction import abstraction
from bridge.checkers.proof.all_seeing import AllSeeingLoop
from bridge.checkers.proof.certificate import Certificate, digest_of
from bridge.checkers.proof.cover_game import agent_loses
from bridge.checkers.proof.resolution import refutes
from bridge.checkers.proof.unfolding import unfolding_clauses
from bridge.common.errors.phrases import quoted
from bridge.problem import Problem


@dataclass(frozen=True)
class ProofCheck:
    ok: bool
    message: str


def check_certificate(
    problem: Problem, certificate: Certificate, *, budget: Budget = DEFAULT_BUDGET
) -> ProofCheck:
    """Everything is worked out again from the problem. Raises LimitError past the budget."""
    proof = certificate["proof"]
    if certificate["digest"] != digest_of(certificate):
        return ProofCheck(False, "The certificate has been changed since it was written.")
    if proof == "ordinary":
        is_lost = agent_loses(problem, budget, with_intruder=False)
        return ProofCheck(is_lost, f"The plant has {'no' if is_lost else 'an'} ordinary supervisor.")
    if proof == "cover-game":
        within = certificate.get("within")
        played = abstraction(problem, within, budget) if within else problem
        if played is None:
            return ProofCheck(
                False, "The plant cannot be narrowed to the components that the certificate names."
            )
        is_lost = agent_loses(
            played, budget, with_intruder=True, listening=certificate.get("listening", False)
        )
        where = f" on {quoted(within)} alone" if within else ""
        return ProofCheck(
            is_lost, f"An all-seeing agent {'loses' if is_lost else 'wins'} the cover game{where}."
        )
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
    refuted = (
        f", once {len(certificate['refuted'])} of its states are refuted" if certificate["refuted"] else ""
    )
    return ProofCheck(True, f"An all-seeing agent with every command loses{refuted}.")
