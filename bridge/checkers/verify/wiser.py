"""Whether a solution also holds against an intruder who knows more, whatever the problem asks."""

from dataclasses import replace

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.checkers.verify.explanations import NO_EXPLANATION, Explanations
from bridge.checkers.verify.public import public_opacity
from bridge.checkers.verify.verification import Check, UnlistedVerification, Verification, failure
from bridge.checkers.verify.verifier import PUBLIC_OPACITY, verify
from bridge.checkers.verify.work import Work
from bridge.common.errors import LimitError
from bridge.common.errors.phrases import quoted
from bridge.problem import Problem
from bridge.problem.results.solution import Solution
from bridge.problem.results.wording import claim_of

# A check that the problem does not ask for may do this much work, and some more for each transition of the
# closed loop. It then takes about a second, plus part of the time that it took to build the closed loop.
_FREE_WORK, _WORK_PER_TRANSITION = 1_500_000, 6
# One member of a belief takes about as long as this many visits to a transition.
_WORK_PER_MEMBER = 8

_WITHSTANDS_REQUIREMENTS = (
    "An intruder who knows the requirements neither notices the cover nor becomes sure of the secret."
)


def holds_against(
    problem: Problem, solution: Solution | Verification, budget: Budget = DEFAULT_BUDGET
) -> dict[str, Check]:
    """For "requirements" and "solution", whether the solution would pass with that one item in `knows`.

    Give the `Verification` of the solution if there is one, so that its closed loop is used again. A failed
    check has the run on which that intruder notices the cover or learns the secret. If a limit stops a check,
    its `ok` is None. A check that the problem does not ask for has a fixed limit on its work.
    """
    found = solution if isinstance(solution, Verification) else verify(problem, solution, budget=budget)
    if isinstance(found, UnlistedVerification):
        return found.holds_against()
    return {item: _decided(item, found, budget) for item in ("requirements", "solution")}


def _decided(item: str, verification: Verification, budget: Budget) -> Check:
    loop = verification.closed_loop
    problem = loop.rules.problem
    most_work = _FREE_WORK + _WORK_PER_TRANSITION * loop.automaton.transition_count
    try:
        # An intruder who knows the requirements has fewer explanations, so what passes with that item passes
        # without it. Only after a failure must the solution be verified again.
        if item == "solution" and "requirements" in problem.knows and _basic_failure(verification):
            mask, edit, supervisor = (part.automaton for part in loop.parts)
            solution = Solution.over(loop.alphabet, mask, edit, supervisor)
            plain = replace(problem, knows=problem.knows - {"requirements"})
            return _decided(item, verify(plain, solution, budget=budget), budget)
        if failed := _basic_failure(verification):
            return replace(failed, name=item)
        if item == "solution" and item in problem.knows:
            return replace(verification.checks[-1], name=item)
        if item == "solution":
            return public_opacity(loop, budget, item, most_work)
        if item in problem.knows or not (problem.requirements or loop.plant.has_avoided):
            return Check(item, True, _WITHSTANDS_REQUIREMENTS)
        return _against_requirements(loop, budget, most_work)
    except LimitError as limit:
        return Check(item, None, f"Not decided, as {limit}.")


def _basic_failure(verification: Verification) -> Check | None:
    return next((check for check in verification.failures if check.name != PUBLIC_OPACITY), None)


def _against_requirements(loop: ClosedLoop, budget: Budget, most_work: int) -> Check:
    """Walk the closed loop in step with the wiser intruder, whose beliefs do not change what it does."""
    rules, automaton = loop.rules, loop.automaton
    work = Work("what an intruder who knows the requirements can believe", budget, most_work)
    intruder = Explanations(
        rules.problem,
        loop.plant,
        budget,
        knows_requirements=True,
        on_members=lambda members: work.spend(_WORK_PER_MEMBER * members),
    )
    offsets, labels, targets = (
        each.tolist() for each in (automaton.offsets, automaton.labels, automaton.targets)
    )
    news, asks_near = rules.news, rules.problem.keep_near is not None
    queue = [(state, intruder.initial) for state in automaton.initial_states]
    before: dict[tuple[int, int], tuple[tuple[int, int], int] | None] = dict.fromkeys(queue)
    for pair in queue:
        state, belief = pair
        if (
            belief == NO_EXPLANATION
            or intruder.sure[belief]
            or (asks_near and _is_far(loop, intruder, *pair))
        ):
            run = []
            while (step := before[pair]) is not None:
                pair, label = step
                run.append(automaton.alphabet[label])
            return failure("requirements", _complaint(loop, intruder, state, belief), tuple(run[::-1]), loop)
        work.spend(2 * (offsets[state + 1] - offsets[state]), len(queue))
        for edge in range(offsets[state], offsets[state + 1]):
            label = labels[edge]
            after = targets[edge], intruder.after(belief, news[label]) if label in news else belief
            if after not in before:
                before[after] = pair, label
                queue.append(after)
    return Check("requirements", True, _WITHSTANDS_REQUIREMENTS)


def _is_far(loop: ClosedLoop, intruder: Explanations, state: int, belief: int) -> bool:
    is_between_rounds = loop.rules.turns[loop.turns[state]].editing is None
    return is_between_rounds and not loop.plant.is_near(
        int(loop.plant_states[state]), intruder.believed[belief]
    )


def _complaint(loop: ClosedLoop, intruder: Explanations, state: int, belief: int) -> str:
    who = "An intruder who knows the requirements"
    if belief == NO_EXPLANATION:
        return (
            f"{who} notices the cover: every run of the plant that explains what it saw breaks a requirement "
            "or enters an avoided state."
        )
    if intruder.sure[belief]:
        return f"{who} is sure that {claim_of(loop.rules.problem.notion)}."
    believed = quoted(map(loop.plant.name, sorted(intruder.believed[belief])))
    true_state = loop.plant.name(int(loop.plant_states[state]))
    return f"{who} believes the plant to be in {believed}, which keep.near does not pair with {true_state!r}."
